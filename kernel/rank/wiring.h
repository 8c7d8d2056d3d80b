/* Giving ranks their channels and links. */
#ifndef KERNEL_WIRING_H
#define KERNEL_WIRING_H

#include "rank/rank.h"

/* The ranks of this process: one, or all those of a virtual machine. They are built together, in
 * one pass over the description. */
struct hosts {
    struct rank *ranks;
    uint32_t first, count;
};

/* NULL if another process has the rank. */
static inline struct rank *hosted(struct hosts hosts, uint32_t number)
{
    return number - hosts.first < hosts.count ? &hosts.ranks[number - hosts.first] : NULL;
}

/* The ranks must have their LPs. Also sets the plan's `least_lookahead`. */
bool pd_wire(struct hosts hosts, struct plan *plan, struct failure *failure);

#endif
