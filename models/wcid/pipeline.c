#include "wcid/pipeline.h"

#include <string.h>

static uint32_t ring_size(uint32_t entries)
{
    uint32_t size = 1;
    while (size < entries)
        size *= 2;
    return size;
}

struct pipeline_layout pipeline_layout(const struct machine *machine)
{
    const uint32_t queue = ring_size(machine->fetch_queue), window = ring_size(machine->window);
    const size_t results = (size_t)queue + window + machine->misses;
    return (struct pipeline_layout){.committed = queue,
                                    .places = (size_t)queue + window,
                                    .results = results,
                                    .arrivals = results + window,
                                    .count = results + (machine->decodes ? 2 * window : 0),
                                    .queue_mask = queue - 1,
                                    .window_mask = window - 1};
}

size_t pipeline_size(const struct machine *machine)
{
    return sizeof(struct pipeline) + pipeline_layout(machine).count * sizeof(int64_t);
}

void pipeline_reset(struct pipeline *pipeline, const struct machine *machine)
{
    *pipeline = (struct pipeline){.machine = machine, .layout = pipeline_layout(machine)};
    memset(pipeline->times, 0, pipeline->layout.count * sizeof *pipeline->times);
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

/* When the data of an instruction are there, if it asks for them at `start`. */
static inline int64_t access_data(const struct machine *machine, int64_t *places, int64_t start,
                                  int32_t miss_cycles)
{
    const int64_t duration = ((int64_t)machine->l1_latency + miss_cycles) * CYCLE;
    return miss_cycles == 0 ? start + duration
                            : wait_for_miss(places, machine->misses, start, duration);
}

/* Executes a decoded instruction, not before `start`. Returns when its result is ready. */
static inline int64_t operate(struct pipeline *pipeline, struct pipeline_layout layout,
                              uint32_t position, const struct operation *operation, bool uses_data,
                              int32_t miss_cycles, int64_t start)
{
    const struct machine *const machine = pipeline->machine;
    int64_t *const results = pipeline->times + layout.results;
    int64_t *const arrivals = pipeline->times + layout.arrivals;
    int64_t operands = 0, arrival = 0;
    for (uint32_t i = 0; i < operation->need_count; i++) {
        const uint16_t need = operation->needs[i];
        const uint32_t place = (position - need_distance(need)) & layout.window_mask;
        if (need_role(need) == ROLE_ADDRESS)
            start = later(start, results[place]);
        else if (need_role(need) == ROLE_VALUE)
            operands = later(operands, results[place]);
        else
            arrival = later(arrival, arrivals[place]);
    }
    if (uses_data) {
        start = later(arrival,
                      access_data(machine, pipeline->times + layout.places, start, miss_cycles));
        arrival = miss_cycles != 0 ? start : arrival;
    }
    const int64_t cycles = arithmetic_cycles(machine, operation, uses_data);
    arrivals[position & layout.window_mask] = arrival;
    return results[position & layout.window_mask] = later(start, operands) + cycles * CYCLE;
}

/* It is compiled twice, for the two values of `decodes`. */
__attribute__((always_inline)) static inline void run(struct pipeline *pipeline,
                                                      const struct program *program, uint32_t first,
                                                      const struct outcome *outcomes,
                                                      uint32_t count, bool decodes)
{
    const struct machine *const machine = pipeline->machine;
    const struct pipeline_layout layout = pipeline->layout;
    int64_t *const issued = pipeline->times, *const committed = issued + layout.committed;
    const int64_t width = machine->width;
    int64_t fetch = pipeline->fetch, issue = pipeline->issue, commit = pipeline->commit;

    for (uint32_t i = 0; i < count; i++) {
        const uint32_t position = first + i;
        const int32_t *const outcome = outcomes[i].parts;

        fetch = later(fetch, issued[(position - machine->fetch_queue) & layout.queue_mask]);
        if (outcome[OUTCOME_FETCH] != 0)
            fetch = cycle_of(fetch) + (int64_t)outcome[OUTCOME_FETCH] * CYCLE;
        const int64_t fetched = pass(&fetch, fetch, width);

        const int64_t room = committed[(position - machine->window) & layout.window_mask];
        const int64_t entered = pass(&issue, later(fetched + CYCLE, room), width);
        issued[position & layout.queue_mask] = entered;

        const bool uses_data = has_data(&program->instructions[position]);
        const int64_t start = entered + CYCLE;
        int64_t done = start + CYCLE;
        if (decodes)
            done = operate(pipeline, layout, position, &program->operations[position], uses_data,
                           outcome[OUTCOME_DATA], start);
        else if (uses_data)
            done = access_data(machine, issued + layout.places, start, outcome[OUTCOME_DATA]);
        const int64_t left = pass(&commit, done, width);
        committed[position & layout.window_mask] = left;

        fetch = program->instructions[position].jumps ? fetched + CYCLE : fetch;
        if (outcome[OUTCOME_MISPREDICTED] != 0)
            fetch = done + (int64_t)machine->branch_penalty * CYCLE;
        if (decodes && drains(&program->operations[position], outcome[OUTCOME_DATA] != 0))
            fetch = later(fetch, left);
    }
    pipeline->fetch = fetch;
    pipeline->issue = issue;
    pipeline->commit = commit;
}

void pipeline_run(struct pipeline *pipeline, const struct program *program, uint32_t first,
                  const struct outcome *outcomes, uint32_t count)
{
    if (pipeline->machine->decodes)
        run(pipeline, program, first, outcomes, count, true);
    else
        run(pipeline, program, first, outcomes, count, false);
}
