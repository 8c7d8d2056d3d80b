#include "wcid/group.h"

#include <stdlib.h>
#include <string.h>

#include "wcid/equality.h"

bool group_store_create(struct group_store *store, const struct machine *machine, uint32_t threads)
{
    *store = (struct group_store){.machine = machine, .pipeline_size = pipeline_size(machine)};
    return tree_create(&store->tree, threads);
}

void group_store_destroy(struct group_store *store)
{
    while (store->spare_groups != NULL) {
        struct group *const group = store->spare_groups;
        store->spare_groups = group->next;
        free(group);
    }
    while (store->spare_spans != NULL) {
        struct span *const span = store->spare_spans;
        store->spare_spans = span->older;
        free(span);
    }
    tree_destroy(&store->tree);
}

static void release_span(struct group_store *store, struct span *span)
{
    span->older = store->spare_spans;
    store->spare_spans = span;
}

void group_destroy(struct group_store *store, struct group *group)
{
    while (group->spans != NULL) {
        struct span *const span = group->spans;
        group->spans = span->older;
        release_span(store, span);
    }
    group->next = store->spare_groups;
    store->spare_groups = group;
}

/* A group of one span, with its pipeline behind it in memory, yet to be filled. */
static struct group *acquire(struct group_store *store, uint32_t first, uint32_t last)
{
    struct group *group = store->spare_groups;
    if (group != NULL)
        store->spare_groups = group->next;
    else
        group = malloc(sizeof *group + store->pipeline_size);
    if (group == NULL)
        return NULL;

    struct span *span = store->spare_spans;
    if (span != NULL)
        store->spare_spans = span->older;
    else
        span = malloc(sizeof *span);
    *group = (struct group){
        .spans = span, .span_count = 1, .oldest = first, .pipeline = (void *)(group + 1)};
    if (span == NULL) {
        group_destroy(store, group);
        return NULL;
    }
    *span = (struct span){.first = first, .last = last};
    return group;
}

struct group *group_create(struct group_store *store, uint32_t thread)
{
    struct group *const group = acquire(store, thread, thread);
    if (group != NULL)
        pipeline_reset(group->pipeline, store->machine);
    return group;
}

struct group *group_split(struct group_store *store, struct group *group, uint32_t first)
{
    struct group *const woken = acquire(store, first, first);
    if (woken == NULL)
        return NULL;
    memcpy(woken->pipeline, group->pipeline, store->pipeline_size);

    struct span *const piece = woken->spans; /* for a span that `first` cuts in two */
    struct span **end = &woken->spans;
    for (woken->span_count = 0; group->spans->first >= first; woken->span_count++) {
        woken->oldest = group->spans->first;
        *end = group->spans;
        end = &group->spans->older;
        group->spans = *end;
        group->span_count--;
    }
    if (group->spans->last < first) {
        release_span(store, piece);
        *end = NULL;
        return woken;
    }
    piece->last = group->spans->last;
    group->spans->last = first - 1;
    *end = piece;
    woken->span_count++;
    woken->oldest = first;
    return woken;
}

static void add_cycles(struct group_store *store, const struct group *group, int64_t cycles)
{
    for (const struct span *span = group->spans; cycles != 0 && span != NULL; span = span->older)
        tree_add(&store->tree, span->first, span->last, cycles);
}

/* Merges two lists of spans into the group's, joining those that touch. Two spans of one list
 * never touch, so once either list has run out, the rest of the other stays as it is. */
static void merge_spans(struct group_store *store, struct group *group, struct span *others)
{
    struct span *own = group->spans;
    struct span *latest = NULL;
    for (bool both = true; both;) {
        both = own != NULL && others != NULL;
        struct span **const list =
            own == NULL || (others != NULL && others->first > own->first) ? &others : &own;
        struct span *const span = *list;
        if (span == NULL)
            break;
        *list = span->older;
        if (latest != NULL && latest->first == span->last + 1) {
            latest->first = span->first;
            release_span(store, span);
            group->span_count--;
        } else {
            *(latest == NULL ? &group->spans : &latest->older) = span;
            latest = span;
        }
        latest->older = *list;
    }
}

struct group *group_join(struct group_store *store, struct group *one, struct group *other)
{
    /* The one with fewer spans goes to sleep, as each costs an addition in the tree. */
    const bool one_stays = one->span_count != other->span_count
                               ? one->span_count > other->span_count
                               : one->oldest < other->oldest;
    struct group *const dominator = one_stays ? one : other;
    struct group *const sleeper = one_stays ? other : one;
    add_cycles(store, sleeper, pipeline_lag(sleeper->pipeline, dominator->pipeline));

    dominator->span_count += sleeper->span_count;
    if (sleeper->oldest < dominator->oldest)
        dominator->oldest = sleeper->oldest;
    merge_spans(store, dominator, sleeper->spans);
    sleeper->spans = NULL;
    group_destroy(store, sleeper);
    return dominator;
}

void group_settle(struct group_store *store, const struct group *group)
{
    add_cycles(store, group, pipeline_cycles(group->pipeline));
}
