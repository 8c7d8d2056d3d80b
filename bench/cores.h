/* The processors on which the runs of `speed` are made. */
#ifndef BENCH_CORES_H
#define BENCH_CORES_H

#include <sched.h>
#include <stdbool.h>
#include <sys/types.h>

/* The targets are for this many. More ranks share them, on a larger machine too. */
enum { CORES = 2 };

struct confinement {
    cpu_set_t before;
    bool binding_given; /* by the user, to the launcher */
};

/* Keeps this process and its children to the first CORES processors that it has, until
 * cores_release(), which is to be called even if this fails. */
bool cores_confine(struct confinement *confinement);
void cores_release(const struct confinement *confinement);

/* Starts a process that spins on the processor with this `number` among ours, from 1, for at most
 * `seconds`. Returns its id, or -1. */
pid_t cores_occupy(unsigned number, double seconds);
void cores_vacate(pid_t occupant);

#endif
