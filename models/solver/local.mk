models_libmodels_a_SOURCES += \
	models/solver/exact.c \
	models/solver/exact.h \
	models/solver/flows.c \
	models/solver/lattice.h \
	models/solver/mva.c \
	models/solver/mva.h \
	models/solver/product.c \
	models/solver/product.h \
	models/solver/report.c \
	models/solver/spare.c \
	models/solver/status.h \
	models/solver/visits.c \
	models/solver/visits.h
