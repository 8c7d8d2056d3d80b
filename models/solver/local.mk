models_libmodels_a_SOURCES += \
	models/solver/lattice.h \
	models/solver/mva.c \
	models/solver/mva.h \
	models/solver/spare.c \
	models/solver/status.h \
	models/solver/visits.c \
	models/solver/visits.h
