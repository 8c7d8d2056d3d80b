/* Communication outside the event loop. A NULL world is this process alone. */
#ifndef KERNEL_WORLD_H
#define KERNEL_WORLD_H

#include "base/failure.h"

/* If the launcher started several processes and MPI has not joined them: the variable that shows
 * it. Else NULL. Not collective. */
const char *pd_world_sign_of_copies(const pdes_world *world);

/* True the first time for each `kind` below 32. Not collective, and not for a NULL world. */
bool pd_world_is_news(pdes_world *world, unsigned kind);

/* The lowest rank on which `mine` is true, or PDES_NONE. */
uint32_t pd_world_lowest(pdes_world *world, bool mine);

/* Replaces each value by its sum over all ranks. */
void pd_world_sum(pdes_world *world, uint64_t *values, int count);

/* Whether all ranks have the same value, which is not NaN. */
bool pd_world_is_unanimous(pdes_world *world, double value);

/* Gives all ranks the failure of the lowest that has one. True if none has. A rank that comes early
 * sleeps. */
bool pd_world_agree(pdes_world *world, struct failure *failure);

/* Gathers `size` bytes from each rank into `all`, on every rank. */
void pd_world_share(pdes_world *world, const void *mine, size_t size, void *all);

/* Between two ranks, in order, and of any size: the receiver expects exactly what is sent. */
void pd_world_send(pdes_world *world, uint32_t to, const void *data, size_t size);
void pd_world_receive(pdes_world *world, uint32_t from, void *data, size_t size);

#endif
