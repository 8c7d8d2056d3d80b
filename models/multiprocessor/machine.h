/* The simulated machine, as all its parts see it. Nothing here changes during a run. */
#ifndef MODELS_MULTIPROCESSOR_MACHINE_H
#define MODELS_MULTIPROCESSOR_MACHINE_H

#include "multiprocessor/workload.h"
#include "support/cache.h"

/* The paper's h, rd and md. */
struct odds {
    double hit, read, dirty;
};

/* What the survey found of one program. */
struct habits {
    struct odds *phases;
    uint64_t phase_count;
    uint64_t phase_steps; /* that touch a block, in each phase */
    uint64_t steps, cycles;
    double shared; /* of the steps that touch a block */
    double locks;  /* of all steps */
};

struct machine {
    const struct multiprocessor_parameters *parameters;
    struct cache_shape shape;
    uint64_t until; /* the first cycle that is not simulated */
    bool keeps_timeline;
    struct workload workload;

    /* Outside trace mode, thread i has the habits i modulo their count. */
    struct habits *habits;
    uint32_t habit_count;
    struct odds overall;
};

/* Whether a cache can be asked to give up a block. */
static inline bool machine_snoops(const struct machine *machine)
{
    const struct workload *const workload = &machine->workload;
    /* A thread that moves leaves its private blocks behind. */
    return (workload->any_shared || workload->scheduled) &&
           machine->parameters->mode != MODE_PROBABILISTIC;
}

/* How much of the time from `from` to `to` is simulated. */
static inline uint64_t machine_span(const struct machine *machine, uint64_t from, uint64_t to)
{
    const uint64_t end = to < machine->until ? to : machine->until;
    return end > from ? end - from : 0;
}

#endif
