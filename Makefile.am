# One non-recursive build. Each folder lists its own files in a local.mk.
ACLOCAL_AMFLAGS = -I m4

# Keeps the top folder off the include path, from where any header could be reached.
AUTOMAKE_OPTIONS = nostdinc

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/kernel -I$(srcdir)/app -I$(srcdir)/models \
	-I$(srcdir)/test $(MPI_CFLAGS) $(HWLOC_CFLAGS) $(JANSSON_CFLAGS) $(YAML_CFLAGS) $(XML_CFLAGS) \
	$(ZLIB_CFLAGS) $(CAPSTONE_CFLAGS)
# For code that may see the public headers and nothing beside them.
PUBLIC_CPPFLAGS = -D_GNU_SOURCE -Iinclude
PUBLIC_LINKS = include/pdes.h include/pdes_app.h
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 $(WERROR)
AM_CFLAGS = $(CODE_FLAGS) $(LTO_FLAGS) $(SANITIZER_FLAGS) $(WARNINGS)
# One object for each source: the static library is made below, from those of the shared one.
AM_LIBTOOLFLAGS = --tag=disable-static

bin_PROGRAMS =
check_PROGRAMS =
noinst_LIBRARIES =
noinst_LTLIBRARIES =
TESTS =
CLEANFILES =
EXTRA_DIST = LICENSE README README.md quickstart scripts

include kernel/local.mk
if COMMANDS
include app/local.mk
include models/local.mk
include bench/local.mk
pkglibexec_SCRIPTS = scripts/hosts.sh
endif
include test/local.mk
include doc/local.mk

# ---- The installed libraries ----

include_HEADERS = kernel/pdes.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = pdes.pc

if SHARED
lib_LTLIBRARIES = libpdes.la
libpdes_la_SOURCES =
libpdes_la_LIBADD = kernel/libkernel.la
libpdes_la_LDFLAGS = -version-info $(LIBRARY_VERSION) -export-symbols-regex '^pdes_'
# A libtool library holds its prefix, which a later configure may change.
EXTRA_libpdes_la_DEPENDENCIES = Makefile
endif

if STATIC
lib_LIBRARIES = libpdes.a
libpdes_a_SOURCES =
libpdes_a_LIBADD = libpdes.o
endif

if COMMANDS
include_HEADERS += app/pdes_app.h
pkgconfig_DATA += pdes-app.pc

if SHARED
lib_LTLIBRARIES += libpdes-app.la
libpdes_app_la_SOURCES =
libpdes_app_la_LIBADD = app/libapp.la libpdes.la
libpdes_app_la_LDFLAGS = -version-info $(LIBRARY_VERSION) -export-symbols-regex '^pdes_app_'
endif

if STATIC
lib_LIBRARIES += libpdes-app.a
libpdes_app_a_SOURCES =
libpdes_app_a_LIBADD = libpdes-app.o
endif
endif

# A whole library as one object of plain machine code, in which only the public names are global:
# any compiler can link it, and no inner name can clash with one of the user's.
CLEANFILES += libpdes.o libpdes-app.o
libpdes.o: kernel/libkernel.la
libpdes-app.o: app/libapp.la
libpdes.o libpdes-app.o:
	$(AM_V_CCLD)$(CC) $(CODE_FLAGS) $(LTO_FLAGS) $(PARTIAL_LTO_FLAGS) $(CFLAGS) -r -nostdlib \
		-o $@ -Wl,--whole-archive $(<D)/.libs/$(<F:.la=.a) -Wl,--no-whole-archive
	$(AM_V_at)$(OBJCOPY) --localize-hidden $@

CLEANFILES += $(PUBLIC_LINKS)
include/pdes.h: kernel/pdes.h
include/pdes_app.h: app/pdes_app.h
$(PUBLIC_LINKS):
	@$(MKDIR_P) include
	$(AM_V_GEN)ln -sfr $< $@

.DELETE_ON_ERROR:
.PRECIOUS: test-suite.log

# ---- Upkeep ----

# For tools that compile a file themselves, such as clang-tidy.
.PHONY: print-flags print-libs print-mpi
print-flags:
	@echo $(AM_CPPFLAGS) $(CPPFLAGS) $(CODE_FLAGS) $(WARNINGS)
print-mpi:
	@echo $(MPI_CFLAGS) $(MPI_LIBS)
print-libs:
	@echo $(MPI_LIBS) $(HWLOC_LIBS) $(METIS_LIBS) $(JANSSON_LIBS) $(YAML_LIBS) $(XML_LIBS) \
		$(ZLIB_LIBS) $(CAPSTONE_LIBS) -lm

# Parts that configure has switched off would lose their scripts and fixtures.
dist-hook:
	@test -z '$(COMMANDS_TRUE)$(HAVE_CHECK_TRUE)' || \
		{ echo 'make dist needs a build with the commands and Check' >&2; exit 1; }
