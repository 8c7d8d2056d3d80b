check_PROGRAMS += test/balance/judge.test test/balance/on_ranks
TESTS += test/balance/judge.test test/balance/on_ranks.sh
EXTRA_DIST += test/balance/on_ranks.sh test/balance/command.sh
if COMMANDS
TESTS += test/balance/command.sh
endif

test_balance_judge_test_SOURCES = test/balance/judge.c
test_balance_judge_test_LDADD = $(KERNEL_TEST_LIBS)
test_balance_on_ranks_SOURCES = test/balance/on_ranks.c
test_balance_on_ranks_LDADD = test/kernel/libtrial.a kernel/libkernel.la
