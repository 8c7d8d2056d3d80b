/* The timing of the processor: fetch, fetch queue, window, outstanding misses, commit.
 *
 * No instruction ever waits for a later one, so the cycle in which each passes each stage follows
 * from those before it. The pipeline therefore steps by instructions, not by cycles, and its state
 * is the recent times that can still hold a later instruction up. */
#ifndef WCID_PIPELINE_H
#define WCID_PIPELINE_H

#include "wcid/machine.h"
#include "wcid/program.h"

/* What the caches, TLBs and predictor decided for one instruction. */
enum outcome_part {
    OUTCOME_FETCH,        /* cycles that its fetch stalls */
    OUTCOME_DATA,         /* cycles that the misses of its data take */
    OUTCOME_MISPREDICTED, /* 1 or 0 */
    OUTCOME_PARTS
};

struct outcome {
    int32_t parts[OUTCOME_PARTS];
};

/* Times are in ticks: a cycle, and in the low bits how many instructions have already passed the
 * stage in that cycle. */
enum { TICK_BITS = 8, CYCLE = 1 << TICK_BITS };

struct pipeline {
    const struct machine *machine;
    uint32_t position;                /* instructions so far; it turns the rings */
    uint32_t queue_mask, window_mask; /* ring sizes, less one */
    int64_t fetch, issue, commit;     /* the first free tick of each stage */
    /* A ring of when instructions left the fetch queue, a ring of when they left the window, and
     * when each place for a miss is free, in ascending order. If the machine decodes, two more
     * rings follow, as long as the window's: when results are ready, and when the blocks that
     * instructions used have arrived, or 0. */
    int64_t times[];
};

/* The bytes of a pipeline. It is a plain value, which memcpy() copies. */
size_t pipeline_size(const struct machine *machine);
/* Makes an empty pipeline at cycle 0. */
void pipeline_reset(struct pipeline *pipeline, const struct machine *machine);

/* Runs `count` instructions of the program, from index `first` on. */
void pipeline_run(struct pipeline *pipeline, const struct program *program, uint32_t first,
                  const struct outcome *outcomes, uint32_t count);

/* The cycles up to and including that of the latest commit. */
static inline int64_t pipeline_cycles(const struct pipeline *pipeline)
{
    return (pipeline->commit + CYCLE - 1) >> TICK_BITS;
}

#endif
