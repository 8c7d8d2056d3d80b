#include "tracer.h"

#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <valgrind/valgrind.h>

/* The linker's names for the two ends of this library's code. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
__attribute__((visibility("hidden"))) extern const char __ehdr_start[], __etext[];

static void introduce(void)
{
    tracer_say_number("code", __ehdr_start, (uintptr_t)__etext - (uintptr_t)__ehdr_start);
}

/* A child may have a log of its own. */
__attribute__((constructor)) static void begin(void)
{
    introduce();
    pthread_atfork(NULL, NULL, introduce);
}

void tracer_find(void *function_pointer, const char *name)
{
    void *found = NULL;
#ifdef __GLIBC__
    /* By name alone, some versions of glibc give the conditions of before 2003. */
    if (strncmp(name, "pthread_cond_", strlen("pthread_cond_")) == 0)
        found = dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2");
#endif
    if (found == NULL)
        found = dlsym(RTLD_NEXT, name);
    if (found == NULL) {
        /* A plug-in may have loaded OpenMP for itself alone. */
        void *const library = dlopen("libgomp.so.1", RTLD_LAZY | RTLD_NOLOAD);
        found = library != NULL ? dlsym(library, name) : NULL;
    }
    if (found == NULL) {
        fprintf(stderr, "pdes-trace: the program calls %s, which no library of it has\n", name);
        abort();
    }
    memcpy(function_pointer, &found, sizeof found);
}

void tracer_say(const char *word, const volatile void *object)
{
    if (object == NULL)
        VALGRIND_PRINTF("pdes %s\n", word);
    else
        VALGRIND_PRINTF("pdes %s %p\n", word, (const void *)object);
}

void tracer_say_number(const char *word, const volatile void *object, size_t number)
{
    VALGRIND_PRINTF("pdes %s %p %lu\n", word, (const void *)object, (unsigned long)number);
}

void tracer_resume(void)
{
    tracer_say("resume", NULL);
}

void tracer_yield(void)
{
    if (RUNNING_ON_VALGRIND)
        sched_yield();
}
