/* A queue of frames in shared memory, from one writer to one reader, without locks.
 *
 * A frame is whole cache lines and starts with a flag, so the reader polls the very line that
 * brings a short message. The writer zeroes the flag behind a frame before it publishes the frame,
 * so the reader never takes old bytes for a flag. */
#ifndef KERNEL_RING_H
#define KERNEL_RING_H

#include <stdatomic.h>

#include "base/compiler.h"
#include "pdes.h"

/* Two cache lines, since processors fetch them in pairs. */
enum { RING_ALIGNMENT = 2 * CACHE_LINE };

/* One end's private view. Positions count lines, and never wrap. */
struct ring {
    _Atomic uint64_t *consumed;
    unsigned char *lines;
    uint64_t capacity;
    uint64_t position;
    uint64_t limit; /* the writer's last knowledge of `consumed + capacity` */
    uint64_t frame; /* lines in the frame that is reserved, or being read */
};

/* Bytes for a ring of `capacity` lines, a power of two. */
size_t pd_ring_size(uint64_t capacity);
/* `memory` is aligned to RING_ALIGNMENT, and zeroed before either end uses it. */
struct ring pd_ring_attach(void *memory, uint64_t capacity);

/* Room for `size` bytes, under half the ring, or NULL for now. */
void *pd_ring_reserve(struct ring *ring, size_t size);
void pd_ring_publish(struct ring *ring);

/* The next frame, or NULL. It is valid until the next call, which frees its room. */
const void *pd_ring_read(struct ring *ring);
/* Starts to fetch it. */
void pd_ring_anticipate(const struct ring *ring);

#endif
