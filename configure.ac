AC_INIT([pdes], [0.1.0])
AC_CONFIG_SRCDIR([kernel/pdes.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
LT_INIT

PKG_CHECK_MODULES([MPI], [ompi-c])
PKG_CHECK_MODULES([HWLOC], [hwloc])
AC_SUBST([METIS_LIBS], [-lmetis])
PKG_CHECK_MODULES([JANSSON], [jansson])
PKG_CHECK_MODULES([YAML], [yaml-0.1])
PKG_CHECK_MODULES([XML], [libxml-2.0])
PKG_CHECK_MODULES([ZLIB], [zlib])
PKG_CHECK_MODULES([CHECK], [check])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
