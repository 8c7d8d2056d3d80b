# ns-3 is the peer in `pdes-bench speed`, and the only use of C++. Debian's pkg-config files for it
# name paths that do not exist, so this tries a link instead.
AC_DEFUN([PDES_NS3], [
AC_ARG_WITH([ns3], [AS_HELP_STRING([--without-ns3], [do not build the ns-3 benchmark peer])],
    [], [with_ns3=auto])
AC_ARG_VAR([NS3_CXX], [C++ compiler, with any flags, for the ns-3 peer @<:@c++ -std=c++17@:>@])
AC_ARG_VAR([NS3_LIBS], [linker flags for ns-3 @<:@-lns3-core@:>@])
: "${NS3_CXX:=c++ -std=c++17}" "${NS3_LIBS:=-lns3-core}"

have_ns3=no
AS_IF([test "$with_ns3" != no && test "$enable_commands" = yes], [
    AC_MSG_CHECKING([for ns-3])
    cat >conftest.cc <<END
@%:@include <ns3/simulator.h>
int main() { ns3::Simulator::Run(); }
END
    $NS3_CXX -o conftest conftest.cc $NS3_LIBS >&AS_MESSAGE_LOG_FD 2>&1 && have_ns3=yes
    rm -f conftest*
    AC_MSG_RESULT([$have_ns3])
    AS_IF([test "$with_ns3,$have_ns3" = yes,no],
        [AC_MSG_ERROR([ns-3 was not found: install the Debian packages g++ and libns3-dev])])
])
AM_CONDITIONAL([HAVE_NS3], [test "$have_ns3" = yes])
])
