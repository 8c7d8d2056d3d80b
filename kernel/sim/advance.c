/* pdes_sim_run(): one stretch of a simulation. */
#include <inttypes.h>

#include "base/system.h"
#include "sim/sim.h"

static bool check_until(pdes_sim *sim, double until)
{
    double first = until;
    pdes_world_broadcast(sim->world, &first, sizeof first);
    if (!(until >= sim->summary.time))
        pd_fail(&sim->failure, PDES_INVALID, "cannot run until %s: the simulation is at time %s",
                pd_number(until).text, pd_number(sim->summary.time).text);
    else if (until != first)
        pd_fail(&sim->failure, PDES_MISMATCH,
                "rank %" PRIu32 " was told to run until %s, and rank 0 until %s",
                pdes_world_rank(sim->world), pd_number(until).text, pd_number(first).text);
    return pd_world_agree(sim->world, &sim->failure);
}

static void run_hosted(pdes_sim *sim, double until)
{
    pd_team_bind(sim->team, true);
    for (uint32_t i = 0; i < sim->hosted; i++) {
        if (!sim->started)
            pd_rank_start(&sim->ranks[i]);
        pd_rank_resume(&sim->ranks[i], until);
    }
    sim->origin = pd_wall_seconds() - sim->seconds;
    if (is_virtual(sim))
        pd_drive_virtual(sim);
    else
        pd_drive_real(sim);
    sim->seconds = pd_wall_seconds() - sim->origin;
    pd_team_bind(sim->team, false);

    for (uint32_t i = 0; i < sim->hosted && !has_failed(&sim->failure); i++)
        if (has_failed(&sim->ranks[i].failure))
            sim->failure = sim->ranks[i].failure;
}

pdes_status pdes_sim_run(pdes_sim *sim, double until)
{
    if (sim == NULL)
        return PDES_NO_MEMORY;
    if (has_failed(&sim->failure) || !check_until(sim, until))
        return sim->failure.status;
    if (sim->hosted > 0)
        run_hosted(sim, until);
    sim->started = true;

    /* Spare ranks sleep here. */
    const bool succeeded = pd_world_agree(sim->world, &sim->failure);
    pd_summarise(sim);
    sim->summary.time = succeeded && until < INFINITY
                            ? until
                            : fmax(sim->summary.time, sim->summary.last_event_time);
    return sim->failure.status;
}

const char *pdes_sim_error(const pdes_sim *sim)
{
    return sim != NULL ? sim->failure.message : "out of memory";
}
