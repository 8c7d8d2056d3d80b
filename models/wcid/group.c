#include "wcid/group.h"

#include "support/array.h"

enum { SLAB_SPANS = 255 };

struct span_slab {
    struct span_slab *next;
    struct span spans[SLAB_SPANS];
};

bool group_store_create(struct group_store *store, const struct machine *machine,
                        struct points points)
{
    *store = (struct group_store){.lanes = lanes_make(machine, points.first)};
    return tree_create(&store->tree, points.count);
}

void group_store_destroy(struct group_store *store)
{
    while (store->slabs != NULL) {
        struct span_slab *const slab = store->slabs;
        store->slabs = slab->next;
        free(slab);
    }
    lanes_destroy(&store->lanes);
    free(store->spare_lanes);
    tree_destroy(&store->tree);
}

void group_store_pack(struct group_store *store, struct group *groups, uint32_t count)
{
    if (store->spare_count < INTERVAL + count / 8)
        return;
    const uint32_t *spare = store->spare_lanes;
    for (uint32_t i = 0; i < count; i++) {
        if (groups[i].lane < count)
            continue;
        while (*spare >= count)
            spare++;
        lanes_copy(&store->lanes, *spare, groups[i].lane);
        groups[i].lane = *spare++;
    }
    store->lanes.count = count;
    store->spare_count = 0;
}

static void release_span(struct group_store *store, struct span *span)
{
    span->older = store->spare_spans;
    store->spare_spans = span;
}

/* NULL if memory is short. */
static struct span *take_span(struct group_store *store, uint32_t thread)
{
    if (store->spare_spans == NULL) {
        struct span_slab *const slab = malloc(sizeof *slab);
        if (slab == NULL)
            return NULL;
        slab->next = store->slabs;
        store->slabs = slab;
        for (int i = 0; i < SLAB_SPANS; i++)
            release_span(store, &slab->spans[i]);
    }
    struct span *const span = store->spare_spans;
    store->spare_spans = span->older;
    *span = (struct span){.first = thread, .last = thread};
    return span;
}

/* The list has room for every lane, so that a join cannot fail. */
static bool add_spare_lane(struct group_store *store)
{
    const uint32_t lane = store->lanes.count;
    uint32_t *const spares =
        array_make_room(store->spare_lanes, lane, &store->spare_capacity, sizeof *spares);
    if (spares == NULL)
        return false;
    store->spare_lanes = spares;
    spares[store->spare_count++] = lane;
    return lanes_add(&store->lanes);
}

/* A group of one thread, with a lane that is yet to be filled. */
static bool acquire(struct group_store *store, struct group *group, uint32_t thread)
{
    struct span *const span = take_span(store, thread);
    if (span == NULL || (store->spare_count == 0 && !add_spare_lane(store)))
        return false;
    *group = (struct group){thread, thread, store->spare_lanes[--store->spare_count], 1, span};
    return true;
}

bool group_create(struct group_store *store, struct group *group, uint32_t thread,
                  const struct pipeline *pipeline)
{
    if (!acquire(store, group, thread))
        return false;
    lanes_take(&store->lanes, group->lane, pipeline);
    store->lanes.threads[group->lane] = thread;
    return true;
}

bool group_split(struct group_store *store, struct group *group, uint32_t first,
                 struct group *woken)
{
    if (!acquire(store, woken, first))
        return false;
    lanes_copy(&store->lanes, woken->lane, group->lane);
    woken->youngest = group->youngest;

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
    } else {
        piece->last = group->spans->last;
        group->spans->last = first - 1;
        *end = piece;
        woken->span_count++;
        woken->oldest = first;
    }
    group->youngest = group->spans->last;
    store->lanes.threads[group->lane] = group->youngest;
    store->lanes.threads[woken->lane] = woken->youngest;
    return true;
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

void group_join(struct group_store *store, struct group *group, struct group other)
{
    /* The one with fewer spans goes to sleep, as each costs an addition in the tree. */
    const bool stays = group->span_count != other.span_count ? group->span_count > other.span_count
                                                             : group->oldest < other.oldest;
    const struct group sleeper = stays ? other : *group;
    if (!stays)
        *group = other;
    add_cycles(store, &sleeper, lanes_lag(&store->lanes, sleeper.lane, group->lane));
    store->spare_lanes[store->spare_count++] = sleeper.lane;

    group->span_count += sleeper.span_count;
    if (sleeper.oldest < group->oldest)
        group->oldest = sleeper.oldest;
    merge_spans(store, group, sleeper.spans);
    group->youngest = group->spans->last;
}

void group_settle(struct group_store *store, const struct group *group)
{
    add_cycles(store, group, lanes_cycles(&store->lanes, group->lane));
}

bool group_store_carry(pdes_lp *lp, struct group_store *store)
{
    uint32_t lanes = store->lanes.count;
    PDES_CARRY(lp, lanes);
    while (store->lanes.count < lanes)
        if (!add_spare_lane(store))
            return false;
    PDES_CARRY(lp, store->spare_count);
    pdes_carry(lp, store->spare_lanes, store->spare_count * sizeof *store->spare_lanes);
    lanes_carry(lp, &store->lanes);
    tree_carry(lp, &store->tree);
    return true;
}

bool group_carry(pdes_lp *lp, struct group_store *store, struct group *group)
{
    PDES_CARRY(lp, group->youngest);
    PDES_CARRY(lp, group->oldest);
    PDES_CARRY(lp, group->lane);
    PDES_CARRY(lp, group->span_count);
    struct span **link = &group->spans;
    for (uint32_t i = 0; i < group->span_count; i++, link = &(*link)->older) {
        if (pdes_arriving(lp))
            *link = take_span(store, 0);
        if (*link == NULL)
            return false;
        PDES_CARRY(lp, (*link)->first);
        PDES_CARRY(lp, (*link)->last);
    }
    return true;
}
