/* A region of memory that the ranks of one node all map.
 *
 * It is a POSIX shared-memory object and not an MPI window, because a window that cannot be had
 * hangs Open MPI, and one in a nearly full /dev/shm crashes at its first use. */
#ifndef KERNEL_REGION_H
#define KERNEL_REGION_H

#include "transport/mpi_support.h"

/* Zeroed means none. */
struct region {
    char *base;
    size_t size;
};

/* Collective over the node. Gives each rank a zeroed part of at least `size` bytes, on pages of its
 * own, and fills `starts`, by rank on the node, with where they lie in the region. False on all
 * ranks if any cannot have its part. */
bool pd_region_open(struct region *region, const struct team *team, size_t size, uint64_t *starts);
void pd_region_close(struct region *region);

#endif
