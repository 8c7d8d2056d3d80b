TESTS += test/studies/bus.sh test/studies/forkjoin.sh
EXTRA_DIST += \
	test/studies/bus.csv \
	test/studies/bus.sh \
	test/studies/forkjoin.csv \
	test/studies/forkjoin.sh \
	test/studies/mixed.yaml \
	test/studies/results.sh
