/* How evenly the work of a run has lain on its ranks, from their courses (rank/meter.h). */
#ifndef KERNEL_LOAD_H
#define KERNEL_LOAD_H

#include "sim/sim.h"

struct load {
    double work;      /* of all ranks */
    double overall;   /* that of the busiest over that of the average one */
    double at_a_time; /* the same, with the busiest of each stretch of simulated time */
};

/* Collective, under pdes_options.explain. Only rank 0 gets `load`. */
bool pd_gather_load(const pdes_sim *sim, struct load *load, struct failure *failure);

#endif
