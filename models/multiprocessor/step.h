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
    STEP_END /* only computes; the last step of every processor */
};

struct step {
    uint64_t cycles; /* of computing */
    uint64_t target; /* a block's number, or a lock's address */
    uint64_t line;   /* of a lock operation in its file */
    enum step_kind kind;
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
