/* A library that pdes-trace preloads into the program that it traces. It stands in for the calls
 * with which threads wait for each other, and tells of each in valgrind's log, in the words of
 * enum trace_sync. Without valgrind it only passes the calls on.
 *
 * A word that lets others go on is said before the real call, and one that ends a wait after it. So
 * the log has them in the order of cause and effect, whenever valgrind changes threads. */
#ifndef MODELS_MULTIPROCESSOR_TRACER_TRACER_H
#define MODELS_MULTIPROCESSOR_TRACER_TRACER_H

#include <stddef.h>

#define TRACER_EXPORT __attribute__((visibility("default")))
/* Needs no call into the dynamic loader, whose instructions would show in the trace. */
#define TRACER_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

/* Defines `real` as the function that `name` stands in for, and pauses the trace. */
#define TRACER_ENTER(name)                                                                         \
    static __typeof__(name) *real;                                                                 \
    tracer_say("pause", NULL);                                                                     \
    if (real == NULL)                                                                              \
    tracer_find(&real, #name)

void tracer_find(void *function_pointer, const char *name);
/* `object` may be NULL. */
void tracer_say(const char *word, const volatile void *object);
void tracer_say_number(const char *word, const volatile void *object, size_t number);
void tracer_resume(void);

/* Lets the other threads run. Without this, one would empty a whole queue of work within its time
 * slice, which valgrind makes long. */
void tracer_yield(void);

#endif
