BENCH_TESTS = test/bench/policies.sh test/bench/sweep.sh test/bench/faults.sh test/bench/speed.sh
TESTS += $(BENCH_TESTS)
EXTRA_DIST += $(BENCH_TESTS) test/bench/common.sh test/bench/stand_in.sh
