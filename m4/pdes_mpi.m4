# Sets MPI_CFLAGS, MPI_LIBS and MPIRUN.
AC_DEFUN([PDES_MPI], [
AC_ARG_WITH([mpi],
    [AS_HELP_STRING([--with-mpi=openmpi|mpich|compiler],
        [the MPI to use; "compiler" if CC is a wrapper such as mpicc @<:@openmpi@:>@])],
    [], [with_mpi=openmpi])
AC_ARG_VAR([MPIRUN], [the MPI launcher that the tests and pdes-bench start])

AS_CASE([$with_mpi],
    [openmpi|yes], [with_mpi=openmpi pdes_module=ompi-c pdes_debian="libopenmpi-dev openmpi-bin"],
    [mpich], [pdes_module=mpich pdes_debian="libmpich-dev mpich" pdes_launcher=mpirun.mpich],
    [compiler], [],
    [AC_MSG_ERROR([--with-mpi takes openmpi, mpich or compiler])])

AS_IF([test "$with_mpi" = compiler], [
    PDES_IF_LINKS([MPI-3 in $CC], [], [], [mpi.h],
        [MPI_Request request; return MPI_Ibarrier(MPI_COMM_WORLD, &request);],
        [], [AC_MSG_ERROR([$CC cannot build MPI-3 programs; try CC=mpicc])])
], [
    PDES_PACKAGE([MPI], [$pdes_module], [$pdes_debian])
])
AC_CHECK_PROGS([MPIRUN], [$pdes_launcher mpirun mpiexec], [mpirun])
])
