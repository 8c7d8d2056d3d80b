/* Stepping a real rank: all that needs the wall clock. */
#include "base/system.h"
#include "sim/sim.h"

/* A step should be long beside the cost of telling the peers, and short beside the time for which
 * they can keep busy on the last bound. A rank without peers only has to stay responsive. */
static const double SHORTEST_STEP = 9e-6, LONGEST_STEP = 1e-3, LONE_STEP = 200e-6;
enum { FLUSHES_PER_STEP = 40, LARGEST_BUDGET = 1 << 16 };

/* A rank joins the backstop when it has waited for a step's length, and after so many steps. */
enum { STEPS_PER_CENSUS = 22 };
static const double WATCH_SECONDS = 200e-6;

/* Someone may be watching the log of a slow run. */
static const double NOTE_SECONDS = 0.5;

static double step_length(const struct rank *rank)
{
    return fmin(fmax(FLUSHES_PER_STEP * rank->flush_seconds, SHORTEST_STEP), LONGEST_STEP);
}

/* For a step that could have run more. */
static void adapt_budget(pdes_sim *sim, const struct step *step)
{
    const struct rank *const rank = sim->ranks;
    const double goal = rank->link_map.count > 0 ? step_length(rank) : LONE_STEP;
    if (step->seconds > 16 * goal)
        sim->budget = 1 + (uint32_t)(step->events * goal / step->seconds);
    else if (step->seconds > 2 * goal)
        sim->budget -= (sim->budget + 2) / 4;
    else if (step->seconds < goal && step->events >= sim->budget && sim->budget < LARGEST_BUDGET)
        sim->budget += 1 + sim->budget / 4;
}

void pd_drive_real(pdes_sim *sim)
{
    struct rank *const rank = sim->ranks;
    struct waiter *const waiter = &sim->waiter;
    waiter->crowded = pd_team_is_crowded(sim->team);
    waiter->napped = 0;
    const bool observed = sim->plan.options.explain || is_tracing(rank);
    double before = pd_wall_seconds();
    double worked = before;  /* when the last step that did work ended */
    double counted = before; /* and the last reduction, which waits for every rank */
    double urged = before;
    double watched = before;
    const double notes_due = before + NOTE_SECONDS;
    double length = step_length(rank);
    struct wait wait = {.cause = WAIT_FINISHED};
    rank->clock_origin = sim->origin;
    const struct usage began = {before, sim->balancer != NULL ? pd_processor_seconds() : 0};

    while (rank->phase != PHASE_PAUSED) {
        const struct step step = pd_rank_step(rank, sim->budget);
        const double now = pd_wall_seconds();
        if (step.worked || rank->phase == PHASE_PAUSED) {
            if (before > worked)
                pd_record_wait(rank, &wait, worked, before);
            if (step.seconds > 0)
                adapt_budget(sim, &step);
            worked = now;
        } else if (observed && before == worked) {
            wait = pd_classify_wait(rank);
        }
        counted = step.counted ? now : counted;
        if (now - before > sim->longest_step)
            sim->longest_step = now - before;

        if (now - watched > WATCH_SECONDS) {
            watched = now;
            length = step_length(rank);
            pd_watch(sim, now);
            pd_watch_for_silence(sim, now - counted);
            if (now > notes_due && rank->journal.notes.size > 0)
                pd_ask_for_pause(rank, 0);
        }
        if (now - urged > STEPS_PER_CENSUS * length) {
            urged = now;
            rank->backstop.urged = true;
        }
        if (now - worked > length && !rank->backstop.contributed)
            rank->backstop.urged = true;
        const bool idle = !step.worked && !step.counted && sim->team != NULL;
        before = idle ? pd_relax(waiter, worked > counted ? worked : counted, now) : now;
    }
    if (sim->balancer != NULL) {
        sim->usage.awake += before - began.awake - waiter->napped;
        sim->usage.running += pd_processor_seconds() - began.running;
    }
}
