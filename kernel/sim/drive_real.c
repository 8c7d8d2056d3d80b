/* Stepping a real rank: all that needs the wall clock. */
#include "base/system.h"
#include "sim/sim.h"

/* A step should be long beside the cost of listening and flushing, and short beside the time for
 * which a peer can keep busy on the last bound. A rank without peers only has to stay responsive.
 */
static const double STEP_SECONDS = 9e-6, LONE_STEP_SECONDS = 200e-6;
enum { LARGEST_BUDGET = 4096 };

/* A rank joins the backstop when it has waited this long, and at least this often. */
static const double PATIENCE_SECONDS = 10e-6, CENSUS_SECONDS = 200e-6;

/* `seconds` is how long a full budget of events has just taken. */
static void adapt_budget(pdes_sim *sim, double seconds)
{
    const double goal = sim->ranks->link_map.count > 0 ? STEP_SECONDS : LONE_STEP_SECONDS;
    if (seconds > 64 * goal)
        sim->budget = 1 + sim->budget / 16;
    else if (seconds > 2 * goal)
        sim->budget -= (sim->budget + 2) / 4;
    else if (seconds < goal && sim->budget < LARGEST_BUDGET)
        sim->budget += 1 + sim->budget / 4;
}

void pd_drive_real(pdes_sim *sim)
{
    struct rank *const rank = sim->ranks;
    struct waiter waiter = {.crowded = pd_team_is_crowded(sim->team)};
    const bool observed = sim->plan.options.explain || is_tracing(rank);
    double before = pd_wall_seconds();
    double worked = before; /* when the last step that did work ended */
    double needed = before; /* the same, or that of a reduction, which waits for every rank */
    double urged = before;
    struct wait wait = {.cause = WAIT_FINISHED};
    rank->clock_origin = sim->origin;

    while (rank->phase != PHASE_PAUSED) {
        const struct step step = pd_rank_step(rank, sim->budget);
        const double now = pd_wall_seconds();
        if (step.worked || rank->phase == PHASE_PAUSED) {
            if (before > worked)
                pd_record_wait(rank, &wait, worked, before);
            if (step.events == sim->budget)
                adapt_budget(sim, step.seconds);
            worked = now;
        } else if (observed && before == worked) {
            wait = pd_classify_wait(rank);
        }

        if (now - urged > CENSUS_SECONDS) {
            urged = now;
            rank->backstop.urged = true;
            pd_watch(sim, now);
        }
        if (now - worked > PATIENCE_SECONDS && !rank->backstop.contributed)
            rank->backstop.urged = true;
        const bool idle = !step.worked && !step.counted && sim->team != NULL;
        needed = idle ? needed : now;
        before = idle ? pd_relax(&waiter, needed, now) : now;
    }
}
