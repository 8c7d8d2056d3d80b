/* The record of the global reduction. Every rank contributes one, and all get their sum. */
#ifndef KERNEL_CENSUS_H
#define KERNEL_CENSUS_H

#include <assert.h>

#include "base/key.h"

/* The time and depth of a key, and the rank that answers for it. */
struct stamp {
    double time;
    uint32_t depth;
    uint32_t rank;
};

#define STAMP_NEVER ((struct stamp){.time = INFINITY, .rank = UINT32_MAX})

/* A rank's *epoch* is the time between two of its contributions. Balances are batches sent less
 * batches received, and leave out those that were sent after the sender's contribution. They
 * may wrap: their sums count batches under way. */
struct census {
    struct stamp pending;    /* the earliest event in an event list */
    struct stamp sent;       /* the earliest event sent to another rank in the last epoch */
    struct stamp outputs[2]; /* the earliest that any rank could send, and that any other could */
    uint64_t events, nulls;  /* so far */
    double clock;            /* the latest at which a rank contributed */
    double end;              /* the earliest that the model has called */
    double pause;            /* the earliest time at which a rank wants one */
    uint32_t batches;        /* the balance of all batches */
    uint32_t late;           /* of those from before the last epoch */
    uint32_t loaded;         /* of those with events */
    bool active;             /* a rank could go on without news */
    bool catching_up;        /* a rank that was behind the earliest event has raised its floor */
    bool halting;            /* a rank wants its pause at one time for all */
    bool failed;
};

static_assert(sizeof(struct census) <= 120, "a census and its round fill two cache lines");

#define CENSUS_EMPTY                                                                               \
    ((struct census){.pending = STAMP_NEVER,                                                       \
                     .sent = STAMP_NEVER,                                                          \
                     .outputs = {STAMP_NEVER, STAMP_NEVER},                                        \
                     .end = INFINITY,                                                              \
                     .pause = INFINITY})

static inline struct stamp stamp_of(struct key key, uint32_t rank)
{
    return (struct stamp){key.time, key_depth(key), rank};
}

static inline struct key stamp_key(struct stamp stamp)
{
    return key_at(stamp.time, stamp.depth);
}

/* A total order, so that a sum does not depend on the order of its terms. */
static inline bool stamp_before(struct stamp a, struct stamp b)
{
    if (a.time != b.time)
        return a.time < b.time;
    return a.depth != b.depth ? a.depth < b.depth : a.rank < b.rank;
}

static inline struct stamp stamp_min(struct stamp a, struct stamp b)
{
    return stamp_before(b, a) ? b : a;
}

/* Keeps the two earliest outputs that belong to different ranks. */
static inline void census_add_output(struct census *census, struct stamp output)
{
    struct stamp *const best = census->outputs;
    if (output.rank == best[0].rank) {
        best[0] = stamp_min(best[0], output);
    } else if (stamp_before(output, best[0])) {
        best[1] = best[0];
        best[0] = output;
    } else {
        best[1] = stamp_min(best[1], output);
    }
}

static inline void census_add(struct census *sum, const struct census *term)
{
    sum->pending = stamp_min(sum->pending, term->pending);
    sum->sent = stamp_min(sum->sent, term->sent);
    census_add_output(sum, term->outputs[0]);
    census_add_output(sum, term->outputs[1]);
    sum->late += term->late;
    sum->loaded += term->loaded;
    sum->batches += term->batches;
    sum->events += term->events;
    sum->nulls += term->nulls;
    sum->clock = term->clock > sum->clock ? term->clock : sum->clock;
    sum->end = term->end < sum->end ? term->end : sum->end;
    sum->pause = term->pause < sum->pause ? term->pause : sum->pause;
    sum->active |= term->active;
    sum->catching_up |= term->catching_up;
    sum->halting |= term->halting;
    sum->failed |= term->failed;
}

#endif
