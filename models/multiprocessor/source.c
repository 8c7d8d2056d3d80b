#include "multiprocessor/source.h"

enum { CHANCE_STREAM = 2 };

/* Threads that wait for each other keep their steps in every mode. */
bool source_makes_up(const struct machine *machine)
{
    return machine->parameters->mode == MODE_PROBABILISTIC && !machine->workload.scheduled;
}

bool source_resume(struct source *source, uint32_t thread, const struct bookmark *bookmark)
{
    const struct machine *const machine = source->machine;
    const bool begun = bookmark->place.chunk != 0;
    source->thread = thread;
    source->phase = bookmark->phase;
    source->steps_left = bookmark->steps_left;
    if (machine->parameters->mode != MODE_TRACE) {
        source->habits = &machine->habits[thread % machine->habit_count];
        if (!begun)
            source->steps_left =
                source_makes_up(machine) ? source->habits->steps : source->habits->phase_steps;
    }
    if (source_makes_up(machine))
        return true;
    cursor_close(&source->cursor);
    return cursor_open(&source->cursor, &machine->workload, thread) &&
           (!begun || track_seek(&source->cursor.track, &machine->workload.spool, bookmark->place));
}

struct bookmark source_bookmark(const struct source *source)
{
    return (struct bookmark){track_place(&source->cursor.track), source->phase, source->steps_left};
}

bool source_open(struct source *source, const struct machine *machine, uint32_t processor)
{
    source->machine = machine;
    source->random = pdes_random_seed(machine->workload.seed, processor, CHANCE_STREAM);
    source->thread = PDES_NONE;
    return machine->workload.scheduled || source_resume(source, processor, &(struct bookmark){0});
}

void source_close(struct source *source)
{
    cursor_close(&source->cursor);
}

void source_carry_along(pdes_lp *lp, struct source *source, const struct machine *machine)
{
    source->machine = machine;
    PDES_CARRY(lp, source->thread);
    if (pdes_arriving(lp) && source->thread != PDES_NONE &&
        !source_resume(source, source->thread, &(struct bookmark){0}))
        workload_fail_run(lp);
    cursor_carry(lp, &source->cursor);
    PDES_CARRY(lp, source->random);
    PDES_CARRY(lp, source->phase);
    PDES_CARRY(lp, source->steps_left);
    PDES_CARRY(lp, source->cycles_owed);
    PDES_CARRY(lp, source->holding);
}

static bool happens(struct source *source, double probability)
{
    return pdes_random_unit(&source->random) < probability;
}

static const struct odds *odds_of(const struct source *source)
{
    return &source->habits->phases[source->phase];
}

static void leave_to_chance(struct source *source, struct step *step)
{
    step->by_chance = true;
    step->kind = happens(source, odds_of(source)->read) ? STEP_READ : STEP_WRITE;
    step->hits = happens(source, odds_of(source)->hit);
    step->dirty_victim = !step->hits && happens(source, odds_of(source)->dirty);
}

static void make_hybrid(struct source *source, struct step *step)
{
    const struct habits *const habits = source->habits;
    if (source->steps_left == 0) {
        source->phase += source->phase + 1 < habits->phase_count;
        source->steps_left = habits->phase_steps;
    }
    source->steps_left--;
    if (step->shared)
        step->dirty_victim = happens(source, odds_of(source)->dirty);
    else
        leave_to_chance(source, step);
}

static void make_probabilistic(struct source *source, struct step *step)
{
    step->shared = happens(source, source->habits->shared);
    leave_to_chance(source, step);
}

/* As many steps and computing cycles as the program has, the cycles spread evenly. */
static void make_up(struct source *source, struct step *step)
{
    const struct habits *const habits = source->habits;
    if (source->steps_left == 0) {
        *step = (struct step){.kind = STEP_END, .cycles = habits->steps == 0 ? habits->cycles : 0};
        return;
    }
    source->steps_left--;
    *step = (struct step){.cycles = habits->cycles / habits->steps, .by_chance = true};
    source->cycles_owed += habits->cycles % habits->steps;
    if (source->cycles_owed >= habits->steps) {
        source->cycles_owed -= habits->steps;
        step->cycles++;
    }
    if (happens(source, habits->locks)) {
        step->kind = source->holding ? STEP_RELEASE : STEP_HOLD;
        source->holding = !source->holding;
    } else {
        make_probabilistic(source, step);
    }
}

bool source_next(struct source *source, struct step *step)
{
    if (source_makes_up(source->machine)) {
        make_up(source, step);
        return true;
    }
    if (!cursor_next(&source->cursor, step))
        return false;
    if (source->habits == NULL || !step_touches_block(step))
        return true;
    if (source->machine->parameters->mode == MODE_HYBRID)
        make_hybrid(source, step);
    else
        make_probabilistic(source, step);
    return true;
}
