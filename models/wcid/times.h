/* What running a pipeline and comparing two have in common. */
#ifndef WCID_TIMES_H
#define WCID_TIMES_H

#include "wcid/pipeline.h"

static inline int64_t later(int64_t one, int64_t other)
{
    return one > other ? one : other;
}

static inline int64_t cycle_of(int64_t tick)
{
    return tick & -(int64_t)CYCLE;
}

/* Where the parts of pipeline.times begin. */
struct layout {
    size_t committed, places, results, arrivals;
};

static inline struct layout layout_of(const struct pipeline *pipeline)
{
    const size_t committed = pipeline->queue_mask + 1, window = pipeline->window_mask + 1;
    const size_t results = committed + window + pipeline->machine->misses;
    return (struct layout){committed, committed + window, results, results + window};
}

#endif
