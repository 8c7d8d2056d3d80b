#include "wcid/pipeline.h"

#include <string.h>

static uint32_t ring_size(uint32_t entries)
{
    uint32_t size = 1;
    while (size < entries)
        size *= 2;
    return size;
}

size_t pipeline_size(const struct machine *machine)
{
    const size_t times =
        (size_t)ring_size(machine->fetch_queue) + ring_size(machine->window) + machine->misses;
    return sizeof(struct pipeline) + times * sizeof(int64_t);
}

void pipeline_reset(struct pipeline *pipeline, const struct machine *machine)
{
    memset(pipeline, 0, pipeline_size(machine));
    pipeline->machine = machine;
    pipeline->queue_mask = ring_size(machine->fetch_queue) - 1;
    pipeline->window_mask = ring_size(machine->window) - 1;
}

static int64_t later(int64_t one, int64_t other)
{
    return one > other ? one : other;
}

static int64_t cycle_of(int64_t tick)
{
    return tick & -(int64_t)CYCLE;
}

/* Passes an instruction through a stage, not before `ready`. Returns the cycle. */
static int64_t pass(int64_t *stage, int64_t ready, uint8_t last_place)
{
    const int64_t tick = later(*stage, ready);
    const int64_t cycle = cycle_of(tick);
    *stage = (uint8_t)tick == last_place ? cycle + CYCLE : tick + 1;
    return cycle;
}

/* Holds the place that is free first for `duration`, not before `ready`. Returns the end. */
static int64_t wait_for_miss(int64_t *places, uint32_t count, int64_t ready, int64_t duration)
{
    const int64_t end = later(places[0], ready) + duration;
    uint32_t place = 0;
    for (; place + 1 < count && places[place + 1] < end; place++)
        places[place] = places[place + 1];
    places[place] = end;
    return end;
}

void pipeline_run(struct pipeline *pipeline, const struct instruction *instructions,
                  const struct outcome *outcomes, uint32_t count)
{
    const struct machine *const machine = pipeline->machine;
    int64_t *const issued = pipeline->times;
    int64_t *const committed = issued + pipeline->queue_mask + 1;
    int64_t *const places = committed + pipeline->window_mask + 1;
    const uint8_t last_place = (uint8_t)(machine->width - 1);
    const int64_t load_time = (int64_t)machine->l1_latency * CYCLE;
    int64_t fetch = pipeline->fetch, issue = pipeline->issue, commit = pipeline->commit;

    for (uint32_t i = 0; i < count; i++) {
        const uint32_t position = pipeline->position + i;
        const int32_t *const outcome = outcomes[i].parts;

        fetch = later(fetch, issued[(position - machine->fetch_queue) & pipeline->queue_mask]);
        if (outcome[OUTCOME_FETCH] != 0)
            fetch = cycle_of(fetch) + (int64_t)outcome[OUTCOME_FETCH] * CYCLE;
        const int64_t fetched = pass(&fetch, fetch, last_place);

        const int64_t room = committed[(position - machine->window) & pipeline->window_mask];
        const int64_t entered = pass(&issue, later(fetched + CYCLE, room), last_place);
        issued[position & pipeline->queue_mask] = entered;

        const bool has_data = instructions[i].first_block != instructions[i + 1].first_block;
        int64_t done = entered + CYCLE + (has_data ? load_time : CYCLE);
        if (outcome[OUTCOME_DATA] != 0)
            done = wait_for_miss(places, machine->misses, entered + CYCLE,
                                 load_time + (int64_t)outcome[OUTCOME_DATA] * CYCLE);
        committed[position & pipeline->window_mask] = pass(&commit, done, last_place);

        fetch = instructions[i].jumps ? fetched + CYCLE : fetch;
        if (outcome[OUTCOME_MISPREDICTED] != 0)
            fetch = done + (int64_t)machine->branch_penalty * CYCLE;
    }
    pipeline->position += count;
    pipeline->fetch = fetch;
    pipeline->issue = issue;
    pipeline->commit = commit;
}

/* A time that cannot hold anything up after `floor` counts as `floor` itself. */
static int64_t beyond(int64_t time, int64_t floor)
{
    return later(time - floor, 0);
}

/* One side of a comparison: a ring of ascending times, read from its latest backwards. */
struct ring {
    const int64_t *times;
    uint32_t end;
    int64_t floor;
};

static int64_t compare_rings(struct ring left, struct ring right, uint32_t count, uint32_t mask)
{
    for (uint32_t age = 1; age <= count; age++) {
        const int64_t one = beyond(left.times[(left.end - age) & mask], left.floor);
        const int64_t other = beyond(right.times[(right.end - age) & mask], right.floor);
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

static struct ring queue_of(const struct pipeline *pipeline)
{
    return (struct ring){pipeline->times, pipeline->position, cycle_of(pipeline->fetch)};
}

static struct ring window_of(const struct pipeline *pipeline)
{
    return (struct ring){pipeline->times + pipeline->queue_mask + 1, pipeline->position,
                         cycle_of(next_issue(pipeline))};
}

static struct ring places_of(const struct pipeline *pipeline)
{
    const struct ring window = window_of(pipeline);
    return (struct ring){window.times + pipeline->window_mask + 1, pipeline->machine->misses,
                         window.floor + CYCLE};
}

/* The first free tick of each stage, measured from the cycle of the next fetch. */
static int64_t compare_stages(const struct pipeline *left, const struct pipeline *right)
{
    const int64_t lag = cycle_of(left->fetch) - cycle_of(right->fetch);
    const int64_t fetch = left->fetch - right->fetch - lag;
    const int64_t issue = next_issue(left) - next_issue(right) - lag;
    /* Execution starts a cycle after issue, and takes at least one. */
    const int64_t commit = beyond(left->commit, cycle_of(next_issue(left)) + CYCLE + CYCLE) -
                           beyond(right->commit, cycle_of(next_issue(right)) + CYCLE + CYCLE);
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
    return (order > 0) - (order < 0);
}
