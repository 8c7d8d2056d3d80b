/* What the threads of one traced process wait for, found as its trace is read.
 *
 * Valgrind runs one thread at a time, so a trace is one possible order of all that they do. Here
 * the parts of that order which the program enforces become steps: locks, and waits for a mark of
 * another thread. A mark always lies earlier in the file than a wait for it, so these waits alone
 * can never form a circle. */
#ifndef MODELS_MULTIPROCESSOR_THREADS_THREADS_H
#define MODELS_MULTIPROCESSOR_THREADS_THREADS_H

#include "multiprocessor/step.h"
#include "support/address_trace/trace.h"
#include "support/map.h"

/* Marks, first in and first out. Zeroed, it is empty. */
struct marks {
    struct mark *items;
    uint32_t first, end, capacity;
};

/* What lies at an address that the tracer's library has named. */
struct object {
    struct mark published; /* or, of a condition, signalled */
    uint32_t owner;        /* of a lock, plus one; 0 if it is free or only read */
    bool guards;           /* it is the mutex of a condition */
    uint32_t sleepers;     /* on a condition */
    uint32_t tokens;       /* of a semaphore, that no thread has posted */
    struct marks queued;   /* a semaphore's posts, or the threads at a barrier */
};

enum { SECTION_SIGNALS = 4 };

/* A thread's latest outermost critical section. */
struct section {
    bool open;
    uint64_t mutex;
    struct mark end;
    struct map touched; /* from an address to whether it was written */
    uint32_t signal_count;
    uint64_t signals[SECTION_SIGNALS]; /* conditions, to be signalled when it ends */
};

struct traced_thread {
    uint64_t syncs;     /* its steps of the kind STEP_SYNC so far */
    bool recorded;      /* it has steps, or will have */
    struct map awaited; /* from another thread to the latest of its marks that this has awaited */

    struct mark start;
    uint32_t slot;   /* from 1, or 0 if it was not seen to start. Slots are reused after a join. */
    unsigned probes; /* references left in which to find its descriptor */
    uint64_t stack;  /* the first address that it used */
    uint64_t descriptor; /* an address within the C library's record of it, or 0 */
    bool ended;          /* any further lines of it are passed over */

    bool paused, in_tracer;
    struct map held; /* from a lock's address to a struct holding */
    struct section section;
    bool asleep;
    uint64_t condition;  /* on which it sleeps, or did last */
    bool arrived;        /* at a barrier that has not yet opened */
    struct mark opening; /* of its latest barrier */
};

/* An address that has been written under the mutex of a condition. */
struct cell {
    struct mark signal; /* that followed the latest write, if one did */
    uint64_t condition; /* of that signal */
    struct map writers; /* from a thread to the `syncs` of its latest section that wrote here */
};

/* Fill in the first two fields, and zero the rest. */
struct threads {
    /* Appends a step to a thread's program; its cycles are left to the callee. */
    bool (*add_step)(void *context, uint32_t thread, struct step step);
    void *context;
    bool recording; /* the window of the trace has begun; before it, no steps are added */
    uint64_t line;  /* for the steps that are added */

    struct traced_thread *all; /* by number; NULL until the first TRACE_SYNC */
    uint32_t count, capacity;
    uint32_t running;
    bool spawned; /* a thread has started another */

    struct marks spawns;      /* of the threads that are about to start */
    struct marks spawn_slots; /* theirs, each as a mark's `thread` */
    struct marks free_slots;  /* likewise */
    uint32_t slots;
    struct map ended; /* from the surroundings of a descriptor to its thread, until the join */

    bool traced;                  /* the tracer's library has spoken */
    uint64_t tracer, tracer_size; /* its code */
    struct map objects;           /* from an address to a struct object */
    struct map cells;             /* from an address to a struct cell */
};

/* All that return false have run out of memory, unless `add_step` has failed. */

/* Takes in a reference of the kind TRACE_SYNC. */
bool threads_sync(struct threads *threads, const struct trace_reference *reference);
/* Takes in any other, once `all` is set. `*hidden` tells whether it is of the tracer's making. */
bool threads_watch(struct threads *threads, const struct trace_reference *reference, bool *hidden);
/* At the end of the window: frees the locks that are still held. */
bool threads_finish(struct threads *threads);
/* When a thread begins, and a slot that it shares with no thread that lives at the same time. */
void threads_describe(const struct threads *threads, uint32_t number, struct mark *begins,
                      uint32_t *slot);
void threads_free(struct threads *threads);

/* ---- For this folder ---- */

bool marks_push(struct marks *marks, struct mark mark);
/* False if there is none. */
bool marks_pop(struct marks *marks, struct mark *mark);

/* Adds a step to a thread, and gives the mark that it leaves if `mark` is not NULL. */
bool threads_add(struct threads *threads, uint32_t thread, enum sync_operation operation,
                 uint64_t target, struct mark *mark);
bool threads_await(struct threads *threads, uint32_t thread, struct mark mark);

/* The words of the tracer's library. */
bool primitives_apply(struct threads *threads, const struct trace_reference *reference);
bool primitives_unlock_all(struct threads *threads, uint32_t thread);
void primitives_free(struct threads *threads);

bool conditions_apply(struct threads *threads, const struct trace_reference *reference,
                      struct object *condition);
void conditions_free(struct threads *threads);
/* Does nothing inside another section. */
void section_begin(struct section *section, uint64_t mutex);
bool section_touch(struct section *section, const struct trace_reference *reference);
bool section_end(struct threads *threads, uint32_t thread, struct mark unlock);

#endif
