/* The ranks of a world that host LPs, when there are at least two, and where they run. */
#ifndef KERNEL_TEAM_H
#define KERNEL_TEAM_H

#include "base/failure.h"
#include "transport/transport.h"

struct team;

/* Collective over the world. Makes a team of its first `size` ranks. NULL on the others, and on all
 * after a failure. */
struct team *pd_team_create(pdes_world *world, uint32_t size, const pdes_options *options,
                            struct failure *failure);
/* Collective over the team. NULL is ignored, here and in the next three. */
void pd_team_destroy(struct team *team);

/* Whether this rank's machine has more ranks than processors for them. */
bool pd_team_is_crowded(const struct team *team);

/* Whether this rank's node wanted shared memory for its transport, and got none. */
bool pd_team_lacks_rings(const struct team *team);

/* Binds this rank to its core, if the launcher has not, or undoes that. */
void pd_team_bind(const struct team *team, bool bound);

/* All ranks, with those close in the machine close in the list. The caller frees it. */
uint32_t *pd_team_neighbours(const struct team *team);

/* Collective over the team. Replaces each value by the greatest that any rank has there. */
void pd_team_greatest(const struct team *team, double *values, int count);

/* Collective over the team, which is this rank alone if it is NULL. The first gives rank 0 the sums
 * of the values, and the second gives all its bytes. */
void pd_team_sum(const struct team *team, double *values, int count);
void pd_team_broadcast(const struct team *team, void *data, int size);

/* How many of the first `ranks` are on this rank's machine; 0 for NULL. */
uint32_t pd_team_on_host(const struct team *team, uint32_t ranks);

/* When this node's wall clock read `at`, that of rank 0 was ahead by `offset`. */
struct clock_offset {
    double at, offset;
};

/* Collective over the team, and the same for the ranks of a node. It errs by less than a message
 * takes. */
struct clock_offset pd_team_clock_offset(const struct team *team);

/* Collective over the team. A transport to `peers`, which ascend: rings inside a node, MPI between
 * nodes. NULL on all ranks if memory is short on one. */
struct transport *pd_cluster_create(const struct team *team, const uint32_t *peers, uint32_t count);
/* Collective over the team. No batch or reduction may be under way. */
void pd_cluster_destroy(struct transport *transport);

#endif
