tracer_sources = \
	models/multiprocessor/tracer/openmp.c \
	models/multiprocessor/tracer/pthread.c \
	models/multiprocessor/tracer/tracer.c \
	models/multiprocessor/tracer/tracer.h
EXTRA_DIST += $(tracer_sources) models/multiprocessor/tracer/pdes-trace.sh \
	models/multiprocessor/tracer/.clang-tidy

if HAVE_VALGRIND
tracerdir = $(pkglibdir)
tracer_DATA = libpdes-trace.so
bin_SCRIPTS = pdes-trace
CLEANFILES += libpdes-trace.so pdes-trace
endif

# It is loaded into other programs, under valgrind: so it is shared in any build, is never
# sanitized, and takes no CFLAGS, which may ask for instructions that valgrind lacks.
libpdes-trace.so: $(tracer_sources)
	$(AM_V_CCLD)$(CC) -D_GNU_SOURCE $(CPPFLAGS) -std=c11 -O2 $(WARNINGS) -fvisibility=hidden \
		-fPIC -shared -o $@ $(filter %.c,$^) -pthread -ldl

pdes-trace: models/multiprocessor/tracer/pdes-trace.sh Makefile
	$(AM_V_GEN)sed "s|@TRACER_FROM_BINDIR[@]|$$(realpath -m --relative-to='$(bindir)' '$(pkglibdir)')|" \
		$< >$@ && chmod +x $@
