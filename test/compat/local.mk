TESTS += test/compat/checkpoints.sh test/compat/compare.sh
EXTRA_DIST += test/compat
