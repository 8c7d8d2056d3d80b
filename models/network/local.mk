models_libmodels_a_SOURCES += \
	models/network/distribution.h \
	models/network/mser.h \
	models/network/network.h \
	models/network/port.h \
	models/network/study.h
