NETWORK_TESTS = \
	test/network/clockwork.test \
	test/network/control.test \
	test/network/mistakes.test \
	test/network/networks.test \
	test/network/operations_theory.test \
	test/network/operations_clockwork.test \
	test/network/operations_ranks.test \
	test/network/queues.test \
	test/network/ranks.test
check_PROGRAMS += $(NETWORK_TESTS)
TESTS += $(NETWORK_TESTS) test/network/cqn.sh test/network/large.sh test/network/samples.sh \
	test/network/operations.sh
EXTRA_DIST += test/network/cqn.sh test/network/large.sh test/network/samples.sh \
	test/network/operations.sh
NETWORK_HARNESS = test/network/harness.c test/network/harness.h
NETWORK_FROM_TEXT = $(NETWORK_HARNESS) test/netfile/fixture.c test/netfile/fixture.h \
	test/network/from_text.h

test_network_clockwork_test_SOURCES = test/network/clockwork.c $(NETWORK_HARNESS)
test_network_clockwork_test_LDADD = $(MODEL_TEST_LIBS)
test_network_control_test_SOURCES = test/network/control.c $(NETWORK_HARNESS)
test_network_control_test_LDADD = $(MODEL_TEST_LIBS)
test_network_mistakes_test_SOURCES = test/network/mistakes.c $(NETWORK_HARNESS)
test_network_mistakes_test_LDADD = $(MODEL_TEST_LIBS)
test_network_networks_test_SOURCES = test/network/networks.c $(NETWORK_HARNESS)
test_network_networks_test_LDADD = $(MODEL_TEST_LIBS)
test_network_queues_test_SOURCES = test/network/queues.c $(NETWORK_HARNESS)
test_network_queues_test_LDADD = $(MODEL_TEST_LIBS)
test_network_ranks_test_SOURCES = test/network/ranks.c $(NETWORK_HARNESS)
test_network_ranks_test_LDADD = $(MODEL_TEST_LIBS)
test_network_operations_theory_test_SOURCES = test/network/operations_theory.c $(NETWORK_FROM_TEXT)
test_network_operations_theory_test_LDADD = $(MODEL_TEST_LIBS)
test_network_operations_clockwork_test_SOURCES = test/network/operations_clockwork.c $(NETWORK_FROM_TEXT)
test_network_operations_clockwork_test_LDADD = $(MODEL_TEST_LIBS)
test_network_operations_ranks_test_SOURCES = test/network/operations_ranks.c $(NETWORK_FROM_TEXT)
test_network_operations_ranks_test_LDADD = $(MODEL_TEST_LIBS)
