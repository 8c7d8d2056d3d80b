#include "wcid/pipeline.h"

#include <string.h>

#include "wcid/times.h"

static uint32_t ring_size(uint32_t entries)
{
    uint32_t size = 1;
    while (size < entries)
        size *= 2;
    return size;
}

static size_t count_times(const struct machine *machine)
{
    return (size_t)ring_size(machine->fetch_queue) + machine->misses +
           (size_t)ring_size(machine->window) * (machine->decodes ? 3 : 1);
}

size_t pipeline_size(const struct machine *machine)
{
    return sizeof(struct pipeline) + count_times(machine) * sizeof(int64_t);
}

void pipeline_reset(struct pipeline *pipeline, const struct machine *machine)
{
    memset(pipeline, 0, pipeline_size(machine));
    pipeline->machine = machine;
    pipeline->queue_mask = ring_size(machine->fetch_queue) - 1;
    pipeline->window_mask = ring_size(machine->window) - 1;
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

/* When the data of an instruction are there, if it asks for them at `start`. */
static inline int64_t access_data(const struct machine *machine, int64_t *places, int64_t start,
                                  int32_t miss_cycles)
{
    const int64_t duration = ((int64_t)machine->l1_latency + miss_cycles) * CYCLE;
    return miss_cycles == 0 ? start + duration
                            : wait_for_miss(places, machine->misses, start, duration);
}

/* Executes a decoded instruction, not before `start`. Returns when its result is ready. */
static inline int64_t operate(struct pipeline *pipeline, struct layout layout, uint32_t position,
                              const struct operation *operation, bool uses_data,
                              int32_t miss_cycles, int64_t start)
{
    const struct machine *const machine = pipeline->machine;
    int64_t *const results = pipeline->times + layout.results;
    int64_t *const arrivals = pipeline->times + layout.arrivals;
    int64_t operands = 0, arrival = 0;
    for (uint32_t i = 0; i < operation->need_count; i++) {
        const uint16_t need = operation->needs[i];
        const uint32_t place = (position - need_distance(need)) & pipeline->window_mask;
        if (need_role(need) == ROLE_ADDRESS)
            start = later(start, results[place]);
        else if (need_role(need) == ROLE_VALUE)
            operands = later(operands, results[place]);
        else
            arrival = later(arrival, arrivals[place]);
    }
    int64_t cycles = machine->latencies[operation->kind];
    if (uses_data) {
        start = later(arrival,
                      access_data(machine, pipeline->times + layout.places, start, miss_cycles));
        arrival = miss_cycles != 0 ? start : arrival;
        cycles = operation->kind <= KIND_MOVE ? 0 : cycles;
    }
    arrivals[position & pipeline->window_mask] = arrival;
    return results[position & pipeline->window_mask] = later(start, operands) + cycles * CYCLE;
}

/* Whether the next fetch waits for this commit. Unknown code may need any earlier result, and any
 * later instruction may need what it loads. */
static bool drains(const struct operation *operation, int32_t miss_cycles)
{
    return operation[0].kind == KIND_UNKNOWN ? miss_cycles != 0 : operation[1].kind == KIND_UNKNOWN;
}

/* It is compiled twice, for the two values of `decodes`. */
__attribute__((always_inline)) static inline void run(struct pipeline *pipeline,
                                                      const struct instruction *instructions,
                                                      const struct operation *operations,
                                                      const struct outcome *outcomes,
                                                      uint32_t count, bool decodes)
{
    const struct machine *const machine = pipeline->machine;
    const struct layout layout = layout_of(pipeline);
    int64_t *const issued = pipeline->times, *const committed = issued + layout.committed;
    const uint8_t last_place = (uint8_t)(machine->width - 1);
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

        const bool uses_data = has_data(&instructions[i]);
        const int64_t start = entered + CYCLE;
        int64_t done = start + CYCLE;
        if (decodes)
            done = operate(pipeline, layout, position, &operations[i], uses_data,
                           outcome[OUTCOME_DATA], start);
        else if (uses_data)
            done = access_data(machine, issued + layout.places, start, outcome[OUTCOME_DATA]);
        const int64_t left = pass(&commit, done, last_place);
        committed[position & pipeline->window_mask] = left;

        fetch = instructions[i].jumps ? fetched + CYCLE : fetch;
        if (outcome[OUTCOME_MISPREDICTED] != 0)
            fetch = done + (int64_t)machine->branch_penalty * CYCLE;
        if (decodes && drains(&operations[i], outcome[OUTCOME_DATA]))
            fetch = later(fetch, left);
    }
    pipeline->position += count;
    pipeline->fetch = fetch;
    pipeline->issue = issue;
    pipeline->commit = commit;
}

void pipeline_run(struct pipeline *pipeline, const struct program *program, uint32_t first,
                  const struct outcome *outcomes, uint32_t count)
{
    const struct instruction *const instructions = &program->instructions[first];
    if (pipeline->machine->decodes)
        run(pipeline, instructions, &program->operations[first], outcomes, count, true);
    else
        run(pipeline, instructions, NULL, outcomes, count, false);
}
