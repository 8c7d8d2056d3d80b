#include "multiprocessor/source.h"

enum { CHANCE_STREAM = 2 };

bool source_open(struct source *source, const struct machine *machine, uint32_t processor)
{
    *source = (struct source){.mode = (enum mode)machine->parameters->mode};
    if (source->mode != MODE_TRACE) {
        source->random = pdes_random_seed(machine->workload.seed, processor, CHANCE_STREAM);
        source->habits = &machine->habits[processor % machine->habit_count];
        source->odds = source->habits->phases;
        source->steps_left =
            source->mode == MODE_HYBRID ? source->habits->phase_steps : source->habits->steps;
    }
    return source->mode == MODE_PROBABILISTIC ||
           cursor_open(&source->cursor, &machine->workload, processor);
}

void source_close(struct source *source)
{
    cursor_close(&source->cursor);
}

static bool happens(struct source *source, double probability)
{
    return pdes_random_unit(&source->random) < probability;
}

static void leave_to_chance(struct source *source, struct step *step)
{
    step->by_chance = true;
    step->kind = happens(source, source->odds->read) ? STEP_READ : STEP_WRITE;
    step->hits = happens(source, source->odds->hit);
    step->dirty_victim = !step->hits && happens(source, source->odds->dirty);
}

static void make_hybrid(struct source *source, struct step *step)
{
    if (!step_touches_block(step))
        return;
    const struct habits *const habits = source->habits;
    if (source->steps_left == 0) {
        source->odds += source->odds + 1 < habits->phases + habits->phase_count;
        source->steps_left = habits->phase_steps;
    }
    source->steps_left--;
    if (step->shared)
        step->dirty_victim = happens(source, source->odds->dirty);
    else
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
        step->shared = happens(source, habits->shared);
        leave_to_chance(source, step);
    }
}

bool source_next(struct source *source, struct step *step)
{
    if (source->mode == MODE_PROBABILISTIC) {
        make_up(source, step);
        return true;
    }
    if (!cursor_next(&source->cursor, step))
        return false;
    if (source->mode == MODE_HYBRID)
        make_hybrid(source, step);
    return true;
}
