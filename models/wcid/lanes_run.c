/* One interval for all lanes. A choice that differs between lanes is a selection, never a branch.
 */
#include "wcid/rows.h"

/* One instruction, in one block. */
struct turn {
    const struct machine *machine;
    struct pipeline_layout layout;
    struct row *block, *times;
    uint32_t position;
    const struct row *const *outcomes; /* by enum outcome_part; NULL for zeros */
};

static int64_t sooner(int64_t one, int64_t other)
{
    return one < other ? one : other;
}

/* `time` where an outcome is not 0, and else 0. */
static int64_t only_if(int64_t outcome, int64_t time)
{
    return time & -(int64_t)(outcome != 0);
}

/* Passes an instruction through a stage, not before `time`, which becomes the cycle. */
static void pass_all(const struct turn *turn, size_t stage, struct row *restrict time)
{
    struct row *restrict const ticks = turn->block + stage;
    const int64_t width = turn->machine->width;
    FOR_LANES (i)
        time->at[i] = pass(&ticks->at[i], time->at[i], width);
}

/* The next fetch comes at least `cycles` after `time`, where `outcome` is NULL or not 0. */
static void hold_fetch(const struct turn *turn, const struct row *restrict time, int64_t cycles,
                       const struct row *restrict outcome)
{
    struct row *restrict const fetch = turn->block + ROW_FETCH;
    const int64_t delay = cycles * CYCLE;
    if (outcome == NULL)
        FOR_LANES (i)
            fetch->at[i] = later(fetch->at[i], time->at[i] + delay);
    else
        FOR_LANES (i)
            fetch->at[i] = later(fetch->at[i], only_if(outcome->at[i], time->at[i] + delay));
}

/* An assignment would move it in pieces that are smaller than the vectors. */
static void copy(struct row *restrict to, const struct row *restrict from)
{
    FOR_LANES (i)
        to->at[i] = from->at[i];
}

static void raise_to(struct row *restrict row, const struct row *restrict floor)
{
    FOR_LANES (i)
        row->at[i] = later(row->at[i], floor->at[i]);
}

static void add(struct row *row, int64_t cycles)
{
    const int64_t ticks = cycles * CYCLE;
    FOR_LANES (i)
        row->at[i] += ticks;
}

static struct row *in_queue(const struct turn *turn, uint32_t age)
{
    return &turn->times[(turn->position - age) & turn->layout.queue_mask];
}

static struct row *in_window(const struct turn *turn, size_t ring, uint32_t age)
{
    return &turn->times[ring + ((turn->position - age) & turn->layout.window_mask)];
}

static void fetch(const struct turn *turn, struct row *restrict time)
{
    const struct row *restrict const stall = turn->outcomes[OUTCOME_FETCH];
    copy(time, in_queue(turn, turn->machine->fetch_queue));
    if (stall != NULL) {
        raise_to(time, turn->block + ROW_FETCH);
        FOR_LANES (i)
            time->at[i] = cycle_of(time->at[i]) + stall->at[i];
    }
    pass_all(turn, ROW_FETCH, time);
}

/* Turns `time` from the cycle of the fetch into the first in which the instruction can start. */
static void issue(const struct turn *turn, struct row *restrict time)
{
    add(time, 1);
    raise_to(time, in_window(turn, turn->layout.committed, turn->machine->window));
    pass_all(turn, ROW_ISSUE, time);
    copy(in_queue(turn, 0), time);
    add(time, 1);
}

/* Turns `time` from when the data are asked for into when they are there. A miss replaces the place
 * that is free first, and one step of a bubble sort restores their order. */
static void access_data(const struct turn *turn, struct row *restrict time)
{
    const struct row *restrict const miss = turn->outcomes[OUTCOME_DATA];
    if (miss == NULL) {
        add(time, turn->machine->l1_latency);
        return;
    }
    const int64_t latency = turn->machine->l1_latency * (int64_t)CYCLE;
    struct row *restrict const places = turn->times + turn->layout.places;
    struct row carried;
    FOR_LANES (i) {
        const int64_t place = places->at[i];
        const int64_t end = later(time->at[i], only_if(miss->at[i], place)) + latency + miss->at[i];
        time->at[i] = end;
        carried.at[i] = later(place, only_if(miss->at[i], end));
    }
    const size_t last = turn->machine->misses - 1;
    for (size_t place = 0; place < last; place++)
        FOR_LANES (i) {
            const int64_t next = places[place + 1].at[i];
            places[place].at[i] = sooner(carried.at[i], next);
            carried.at[i] = later(carried.at[i], next);
        }
    copy(&places[last], &carried);
}

static void await(const struct turn *turn, const struct operation *operation, enum role role,
                  struct row *time)
{
    const size_t ring = role == ROLE_BLOCK ? turn->layout.arrivals : turn->layout.results;
    for (uint32_t i = 0; i < operation->need_count; i++)
        if (need_role(operation->needs[i]) == role)
            raise_to(time, in_window(turn, ring, need_distance(operation->needs[i])));
}

/* Turns `time` from when a decoded instruction can start into when its result is ready. */
static void operate(const struct turn *turn, const struct operation *operation, bool uses_data,
                    struct row *restrict time)
{
    const struct row *const miss = turn->outcomes[OUTCOME_DATA];
    struct row arrival;
    FOR_LANES (i)
        arrival.at[i] = 0;
    await(turn, operation, ROLE_ADDRESS, time);
    if (uses_data) {
        await(turn, operation, ROLE_BLOCK, &arrival);
        access_data(turn, time);
        raise_to(time, &arrival);
        if (miss != NULL)
            FOR_LANES (i)
                arrival.at[i] = later(arrival.at[i], only_if(miss->at[i], time->at[i]));
    }
    await(turn, operation, ROLE_VALUE, time);
    add(time, arithmetic_cycles(turn->machine, operation, uses_data));
    copy(in_window(turn, turn->layout.arrivals, 0), &arrival);
    copy(in_window(turn, turn->layout.results, 0), time);
}

static void run_instruction(const struct turn *turn, const struct program *program)
{
    const struct machine *const machine = turn->machine;
    const struct instruction *const instruction = &program->instructions[turn->position];
    const struct operation *const operation =
        machine->decodes ? &program->operations[turn->position] : NULL;
    const struct row *const miss = turn->outcomes[OUTCOME_DATA];
    const struct row *const mispredicted = turn->outcomes[OUTCOME_MISPREDICTED];
    struct row time;
    fetch(turn, &time);
    if (instruction->jumps)
        hold_fetch(turn, &time, 1, NULL);
    issue(turn, &time);
    if (operation != NULL)
        operate(turn, operation, has_data(instruction), &time);
    else if (has_data(instruction))
        access_data(turn, &time);
    else
        add(&time, 1);
    if (mispredicted != NULL)
        hold_fetch(turn, &time, machine->branch_penalty, mispredicted);
    pass_all(turn, ROW_COMMIT, &time);
    copy(in_window(turn, turn->layout.committed, 0), &time);
    if (operation != NULL && drains(operation, miss != NULL))
        hold_fetch(turn, &time, 0, drains(operation, false) ? NULL : miss);
}

/* The outcomes of an interval, in ticks. Only the fields that are not 0 for all threads have rows.
 */
struct outcome_rows {
    struct row rows[INTERVAL][OUTCOME_PARTS];
    const struct row *present[INTERVAL][OUTCOME_PARTS];
    struct field fields[INTERVAL * OUTCOME_PARTS];
    uint32_t field_count;
};

static void add_field(struct outcome_rows *outcomes, struct field field)
{
    const struct row **const present = &outcomes->present[field.instruction][field.part];
    if (*present == NULL)
        outcomes->fields[outcomes->field_count++] = field;
    *present = &outcomes->rows[field.instruction][field.part];
}

static void find_fields(struct outcome_rows *outcomes, const struct changes *changes)
{
    outcomes->field_count = 0;
    for (int slot = 0; slot < INTERVAL; slot++)
        for (int part = 0; part < OUTCOME_PARTS; part++) {
            outcomes->present[slot][part] = NULL;
            if (changes->outcomes[slot].parts[part] != 0)
                add_field(outcomes, (struct field){(uint16_t)slot, (uint16_t)part});
        }
    for (uint32_t i = 0; i < changes->count; i++)
        add_field(outcomes, changes->items[i].field);
}

static void fill_rows(struct outcome_rows *restrict outcomes, const struct changes *changes,
                      const int64_t *restrict threads)
{
    for (uint32_t index = 0; index < outcomes->field_count; index++) {
        const struct field field = outcomes->fields[index];
        const int64_t oldest =
            (int64_t)CYCLE * changes->outcomes[field.instruction].parts[field.part];
        FOR_LANES (i)
            outcomes->rows[field.instruction][field.part].at[i] = oldest;
    }
    for (uint32_t index = 0; index < changes->count; index++) {
        const struct change change = changes->items[index];
        struct row *const row = &outcomes->rows[change.field.instruction][change.field.part];
        const int64_t first = change.thread, amount = (int64_t)CYCLE * change.amount;
        FOR_LANES (i)
            row->at[i] += threads[i] >= first ? amount : 0;
    }
}

VECTORISED static void run_blocks(const struct lanes *lanes, const struct program *program,
                                  uint32_t count, const struct changes *changes)
{
    struct outcome_rows outcomes;
    find_fields(&outcomes, changes);
    const struct machine machine = *lanes->machine;
    struct turn turn = {.machine = &machine, .layout = lanes->layout};
    for (uint32_t first = 0; first < lanes->count; first += LANES) {
        fill_rows(&outcomes, changes, lanes->threads + first);
        turn.block = block_of(lanes, first);
        turn.times = turn.block + ROW_TIMES;
        for (uint32_t slot = 0; slot < count; slot++) {
            turn.position = lanes->position + slot;
            turn.outcomes = outcomes.present[slot];
            run_instruction(&turn, program);
        }
    }
}

void lanes_run(struct lanes *lanes, const struct program *program, uint32_t count,
               struct changes *changes, uint32_t born)
{
    if (born > 0) {
        /* Most changes begin at threads that are yet to get a lane. */
        changes_seek(changes, born - 1);
        const uint32_t relevant = changes->applied;
        changes_seek(changes, 0);
        struct changes older = *changes;
        older.count = relevant;
        run_blocks(lanes, program, count, &older);
    }
    lanes->position += count;
}
