CHECKPOINT_TESTS = test/checkpoint/interrupts.sh test/checkpoint/kills.sh \
	test/checkpoint/mistakes.sh
check_PROGRAMS += test/checkpoint/shop
TESTS += $(CHECKPOINT_TESTS)
EXTRA_DIST += $(CHECKPOINT_TESTS) test/checkpoint/common.sh examples/requeue.sbatch

test_checkpoint_shop_SOURCES = test/checkpoint/shop.c
test_checkpoint_shop_LDADD = $(APP_TEST_LIBS)
