/* Going through all of a list, in no order. */
#include "events/list.h"

struct walk {
    bool (*visit)(struct event *event, void *context);
    void *context;
    struct event_store *store; /* unless it is NULL, it takes the cancelled events */
};

static bool walk_entries(struct walk walk, const struct entry *entries, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t ahead = i; i % CHUNK_ENTRIES == 0 && ahead < count && ahead < i + CHUNK_ENTRIES;
             ahead++)
            PREFETCH(entries[ahead].event);
        struct event *const event = entries[i].event;
        if (!(event->traits & EVENT_CANCELLED)) {
            if (!walk.visit(event, walk.context))
                return false;
        } else if (walk.store != NULL) {
            store_give(walk.store, event);
        }
    }
    return true;
}

static bool walk_bucket(struct walk walk, const struct bucket *bucket)
{
    for (struct entry *end = bucket->end; end != NULL; end = chunk_of(end)->older)
        if (!walk_entries(walk, chunk_of(end)->entries, (size_t)(end - chunk_of(end)->entries)))
            return false;
    return true;
}

bool pd_list_walk(const struct event_list *list, struct event_store *store,
                  bool (*visit)(struct event *event, void *context), void *context)
{
    const struct walk walk = {visit, context, store};
    for (const struct rung *rung = list->rungs; rung <= list->finest; rung++)
        for (size_t i = rung->due; i < rung->count; i++)
            if (!walk_bucket(walk, &rung->buckets[i]))
                return false;
    return walk_entries(walk, list->next, (size_t)(list->end - list->next)) &&
           walk_entries(walk, list->heap.data, list_heap_count(list)) &&
           walk_entries(walk, list->staged, list->staged_count);
}
