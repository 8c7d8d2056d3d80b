/* A second simulator of the same processor, which shares no logic with the first. It steps cycle by
 * cycle, keeps its tables as histories, and takes an interrupt in the middle of a run. */
#include <string.h>

#include "support/suite.h"
#include "wcid/cases.h"
#include "wcid/processor.h"

enum { LENGTH = 150, HISTORY = 2048, MAX_WAYS = 8, MAX_COUNTERS = 128, L2 = TABLE_COUNT };

struct flight {
    int64_t ready; /* the first cycle in which it may move on */
    int64_t miss_cycles;
    int64_t accessed; /* the cycle in which its own access to data is over */
    bool looked_up, mispredicted, has_place, accessing, executing;
};

struct clocked {
    const struct machine *machine;
    const struct program *program;
    int64_t cycle;
    uint32_t fetched, issued, committed; /* instructions */
    struct flight flights[LENGTH];
    struct {
        uint64_t blocks[HISTORY];
        uint32_t count;
    } histories[TABLE_COUNT + 1];
    int counters[MAX_COUNTERS];
};

/* An LRU set holds a block if fewer others than it has ways were used since. */
static bool holds(const struct clocked *state, int table, uint64_t block)
{
    const struct cache_shape shape =
        table == L2 ? state->machine->l2 : state->machine->tables[table];
    uint64_t others[MAX_WAYS];
    uint32_t count = 0;
    for (uint32_t i = state->histories[table].count; i > 0 && count < shape.ways; i--) {
        const uint64_t used = state->histories[table].blocks[i - 1];
        if (used == block)
            return true;
        bool counts = used % shape.sets == block % shape.sets;
        for (uint32_t other = 0; other < count; other++)
            counts &= others[other] != used;
        if (counts)
            others[count++] = used;
    }
    return false;
}

static bool misses(struct clocked *state, int table, uint64_t block)
{
    const bool held = holds(state, table, block);
    if (state->histories[table].count == HISTORY)
        ck_abort_msg("the history is full");
    state->histories[table].blocks[state->histories[table].count++] = block;
    return !held;
}

static int64_t miss_cycles(struct clocked *state, int tlb, int l1, uint64_t block)
{
    const struct machine *const machine = state->machine;
    const bool translates = machine->tables[tlb].ways > 0;
    int64_t cycles =
        translates && misses(state, tlb, block >> machine->page_shift) ? machine->tlb_latency : 0;
    if (misses(state, l1, block)) {
        cycles += machine->l2.ways > 0 ? machine->l2_latency : 0;
        cycles += misses(state, L2, block) ? machine->memory_latency : 0;
    }
    return cycles;
}

static bool jumps(const struct program *program, uint32_t index)
{
    const struct instruction *const at = &program->instructions[index];
    return index + 1 < program->length && at[1].address != at->address + at->size;
}

/* Where the last jump from `address` before `end` went, or UINT64_MAX. */
static uint64_t last_target(const struct program *program, uint64_t address, uint32_t end)
{
    for (uint32_t i = end; i > 0; i--)
        if (program->instructions[i - 1].address == address && jumps(program, i - 1))
            return program->instructions[i].address;
    return UINT64_MAX;
}

static bool mispredicts(struct clocked *state, uint32_t index)
{
    const struct program *const program = state->program;
    const struct instruction *const at = &program->instructions[index];
    if (last_target(program, at->address, program->length) == UINT64_MAX)
        return false;
    int *const counter = &state->counters[at->address % state->machine->counters];
    const uint64_t guess = *counter >= 2 && holds(state, TABLE_BTB, at->address)
                               ? last_target(program, at->address, index)
                               : at->address + at->size;
    if (jumps(program, index)) {
        *counter += *counter < 3;
        misses(state, TABLE_BTB, at->address);
    } else {
        *counter -= *counter > 0;
    }
    return guess != at[1].address;
}

static void look_up(struct clocked *state, uint32_t index)
{
    const struct program *const program = state->program;
    const struct instruction *const at = &program->instructions[index];
    struct flight *const flight = &state->flights[index];
    *flight = (struct flight){.ready = state->cycle, .looked_up = true};
    for (uint64_t byte = at->address; byte < at->address + at->size; byte++)
        if (byte == at->address || byte % (1U << program->block_bits) == 0)
            flight->ready += miss_cycles(state, TABLE_ITLB, TABLE_L1I, byte >> program->block_bits);
    for (uint32_t i = at->first_block; i < at[1].first_block; i++)
        flight->miss_cycles += miss_cycles(state, TABLE_DTLB, TABLE_L1D, program->blocks[i]);
    flight->mispredicted = mispredicts(state, index);
}

static enum kind kind_at(const struct clocked *state, uint32_t index)
{
    return state->machine->decodes ? state->program->operations[index].kind : KIND_MOVE;
}

/* Unknown code is entered with an empty window, and goes on after a miss with an empty window. */
static bool must_be_alone(const struct clocked *state, uint32_t index)
{
    return index > 0 &&
           (kind_at(state, index - 1) == KIND_UNKNOWN ? state->flights[index - 1].miss_cycles > 0
                                                      : kind_at(state, index) == KIND_UNKNOWN);
}

static void fetch(struct clocked *state)
{
    const struct machine *const machine = state->machine;
    for (uint32_t count = 0; count < machine->width && state->fetched < state->program->length &&
                             state->fetched - state->issued < machine->fetch_queue;
         count++) {
        const uint32_t index = state->fetched;
        const struct flight *const before = &state->flights[index > 0 ? index - 1 : 0];
        if (index > 0 && before->mispredicted &&
            (!before->executing || state->cycle < before->ready + machine->branch_penalty))
            return;
        if (must_be_alone(state, index) && state->committed < index)
            return;
        if (!state->flights[index].looked_up)
            look_up(state, index);
        if (state->flights[index].ready > state->cycle)
            return;
        if (jumps(state->program, state->fetched++))
            return;
    }
}

static void issue(struct clocked *state)
{
    for (uint32_t count = 0; count < state->machine->width && state->issued < state->fetched &&
                             state->issued - state->committed < state->machine->window;
         count++)
        state->issued++;
}

static bool access_is_over(const struct clocked *state, const struct flight *flight)
{
    return flight->accessing && flight->accessed <= state->cycle;
}

static bool needs_are_met(const struct clocked *state, uint32_t index, enum role role)
{
    const uint32_t count =
        state->machine->decodes ? state->program->operations[index].need_count : 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint16_t need = state->program->operations[index].needs[i];
        const uint32_t earlier = index - need_distance(need);
        const struct flight *const flight = &state->flights[earlier];
        if (need_role(need) != role || earlier < state->committed)
            continue;
        if (role == ROLE_BLOCK ? (flight->miss_cycles > 0 && !access_is_over(state, flight)) ||
                                     !needs_are_met(state, earlier, ROLE_BLOCK)
                               : !flight->executing || flight->ready > state->cycle)
            return false;
    }
    return true;
}

static void execute(struct clocked *state)
{
    const struct machine *const machine = state->machine;
    uint32_t waiting = 0;
    for (uint32_t index = state->committed; index < state->issued; index++) {
        const struct instruction *const at = &state->program->instructions[index];
        const bool uses_data = at->first_block < at[1].first_block;
        struct flight *const flight = &state->flights[index];
        flight->has_place |= flight->miss_cycles == 0 || waiting < machine->misses;
        if (!flight->accessing && flight->has_place && needs_are_met(state, index, ROLE_ADDRESS)) {
            flight->accessing = true;
            flight->accessed =
                state->cycle + flight->miss_cycles + (uses_data ? machine->l1_latency : 0);
        }
        waiting += flight->has_place && flight->miss_cycles > 0 && !access_is_over(state, flight);
        if (!flight->executing && access_is_over(state, flight) &&
            needs_are_met(state, index, ROLE_BLOCK) && needs_are_met(state, index, ROLE_VALUE)) {
            const enum kind kind = kind_at(state, index);
            flight->executing = true;
            flight->ready =
                state->cycle + (uses_data && kind <= KIND_MOVE ? 0 : machine->latencies[kind]);
        }
    }
}

static void commit(struct clocked *state, uint32_t end)
{
    for (uint32_t count = 0; count < state->machine->width && state->committed < end; count++) {
        const struct flight *const flight = &state->flights[state->committed];
        state->committed += flight->executing && flight->ready <= state->cycle;
    }
}

/* Later stages go first, so an instruction passes one in a cycle. */
static void run_until_committed(struct clocked *state, uint32_t end)
{
    for (; state->committed < end; state->cycle++) {
        execute(state);
        commit(state, end);
        issue(state);
        fetch(state);
    }
}

static int64_t interrupted_cycles(const struct machine *machine, const struct program *program,
                                  uint32_t point)
{
    struct clocked state = {.machine = machine, .program = program};
    run_until_committed(&state, point);
    state.fetched = state.issued = point;
    memset(state.flights, 0, sizeof state.flights);
    memset(state.histories, 0, sizeof state.histories);
    memset(state.counters, 0, sizeof state.counters);
    run_until_committed(&state, program->length);
    return state.cycle;
}

START_TEST(interrupted_runs_take_as_long_as_on_a_clocked_simulator)
{
    for (uint64_t seed = 0; seed < 400; seed++) {
        pdes_random random = pdes_random_seed(seed, 0, 0);
        const struct machine machine = random_machine(&random);
        struct program program = random_program(&random, &machine, LENGTH);
        struct processor *const processor = processor_create(&machine);
        ck_assert_ptr_nonnull(processor);
        void *const threads =
            analyse(&differential_method, &machine, &program, (struct points){1, LENGTH});
        for (uint32_t point = LENGTH; point > 0 && point <= LENGTH; point -= 37) {
            processor_reset(processor);
            const int64_t before = processor_run(processor, &program, 0, point);
            ck_assert_msg(before + differential_method.cycles(threads, point - 1) ==
                              interrupted_cycles(&machine, &program, point),
                          "seed %u, point %u", (unsigned)seed, point);
        }
        differential_method.destroy(threads);
        processor_destroy(processor);
        program_destroy(&program);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, interrupted_runs_take_as_long_as_on_a_clocked_simulator);
}
