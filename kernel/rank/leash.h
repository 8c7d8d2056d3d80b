/* How far a rank may run ahead of the earliest event, if the run must be able to pause promptly.
 *
 * A pause brings all ranks to the time of the foremost. A rank that needs nothing from the others
 * could be at the end of the run by then. So it is kept within the simulated time that the earliest
 * event gains in one *period*: a quarter of a second, or a hundred events a rank if they are slow.
 * Leaps over idle time are no gain. All ranks work that out from the same reductions. */
#ifndef KERNEL_LEASH_H
#define KERNEL_LEASH_H

#include "pdes.h"

struct milestone {
    double clock, time;
    uint64_t events;
};

/* Zeroed at first; or with a `length` of INFINITY for none, and then never updated. */
struct leash {
    double length;
    double time, stride;           /* of the earliest event, and its last advance */
    double gain;                   /* in all */
    struct milestone older, newer; /* between one and two periods ago, and since then, by gain */
    bool begun;
};

void pd_leash_update(struct leash *leash, struct milestone now, uint32_t ranks);

#endif
