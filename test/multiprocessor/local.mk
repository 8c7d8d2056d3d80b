multiprocessor_suites = \
	test/multiprocessor/invariants.test \
	test/multiprocessor/protocol.test \
	test/multiprocessor/storage.test \
	test/multiprocessor/trace.test
multiprocessor_scripts = \
	test/multiprocessor/inputs.sh \
	test/multiprocessor/resume.sh \
	test/multiprocessor/threads.sh \
	test/multiprocessor/timing.sh \
	test/multiprocessor/tracer.sh
check_PROGRAMS += $(multiprocessor_suites)
TESTS += $(multiprocessor_suites) $(multiprocessor_scripts)
EXTRA_DIST += $(multiprocessor_scripts) test/multiprocessor/helpers.sh \
	test/multiprocessor/snooping.awk test/multiprocessor/traced.c

test_multiprocessor_invariants_test_SOURCES = test/multiprocessor/invariants.c
test_multiprocessor_invariants_test_LDADD = $(MODEL_TEST_LIBS)
test_multiprocessor_protocol_test_SOURCES = test/multiprocessor/protocol.c
test_multiprocessor_protocol_test_LDADD = $(MODEL_TEST_LIBS)
test_multiprocessor_storage_test_SOURCES = test/multiprocessor/storage.c
test_multiprocessor_storage_test_LDADD = $(MODEL_TEST_LIBS)
test_multiprocessor_trace_test_SOURCES = test/multiprocessor/trace.c
test_multiprocessor_trace_test_LDADD = $(MODEL_TEST_LIBS)
test_multiprocessor_trace_test_LDFLAGS = -Wl,--wrap=gzread
