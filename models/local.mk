noinst_LIBRARIES += models/libmodels.a
MODELS_LIBS = models/libmodels.a kernel/libkernel.la $(JANSSON_LIBS) $(YAML_LIBS) $(XML_LIBS) \
	$(ZLIB_LIBS) -lm
models_libmodels_a_SOURCES = \
	models/common/job.h \
	models/common/model.h \
	models/common/option.h

include models/network/local.mk
include models/netfile/local.mk
include models/solver/local.mk
include models/cqn/local.mk
include models/bus/local.mk
include models/forkjoin/local.mk
include models/memory/local.mk
include models/multiprocessor/local.mk
include models/wcid/local.mk
