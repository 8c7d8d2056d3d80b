check_LIBRARIES += test/property/libproperty.a
test_property_libproperty_a_SOURCES = \
	test/property/actor.c \
	test/property/actor.h \
	test/property/diary.c \
	test/property/diary.h \
	test/property/dice.h \
	test/property/lead.h \
	test/property/mishap.c \
	test/property/mishap.h \
	test/property/mixture.c \
	test/property/mixture.h \
	test/property/numbering.c \
	test/property/numbering.h \
	test/property/reference.c \
	test/property/reference.h \
	test/property/scenario.c \
	test/property/scenario.h \
	test/property/scratch.h \
	test/property/setup.c \
	test/property/setup.h \
	test/property/survey.c \
	test/property/survey.h \
	test/property/trial.c \
	test/property/trial.h \
	test/property/witness.c \
	test/property/witness.h

PROPERTY_TESTS = test/property/cases.test test/property/corners.test test/property/harness.test \
	test/property/memory.test
check_PROGRAMS += $(PROPERTY_TESTS)
TESTS += $(PROPERTY_TESTS) test/property/ranks.sh
EXTRA_DIST += test/property/planted.sh test/property/ranks.sh

test_property_cases_test_SOURCES = test/property/cases.c
test_property_cases_test_LDADD = test/property/libproperty.a kernel/libkernel.la

test_property_corners_test_SOURCES = test/property/corners.c
test_property_corners_test_LDADD = $(TRIAL_LIBS)

test_property_harness_test_SOURCES = test/property/harness.c
test_property_harness_test_LDADD = test/property/libproperty.a $(KERNEL_TEST_LIBS)

test_property_memory_test_SOURCES = \
	test/property/allocator.c \
	test/property/allocator.h \
	test/property/memory.c
test_property_memory_test_LDADD = test/property/libproperty.a $(KERNEL_TEST_LIBS)
test_property_memory_test_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc \
	-Wl,--wrap=aligned_alloc,--wrap=posix_memalign,--wrap=strdup,--wrap=free
