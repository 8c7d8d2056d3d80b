/* All threads go through the program together, an interval at a time. First the tables give every
 * thread's outcomes. Then sleepers whose outcomes differ from their dominator's wake, the active
 * threads run, and each goes to sleep if its pipeline has come to equal its neighbour's. */
#include <stdlib.h>
#include <string.h>

#include "support/array.h"
#include "wcid/group.h"
#include "wcid/method.h"
#include "wcid/tables.h"

enum {
    SLICE = 1 << 15,  /* intervals of one thread */
    SWEEP_MARGIN = 24 /* groups */
};

struct group_list {
    struct group *items;
    uint32_t count, capacity;
};

struct differential {
    const struct program *program;
    struct points points;
    uint32_t position; /* of the next interval */
    uint32_t born;     /* threads */
    struct tables *tables;
    struct changes changes;
    struct pipeline *newborn; /* scratch */
    struct group_store store;
    struct group_list groups; /* by their youngest threads, descending, or nearly so */
    uint32_t sweep_at;        /* a count of groups */
    struct effort effort;
};

static void destroy(void *analysis)
{
    struct differential *const threads = analysis;
    if (threads == NULL)
        return;
    group_store_destroy(&threads->store);
    changes_destroy(&threads->changes);
    tables_destroy(threads->tables);
    free(threads->newborn);
    free(threads->groups.items);
    free(threads);
}

static void *create(const struct machine *machine, const struct program *program,
                    struct points points)
{
    struct differential *const threads = calloc(1, sizeof *threads);
    if (threads == NULL)
        return NULL;
    threads->program = program;
    threads->points = points;
    threads->position = points.first;
    threads->sweep_at = SWEEP_MARGIN;
    threads->tables = tables_create(machine, program);
    threads->newborn = malloc(pipeline_size(machine));
    if (threads->tables != NULL && threads->newborn != NULL &&
        group_store_create(&threads->store, machine, points))
        return threads;
    destroy(threads);
    return NULL;
}

/* Opens a gap of `count` groups at `index`, and returns it; or NULL if memory is short. */
static struct group *insert(struct group_list *list, uint32_t index, uint32_t count)
{
    while (list->count + count > list->capacity) {
        struct group *const items =
            array_make_room(list->items, list->capacity, &list->capacity, sizeof *items);
        if (items == NULL)
            return NULL;
        list->items = items;
    }
    struct group *const gap = list->items + index;
    memmove(gap + count, gap, (list->count - index) * sizeof *gap);
    list->count += count;
    return gap;
}

/* Finds the outcomes of all threads, with those whose points lie in the interval. */
static bool look_up(struct differential *threads, uint32_t count)
{
    const struct instruction *const interval = &threads->program->instructions[threads->position];
    changes_clear(&threads->changes);
    for (uint32_t slot = 0; slot < count; slot++) {
        threads->born += threads->born < threads->points.count;
        if (!tables_look_up(threads->tables, &interval[slot], (uint16_t)slot, threads->born,
                            &threads->changes))
            return false;
    }
    changes_sort(&threads->changes);
    return true;
}

/* Where a group's threads have different outcomes, the youngest that agree wake as a new one. */
static bool wake(struct differential *threads)
{
    struct group_list *const groups = &threads->groups;
    uint32_t agreeing = 1, sought = 0; /* the threads between these have the same outcomes */
    for (uint32_t i = 0; i < groups->count; i++) {
        const struct group *const group = &groups->items[i];
        if (group->youngest < agreeing || group->youngest > sought) {
            sought = group->youngest;
            agreeing = changes_seek(&threads->changes, sought);
        }
        if (group->oldest < agreeing) {
            struct group *const woken = insert(groups, i, 1);
            if (woken == NULL || !group_split(&threads->store, woken + 1, agreeing, woken))
                return false;
        }
    }
    return true;
}

/* The threads from `first` on were born in the interval. Each runs the rest of it by itself. */
static bool run_newborn(struct differential *threads, uint32_t first, uint32_t count)
{
    if (first == threads->born)
        return true;
    struct group *group = insert(&threads->groups, 0, threads->born - first);
    for (uint32_t thread = threads->born; group != NULL && thread-- > first;) {
        const uint32_t skipped = thread - first;
        changes_seek(&threads->changes, thread);
        pipeline_reset(threads->newborn, threads->store.lanes.machine);
        pipeline_run(threads->newborn, threads->program, threads->position + skipped,
                     &threads->changes.outcomes[skipped], count - skipped);
        if (!group_create(&threads->store, group++, thread, threads->newborn))
            return false;
    }
    return group != NULL;
}

static void join_neighbours(struct differential *threads)
{
    const struct lanes *const lanes = &threads->store.lanes;
    struct group *last = threads->groups.items;
    const struct group *const end = last + threads->groups.count;
    for (const struct group *group = last + 1; group < end; group++)
        if (lanes_are_equal(lanes, last->lane, group->lane))
            group_join(&threads->store, last, *group);
        else
            *++last = *group;
    threads->groups.count = (uint32_t)(last + 1 - threads->groups.items);
}

static int by_pipeline(const void *left, const void *right, void *lanes)
{
    const struct group *const one = left, *const other = right;
    return lanes_compare(lanes, one->lane, other->lane);
}

static int youngest_first(const void *left, const void *right)
{
    const struct group *const one = left, *const other = right;
    return one->youngest > other->youngest ? -1 : 1;
}

/* In a steady loop a thread's pipeline may never equal its neighbour's, only that of the thread
 * born some iterations earlier, and the active threads would grow with the length of the loop. So
 * whenever their number has doubled, all that are equal are joined, neighbours or not. */
static void sweep(struct differential *threads)
{
    struct group_list *const groups = &threads->groups;
    const bool due = groups->count >= threads->sweep_at;
    if (due) {
        qsort_r(groups->items, groups->count, sizeof *groups->items, by_pipeline,
                &threads->store.lanes);
        join_neighbours(threads);
        qsort(groups->items, groups->count, sizeof *groups->items, youngest_first);
    }
    const uint32_t doubled = 2 * groups->count + SWEEP_MARGIN;
    if (due || doubled < threads->sweep_at)
        threads->sweep_at = doubled;
}

static bool run_interval(struct differential *threads)
{
    const uint32_t left = threads->program->length - threads->position;
    const uint32_t count = left < INTERVAL ? left : INTERVAL, older = threads->born;
    if (!look_up(threads, count) || !wake(threads))
        return false;
    lanes_run(&threads->store.lanes, threads->program, count, &threads->changes, older);
    if (!run_newborn(threads, older, count))
        return false;
    threads->position += count;
    threads->effort.intervals += threads->groups.count;

    /* Equal pipelines agree on the instructions to come, not on the latest commit. */
    if (count < left) {
        lanes_sign(&threads->store.lanes);
        join_neighbours(threads);
        sweep(threads);
        group_store_pack(&threads->store, threads->groups.items, threads->groups.count);
    }
    return true;
}

static enum method_progress advance(void *analysis)
{
    struct differential *const threads = analysis;
    const uint32_t length = threads->program->length;
    const uint64_t pause = threads->effort.intervals + SLICE;
    while (threads->position < length) {
        if (threads->effort.intervals >= pause)
            return METHOD_BUSY;
        if (!run_interval(threads))
            return METHOD_NO_MEMORY;
    }
    for (uint32_t i = 0; i < threads->groups.count; i++)
        group_settle(&threads->store, &threads->groups.items[i]);
    return METHOD_DONE;
}

static double share_done(const void *analysis)
{
    /* An instruction that starts a thread is about this many times the work of one that does not.
     */
    const double birth = 16;
    const struct differential *const threads = analysis;
    const struct points points = threads->points;
    return (birth * threads->born + (threads->position - points.first)) /
           (birth * points.count + (threads->program->length - points.first));
}

static int64_t cycles(const void *analysis, uint32_t thread)
{
    return tree_get(&((const struct differential *)analysis)->store.tree, thread);
}

static struct effort effort(const void *analysis)
{
    const struct differential *const threads = analysis;
    const struct table_counts counts = tables_counts(threads->tables);
    return (struct effort){threads->effort.intervals, counts.accesses, counts.substates};
}

static bool carry(pdes_lp *lp, void *analysis)
{
    struct differential *const threads = analysis;
    uint32_t count = threads->groups.count;
    PDES_CARRY(lp, count);
    PDES_CARRY(lp, threads->position);
    PDES_CARRY(lp, threads->born);
    PDES_CARRY(lp, threads->sweep_at);
    PDES_CARRY(lp, threads->effort);
    bool whole = tables_carry(lp, threads->tables) && group_store_carry(lp, &threads->store) &&
                 (count == threads->groups.count || insert(&threads->groups, 0, count) != NULL);
    for (uint32_t i = 0; whole && i < count; i++)
        whole = group_carry(lp, &threads->store, &threads->groups.items[i]);
    return whole;
}

const struct method differential_method = {create, advance, share_done, cycles,
                                           effort, carry,   destroy};
