models_libmodels_a_SOURCES += \
	models/memory/cache.c \
	models/memory/cache.h \
	models/memory/map.c \
	models/memory/map.h \
	models/memory/syntax.c \
	models/memory/syntax.h \
	models/memory/trace.c \
	models/memory/trace.h
