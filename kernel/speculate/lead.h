/* How far ahead a rank runs, and how often it looks up. Both follow what it has had to undo.
 *
 * A rank always takes its earliest event, so an attempt uses time in which it would have waited.
 * But undoing has a price, and what lies far ahead is mostly undone: that limits the *length* of
 * the lead. And messages are held until some steps after their cause, so they come late if a step
 * covers much simulated time: that limits the *stride*. */
#ifndef KERNEL_LEAD_H
#define KERNEL_LEAD_H

#include "pdes.h"

struct lead {
    uint32_t length; /* fewer attempts than this may lie before a new one */
    uint32_t stride; /* the most events in a step */
    double waste;    /* the share of all events that has lately been undone; they come in bursts */

    /* Since they were last adjusted */
    uint32_t runs;     /* events, safe or not */
    uint32_t attempts; /* of them */
    uint32_t undone;
    bool length_reached, stride_reached; /* one that has not held the rank back need not grow */
};

enum { FIRST_LEAD = 8, SHORTEST_STRIDE = 1 };

/* A driver's budget suits ranks that wait for each other's steps. Here a stride that has proved
 * harmless may pass it a little, to spread the cost of a step. So may the shortest, unless one
 * event is enough for that. */
static inline uint32_t lead_stride(const struct lead *lead, uint32_t budget)
{
    enum { FEW = 8 };
    const uint32_t most = budget > FEW ? budget : FEW;
    if (lead->stride == SHORTEST_STRIDE && budget > SHORTEST_STRIDE)
        return SHORTEST_STRIDE + 1;
    return lead->stride < most ? lead->stride : most;
}

/* After a step that has run so many events. */
void pd_lead_adjust(struct lead *lead, uint32_t runs);

#endif
