/* Batches as non-blocking MPI messages, in a fixed number of buffers. */
#ifndef KERNEL_POST_H
#define KERNEL_POST_H

#include "transport/mpi_support.h"
#include "transport/transport.h"

/* A full batch stays under 4 KiB, so that MPI libraries send it without a handshake of their own.
 */
enum { POST_LINES = 62 };

struct post;

/* NULL if memory is short. */
struct post *pd_post_create(MPI_Comm communicator);
/* Every batch sent must have been received. */
void pd_post_destroy(struct post *post);

/* As in `struct transport`, but by rank. */
struct batch *pd_post_reserve(struct post *post);
void pd_post_commit(struct post *post, uint32_t peer);
const struct batch *pd_post_receive(struct post *post, uint32_t *peer);

#endif
