/* How evenly the work of a run has lain on its ranks, from their courses (rank/meter.h). */
#ifndef KERNEL_LOAD_H
#define KERNEL_LOAD_H

#include "sim/sim.h"

/* The work of the busiest rank over that of the average one. */
struct load {
    double overall;
    double at_a_time; /* if the busiest is chosen anew for each stretch of simulated time */
};

/* Collective, under pdes_options.explain. Only rank 0 gets `load`. */
bool pd_gather_load(const pdes_sim *sim, struct load *load, struct failure *failure);

#endif
