# The commands and tests link this archive, so they are real executables in the build tree.
noinst_LTLIBRARIES += kernel/libkernel.la
kernel_libkernel_la_LIBADD = $(MPI_LIBS) $(HWLOC_LIBS) $(METIS_LIBS) -lm
kernel_libkernel_la_SOURCES = \
	kernel/pdes.h \
	kernel/version.c

include kernel/numerics/local.mk
