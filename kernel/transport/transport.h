/* How a rank reaches the others. No call blocks, so one process can step many ranks. */
#ifndef KERNEL_TRANSPORT_H
#define KERNEL_TRANSPORT_H

#include "events/event.h"
#include "transport/census.h"

/* Lower bounds on the keys that a rank will still send to a peer. */
struct bounds {
    struct key plain;
    struct key counted; /* on handshake channels that the policy may ignore */
};

/* A message: this header, then `lines` cache lines. Lines are a stream of events, each followed by
 * its payload if that is large; a payload may go on in the next batch. */
struct batch {
    struct bounds bounds;
    uint32_t epoch; /* the sender's; only differences count, so it may wrap */
    uint16_t lines;
    uint8_t credits;
    bool has_bounds;
};

static_assert(sizeof(struct batch) + sizeof(uint64_t) == CACHE_LINE,
              "a null message and a ring's flag share one cache line");

static inline size_t batch_size(size_t lines)
{
    return sizeof(struct batch) + lines * CACHE_LINE;
}

/* Sums of costs must stay finite. */
#define LARGEST_COST 1e30

enum cost { COST_EVENT, COST_NULL, COST_MESSAGE };

/* The lowest of some ranks, and their number. */
struct absence {
    uint32_t first, count;
};

/* A rank's *links* are numbered by their peers, in ascending order. Batches on one link arrive in
 * the order in which they were sent. */
struct transport {
    /* Room for a batch of at most `most_lines`, or NULL for now. commit() then sends it. */
    struct batch *(*reserve)(struct transport *self, uint32_t link, size_t lines);
    void (*commit)(struct transport *self, uint32_t link);
    /* NULL, or else commit() may hold batches back until this. Returns the seconds that it took. */
    double (*dispatch)(struct transport *self);
    /* The next batch, valid until the next call; NULL ends a pass over all that has arrived. */
    const struct batch *(*receive)(struct transport *self, uint32_t *link);

    /* Joins the next reduction; poll() is true once, when all ranks have. */
    void (*contribute)(struct transport *self, const struct census *census);
    bool (*poll)(struct transport *self, struct census *sum);
    /* Call it again and again while a reduction is overdue. One rank then learns which others have
     * not done so for `seconds`. NULL where ranks cannot be lost. */
    struct absence (*call_roll)(struct transport *self, double seconds);

    /* Starts to fetch what the next poll() and receive() will read. May be NULL. */
    void (*anticipate)(struct transport *self);

    /* Charge a virtual machine one of its costs, or a given time; NULL on a real one. */
    void (*spend)(struct transport *self, enum cost cost);
    void (*occupy)(struct transport *self, double time);
    double (*clock)(const struct transport *self);

    size_t most_lines;
    /* Whether the pass after a reduction brings every batch that was sent before it. */
    bool census_delivers;
};

/* The `clock` of a real machine. */
double pd_real_clock(const struct transport *self);

#endif
