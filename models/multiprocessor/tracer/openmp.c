/* The calls into libgomp that GCC makes of OpenMP's regions, barriers and locks. The trace is not
 * paused in a barrier, since threads run tasks there. */
#include <stdbool.h>

#include "tracer.h"

typedef void body(void *data);

/* Its address names it in the log. */
struct region {
    body *run;
    void *data;
};

static TRACER_THREAD_LOCAL const struct region *current;

static void run_region(void *argument)
{
    const struct region *const outer = current, *const region = current = argument;
    tracer_say("await", region);
    region->run(region->data);
    tracer_say("arrive", region);
    current = outer;
}

/* Declares a function that no header does, and begins its definition. */
#define STAND_IN(type, name, parameters)                                                           \
    TRACER_EXPORT type name parameters;                                                            \
    type name parameters

#define LIST(...) __VA_ARGS__

/* `parameters` and `arguments` are lists in parentheses, of what follows the body and its data. */
#define REGION(name, parameters, arguments)                                                        \
    STAND_IN(void, name, (body * run, void *data, LIST parameters))                                \
    {                                                                                              \
        TRACER_ENTER(name);                                                                        \
        struct region region = {run, data};                                                        \
        tracer_say("publish", &region);                                                            \
        tracer_resume();                                                                           \
        real(run_region, &region, LIST arguments);                                                 \
        tracer_say("depart", &region);                                                             \
    }
#define CHUNKED_LOOP(name)                                                                         \
    REGION(name, (unsigned threads, long start, long end, long step, long chunk, unsigned flags),  \
           (threads, start, end, step, chunk, flags))
#define RUNTIME_LOOP(name)                                                                         \
    REGION(name, (unsigned threads, long start, long end, long step, unsigned flags),              \
           (threads, start, end, step, flags))

REGION(GOMP_parallel, (unsigned threads, unsigned flags), (threads, flags))
REGION(GOMP_parallel_sections, (unsigned threads, unsigned count, unsigned flags),
       (threads, count, flags))
CHUNKED_LOOP(GOMP_parallel_loop_static)
CHUNKED_LOOP(GOMP_parallel_loop_dynamic)
CHUNKED_LOOP(GOMP_parallel_loop_guided)
CHUNKED_LOOP(GOMP_parallel_loop_nonmonotonic_dynamic)
CHUNKED_LOOP(GOMP_parallel_loop_nonmonotonic_guided)
RUNTIME_LOOP(GOMP_parallel_loop_runtime)
RUNTIME_LOOP(GOMP_parallel_loop_nonmonotonic_runtime)
RUNTIME_LOOP(GOMP_parallel_loop_maybe_nonmonotonic_runtime)

#define BARRIER(name)                                                                              \
    STAND_IN(void, name, (void))                                                                   \
    {                                                                                              \
        TRACER_ENTER(name);                                                                        \
        tracer_resume();                                                                           \
        if (current != NULL)                                                                       \
            tracer_say("arrive", current);                                                         \
        real();                                                                                    \
        if (current != NULL)                                                                       \
            tracer_say("depart", current);                                                         \
    }

BARRIER(GOMP_barrier)
BARRIER(GOMP_loop_end)
BARRIER(GOMP_sections_end)

/* Lets the chunks of a loop go round, as they would among threads that run at once. */
#define NEXT_CHUNK(name)                                                                           \
    STAND_IN(bool, name, (void *start, void *end))                                                 \
    {                                                                                              \
        TRACER_ENTER(name);                                                                        \
        tracer_yield();                                                                            \
        tracer_resume();                                                                           \
        return real(start, end);                                                                   \
    }

NEXT_CHUNK(GOMP_loop_dynamic_next)
NEXT_CHUNK(GOMP_loop_guided_next)
NEXT_CHUNK(GOMP_loop_nonmonotonic_dynamic_next)
NEXT_CHUNK(GOMP_loop_nonmonotonic_guided_next)
NEXT_CHUNK(GOMP_loop_ull_nonmonotonic_dynamic_next)
NEXT_CHUNK(GOMP_loop_ull_nonmonotonic_guided_next)

#define LOCK(take, give, parameters, arguments, object)                                            \
    STAND_IN(void, take, parameters)                                                               \
    {                                                                                              \
        TRACER_ENTER(take);                                                                        \
        tracer_yield();                                                                            \
        real arguments;                                                                            \
        tracer_say("lock", object);                                                                \
        tracer_resume();                                                                           \
    }                                                                                              \
    STAND_IN(void, give, parameters)                                                               \
    {                                                                                              \
        TRACER_ENTER(give);                                                                        \
        tracer_say("unlock", object);                                                              \
        real arguments;                                                                            \
        tracer_resume();                                                                           \
    }
#define TRY_LOCK(name)                                                                             \
    STAND_IN(int, name, (void *lock))                                                              \
    {                                                                                              \
        TRACER_ENTER(name);                                                                        \
        tracer_yield();                                                                            \
        const int depth = real(lock);                                                              \
        if (depth != 0)                                                                            \
            tracer_say("lock", lock);                                                              \
        tracer_resume();                                                                           \
        return depth;                                                                              \
    }

static char critical, atomic; /* addresses for the two locks that libgomp keeps to itself */

LOCK(GOMP_critical_start, GOMP_critical_end, (void), (), &critical)
LOCK(GOMP_atomic_start, GOMP_atomic_end, (void), (), &atomic)
LOCK(GOMP_critical_name_start, GOMP_critical_name_end, (void *lock), (lock), lock)
LOCK(omp_set_lock, omp_unset_lock, (void *lock), (lock), lock)
LOCK(omp_set_nest_lock, omp_unset_nest_lock, (void *lock), (lock), lock)
TRY_LOCK(omp_test_lock)
TRY_LOCK(omp_test_nest_lock)
