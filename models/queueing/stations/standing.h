/* How a queue or delay answers a station that chooses a route by its state. */
#ifndef QUEUEING_STATIONS_STANDING_H
#define QUEUEING_STATIONS_STANDING_H

#include "pdes.h"

struct question {
    uint32_t routing;     /* enum network_routing */
    uint32_t class_index; /* at the station that is asked */
};

/* The lower the better: by `rank`, and then by `time`. */
struct standing {
    double rank, time;
};

struct node;

/* `leaving` jobs are left out of the count. */
struct standing standing_of(const struct node *node, struct question question, uint32_t leaving);

/* Below 0 if `a` is the better. */
static inline int standing_compare(struct standing a, struct standing b)
{
    return a.rank != b.rank ? (a.rank > b.rank) - (a.rank < b.rank)
                            : (a.time > b.time) - (a.time < b.time);
}

#endif
