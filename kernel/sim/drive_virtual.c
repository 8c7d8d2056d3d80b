/* Stepping the ranks of a virtual machine. Nothing here depends on the wall clock, but for when the
 * callbacks are called. */
#include "base/system.h"
#include "sim/sim.h"

enum {
    LARGEST_BUDGET = 256,
    FIRST_WATCH = 64,        /* steps; so that even a short run has one */
    LATENCIES_PER_STEP = 10, /* about what a real rank's steps settle at */
    STEPS_PER_TIMING = 4,    /* at least, for each rank; else a few busy ranks keep all stepping */
    STEPS_PER_CENSUS = 512   /* for each rank */
};

static uint32_t choose_budget(struct virtual_machine *machine)
{
    if (machine->shuffle)
        return 1 + (uint32_t)pdes_random_below(&machine->chance, 4);
    const pdes_machine *const costs = &machine->costs;
    const double event = (costs->event.low + costs->event.high) / 2;
    const double step = LATENCIES_PER_STEP * costs->latency;
    return step >= LARGEST_BUDGET * event ? LARGEST_BUDGET : (uint32_t)fmax(1, step / event);
}

/* A race is timed by reductions, at a cost of one part in this many. */
static double timing_period(const pdes_sim *sim)
{
    enum { NULLS = 200, REDUCTIONS = 4 };
    const pdes_machine *const costs = &sim->machine.costs;
    const double period =
        fmax(NULLS * costs->null.high, REDUCTIONS * costs->latency * log2(sim->hosted));
    return sim->plan.races && sim->plan.most_links <= RACE_MOST_LINKS && period > 0 ? period
                                                                                    : INFINITY;
}

/* Where a real rank would lose its patience. */
static void urge_all(pdes_sim *sim, double time)
{
    for (uint32_t i = 0; i < sim->hosted; i++) {
        struct rank *const rank = &sim->ranks[i];
        if (rank->phase != PHASE_PAUSED && !rank->backstop.contributed) {
            rank->backstop.urged = true;
            pd_virtual_wake(&sim->machine.endpoints[i], time);
        }
    }
}

static void step_rank(pdes_sim *sim, struct appointment appointment)
{
    struct virtual_machine *const machine = &sim->machine;
    struct rank *const rank = &sim->ranks[appointment.rank];
    struct endpoint *const endpoint = &machine->endpoints[appointment.rank];
    if (appointment.time > endpoint->clock) {
        if (sim->plan.options.explain || is_tracing(rank)) {
            const struct wait wait = pd_classify_wait(rank);
            pd_record_wait(rank, &wait, endpoint->clock, appointment.time);
        }
        endpoint->clock = appointment.time;
    }
    endpoint->step_start = endpoint->clock;
    if (machine->shuffle && pdes_random_below(&machine->chance, 8) == 0)
        rank->backstop.urged = true;

    pd_rank_step(rank, choose_budget(machine));

    endpoint->clock += pd_virtual_jitter(machine);
    const double next = rank->passive ? pd_virtual_next_news(endpoint) : endpoint->clock;
    if (rank->phase != PHASE_PAUSED && next < INFINITY)
        pd_virtual_wake(endpoint, next);
}

/* A shuffled run can be paused almost anywhere. */
static bool is_watched(const pdes_sim *sim, uint64_t steps)
{
    return steps == FIRST_WATCH || (sim->machine.shuffle && sim->plan.options.should_pause != NULL);
}

static bool is_time_to_halt(const pdes_sim *sim, double clock)
{
    const bool shuffles =
        sim->plan.shuffles_lps && sim->balancer == NULL && sim->machine.events > sim->next_move;
    return (shuffles || pd_leg_is_overdue(sim, clock)) && sim->halt == INFINITY &&
           sim->ranks->pause > 0;
}

void pd_drive_virtual(pdes_sim *sim)
{
    struct virtual_machine *const machine = &sim->machine;
    for (uint32_t i = 0; i < sim->hosted; i++)
        pd_virtual_wake(&machine->endpoints[i], 0);

    double latest = 0; /* of all clocks */
    const double period = timing_period(sim);
    double urged = machine->endpoints->clock;
    uint64_t urged_steps = 0;
    double watched = pd_wall_seconds();
    uint32_t running = sim->hosted;
    for (uint64_t steps = 1; running > 0; steps++) {
        if (machine->agenda.count == 0)
            urge_all(sim, latest);
        const struct appointment appointment = pd_agenda_take(&machine->agenda);
        step_rank(sim, appointment);
        running -= sim->ranks[appointment.rank].phase == PHASE_PAUSED;
        latest = fmax(latest, machine->endpoints[appointment.rank].clock);

        if (steps % ((uint64_t)STEPS_PER_CENSUS * sim->hosted) == 0 ||
            (appointment.time > urged + period &&
             steps - urged_steps > (uint64_t)STEPS_PER_TIMING * sim->hosted)) {
            urged = appointment.time;
            urged_steps = steps;
            urge_all(sim, urged);
        }
        if (running == sim->hosted && (is_watched(sim, steps) || pd_coarse_seconds() > watched)) {
            watched = pd_wall_seconds();
            pd_watch(sim, watched);
        }
        if (running == sim->hosted && is_time_to_halt(sim, appointment.time)) {
            pd_ask_for_halt(sim->ranks);
            urge_all(sim, appointment.time);
        }
    }
}
