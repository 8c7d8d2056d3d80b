/* A cancelled event stays where it is until it falls due. Timers that lie far ahead might never do
 * so, and the list is swept whenever the cancelled outnumber the others. */
#include "events/list.h"

static void sweep_bucket(struct event_list *list, struct event_store *store, struct bucket *bucket)
{
    struct bucket kept = {0};
    struct entry entries[CHUNK_ENTRIES];
    struct entry *const end = entries + CHUNK_ENTRIES;
    while (bucket->count > 0) {
        for (const struct entry *entry = end - bucket_unload(bucket, &list->chunks, end);
             entry < end; entry++) {
            if (entry->event->traits & EVENT_CANCELLED) {
                list->count--;
                list_drop(list, store, entry->event);
            } else {
                /* Cannot fail: it needs no more chunks than have just been freed. */
                bucket_add(&kept, &list->chunks, *entry);
            }
        }
    }
    *bucket = kept;
}

NOINLINE void pd_list_sweep(struct event_list *list, struct event_store *store)
{
    /* The run and the heap are not swept, so they must not keep the condition true. */
    const uint64_t open = (uint64_t)(list->end - list->next) + list_heap_count(list);
    if (2 * list->cancelled <= list->count + 2 * open + LIST_FEWEST_TO_SWEEP)
        return;
    pd_list_unstage(list);
    for (struct rung *rung = list->rungs; rung <= list->finest; rung++)
        for (size_t i = rung->due; i < rung->count; i++)
            if (rung->buckets[i].count > 0)
                sweep_bucket(list, store, &rung->buckets[i]);
}

void pd_list_unpin(struct event_store *store, struct event *event)
{
    if (event->traits & EVENT_PINNED)
        event->traits &= ~(uint32_t)EVENT_PINNED;
    else
        store_give(store, event);
}

void pd_list_revive(struct event_list *list, struct event *event)
{
    const bool listed = event->traits & EVENT_PINNED;
    event->traits &= ~(uint32_t)(EVENT_PINNED | EVENT_CANCELLED);
    if (listed)
        list->cancelled--;
    else
        list_add(list, event);
}
