WCID_TESTS = test/wcid/clocked.test test/wcid/code.test test/wcid/differential.test test/wcid/processor.test \
	test/wcid/tree.test
check_PROGRAMS += $(WCID_TESTS)
TESTS += $(WCID_TESTS) test/wcid/command.sh test/wcid/executables.sh
EXTRA_DIST += bench/wcid.sh test/wcid/command.sh test/wcid/common.sh \
	test/wcid/executables.sh test/wcid/programs \
	test/wcid/traces/gzip.trace.gz test/wcid/traces/perl.trace.gz \
	test/wcid/traces/sort.trace.gz

WCID_CASES = test/wcid/cases.c test/wcid/cases.h
test_wcid_clocked_test_SOURCES = test/wcid/clocked.c $(WCID_CASES)
test_wcid_clocked_test_LDADD = $(MODEL_TEST_LIBS)
test_wcid_code_test_SOURCES = test/wcid/code.c
test_wcid_code_test_LDADD = $(MODEL_TEST_LIBS)
test_wcid_differential_test_SOURCES = test/wcid/differential.c $(WCID_CASES)
test_wcid_differential_test_LDADD = $(MODEL_TEST_LIBS)
test_wcid_processor_test_SOURCES = test/wcid/processor.c $(WCID_CASES)
test_wcid_processor_test_LDADD = $(MODEL_TEST_LIBS)
test_wcid_tree_test_SOURCES = test/wcid/tree.c
test_wcid_tree_test_LDADD = $(MODEL_TEST_LIBS)
