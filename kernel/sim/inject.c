/* pdes_sim_inject(): an event from outside the model, between two runs. */
#include <inttypes.h>

#include "base/hash.h"
#include "sim/sim.h"

/* Above every key that has been handled. */
static struct key key_for(const pdes_sim *sim, double time)
{
    const bool follows = sim->summary.events > 0 && time == sim->last_event.time;
    const uint32_t depth = follows ? key_depth(sim->last_event) + 1 : 0;
    return (struct key){fabs(time), make_tie(depth, PDES_NONE), sim->injections};
}

static bool check(pdes_sim *sim, pdes_lp_id to, double time, const void *data, size_t size)
{
    struct failure *const failure = &sim->failure;
    const pdes_model *const model = sim->plan.model;
    if (to >= model->lp_count)
        return pd_fail(failure, PDES_INVALID,
                       "cannot inject an event for LP %" PRIu32 ": the model has %" PRIu32 " LPs",
                       to, model->lp_count);
    if (!isfinite(time))
        return pd_fail(failure, PDES_INVALID,
                       "cannot inject an event for %s at a time that is not finite",
                       pd_lp_name(model, to).text);
    if (time < sim->summary.time)
        return pd_fail(failure, PDES_INVALID,
                       "cannot inject an event for %s at time %s: the simulation is at time %s",
                       pd_lp_name(model, to).text, pd_number(time).text,
                       pd_number(sim->summary.time).text);
    if (size > PDES_MAX_PAYLOAD)
        return pd_fail(failure, PDES_INVALID,
                       "cannot inject a payload of %zu bytes, above the limit of %zu: split it",
                       size, PDES_MAX_PAYLOAD);
    if (size > 0 && data == NULL)
        return pd_fail(failure, PDES_INVALID,
                       "cannot inject a payload of %zu bytes from a null pointer", size);
    return key_depth(key_for(sim, time)) <= sim->plan.depth_limit ||
           pd_fail(failure, PDES_ENDLESS_LOOP,
                   "an event injected for %s at time %s would follow a chain of %" PRIu32
                   " at that time: inject it later, or raise pdes_model_set_depth_limit()",
                   pd_lp_name(model, to).text, pd_number(time).text, sim->plan.depth_limit);
}

static void post(pdes_sim *sim, pdes_lp_id to, struct key key, uint32_t kind, const void *data,
                 size_t size)
{
    struct rank *const rank = hosted(hosts_of(sim), placement_owner(&sim->plan.placement, to));
    if (rank == NULL)
        return;
    pd_post_from_outside(rank, to, key, kind, data, size);
    if (has_failed(&rank->failure))
        sim->failure = rank->failure;
}

pdes_status pdes_sim_inject(pdes_sim *sim, pdes_lp_id to, double time, uint32_t kind,
                            const void *data, size_t size)
{
    if (!pd_ensure_started(sim))
        return status_of(sim);
    const struct key key = key_for(sim, time);
    if (check(sim, to, time, data, size))
        post(sim, to, key, kind, data, size);

    const uint64_t hash =
        hash_add(hash_add(hash_add(hash_add(1, to), time_bits(key.time)), kind), size);
    if (!pd_is_same_everywhere(sim->world, (double)(hash >> 11), &sim->failure,
                               "injects another event"))
        return sim->failure.status;
    sim->injections++;
    sim->earliest_injected = key_min(sim->earliest_injected, key);
    sim->summary.pending++;
    return PDES_OK;
}
