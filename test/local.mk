# Check suites (*.test) and shell scripts (*.sh) both speak TAP.
TEST_EXTENSIONS = .test .sh
TEST_LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
SH_LOG_DRIVER = $(TEST_LOG_DRIVER)
SH_LOG_COMPILER = bash
# A sanitizer's finding must not pass for the status 1 that a test expects.
AM_TESTS_ENVIRONMENT = export PDES_BUILD='$(abs_top_builddir)' PDES_SOURCE='$(abs_top_srcdir)' \
	PDES_CC='$(CC)' PDES_MPIRUN='$(MPIRUN)' PDES_SANITIZERS='$(SANITIZER_FLAGS)' \
	ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1:quarantine_size_mb=16 \
	UBSAN_OPTIONS=exitcode=99:print_stacktrace=1;

# Optimising each test program as a whole would take longer than running it.
$(check_PROGRAMS): private LTO_FLAGS = $(TEST_LTO_FLAGS)

KERNEL_TEST_LIBS = test/support/libsupport.a kernel/libkernel.la $(CHECK_LIBS)
MODEL_TEST_LIBS = test/support/libsupport.a $(MODELS_LIBS) $(CHECK_LIBS)
TESTS += test/install.sh
EXTRA_DIST += test/install.sh test/support/tap.sh test/fuzz
include test/compat/local.mk

if HAVE_CHECK
check_LIBRARIES = test/support/libsupport.a
test_support_libsupport_a_SOURCES = test/support/suite.c test/support/suite.h

include test/kernel/local.mk
include test/numerics/local.mk
include test/property/local.mk
include test/balance/local.mk
include test/hosts/local.mk
if COMMANDS
include test/app/local.mk
include test/checkpoint/local.mk
include test/cli/local.mk
include test/page/local.mk
include test/bench/local.mk
include test/benchmarks/local.mk
include test/network/local.mk
include test/netfile/local.mk
include test/markov/local.mk
include test/dragonfly/local.mk
include test/multiprocessor/local.mk
include test/wcid/local.mk
endif
else
check-local:
	@echo 'The tests need Check: install the Debian package check, and configure again.' >&2
	@exit 1
endif
