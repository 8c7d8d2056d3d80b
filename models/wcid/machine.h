/* The sizes and latencies of the processor. */
#ifndef WCID_MACHINE_H
#define WCID_MACHINE_H

#include "support/cache.h"
#include "wcid/operation.h"

enum {
    MACHINE_MAX_WIDTH = 64,
    MACHINE_MAX_QUEUE = 4096, /* the fetch queue and the window */
    MACHINE_MAX_MISSES = 256,
    MACHINE_MAX_LATENCY = 10000
};

/* The tables whose contents depend only on the trace and on when they were last emptied. */
enum table { TABLE_L1I, TABLE_L1D, TABLE_ITLB, TABLE_DTLB, TABLE_BTB, TABLE_COUNT };

struct machine {
    uint32_t width;       /* instructions fetched, issued and committed in a cycle */
    uint32_t fetch_queue; /* entries */
    uint32_t window;
    uint32_t misses; /* instructions that can wait for data at once */

    /* In cycles. A miss adds the latency of the next level. */
    uint32_t l1_latency, l2_latency, memory_latency, tlb_latency, branch_penalty;

    bool decodes;                   /* its programs have operations */
    uint32_t latencies[KIND_COUNT]; /* of their arithmetic */

    /* Level 2, the TLBs and the target buffer may be left out. A miss then skips level 2, no
     * address needs translating, and fetch follows no jump. */
    struct cache_shape tables[TABLE_COUNT];
    struct cache_shape l2; /* its blocks are as large as those of level 1 */
    uint32_t page_shift;   /* from a block number to a page number */
    uint32_t counters;     /* of the predictor; a power of two */
};

static inline bool is_left_out(struct cache_shape shape)
{
    return shape.sets == 0;
}

/* A counter of two bits starts at 0, and predicts a jump from this value on. */
enum { COUNTER_PREDICTS_JUMP = 2, COUNTER_MAX = 3 };

/* The target buffer is a cache with one line for each branch. A line has 62 bits for its name. */
static inline uint64_t branch_block(uint64_t address)
{
    return address & (UINT64_MAX >> 2);
}

static inline size_t count_lines(struct cache_shape shape)
{
    return (size_t)shape.sets * shape.ways;
}

#endif
