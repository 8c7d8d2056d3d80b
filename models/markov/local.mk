models_libmodels_a_SOURCES += \
	models/markov/count.c \
	models/markov/count.h \
	models/markov/stationary.c \
	models/markov/stationary.h
