/* Setting a simulation up and taking it down. Each stage ends with the ranks agreeing on whether it
 * failed, so that none is left alone in the next one's collective calls. */
#include <inttypes.h>
#include <stdlib.h>

#include "sim/cycle.h"
#include "sim/sim.h"
#include "transport/exchange.h"
#include "wiring/wiring.h"

static bool agree(pdes_sim *sim)
{
    return pd_world_agree(sim->world, &sim->failure);
}

static bool count_ranks(pdes_sim *sim)
{
    const uint32_t ranks =
        is_virtual(sim) ? sim->plan.options.virtual_ranks : pdes_world_size(sim->world);
    sim->accounts = calloc(ranks, sizeof *sim->accounts);
    if (sim->accounts == NULL)
        return pd_fail_memory(&sim->failure);
    sim->summary.ranks = ranks;
    const uint32_t lps = sim->plan.model->lp_count;
    sim->homes = ranks <= lps ? ranks : lps + (lps == 0);
    sim->kept = is_virtual(sim) ? sim->homes : pdes_world_rank(sim->world) < sim->homes;
    sim->plan.placement = (struct placement){.lps = lps, .ranks = sim->homes};
    return true;
}

static bool form_team(pdes_sim *sim)
{
    const uint32_t ranks = sim->plan.placement.ranks;
    const unsigned slot = team_slot(ranks);
    if (!is_virtual(sim) && ranks > 1 && (sim->formed >> slot & 1) == 0) {
        sim->teams[slot] = pd_team_create(sim->world, ranks, &sim->plan.options, &sim->failure);
        sim->formed |= (uint64_t)agree(sim) << slot;
    }
    sim->team = sim->teams[slot];
    return !has_failed(&sim->failure);
}

/* Rank 0 alone decides, so the others need no memory for the graph. */
static bool place(pdes_sim *sim)
{
    struct placement *const placement = &sim->plan.placement;
    const bool decides = pdes_world_rank(sim->world) == 0;
    if (decides) {
        uint32_t *const neighbours = sim->team != NULL ? pd_team_neighbours(sim->team) : NULL;
        if (sim->team != NULL && neighbours == NULL)
            pd_fail_memory(&sim->failure);
        else
            pd_place(placement, sim->plan.model, placement->ranks, neighbours, &sim->failure);
        free(neighbours);
    }
    bool has_table = placement->table != NULL;
    pdes_world_broadcast(sim->world, &has_table, sizeof has_table);
    if (has_table && !decides) {
        placement->table = calloc(placement->lps, sizeof *placement->table);
        if (placement->table == NULL)
            pd_fail_memory(&sim->failure);
    }
    if (!agree(sim))
        return false;
    if (has_table)
        pdes_world_broadcast(sim->world, placement->table,
                             placement->lps * sizeof *placement->table);
    if (!pd_begin_balancing(sim))
        pd_fail_memory(&sim->failure);
    return agree(sim);
}

/* Each rank asks the rules about the LPs of the next too. Where those two agree, what any other
 * rank would say has no effect. */
static bool compare_rules(pdes_sim *sim, const struct wiring *wiring)
{
    const uint32_t ranks = sim->plan.placement.ranks;
    const uint32_t own = pdes_world_rank(sim->world);
    uint64_t *const hashes = calloc(pdes_world_size(sim->world), sizeof *hashes);
    if (hashes == NULL)
        pd_fail_memory(&sim->failure);
    if (agree(sim) && hashes != NULL) {
        const uint32_t next = (own + 1) % ranks;
        pd_world_share(sim->world, &wiring->findings->hash, sizeof *hashes, hashes);
        if (own < ranks && pd_wiring_hash(&sim->plan, next) != hashes[next])
            pd_fail(
                &sim->failure, PDES_MISMATCH,
                "a rule gives other channels on rank %" PRIu32 " than on rank %" PRIu32
                "; it may depend on the LP and on its context alone, which must be the same on all",
                own, next);
    }
    free(hashes);
    return agree(sim);
}

/* What no rank can tell from its own links. */
static void settle_plan(pdes_sim *sim)
{
    struct plan *const plan = &sim->plan;
    double greatest[] = {-plan->least_lookahead, plan->most_links};
    if (sim->team != NULL)
        pd_team_greatest(sim->team, greatest, 2);
    plan->least_lookahead = -greatest[0];
    plan->most_links = (uint32_t)greatest[1];
    plan->fold = (sim->homes - 1) / plan->placement.ranks + 1;
    for (uint32_t i = 0; i < sim->hosted; i++) {
        sim->ranks[i].race.by_windows = plan->races && plan->most_links > RACE_MOST_LINKS;
        pd_note_earliest(&sim->ranks[i], 0);
    }
}

static bool add_courses(pdes_sim *sim)
{
    for (uint32_t i = 0; sim->plan.options.explain && !sim->built && i < sim->hosted; i++)
        if ((sim->ranks[i].meter.course = calloc(1, sizeof(struct course))) == NULL)
            return false;
    return true;
}

static bool build_ranks(pdes_sim *sim)
{
    struct plan *const plan = &sim->plan;
    const uint32_t first = pdes_world_rank(sim->world);
    const uint32_t count = is_virtual(sim) ? plan->placement.ranks : first < plan->placement.ranks;
    sim->ranks = sim->kept > 0 ? calloc(sim->kept, sizeof *sim->ranks) : NULL;
    sim->hosted = sim->ranks != NULL ? count : 0;
    struct wiring wiring = {hosts_of(sim), plan, .failure = &sim->failure};

    /* Bound, so that the memory is first touched where it will be used. */
    pd_team_bind(sim->team, true);
    if ((sim->kept > 0 && sim->ranks == NULL) || !pd_ranks_build(wiring.hosts, plan) ||
        !add_courses(sim))
        pd_fail_memory(&sim->failure);
    else
        pd_wiring_survey(&wiring);
    if (plan->model->rules.size > 0 && pdes_world_size(sim->world) > 1 &&
        (sim->built || compare_rules(sim, &wiring)))
        pd_world_exchange(sim->world, wiring.notices, plan->placement.ranks, &sim->failure);
    if (!has_failed(&sim->failure))
        pd_wiring_finish(&wiring);
    pd_wiring_free(&wiring);
    pd_team_bind(sim->team, false);
    if (!agree(sim))
        return false;
    settle_plan(sim);
    pd_buffer_free(&plan->arcs);
    return plan->placement.ranks > CYCLE_MANY_RANKS ||
           pd_gather_arcs(sim, &plan->arcs, &sim->failure);
}

static uint32_t *list_peers(const struct rank *rank)
{
    uint32_t *const peers = calloc(rank->link_map.count + 1, sizeof *peers);
    for (uint32_t i = 0; peers != NULL && i < rank->link_map.count; i++)
        peers[i] = rank->links[i].peer;
    return peers;
}

static bool connect_virtual(pdes_sim *sim)
{
    if (!sim->built &&
        !pd_virtual_init(&sim->machine, sim->hosted, &sim->costs, &sim->plan.options))
        return pd_fail_memory(&sim->failure);
    for (uint32_t i = 0; i < sim->hosted; i++) {
        struct rank *const rank = &sim->ranks[i];
        struct endpoint *const endpoint = &sim->machine.endpoints[i];
        free(endpoint->peers);
        endpoint->peers = list_peers(rank);
        if (endpoint->peers == NULL)
            return pd_fail_memory(&sim->failure);
        endpoint->link_count = rank->link_map.count;
        endpoint->failure = &rank->failure;
        rank->transport = &endpoint->transport;
    }
    return true;
}

static bool connect_real(pdes_sim *sim)
{
    uint32_t *const peers = sim->team != NULL ? list_peers(sim->ranks) : NULL;
    if (sim->team != NULL && peers == NULL)
        pd_fail_memory(&sim->failure);
    if (agree(sim) && sim->team != NULL) {
        sim->cluster = pd_cluster_create(sim->team, peers, sim->ranks->link_map.count);
        if (sim->cluster == NULL)
            pd_fail_memory(&sim->failure);
    }
    free(peers);
    if (sim->hosted > 0)
        sim->ranks->transport = sim->team != NULL ? sim->cluster : pd_solo_init(&sim->solo);
    return agree(sim);
}

bool pd_seat_ranks(pdes_sim *sim)
{
    return form_team(sim) && build_ranks(sim) &&
           (is_virtual(sim) ? connect_virtual(sim) : connect_real(sim));
}

void pd_free_ranks(struct rank *ranks, uint32_t count)
{
    for (uint32_t i = 0; ranks != NULL && i < count; i++)
        pd_rank_free(&ranks[i]);
    free(ranks);
}

pdes_sim *pdes_sim_create(pdes_world *world, const pdes_model *model, const pdes_options *options)
{
    pdes_sim *const sim = calloc(1, sizeof *sim);
    struct failure failure = {.status = sim != NULL ? PDES_OK : PDES_NO_MEMORY};
    if (!pd_world_agree(world, &failure) || sim == NULL) {
        free(sim);
        return NULL;
    }
    sim->world = world;
    sim->budget = 1;
    sim->earliest_injected = KEY_NEVER;
    sim->summary.virtual_time = NAN;
    if (pd_read_options(sim, model, options))
        count_ranks(sim);
    sim->built = agree(sim) && pd_check_same_everywhere(sim) && form_team(sim) && place(sim) &&
                 pd_seat_ranks(sim);
    if (sim->built)
        pd_find_caveats(sim);
    return sim;
}

void pdes_sim_destroy(pdes_sim *sim)
{
    if (sim == NULL)
        return;
    pd_finish_abandoned(sim);
    pd_free_ranks(sim->ranks, sim->kept);
    pd_end_balancing(sim);
    pd_virtual_free(&sim->machine);
    pd_cluster_destroy(sim->cluster);
    for (int slot = 0; slot < TEAMS; slot++)
        pd_team_destroy(sim->teams[slot]);
    free(sim->plan.placement.table);
    pd_buffer_free(&sim->plan.arcs);
    free(sim->accounts);
    pd_buffer_free(&sim->explanation);
    pd_release_held(sim, 0);
    pd_buffer_free(&sim->held);
    free(sim);
}
