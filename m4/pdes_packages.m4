# Missing libraries are gathered, so that one message names every package to install.

AC_DEFUN([PDES_PACKAGE_TOOLS], [
m4_ifndef([PKG_PROG_PKG_CONFIG],
    [m4_fatal([pkg-config is missing: install the Debian package pkgconf])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [PDES_MISSING([pkg-config], [pkgconf])])
AC_CHECK_TOOL([OBJCOPY], [objcopy])
AS_IF([test -z "$OBJCOPY"], [PDES_MISSING([objcopy], [binutils])])
])

# PDES_MISSING(WHAT, DEBIAN-PACKAGE)
AC_DEFUN([PDES_MISSING], [
pdes_missing="${pdes_missing:+$pdes_missing, }$1"
pdes_packages="$pdes_packages $2"
])

AC_DEFUN([PDES_REPORT_MISSING], [
AS_IF([test -n "$pdes_missing"], [AC_MSG_ERROR([not found: $pdes_missing
On Debian: apt-get install$pdes_packages])])
])

# PDES_PACKAGE(PREFIX, PKG-CONFIG-MODULE, DEBIAN-PACKAGE): sets PREFIX_CFLAGS and PREFIX_LIBS.
# Its headers count as system headers, to which our warnings do not apply.
AC_DEFUN([PDES_PACKAGE], [
PKG_CHECK_MODULES([$1], [$2],
    [$1_CFLAGS=$(echo " $$1_CFLAGS" | sed 's/ -I/ -isystem /g')],
    [PDES_MISSING([$2], [$3])])
])

# METIS has no pkg-config file.
AC_DEFUN([PDES_METIS], [
AC_ARG_VAR([METIS_LIBS], [linker flags for METIS @<:@-lmetis@:>@])
: "${METIS_LIBS:=-lmetis}"
PDES_IF_LINKS([METIS], [], [$METIS_LIBS -lm], [metis.h],
    [idx_t options[[METIS_NOPTIONS]]; return METIS_SetDefaultOptions(options);],
    [], [PDES_MISSING([METIS], [libmetis-dev])])
])

# PDES_IF_LINKS(WHAT, CFLAGS, LIBS, HEADER, BODY, IF-FOUND, IF-NOT)
AC_DEFUN([PDES_IF_LINKS], [
AC_MSG_CHECKING([for $1])
pdes_saved_cppflags=$CPPFLAGS pdes_saved_libs=$LIBS
CPPFLAGS="$CPPFLAGS $2" LIBS="$3 $LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([@%:@include <$4>], [$5])], [pdes_found=yes], [pdes_found=no])
CPPFLAGS=$pdes_saved_cppflags LIBS=$pdes_saved_libs
AC_MSG_RESULT([$pdes_found])
AS_IF([test "$pdes_found" = yes], [$6], [$7])
])
