models_libmodels_a_SOURCES += \
	models/support/address_trace/guess.c \
	models/support/address_trace/guess.h \
	models/support/address_trace/scan.h \
	models/support/address_trace/syntax.c \
	models/support/address_trace/syntax.h \
	models/support/address_trace/trace.c \
	models/support/address_trace/trace.h \
	models/support/address_trace/valgrind.c \
	models/support/app.h \
	models/support/array.h \
	models/support/cache.c \
	models/support/cache.h \
	models/support/computation.c \
	models/support/computation.h \
	models/support/hints.h \
	models/support/map.c \
	models/support/map.h \
	models/support/markov/state_count.c \
	models/support/markov/state_count.h \
	models/support/markov/stationary.c \
	models/support/markov/stationary.h
