/* Every queue that can form at the bus, as a word whose letters are groups: "112" is two
 * processors of group 1, the first of them holding the bus, and then one of group 2. */
#ifndef BUS_QUEUES_H
#define BUS_QUEUES_H

#include "bus/bus.h"

/* Nine groups have more than BUS_MAX_STATES states, even with one processor each. */
#define QUEUES_MAX_GROUPS 8
#define QUEUES_MAX_LENGTH (2 * BUS_MAX_SOLVED_GROUP)

/* The index of the empty queue. In a link it also means that there is no such queue. */
#define QUEUE_EMPTY 0

struct queue {
    uint32_t front; /* the queue without its last processor */
    uint32_t rest;  /* the queue without its first */
    uint16_t first, last;
    uint16_t members[QUEUES_MAX_GROUPS];
};

struct queues {
    const struct bus *bus;
    uint32_t count;
    struct queue *all; /* in dictionary order, so each comes after its front */
    uint32_t *headed;  /* [queue * groups + group]: the queue with one of that group put first */
};

/* A weight for each pair of counts of one group's processors: [group][whole * (processors + 1) +
 * front], for those in a whole queue and in a front part of it. */
struct split_weights {
    double *of[QUEUES_MAX_GROUPS];
};

/* For a bus within the limits. False if memory is short; destroy in any case. */
bool queues_create(struct queues *queues, const struct bus *bus);
void queues_destroy(struct queues *queues);
bool split_weights_create(struct split_weights *weights, const struct bus *bus);
void split_weights_destroy(struct split_weights *weights);

/* Cuts the queue `whole` after each of its processors in turn, and sums the products of
 * front[the part before the cut], back[the part after it] and all groups' weights. */
double queues_sum_splits(const struct queues *queues, uint32_t whole, const double *front,
                         const double *back, const struct split_weights *weights);

/* Sets order[queue] to the probability that its processors request the bus in that order, given
 * that they all do so while one of the group `holder` has the bus. False if memory is short. */
bool queues_order_probabilities(const struct queues *queues, size_t holder, double *order);

#endif
