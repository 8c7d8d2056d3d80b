/* The event list moves 16-byte entries, never events. Here they are compared, sorted and heaped. */
#ifndef KERNEL_ENTRY_H
#define KERNEL_ENTRY_H

#include "events/event.h"

struct entry {
    uint64_t order; /* time_bits() of the event, so that only ties need to look at it */
    struct event *event;
};

/* The least and the greatest order in a set of entries. */
struct range {
    uint64_t low, high;
};

#define RANGE_EMPTY ((struct range){.low = UINT64_MAX})

static inline void range_add(struct range *range, uint64_t order)
{
    range->low = order < range->low ? order : range->low;
    range->high = order > range->high ? order : range->high;
}

/* The least shift that maps the range onto at most `cells` >= 2 cells of equal width. */
static inline unsigned range_shift(struct range range, size_t cells)
{
    const uint64_t width = (range.high - range.low) / cells;
    return width == 0 ? 0 : 64 - (unsigned)__builtin_clzll(width);
}

static inline bool entry_before(struct entry a, struct entry b)
{
    if (UNLIKELY(a.order == b.order))
        return key_before(a.event->key, b.event->key);
    return a.order < b.order;
}

/* How many counters pd_sort_entries() needs for this many entries. */
size_t pd_sort_cells(size_t count);

/* Sorts `source`, whose orders span `range`, into `sorted` by whole keys. Overwrites `source`. */
void pd_sort_entries(struct entry *sorted, struct entry *source, size_t count, struct range range,
                     size_t *counters);

/* A binary heap of `count` entries, with room for one more. */
static inline void heap_push(struct entry *heap, size_t count, struct entry entry)
{
    size_t hole = count;
    for (; hole > 0 && entry_before(entry, heap[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = entry;
}

/* Removes the first of `count` > 0 entries. */
static inline void heap_pop(struct entry *heap, size_t count)
{
    const struct entry last = heap[--count];
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        /* A missing sibling reads as `last`, which stops the descent just as well. */
        child += entry_before(heap[child + 1], heap[child]);
        if (!entry_before(heap[child], last))
            break;
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = last;
}

#endif
