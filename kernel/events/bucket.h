/* An unsorted bag of entries, kept as a chain of pooled chunks. A zeroed bucket is empty. */
#ifndef KERNEL_BUCKET_H
#define KERNEL_BUCKET_H

#include "events/entry.h"

enum { CHUNK_BYTES = 512, CHUNK_ENTRIES = CHUNK_BYTES / sizeof(struct entry) - 1 };

/* Aligned to its size, so a pointer to the end of a full chunk is aligned too. */
struct chunk {
    struct entry *older; /* the end of the chunk before, which is full; NULL in the first */
    uint64_t unused;
    struct entry entries[CHUNK_ENTRIES];
};

static_assert(sizeof(struct chunk) == CHUNK_BYTES, "chunks are found by their alignment");

struct bucket {
    struct entry *end; /* behind the newest entry */
    size_t count;
};

/* The chunk whose entries end at `end`. */
static inline struct chunk *chunk_of(struct entry *end)
{
    char *const last = (char *)(end - 1);
    return (struct chunk *)(void *)(last - (uintptr_t)last % CHUNK_BYTES);
}

/* False if memory is short. */
static inline bool bucket_add(struct bucket *bucket, struct pool *chunks, struct entry entry)
{
    struct entry *place = bucket->end;
    if (UNLIKELY(place == NULL || (uintptr_t)place % CHUNK_BYTES == 0)) {
        struct chunk *const chunk = pool_take(chunks);
        if (chunk == NULL)
            return false;
        chunk->older = place;
        place = chunk->entries;
    }
    *place = entry;
    bucket->end = place + 1;
    bucket->count++;
    return true;
}

/* Moves the newest chunk's entries to just before `end`, frees the chunk, and returns how many
 * there were. The bucket must not be empty. */
static inline size_t bucket_unload(struct bucket *bucket, struct pool *chunks, struct entry *end)
{
    struct chunk *const chunk = chunk_of(bucket->end);
    const size_t count = (size_t)(bucket->end - chunk->entries);
    bucket->end = chunk->older;
    bucket->count -= count;
    memcpy(end - count, chunk->entries, count * sizeof *end);
    pool_give(chunks, chunk);
    return count;
}

static inline struct range bucket_range(const struct bucket *bucket)
{
    struct range range = RANGE_EMPTY;
    for (struct entry *end = bucket->end; end != NULL; end = chunk_of(end)->older)
        for (const struct entry *entry = chunk_of(end)->entries; entry < end; entry++)
            range_add(&range, entry->order);
    return range;
}

#endif
