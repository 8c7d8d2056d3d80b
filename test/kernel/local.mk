KERNEL_TESTS = test/kernel/errors.test \
	test/kernel/event_list.test \
	test/kernel/guarantees.test \
	test/kernel/hub.test \
	test/kernel/placement.test \
	test/kernel/policies.test \
	test/kernel/rules.test \
	test/kernel/running.test \
	test/kernel/speculation.test \
	test/kernel/threads.test \
	test/kernel/work.test
check_PROGRAMS += $(KERNEL_TESTS) test/kernel/changes test/kernel/on_ranks test/kernel/relay \
	test/kernel/surroundings
TESTS += $(KERNEL_TESTS) test/kernel/changes.sh test/kernel/ranks.sh test/kernel/surroundings.sh
EXTRA_DIST += test/kernel/ranks.sh test/kernel/ring_threads.c test/kernel/surroundings.sh \
	test/kernel/changes.sh test/kernel/throwing.cc

check_LIBRARIES += test/kernel/libtrial.a
test_kernel_libtrial_a_SOURCES = test/kernel/trial.c test/kernel/trial.h \
	test/kernel/mistakes.c test/kernel/mistakes.h test/kernel/named_check.h
TRIAL_LIBS = test/kernel/libtrial.a $(KERNEL_TEST_LIBS)

test_kernel_errors_test_SOURCES = test/kernel/errors.c
test_kernel_errors_test_LDADD = $(TRIAL_LIBS)
test_kernel_event_list_test_SOURCES = test/kernel/event_list.c
test_kernel_event_list_test_LDADD = $(TRIAL_LIBS)
test_kernel_guarantees_test_SOURCES = test/kernel/guarantees.c
test_kernel_guarantees_test_LDADD = $(TRIAL_LIBS)
test_kernel_hub_test_SOURCES = test/kernel/hub.c
test_kernel_hub_test_LDADD = $(TRIAL_LIBS)
test_kernel_placement_test_SOURCES = test/kernel/placement.c
test_kernel_placement_test_LDADD = $(TRIAL_LIBS)
test_kernel_rules_test_SOURCES = test/kernel/rules.c
test_kernel_rules_test_LDADD = $(TRIAL_LIBS)
test_kernel_running_test_SOURCES = test/kernel/running.c
test_kernel_running_test_LDADD = $(TRIAL_LIBS)
test_kernel_speculation_test_SOURCES = test/kernel/speculation.c
test_kernel_speculation_test_LDADD = $(TRIAL_LIBS)
test_kernel_threads_test_SOURCES = test/kernel/threads.c
test_kernel_threads_test_LDADD = $(TRIAL_LIBS)
test_kernel_work_test_SOURCES = test/kernel/work.c
test_kernel_work_test_LDADD = $(TRIAL_LIBS)
test_kernel_on_ranks_SOURCES = test/kernel/on_ranks.c
test_kernel_on_ranks_LDADD = test/kernel/libtrial.a kernel/libkernel.la
test_kernel_surroundings_SOURCES = test/kernel/surroundings.c
test_kernel_surroundings_LDADD = test/kernel/libtrial.a kernel/libkernel.la
test_kernel_policies_test_SOURCES = test/kernel/policies.c
test_kernel_policies_test_LDADD = $(TRIAL_LIBS)
test_kernel_changes_SOURCES = test/kernel/changes.c
test_kernel_changes_LDADD = test/kernel/libtrial.a kernel/libkernel.la

check_PROGRAMS += test/kernel/embedding test/kernel/results
TESTS += test/kernel/embedding.sh test/kernel/results.sh
EXTRA_DIST += test/kernel/embedding.sh test/kernel/results.sh
test_kernel_embedding_SOURCES = test/kernel/embedding.c test/kernel/expect.h
test_kernel_embedding_LDADD = test/kernel/libtrial.a kernel/libkernel.la
test_kernel_results_SOURCES = test/kernel/results.c test/kernel/expect.h
test_kernel_results_LDADD = test/kernel/libtrial.a kernel/libkernel.la
test_kernel_relay_SOURCES = test/kernel/relay.c
test_kernel_relay_LDADD = test/kernel/libtrial.a kernel/libkernel.la
