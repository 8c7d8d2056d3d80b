/* Collective operations outside the event loop. A NULL world is this process alone. */
#ifndef KERNEL_WORLD_H
#define KERNEL_WORLD_H

#include "base/buffer.h"
#include "base/failure.h"

/* Gives all ranks the failure of the lowest that has one. True if none has. A rank that comes early
 * sleeps. */
bool pd_world_agree(pdes_world *world, struct failure *failure);

/* Gathers `size` bytes from each rank into `all`, on every rank. */
void pd_world_share(pdes_world *world, const void *mine, size_t size, void *all);

/* Agrees, then replaces each rank's buffer by all of them, joined in rank order. */
bool pd_world_join(pdes_world *world, struct buffer *buffer, struct failure *failure);

#endif
