# PDES_IF_LTO(FLAGS, IF-WORKING, IF-NOT): the archiver and the linker must understand FLAGS too.
AC_DEFUN([PDES_IF_LTO], [
AC_MSG_CHECKING([whether $1 works through an archive])
echo 'int part(void); int part(void) { return 0; }' >conftest_part.c
echo 'int part(void); int main(void) { return part(); }' >conftest.c
AS_IF([{ $CC $CFLAGS -Werror $1 -c conftest_part.c &&
         $AR cr conftest.a conftest_part.o && $RANLIB conftest.a &&
         $CC $CFLAGS $1 $LDFLAGS -o conftest conftest.c conftest.a
       } >&AS_MESSAGE_LOG_FD 2>&1], [pdes_works=yes], [pdes_works=no])
rm -f conftest*
AC_MSG_RESULT([$pdes_works])
AS_IF([test "$pdes_works" = yes], [$2], [$3])
])

# Link-time optimisation inlines the kernel's hot functions into the handlers of the models.
#   LTO_FLAGS          compile and link with it
#   TEST_LTO_FLAGS     link a test: without it, if objects also hold machine code
#   PARTIAL_LTO_FLAGS  make a partial link give machine code alone
AC_DEFUN([PDES_LTO], [
PDES_SWITCH([lto], [auto], [--disable-lto], [build without link-time optimisation])
AS_IF([test "$enable_lto,$enable_sanitizers" = auto,yes], [enable_lto=no])
AS_IF([test "$enable_lto" != no], [
    PDES_IF_LTO([-flto=auto -ffat-lto-objects],
        [LTO_FLAGS="-flto=auto -ffat-lto-objects" TEST_LTO_FLAGS=-fno-lto],
        [PDES_IF_LTO([-flto], [LTO_FLAGS=-flto TEST_LTO_FLAGS=-flto])])
])
AS_IF([test -n "$LTO_FLAGS"], [
    enable_lto=yes
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#ifdef __clang__
#error its partial links give machine code unasked
#endif
int unused;]])], [PARTIAL_LTO_FLAGS=-flinker-output=nolto-rel])
], [test "$enable_lto" = yes], [
    AC_MSG_ERROR([$CC cannot optimise at link time (clang needs the Debian package llvm)])
], [enable_lto=no])

AC_SUBST([LTO_FLAGS])
AC_SUBST([TEST_LTO_FLAGS])
AC_SUBST([PARTIAL_LTO_FLAGS])
])
