/* The unit of a processor's work: compute for a while, then touch one block or one lock. */
#ifndef MODELS_MULTIPROCESSOR_STEP_H
#define MODELS_MULTIPROCESSOR_STEP_H

#include <stdbool.h>
#include <stdint.h>

enum step_kind {
    STEP_READ,
    STEP_WRITE,
    STEP_MODIFY, /* needs the right to write, but counts as one read, as in cachegrind */
    STEP_HOLD,
    STEP_RELEASE,
    STEP_SYNC, /* a thread's call to the scheduler */
    STEP_END   /* only computes; the last step of every program */
};

enum sync_operation {
    SYNC_LOCK,
    SYNC_SHARE, /* locks for reading */
    SYNC_UNLOCK,
    SYNC_MARK,  /* does nothing, but another thread may await it */
    SYNC_AWAIT, /* a mark of the thread that is the target */
    /* These are no steps of a program: processors add them. */
    SYNC_BOOT, /* it has no thread yet */
    SYNC_YIELD,
    SYNC_EXIT
};

/* A place in a thread, by its number in its file. */
struct mark {
    uint64_t syncs; /* steps of the kind STEP_SYNC up to there; 0 is no place, and never awaited */
    uint32_t thread;
};

#define MARK_END UINT64_MAX

struct step {
    uint64_t cycles; /* of computing */
    uint64_t target; /* a block's number, or a lock's address */
    union {
        uint64_t line;  /* of a lock operation in its file */
        uint64_t syncs; /* of the mark that is awaited */
    };
    enum step_kind kind;
    enum sync_operation operation;
    bool continued; /* a further block of the previous step's reference */
    bool shared;    /* some other processor touches this block too, at some time */

    /* What chance decides outside trace mode. */
    bool by_chance;    /* the target means nothing */
    bool hits;         /* if by chance */
    bool dirty_victim; /* whether a private block that makes room must be written back */
};

static inline bool step_touches_block(const struct step *step)
{
    return step->kind < STEP_HOLD;
}

#endif
