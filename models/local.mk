noinst_LIBRARIES += models/libmodels.a
MODELS_LIBS = models/libmodels.a kernel/libkernel.la $(JANSSON_LIBS) $(YAML_LIBS) $(XML_LIBS) \
	$(ZLIB_LIBS) -lm
models_libmodels_a_SOURCES = \
	models/common/csv.c \
	models/common/job.h \
	models/common/json_writer.c \
	models/common/json_writer.h \
	models/common/model.h \
	models/common/option.c \
	models/common/option.h \
	models/common/option_help.c \
	models/common/option_value.c \
	models/common/output.c \
	models/common/output.h \
	models/common/table.c \
	models/common/table.h \
	models/common/text.c \
	models/common/text.h

include models/network/local.mk
include models/netfile/local.mk
include models/solver/local.mk
include models/cqn/local.mk
include models/bus/local.mk
include models/forkjoin/local.mk
include models/memory/local.mk
include models/multiprocessor/local.mk
include models/wcid/local.mk
