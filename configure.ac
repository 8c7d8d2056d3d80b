AC_PREREQ([2.69])
AC_INIT([pdes], [0.1.0])
AC_CONFIG_SRCDIR([kernel/pdes.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

# The shared library's current:revision:age, by libtool's rules.
AC_SUBST([LIBRARY_VERSION], [0:0:0])

: "${CFLAGS=-O3 -g}"
AC_PROG_CC
AC_PROG_AWK
: "${AR_FLAGS=cr}"
AC_SUBST([ARFLAGS], [$AR_FLAGS])
AM_PROG_AR
LT_INIT
AM_CONDITIONAL([SHARED], [test "$enable_shared" = yes])
AM_CONDITIONAL([STATIC], [test "$enable_static" = yes])

PDES_SWITCH([commands], [yes], [--disable-commands], [build the library alone])
PDES_COMPILER
PDES_LTO

PDES_PACKAGE_TOOLS
PDES_MPI
PDES_PACKAGE([HWLOC], [hwloc >= 2.0], [libhwloc-dev])
PDES_METIS
AC_SEARCH_LIBS([shm_open], [rt])
AC_SEARCH_LIBS([pthread_sigmask], [pthread])
AS_IF([test "$enable_commands" = yes], [
    PDES_PACKAGE([JANSSON], [jansson], [libjansson-dev])
    PDES_PACKAGE([YAML], [yaml-0.1], [libyaml-dev])
    PDES_PACKAGE([XML], [libxml-2.0], [libxml2-dev])
    PDES_PACKAGE([ZLIB], [zlib], [zlib1g-dev])
    PDES_PACKAGE([CAPSTONE], [capstone >= 4], [libcapstone-dev])
])
PDES_REPORT_MISSING
AM_CONDITIONAL([COMMANDS], [test "$enable_commands" = yes])

AC_CHECK_HEADER([valgrind/valgrind.h], [have_valgrind=yes], [have_valgrind=no])
AM_CONDITIONAL([HAVE_VALGRIND], [test "$have_valgrind" = yes])

PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
PDES_NS3

AC_CONFIG_FILES([Makefile pdes.pc pdes-app.pc])
AC_OUTPUT

AC_MSG_NOTICE([MPI: $with_mpi; commands: $enable_commands; link-time optimisation: $enable_lto])
AS_IF([test "$enable_commands$have_valgrind" = yesno],
    [AC_MSG_NOTICE([pdes-trace needs valgrind's header (Debian package valgrind), and is left out])])
AS_IF([test "$have_check" = no],
    [AC_MSG_NOTICE([the tests need Check (Debian package check), which was not found])])
