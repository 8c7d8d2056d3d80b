noinst_LIBRARIES += models/libmodels.a
MODELS_LIBS = models/libmodels.a app/libapp.la kernel/libkernel.la $(YAML_LIBS) $(XML_LIBS) \
	$(ZLIB_LIBS) $(CAPSTONE_LIBS) -lm
MODELS_CPPFLAGS = $(PUBLIC_CPPFLAGS) -I$(srcdir)/models $(YAML_CFLAGS) $(XML_CFLAGS) $(ZLIB_CFLAGS) \
	$(CAPSTONE_CFLAGS)
models_libmodels_a_CPPFLAGS = $(MODELS_CPPFLAGS)
models_libmodels_a_SOURCES = models/registry.c models/registry.h

bin_PROGRAMS += pdes
pdes_SOURCES = models/main.c
pdes_CPPFLAGS = $(MODELS_CPPFLAGS)
pdes_LDADD = $(MODELS_LIBS)

# The models are written as a user's would be. No private header is on their include path, and no
# include may lead out of that path.
$(models_libmodels_a_OBJECTS) $(pdes_OBJECTS): | $(PUBLIC_LINKS) models/includes.log
models/includes.log: $(models_libmodels_a_SOURCES) $(pdes_SOURCES)
	@$(MKDIR_P) models
	$(AM_V_GEN)! grep -HnE '^\s*#\s*include\s*([^"<[:space:]]|["<](/|[^">]*\.\./))' $^ >$@ || \
		{ cat $@; echo 'Of our headers outside models/, a model may include only pdes.h and pdes_app.h.'; \
		exit 1; } >&2
CLEANFILES += models/includes.log

include models/support/local.mk
include models/benchmarks/local.mk
include models/dragonfly/local.mk
include models/paper/local.mk
include models/queueing/local.mk
include models/bus/local.mk
include models/forkjoin/local.mk
include models/multiprocessor/local.mk
include models/wcid/local.mk
