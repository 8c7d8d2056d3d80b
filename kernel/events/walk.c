/* Looking at all of a list without changing it. */
#include "events/list.h"

struct walk {
    bool (*visit)(const struct event *event, void *context);
    void *context;
};

static bool walk_entries(struct walk walk, const struct entry *entries, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t ahead = i; i % CHUNK_ENTRIES == 0 && ahead < count && ahead < i + CHUNK_ENTRIES;
             ahead++)
            PREFETCH(entries[ahead].event);
        if (!(entries[i].event->traits & EVENT_CANCELLED) &&
            !walk.visit(entries[i].event, walk.context))
            return false;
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

bool pd_list_walk(const struct event_list *list,
                  bool (*visit)(const struct event *event, void *context), void *context)
{
    const struct walk walk = {visit, context};
    for (const struct rung *rung = list->rungs; rung <= list->finest; rung++)
        for (size_t i = rung->due; i < rung->count; i++)
            if (!walk_bucket(walk, &rung->buckets[i]))
                return false;
    return walk_entries(walk, list->next, (size_t)(list->end - list->next)) &&
           walk_entries(walk, list->heap.data, list_heap_count(list)) &&
           walk_entries(walk, list->staged, list->staged_count);
}
