#include "wcid/equality.h"

#include "wcid/times.h"

/* A time that cannot hold anything up after `floor` counts as `floor` itself. */
static int64_t beyond(int64_t time, int64_t floor)
{
    return later(time - floor, 0);
}

/* One side of a comparison: a ring of times, read from its latest backwards. */
struct ring {
    const int64_t *times;
    uint32_t end;
    int64_t floor;
};

static int64_t time_at(struct ring ring, uint32_t age, uint32_t mask)
{
    return beyond(ring.times[(ring.end - age) & mask], ring.floor);
}

/* For ascending times. */
static int64_t compare_rings(struct ring left, struct ring right, uint32_t count, uint32_t mask)
{
    for (uint32_t age = 1; age <= count; age++) {
        const int64_t one = time_at(left, age, mask), other = time_at(right, age, mask);
        if (one != other || one == 0)
            return one - other;
    }
    return 0;
}

/* The first tick at which another instruction could enter the window. */
static int64_t next_issue(const struct pipeline *pipeline)
{
    return later(pipeline->issue, cycle_of(pipeline->fetch) + CYCLE);
}

/* Execution starts a cycle after issue, and takes at least one. */
static int64_t first_start(const struct pipeline *pipeline)
{
    return cycle_of(next_issue(pipeline)) + CYCLE;
}

static int64_t first_commit(const struct pipeline *pipeline)
{
    return first_start(pipeline) + CYCLE;
}

static struct ring queue_of(const struct pipeline *pipeline)
{
    return (struct ring){pipeline->times, pipeline->position, cycle_of(pipeline->fetch)};
}

static struct ring window_of(const struct pipeline *pipeline)
{
    return (struct ring){pipeline->times + layout_of(pipeline).committed, pipeline->position,
                         cycle_of(next_issue(pipeline))};
}

static struct ring places_of(const struct pipeline *pipeline)
{
    return (struct ring){pipeline->times + layout_of(pipeline).places, pipeline->machine->misses,
                         first_start(pipeline)};
}

/* The ring of results or of arrivals, which do not ascend. */
static struct ring operands_of(const struct pipeline *pipeline, size_t offset)
{
    return (struct ring){pipeline->times + offset, pipeline->position, first_start(pipeline)};
}

/* For pipelines whose windows are equal. No time of an instruction is later than its commit. */
static int64_t compare_operands(const struct pipeline *left, const struct pipeline *right,
                                size_t offset)
{
    const struct ring window = window_of(left);
    const struct ring one = operands_of(left, offset), other = operands_of(right, offset);
    const uint32_t mask = left->window_mask;
    for (uint32_t age = 1; age < left->machine->window && time_at(window, age, mask) > 0; age++)
        if (time_at(one, age, mask) != time_at(other, age, mask))
            return time_at(one, age, mask) - time_at(other, age, mask);
    return 0;
}

/* The first free tick of each stage, measured from the cycle of the next fetch. */
static int64_t compare_stages(const struct pipeline *left, const struct pipeline *right)
{
    const int64_t lag = cycle_of(left->fetch) - cycle_of(right->fetch);
    const int64_t fetch = left->fetch - right->fetch - lag;
    const int64_t issue = next_issue(left) - next_issue(right) - lag;
    const int64_t commit =
        beyond(left->commit, first_commit(left)) - beyond(right->commit, first_commit(right));
    return commit != 0 ? commit : issue != 0 ? issue : fetch;
}

int pipeline_compare(const struct pipeline *left, const struct pipeline *right)
{
    const struct machine *const machine = left->machine;
    int64_t order = compare_stages(left, right);
    if (order == 0)
        order = compare_rings(places_of(left), places_of(right), machine->misses, UINT32_MAX);
    if (order == 0)
        order =
            compare_rings(window_of(left), window_of(right), machine->window, left->window_mask);
    if (order == 0)
        order =
            compare_rings(queue_of(left), queue_of(right), machine->fetch_queue, left->queue_mask);
    if (order == 0 && machine->decodes)
        order = compare_operands(left, right, layout_of(left).results);
    if (order == 0 && machine->decodes)
        order = compare_operands(left, right, layout_of(left).arrivals);
    return (order > 0) - (order < 0);
}
