#include "events/list.h"

#include <stdlib.h>

enum {
    TINY_LIST = 16,     /* so few events are best kept in the heap alone */
    SMALLEST_SPLIT = 32 /* a bucket with no more is always sorted */
};

void pd_list_init(struct event_list *list)
{
    *list = (struct event_list){.wanted_limit = UINT64_MAX, .chunks = {.block_size = CHUNK_BYTES}};
    list->rungs[0] =
        (struct rung){.limit = UINT64_MAX, .shift = 63, .buckets = &list->future, .count = 1};
    list->finest = list->rungs;
}

void pd_list_free(struct event_list *list)
{
    for (unsigned i = 1; i < LIST_RUNGS; i++)
        free(list->rungs[i].buckets);
    pd_pool_free(&list->chunks);
    pd_buffer_free(&list->heap);
    pd_buffer_free(&list->run);
    pd_buffer_free(&list->scratch);
    pd_buffer_free(&list->counters);
}

static bool lose_events(struct event_list *list)
{
    list->out_of_memory = true;
    return false;
}

NOINLINE void pd_list_unstage(struct event_list *list)
{
    for (size_t i = 0; i < list->staged_count; i++) {
        const struct entry entry = list->staged[i];
        const struct rung *rung = list->finest;
        while (entry.order >= rung->limit)
            rung--;
        if (!bucket_add(&rung->buckets[(entry.order - rung->low) >> rung->shift], &list->chunks,
                        entry))
            lose_events(list);
    }
    list->staged_count = 0;
}

/* Empties a bucket into the run, which must be used up. */
static bool sort_bucket(struct event_list *list, struct bucket *bucket)
{
    const size_t count = bucket->count;
    list->next = list->end = NULL;
    if (!pd_buffer_reserve(&list->run, count * sizeof(struct entry)) ||
        !pd_buffer_reserve(&list->scratch, count * sizeof(struct entry)) ||
        !pd_buffer_reserve(&list->counters, pd_sort_cells(count) * sizeof(size_t)))
        return lose_events(list);

    struct entry *const run = list->run.data;
    struct entry *const scratch = list->scratch.data;
    for (struct entry *end = scratch + count; bucket->count > 0;)
        end -= bucket_unload(bucket, &list->chunks, end);
    struct range range = RANGE_EMPTY;
    for (size_t i = 0; i < count; i++)
        range_add(&range, scratch[i].order);
    pd_sort_entries(run, scratch, count, range, list->counters.data);

    list->prefetch_at = list->count > CACHED_LIST ? run : NULL;
    list->next = run;
    list->end = run + count;
    if (list->open_limit <= range.high)
        list->open_limit = range.high + 1;
    return true;
}

/* Empties a bucket into a new rung that covers `range` with at most `buckets` buckets. */
static bool split_bucket(struct event_list *list, struct bucket *bucket, struct range range,
                         size_t buckets)
{
    struct rung *const rung = list->finest + 1;
    if (rung->capacity < buckets) {
        free(rung->buckets);
        rung->buckets = calloc(buckets, sizeof *rung->buckets);
        rung->capacity = rung->buckets != NULL ? buckets : 0;
        if (rung->buckets == NULL)
            return lose_events(list);
    }
    rung->low = range.low;
    rung->limit = range.high + 1;
    rung->shift = range_shift(range, buckets);
    rung->due = 0;
    rung->count = (size_t)((range.high - range.low) >> rung->shift) + 1;
    list->finest = rung;
    list->open_limit = range.low;

    struct entry entries[CHUNK_ENTRIES];
    struct entry *const end = entries + CHUNK_ENTRIES;
    while (bucket->count > 0)
        for (const struct entry *entry = end - bucket_unload(bucket, &list->chunks, end);
             entry < end; entry++)
            if (!bucket_add(&rung->buckets[(entry->order - rung->low) >> rung->shift],
                            &list->chunks, *entry))
                return lose_events(list);
    return true;
}

static bool can_split(const struct event_list *list, struct range range)
{
    return range.low < range.high && list->finest < &list->rungs[LIST_RUNGS - 1];
}

/* With n events, about sqrt(n) buckets of sqrt(n) events keep both the buckets' ends and the run in
 * the cache. Most of the list goes on multiplying after a split, so it is cut finer. */
static size_t buckets_for(size_t count, uint64_t population)
{
    const double each = sqrt((double)population) / (2 * count >= population ? 12 : 2);
    return (size_t)((double)count / (each > 2 ? each : 2)) + 2;
}

/* Later events may refill the bucket: they lie beyond all that is taken out of it here. */
static bool open_bucket(struct event_list *list, struct bucket *bucket)
{
    const size_t count = bucket->count;
    if (count > SMALLEST_SPLIT && (double)count * (double)count > 16 * (double)list->count) {
        const struct range range = bucket_range(bucket);
        if (can_split(list, range))
            return split_bucket(list, bucket, range, buckets_for(count, list->count));
        list->crowd_waits = range.low >= list->wanted_limit && range.low != list->last_crowd;
        if (list->crowd_waits) {
            list->open_limit = list->last_crowd = range.low;
            return false;
        }
    }
    if (bucket == &list->future && count <= TINY_LIST)
        list->open_limit = UINT64_MAX;
    return sort_bucket(list, bucket);
}

/* The list is not empty. */
NOINLINE bool pd_list_refill(struct event_list *list)
{
    pd_list_unstage(list);
    list->crowd_waits &= list->open_limit >= list->wanted_limit;
    if (list->out_of_memory || list->crowd_waits)
        return false;
    while (list->next == list->end) {
        struct rung *const rung = list->finest;
        while (rung->due < rung->count && rung->buckets[rung->due].count == 0)
            rung->due++;
        if (rung->due == rung->count)
            list->finest--; /* never rung 0, since the list is not empty */
        else if (!open_bucket(list, &rung->buckets[rung->due]))
            return false;
    }
    return true;
}

/* Takes the run and the heap back into one bucket, and opens that. */
static COLD void reopen(struct event_list *list)
{
    struct bucket bucket = {0};
    bool kept = true;
    list->crowd_waits = false;
    pd_list_unstage(list);
    for (; list->next != list->end; list->next++)
        kept &= bucket_add(&bucket, &list->chunks, *list->next);
    for (size_t i = 0; i < list_heap_count(list); i++)
        kept &= bucket_add(&bucket, &list->chunks, ((const struct entry *)list->heap.data)[i]);
    list->heap.size = 0;
    if (!kept) {
        lose_events(list);
        return;
    }

    struct range range = bucket_range(&bucket);
    if (list->open_limit == UINT64_MAX)
        list->open_limit = range.high + 1;
    if (can_split(list, range)) {
        range.high = list->open_limit - 1; /* the coarser rungs take nothing below the limit */
        split_bucket(list, &bucket, range, buckets_for(bucket.count, bucket.count));
    } else {
        sort_bucket(list, &bucket);
    }
}

void pd_list_add_open(struct event_list *list, struct entry entry)
{
    const size_t count = list_heap_count(list);
    if (buffer_extend(&list->heap, sizeof entry) == NULL) {
        lose_events(list);
        return;
    }
    heap_push(list->heap.data, count, entry);
    /* Reopening costs no more than the pushes since the last time. */
    if (UNLIKELY(count > LIST_HEAP_SLACK) &&
        count - LIST_HEAP_SLACK > (size_t)(list->end - list->next))
        reopen(list);
}
