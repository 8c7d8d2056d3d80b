/* A flag is released by the writer and acquired by the reader, which hands over the frame and the
 * zero behind it. `consumed` goes the other way, so a line is rewritten only after it was read. */
#include "transport/ring.h"

#include <assert.h>

static_assert(ATOMIC_LLONG_LOCK_FREE == 2, "atomics must work between processes");

/* A flag holds its frame's length in lines. A frame with this bit only fills the ring's end. */
static const uint64_t FILLER = UINT64_C(1) << 63;

size_t pd_ring_size(uint64_t capacity)
{
    return RING_ALIGNMENT + capacity * CACHE_LINE;
}

struct ring pd_ring_attach(void *memory, uint64_t capacity)
{
    return (struct ring){.consumed = memory,
                         .lines = (unsigned char *)memory + RING_ALIGNMENT,
                         .capacity = capacity,
                         .limit = capacity};
}

static _Atomic uint64_t *flag_at(const struct ring *ring, uint64_t position)
{
    void *const line = ring->lines + (position & (ring->capacity - 1)) * CACHE_LINE;
    return line;
}

static bool has_room(struct ring *ring, uint64_t lines)
{
    const uint64_t next_flag = ring->position + lines;
    if (next_flag >= ring->limit)
        ring->limit = atomic_load_explicit(ring->consumed, memory_order_acquire) + ring->capacity;
    return next_flag < ring->limit;
}

static void publish(struct ring *ring, uint64_t lines, uint64_t bits)
{
    atomic_store_explicit(flag_at(ring, ring->position + lines), 0, memory_order_relaxed);
    atomic_store_explicit(flag_at(ring, ring->position), lines | bits, memory_order_release);
    ring->position += lines;
}

void *pd_ring_reserve(struct ring *ring, size_t size)
{
    ring->frame = (sizeof(uint64_t) + size + CACHE_LINE - 1) / CACHE_LINE;
    const uint64_t to_end = ring->capacity - (ring->position & (ring->capacity - 1));
    if (ring->frame > to_end) {
        if (!has_room(ring, to_end))
            return NULL;
        publish(ring, to_end, FILLER);
    }
    return has_room(ring, ring->frame) ? (void *)(flag_at(ring, ring->position) + 1) : NULL;
}

void pd_ring_publish(struct ring *ring)
{
    publish(ring, ring->frame, 0);
}

const void *pd_ring_read(struct ring *ring)
{
    for (;;) {
        if (ring->frame > 0) {
            ring->position += ring->frame;
            atomic_store_explicit(ring->consumed, ring->position, memory_order_release);
        }
        _Atomic uint64_t *const flag = flag_at(ring, ring->position);
        const uint64_t value = atomic_load_explicit(flag, memory_order_acquire);
        ring->frame = value & ~FILLER;
        if ((value & FILLER) == 0)
            return value != 0 ? (const void *)(flag + 1) : NULL;
    }
}

void pd_ring_anticipate(const struct ring *ring)
{
    enum { LINES = 4 }; /* a frame of two events, and the flag behind it */
    for (uint64_t line = 0; line < LINES; line++)
        PREFETCH(flag_at(ring, ring->position + ring->frame + line));
}
