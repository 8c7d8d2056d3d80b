# Check suites (*.test) and shell scripts (*.sh) both speak TAP.
TEST_EXTENSIONS = .test .sh
TEST_LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
SH_LOG_DRIVER = $(TEST_LOG_DRIVER)
SH_LOG_COMPILER = bash
AM_TESTS_ENVIRONMENT = export PDES_BUILD='$(abs_top_builddir)' PDES_SOURCE='$(abs_top_srcdir)';

check_LIBRARIES = test/support/libsupport.a
test_support_libsupport_a_SOURCES = test/support/suite.c test/support/suite.h
KERNEL_TEST_LIBS = test/support/libsupport.a kernel/libkernel.la $(CHECK_LIBS)
MODEL_TEST_LIBS = test/support/libsupport.a $(MODELS_LIBS) $(CHECK_LIBS)
EXTRA_DIST += test/support/tap.sh

include test/kernel/local.mk
include test/numerics/local.mk
include test/property/local.mk
include test/cli/local.mk
include test/bench/local.mk
include test/network/local.mk
include test/netfile/local.mk
include test/studies/local.mk
include test/multiprocessor/local.mk
include test/wcid/local.mk
