/* The processors of this machine, through hwloc. */
#ifndef KERNEL_TOPOLOGY_H
#define KERNEL_TOPOLOGY_H

#include "pdes.h"

struct topology;

enum { PROCESSOR_WORDS = 64 };

/* Up to 4,096 processors, by the operating system's numbers. */
struct processors {
    unsigned long words[PROCESSOR_WORDS];
};

/* NULL if hwloc cannot tell. The functions below then assume the least. */
struct topology *pd_topology_create(void);
void pd_topology_destroy(struct topology *topology);

/* Where this thread may run. */
struct processors pd_topology_allowed(const struct topology *topology);
uint32_t pd_processors_count(const struct processors *processors);

/* Picks the core of rank `index` of `count` that have the same processors allowed, spreading them
 * evenly over the machine and keeping consecutive ranks close. */
void pd_topology_choose(struct topology *topology, uint32_t index, uint32_t count);

/* This rank's place in the machine's tree: ranks with close values share caches. */
uint32_t pd_topology_position(const struct topology *topology);

/* Binds this thread to the chosen core, if there is one, or gives it back all that was allowed. */
void pd_topology_bind(const struct topology *topology, bool bound);

#endif
