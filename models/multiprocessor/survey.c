#include "multiprocessor/survey.h"

#include <math.h>
#include <stdlib.h>

/* Synthetic processors are all alike, so a few stand for all. */
enum { STEPS_BETWEEN_POLLS = 1 << 16, SYNTHETIC_SAMPLE = 4 };

static bool fail_to_read(struct computation *work)
{
    work->status = workload_explain(work->message);
    return false;
}

/* Shows `visit` every step of a thread. It returns false if memory is short. */
static bool walk(const struct workload *workload, struct computation *work, uint32_t thread,
                 bool (*visit)(const struct step *step, void *context), void *context)
{
    struct cursor cursor;
    struct step step = {0};
    bool good = cursor_open(&cursor, workload, thread) || fail_to_read(work);
    for (uint64_t count = 0; good && step.kind != STEP_END; count++) {
        if (count % STEPS_BETWEEN_POLLS == 0 && computation_interrupted(work))
            good = false;
        else if (!cursor_next(&cursor, &step))
            good = fail_to_read(work);
        else if (!visit(&step, context))
            good = computation_out_of_memory(work);
    }
    cursor_close(&cursor);
    return good;
}

/* ---- Sharing ---- */

/* The blocks of a group that `program` touches, and those that programs before it do. */
struct group {
    uint64_t latest, earlier;
    uint32_t program;
};

struct census {
    struct map groups, shared;
    uint32_t program;
};

static bool note_block(const struct step *step, void *context)
{
    struct census *const census = context;
    if (!step_touches_block(step))
        return true;
    struct group *const group = map_insert(&census->groups, step->target / GROUP_BLOCKS);
    if (group == NULL)
        return false;
    if (group->program != census->program)
        *group = (struct group){0, group->earlier | group->latest, census->program};
    const uint64_t bit = UINT64_C(1) << step->target % GROUP_BLOCKS;
    const bool newly_shared = (bit & group->earlier & ~group->latest) != 0;
    group->latest |= bit;
    if (!newly_shared)
        return true;
    uint64_t *const shared = map_insert(&census->shared, step->target / GROUP_BLOCKS);
    if (shared != NULL)
        *shared |= bit;
    return shared != NULL;
}

bool survey_sharing(struct workload *workload, struct computation *work)
{
    const size_t spaces = workload->separate ? workload->parameters->inputs.count : 1;
    if (workload->program_count <= spaces || workload->all_shared)
        return true;
    struct census census = {map_make(sizeof(struct group)), map_make(sizeof(uint64_t)), 0};
    bool good = true;
    for (; good && census.program < workload->program_count; census.program++)
        good = walk(workload, work, census.program, note_block, &census);
    map_free(&census.groups);
    workload->shared = census.shared;
    workload->any_shared = census.shared.count > 0;
    return good;
}

/* ---- Habits ---- */

/* Of the steps and victims that the mode leaves to chance. */
struct tally {
    uint64_t steps, hits, reads, victims, dirty;
};

struct habit_count {
    /* Here a block that is followed exactly is CACHE_SHARED, whether it is written or not. */
    struct cache cache;
    bool hybrid;
    struct odds given;
    struct habits *habits;
    uint64_t block_steps, shared_steps;
    struct tally phase, all;
};

static double choose(double given, uint64_t part, uint64_t whole, double otherwise)
{
    if (!isnan(given))
        return given;
    return whole > 0 ? (double)part / (double)whole : otherwise;
}

static struct odds odds_of(const struct tally *tally, struct odds given)
{
    return (struct odds){.hit = choose(given.hit, tally->hits, tally->steps, 1),
                         .read = choose(given.read, tally->reads, tally->steps, 1),
                         .dirty = choose(given.dirty, tally->dirty, tally->victims, 0)};
}

static void end_phase(struct habit_count *count)
{
    const struct tally *const phase = &count->phase;
    count->habits->phases[count->habits->phase_count++] = odds_of(phase, count->given);
    count->all.steps += phase->steps;
    count->all.hits += phase->hits;
    count->all.reads += phase->reads;
    count->all.victims += phase->victims;
    count->all.dirty += phase->dirty;
    count->phase = (struct tally){0};
}

static void count_block(struct habit_count *count, const struct step *step)
{
    const uint32_t ways = count->cache.shape.ways;
    cache_line *const set = cache_set_of(&count->cache, step->target);
    const uint32_t way = cache_set_find(set, ways, step->target);
    const bool exact = count->hybrid && step->shared;
    if (!exact) {
        count->phase.steps++;
        count->phase.hits += way < ways;
        count->phase.reads += step->kind != STEP_WRITE;
    }
    /* Chance knows no empty ways, so they count as clean victims. */
    if (way == ways && cache_line_state(set[ways - 1]) != CACHE_SHARED) {
        count->phase.victims++;
        count->phase.dirty += cache_line_state(set[ways - 1]) == CACHE_MODIFIED;
    }
    enum cache_state state = way < ways ? cache_line_state(set[way]) : CACHE_EXCLUSIVE;
    if (exact || step->kind != STEP_READ)
        state = exact ? CACHE_SHARED : CACHE_MODIFIED;
    cache_set_promote(set, way < ways ? way : ways - 1, cache_line_make(step->target, state));
}

static bool count_step(const struct step *step, void *context)
{
    struct habit_count *const count = context;
    struct habits *const habits = count->habits;
    habits->cycles += step->cycles;
    habits->steps += step->kind != STEP_END;
    if (step_touches_block(step)) {
        if (count->block_steps++ == (habits->phase_count + 1) * habits->phase_steps)
            end_phase(count);
        count->shared_steps += step->shared;
        count_block(count, step);
    }
    return true;
}

static bool measure(struct habit_count *count, const struct workload *workload,
                    struct computation *work, uint32_t program)
{
    struct habits *const habits = count->habits;
    const uint64_t phases = count->hybrid ? workload->parameters->phases : 1;
    const uint64_t steps = workload->program_count > 0 ? workload->programs[program].steps
                                                       : workload->parameters->synthetic.references;
    habits->phase_steps = steps / phases + 1;
    habits->phases = calloc(steps / habits->phase_steps + 1, sizeof *habits->phases);
    if (habits->phases == NULL)
        return computation_out_of_memory(work);
    count->block_steps = count->shared_steps = 0;
    if (count->cache.lines != NULL) {
        cache_clear(&count->cache);
        if (!walk(workload, work, program, count_step, count))
            return false;
    }
    end_phase(count);
    habits->shared = choose(NAN, count->shared_steps, count->block_steps, 0);
    habits->locks = choose(NAN, habits->steps - count->block_steps, habits->steps, 0);
    return true;
}

bool survey_habits(struct machine *machine, struct computation *work, struct odds given)
{
    const struct workload *const workload = &machine->workload;
    uint32_t count = workload->program_count;
    if (count == 0)
        count = workload->processors < SYNTHETIC_SAMPLE ? workload->processors : SYNTHETIC_SAMPLE;
    machine->habits = calloc(count, sizeof *machine->habits);
    if (machine->habits == NULL)
        return computation_out_of_memory(work);
    machine->habit_count = count;

    struct habit_count counted = {.hybrid = machine->parameters->mode == MODE_HYBRID,
                                  .given = given};
    const bool needed = !counted.hybrid || isnan(given.hit + given.read + given.dirty);
    bool good =
        !needed || cache_init(&counted.cache, machine->shape) || computation_out_of_memory(work);
    for (uint32_t program = 0; good && program < count; program++) {
        counted.habits = &machine->habits[program];
        good = measure(&counted, workload, work, program);
    }
    cache_free(&counted.cache);
    machine->overall = odds_of(&counted.all, given);
    return good;
}

void survey_free_habits(struct machine *machine)
{
    for (uint32_t i = 0; i < machine->habit_count; i++)
        free(machine->habits[i].phases);
    free(machine->habits);
}
