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

static inline int64_t later(int64_t one, int64_t other)
{
    return one > other ? one : other;
}

static inline int64_t cycle_of(int64_t tick)
{
    return tick & -(int64_t)CYCLE;
}

/* The cycles that have begun before a free tick. */
static inline int64_t cycles_until(int64_t tick)
{
    return (tick + CYCLE - 1) >> TICK_BITS;
}

/* Passes an instruction through a stage, not before `ready`. Returns the cycle. */
static inline int64_t pass(int64_t *stage, int64_t ready, int64_t width)
{
    const int64_t tick = later(*stage, ready);
    const int64_t cycle = cycle_of(tick);
    *stage = tick + 1 == cycle + width ? cycle + CYCLE : tick + 1;
    return cycle;
}

/* Where the parts of a pipeline's times begin. First comes a ring of when instructions left the
 * fetch queue. An instruction's index in the program gives its place in a ring. */
struct pipeline_layout {
    size_t committed; /* a ring of when they left the window */
    size_t places;    /* when each place for a miss is free, in ascending order */
    size_t results;   /* if the machine decodes: a ring of when results are ready */
    size_t arrivals;  /* and one of when the blocks that instructions used have arrived, or 0 */
    size_t count;
    uint32_t queue_mask, window_mask; /* ring sizes, less one */
};

struct pipeline {
    const struct machine *machine;
    struct pipeline_layout layout;
    int64_t fetch, issue, commit; /* the first free tick of each stage */
    int64_t times[];
};

struct pipeline_layout pipeline_layout(const struct machine *machine);
/* The bytes of a pipeline. */
size_t pipeline_size(const struct machine *machine);
/* Makes an empty pipeline at cycle 0. */
void pipeline_reset(struct pipeline *pipeline, const struct machine *machine);

/* Runs `count` instructions of the program, from index `first` on, which is where it stopped unless
 * it is empty. */
void pipeline_run(struct pipeline *pipeline, const struct program *program, uint32_t first,
                  const struct outcome *outcomes, uint32_t count);

/* The cycles up to and including that of the latest commit. */
static inline int64_t pipeline_cycles(const struct pipeline *pipeline)
{
    return cycles_until(pipeline->commit);
}

/* The cycles of an operation once its operands are there. A load or store takes only its access. */
static inline uint32_t arithmetic_cycles(const struct machine *machine,
                                         const struct operation *operation, bool uses_data)
{
    return uses_data && operation->kind <= KIND_MOVE ? 0 : machine->latencies[operation->kind];
}

/* Whether the next fetch waits for this commit. Unknown code may need any earlier result, and any
 * later instruction may need what it loads. */
static inline bool drains(const struct operation *operation, bool missed)
{
    return operation[0].kind == KIND_UNKNOWN ? missed : operation[1].kind == KIND_UNKNOWN;
}

#endif
