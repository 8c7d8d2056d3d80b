models_libmodels_a_SOURCES += \
	models/multiprocessor/bus.c \
	models/multiprocessor/carry.h \
	models/multiprocessor/controller.c \
	models/multiprocessor/controller.h \
	models/multiprocessor/directory.c \
	models/multiprocessor/directory.h \
	models/multiprocessor/intake.c \
	models/multiprocessor/intake.h \
	models/multiprocessor/machine.h \
	models/multiprocessor/main_memory.c \
	models/multiprocessor/main_memory.h \
	models/multiprocessor/multiprocessor.c \
	models/multiprocessor/parameters.c \
	models/multiprocessor/parameters.h \
	models/multiprocessor/processor.c \
	models/multiprocessor/processor.h \
	models/multiprocessor/protocol.h \
	models/multiprocessor/results.c \
	models/multiprocessor/results.h \
	models/multiprocessor/source.c \
	models/multiprocessor/source.h \
	models/multiprocessor/spool.c \
	models/multiprocessor/spool.h \
	models/multiprocessor/step.h \
	models/multiprocessor/survey.c \
	models/multiprocessor/survey.h \
	models/multiprocessor/synthetic.c \
	models/multiprocessor/synthetic.h \
	models/multiprocessor/threads/conditions.c \
	models/multiprocessor/threads/primitives.c \
	models/multiprocessor/threads/scheduler.c \
	models/multiprocessor/threads/scheduler.h \
	models/multiprocessor/threads/threads.c \
	models/multiprocessor/threads/threads.h \
	models/multiprocessor/timeline.c \
	models/multiprocessor/timeline.h \
	models/multiprocessor/untimed.c \
	models/multiprocessor/wiring.c \
	models/multiprocessor/wiring.h \
	models/multiprocessor/workload.c \
	models/multiprocessor/workload.h
EXTRA_DIST += bench/multiprocessor.sh

include models/multiprocessor/tracer/local.mk
