# One non-recursive build. Each folder lists its own files in a local.mk.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/kernel -I$(srcdir)/models -I$(srcdir)/test \
	$(MPI_CFLAGS) $(HWLOC_CFLAGS) $(JANSSON_CFLAGS) $(YAML_CFLAGS) $(XML_CFLAGS) $(ZLIB_CFLAGS)
# Fused multiply-adds would make results depend on the processor and the compiler.
AM_CFLAGS = -std=c11 -ffp-contract=off -fvisibility=hidden -Wall -Wextra -Wpedantic -Wshadow \
	-Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wformat=2

bin_PROGRAMS =
check_PROGRAMS =
noinst_LIBRARIES =
noinst_LTLIBRARIES =
TESTS =
EXTRA_DIST =

include kernel/local.mk
include models/local.mk
include bench/local.mk
include test/local.mk
include doc/local.mk
