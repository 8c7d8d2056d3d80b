/* The machine's operating system: which thread runs on which processor, and which are asleep. It
 * knows nothing of time.
 *
 * A thread goes back to its own processor if that is free, and a new one prefers a processor that
 * is no other's own. So with enough processors no thread ever moves. Otherwise they take turns. */
#ifndef MODELS_MULTIPROCESSOR_THREADS_SCHEDULER_H
#define MODELS_MULTIPROCESSOR_THREADS_SCHEDULER_H

#include "multiprocessor/source.h"

/* From a processor, about the thread that it runs. */
struct call {
    enum sync_operation operation;
    uint64_t target; /* a lock's address, or the number that the file gives a thread */
    union {
        uint64_t line;
        uint64_t syncs;
    };
    struct bookmark bookmark; /* after this step */
};

/* To a processor that has called. */
struct dispatch {
    uint32_t thread;
    bool goes_on; /* it is the thread that called, and has not left */
    struct bookmark bookmark;
};

/* Threads, linked by their `next`. */
struct line_up {
    uint32_t first, last; /* `last` means nothing if `first` is PDES_NONE */
};

struct scheduled_thread {
    struct call call; /* its latest */
    uint64_t syncs;   /* that it has come to; MARK_END once it has ended */
    uint32_t next;
    uint32_t awaiter; /* the first of those that wait for its marks, the earliest mark first */
    uint32_t home;    /* where it ran last, or PDES_NONE */
    bool wants_lock;
};

struct seat {
    uint32_t thread;  /* PDES_NONE while it waits for one */
    uint32_t tenants; /* living threads whose home it is */
    bool goes_on;
};

struct scheduler {
    struct scheduled_thread *threads;
    struct seat *seats;   /* one for each processor */
    uint32_t *awake;      /* of each process, the threads that run or could */
    uint64_t *free_seats; /* two bit sets: the seats that wait, and those of them without tenants */
    struct map locks;     /* only those that are held */
    struct line_up ready;
    uint32_t living;
    uint64_t forced; /* locks that were granted though held */

    /* The processors that the latest call has given something to run. */
    uint32_t *woken, woken_count;
};

/* False if memory is short. A scheduler is to be freed even then; a zeroed one may be. */
bool scheduler_init(struct scheduler *scheduler, const struct workload *workload);
void scheduler_free(struct scheduler *scheduler);
void scheduler_carry(pdes_lp *lp, struct scheduler *scheduler, const struct workload *workload);

/* False if memory is short. */
bool scheduler_serve(struct scheduler *scheduler, const struct workload *workload,
                     uint32_t processor, const struct call *call);
/* For a processor that is among the woken. */
void scheduler_dispatch(const struct scheduler *scheduler, uint32_t processor,
                        struct dispatch *dispatch);

#endif
