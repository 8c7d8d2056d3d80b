models_libmodels_a_SOURCES += \
	models/cqn/cqn.c
