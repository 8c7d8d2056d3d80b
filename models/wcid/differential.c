/* All threads go through the program together, an interval at a time. First the tables give every
 * thread's outcomes. Then sleepers whose outcomes differ from their dominator's wake, the active
 * threads run, and each goes to sleep if its pipeline has come to equal its neighbour's. */
#include <stdlib.h>

#include "support/array.h"
#include "wcid/equality.h"
#include "wcid/group.h"
#include "wcid/method.h"
#include "wcid/tables.h"

enum {
    SLICE = 1 << 15,  /* intervals of one thread */
    SWEEP_MARGIN = 24 /* groups */
};

struct differential {
    const struct program *program;
    struct points points;
    uint32_t position; /* of the next interval */
    uint32_t born;     /* threads */
    struct tables *tables;
    struct changes changes;
    struct group_store store;
    struct group *groups; /* by their youngest threads, descending, or nearly so */
    uint32_t group_count;
    uint32_t sweep_at;     /* a count of groups */
    struct entry *entries; /* scratch for the sweep */
    uint32_t entry_capacity;
    struct effort effort;
};

struct entry {
    struct group *group;
};

static void destroy(void *analysis)
{
    struct differential *const threads = analysis;
    if (threads == NULL)
        return;
    while (threads->groups != NULL) {
        struct group *const group = threads->groups;
        threads->groups = group->next;
        group_destroy(&threads->store, group);
    }
    group_store_destroy(&threads->store);
    changes_destroy(&threads->changes);
    tables_destroy(threads->tables);
    free(threads->entries);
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
    if (threads->tables != NULL && group_store_create(&threads->store, machine, points.count))
        return threads;
    destroy(threads);
    return NULL;
}

static void insert(struct differential *threads, struct group **link, struct group *group)
{
    group->next = *link;
    *link = group;
    threads->group_count++;
}

/* Starts the threads whose points lie in the interval, and finds the outcomes of all. */
static bool look_up(struct differential *threads, uint32_t count)
{
    const struct instruction *const interval = &threads->program->instructions[threads->position];
    changes_clear(&threads->changes);
    for (uint32_t slot = 0; slot < count; slot++) {
        if (threads->born < threads->points.count) {
            struct group *const group = group_create(&threads->store, threads->born++);
            if (group == NULL)
                return false;
            insert(threads, &threads->groups, group);
        }
        if (!tables_look_up(threads->tables, &interval[slot], (uint16_t)slot, threads->born,
                            &threads->changes))
            return false;
    }
    changes_sort(&threads->changes);
    return true;
}

/* Runs the group at `link`, or, if its threads have different outcomes, wakes the youngest that
 * agree and runs those in its place. */
static bool run_group(struct differential *threads, struct group **link, uint32_t count)
{
    const uint32_t youngest = group_youngest(*link);
    const uint32_t agreeing = changes_seek(&threads->changes, youngest);
    if ((*link)->oldest < agreeing) {
        struct group *const woken = group_split(&threads->store, *link, agreeing);
        if (woken == NULL)
            return false;
        insert(threads, link, woken);
    }
    const uint32_t birth = threads->points.first + youngest;
    const uint32_t skipped = birth > threads->position ? birth - threads->position : 0;
    pipeline_run((*link)->pipeline, threads->program, threads->position + skipped,
                 &threads->changes.outcomes[skipped], count - skipped);
    threads->effort.instructions += count - skipped;
    threads->effort.intervals++;
    return true;
}

/* Makes one of the group at `link` and the next, if their pipelines are equal. */
static bool join_next(struct differential *threads, struct group **link)
{
    struct group *const next = (*link)->next;
    if (pipeline_compare((*link)->pipeline, next->pipeline) != 0)
        return false;
    struct group *const rest = next->next;
    *link = group_join(&threads->store, *link, next);
    (*link)->next = rest;
    threads->group_count--;
    return true;
}

static bool run_groups(struct differential *threads, uint32_t count, bool may_join)
{
    struct group **link = &threads->groups;
    if (!run_group(threads, link, count))
        return false;
    while ((*link)->next != NULL) {
        if (!run_group(threads, &(*link)->next, count))
            return false;
        if (!may_join || !join_next(threads, link))
            link = &(*link)->next;
    }
    return true;
}

static int by_pipeline(const void *left, const void *right)
{
    const struct entry *const one = left, *const other = right;
    return pipeline_compare(one->group->pipeline, other->group->pipeline);
}

static int youngest_first(const void *left, const void *right)
{
    const struct entry *const one = left, *const other = right;
    return group_youngest(one->group) > group_youngest(other->group) ? -1 : 1;
}

static bool sort_groups(struct differential *threads, int (*order)(const void *, const void *))
{
    uint32_t count = 0;
    for (struct group *group = threads->groups; group != NULL; group = group->next) {
        struct entry *const entries =
            array_make_room(threads->entries, count, &threads->entry_capacity, sizeof *entries);
        if (entries == NULL)
            return false;
        threads->entries = entries;
        entries[count++].group = group;
    }
    qsort(threads->entries, count, sizeof *threads->entries, order);
    threads->groups = NULL;
    for (threads->group_count = 0; count > 0; count--)
        insert(threads, &threads->groups, threads->entries[count - 1].group);
    return true;
}

/* In a steady loop a thread's pipeline may never equal its neighbour's, only that of the thread
 * born some iterations earlier, and the active threads would grow with the length of the loop. So
 * whenever their number has doubled, all that are equal are joined, neighbours or not. */
static bool sweep(struct differential *threads)
{
    const bool due = threads->group_count >= threads->sweep_at;
    if (due) {
        if (!sort_groups(threads, by_pipeline))
            return false;
        for (struct group **link = &threads->groups; *link != NULL && (*link)->next != NULL;)
            if (!join_next(threads, link))
                link = &(*link)->next;
        if (!sort_groups(threads, youngest_first))
            return false;
    }
    const uint32_t doubled = 2 * threads->group_count + SWEEP_MARGIN;
    if (due || doubled < threads->sweep_at)
        threads->sweep_at = doubled;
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
        /* Equal pipelines agree on the instructions to come, not on the latest commit. */
        const bool more = length - threads->position > INTERVAL;
        const uint32_t count = more ? INTERVAL : length - threads->position;
        if (!look_up(threads, count) || !run_groups(threads, count, more) ||
            (more && !sweep(threads)))
            return METHOD_NO_MEMORY;
        threads->position += count;
    }
    for (const struct group *group = threads->groups; group != NULL; group = group->next)
        group_settle(&threads->store, group);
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
    return (struct effort){threads->effort.instructions, threads->effort.intervals, counts.accesses,
                           counts.substates};
}

const struct method differential_method = {create, advance, share_done, cycles, effort, destroy};
