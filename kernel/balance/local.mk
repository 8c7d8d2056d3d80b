kernel_libkernel_la_SOURCES += \
	kernel/balance/advice.c \
	kernel/balance/balance.h \
	kernel/balance/chance.c \
	kernel/balance/judge.c \
	kernel/balance/judge.h \
	kernel/balance/meeting.c \
	kernel/balance/profile.c \
	kernel/balance/profile.h \
	kernel/balance/prospects.c \
	kernel/balance/review.c \
	kernel/balance/setup.c \
	kernel/balance/story.c \
	kernel/balance/story.h
