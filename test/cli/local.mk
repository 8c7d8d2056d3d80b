CLI_TESTS = test/cli/options.test test/cli/recursions.test test/cli/report.test
CLI_SHELL_TESTS = test/cli/allocations.sh test/cli/answers.sh test/cli/faults.sh test/cli/inputs.sh \
	test/cli/policies.sh test/cli/speculation.sh test/cli/usage.sh
check_PROGRAMS += $(CLI_TESTS) test/cli/pdes-starved
TESTS += $(CLI_TESTS) $(CLI_SHELL_TESTS)
EXTRA_DIST += $(CLI_SHELL_TESTS) test/cli/common.sh test/cli/least.jsimg

test_cli_options_test_SOURCES = test/cli/options.c
test_cli_options_test_LDADD = $(MODEL_TEST_LIBS)
test_cli_recursions_test_SOURCES = test/cli/recursions.c test/cli/capture.c test/cli/capture.h
test_cli_recursions_test_LDADD = $(MODEL_TEST_LIBS)
test_cli_report_test_SOURCES = test/cli/report.c test/cli/capture.c test/cli/capture.h
test_cli_report_test_LDADD = $(MODEL_TEST_LIBS)

test_cli_pdes_starved_SOURCES = models/main.c test/cli/starve.c
test_cli_pdes_starved_LDADD = $(MODELS_LIBS)
test_cli_pdes_starved_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=reallocarray \
	-Wl,--wrap=aligned_alloc,--wrap=strdup,--wrap=strndup,--wrap=posix_memalign
