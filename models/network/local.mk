models_libmodels_a_SOURCES += \
	models/network/builder.c \
	models/network/check.c \
	models/network/distribution.c \
	models/network/distribution.h \
	models/network/finish.c \
	models/network/finish.h \
	models/network/mser.h \
	models/network/network.h \
	models/network/pairing.c \
	models/network/port.h \
	models/network/study.h
