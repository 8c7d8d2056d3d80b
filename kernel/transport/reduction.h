/* Summing a census over a team without blocking: over boards inside a node, and by MPI between the
 * nodes' first ranks. */
#ifndef KERNEL_REDUCTION_H
#define KERNEL_REDUCTION_H

#include "transport/node.h"

struct reduction {
    struct segment *const *segments; /* NULL for a rank that shares no memory */
    uint32_t node_rank, node_size;
    bool one_node; /* then every rank adds up the boards itself */

    MPI_Comm leaders; /* MPI_COMM_NULL unless this rank speaks for its node */
    MPI_Datatype type;
    MPI_Op operation;
    MPI_Request request;

    uint64_t round;
    uint32_t added; /* boards in `sum` so far */
    struct census sum;
};

/* Both are collective over the team. */
void pd_reduction_open(struct reduction *reduction, const struct team *team,
                       const struct node *node);
void pd_reduction_close(struct reduction *reduction);

/* As in `struct transport`. */
void pd_reduction_contribute(struct reduction *reduction, const struct census *census);
bool pd_reduction_poll(struct reduction *reduction, struct census *sum);
void pd_reduction_anticipate(const struct reduction *reduction);

#endif
