models_libmodels_a_SOURCES += \
	models/bus/approximation.c \
	models/bus/bus.h \
	models/bus/exact.c \
	models/bus/model.c \
	models/bus/queues.c \
	models/bus/queues.h \
	models/bus/simulation.c
