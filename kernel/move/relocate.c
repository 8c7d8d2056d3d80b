/* Moving LPs within a run. New ranks are built beside the old ones and filled from them, so after a
 * failure the old ones are still whole. Only events that stay on their rank are not copied: a new
 * rank uses the store of the old one, and lists them when nothing can be taken back any more. */
#include <stdlib.h>

#include "move/arrival.h"

/* Bytes that a process has for others before all hand theirs on. */
enum { ROUND_BYTES = 16 << 20 };

/* All of a simulation that depends on the placement. */
struct seating {
    struct placement placement;
    double least_lookahead;
    uint32_t most_links, fold;
    struct hosts hosts;
    struct team *team;
    struct transport *cluster;
};

/* Puts `seating` in the place of the simulation's, and returns that. */
static struct seating exchange_seating(pdes_sim *sim, struct seating seating)
{
    struct plan *const plan = &sim->plan;
    const struct seating former = {plan->placement, plan->least_lookahead, plan->most_links,
                                   plan->fold,      hosts_of(sim),         sim->team,
                                   sim->cluster};
    pd_team_bind(sim->team, false);
    pd_buffer_free(&plan->arcs);
    plan->placement = seating.placement;
    plan->least_lookahead = seating.least_lookahead;
    plan->most_links = seating.most_links;
    plan->fold = seating.fold;
    sim->ranks = seating.hosts.ranks;
    sim->hosted = seating.hosts.count;
    sim->team = seating.team;
    sim->cluster = seating.cluster;
    return former;
}

struct carrier {
    pdes_sim *sim;
    struct buffer *elsewhere; /* by rank */
    bool over;                /* the rounds have ended, on all processes */
};

static bool take(const struct buffer *bytes, void *context)
{
    struct carrier *const carrier = context;
    pdes_sim *const sim = carrier->sim;
    pd_take_cargo(sim, bytes->data, bytes->size, carrier->elsewhere);
    size_t leaving = 0;
    for (uint32_t i = 0; pdes_world_size(sim->world) > 1 && i < sim->plan.placement.ranks; i++)
        leaving += carrier->elsewhere[i].size;
    if (leaving >= ROUND_BYTES)
        carrier->over = !pd_deal_cargo(sim, carrier->elsewhere, true);
    return !has_failed(&sim->failure);
}

/* Of the ranks that work both before and after. */
static void swap_stores(pdes_sim *sim, struct hosts old)
{
    for (uint32_t i = 0; i < sim->hosted && i < old.count; i++) {
        const struct event_store store = old.ranks[i].store;
        old.ranks[i].store = sim->ranks[i].store;
        sim->ranks[i].store = store;
    }
}

static void carry_over(pdes_sim *sim, struct hosts old, double time, double end)
{
    const uint32_t ranks = sim->plan.placement.ranks;
    struct carrier carrier = {sim, .elsewhere = calloc(ranks, sizeof(struct buffer))};
    if (carrier.elsewhere == NULL)
        pd_fail_memory(&sim->failure);
    struct packer packer = {take, &carrier, &sim->failure, time, .placement = &sim->plan.placement};
    pd_begin_arrival(sim, time, end);
    for (uint32_t i = 0; i < old.count && !has_failed(&sim->failure); i++)
        pd_pack(&old.ranks[i], &packer);
    pd_buffer_free(&packer.bytes);
    while (!carrier.over)
        carrier.over = !pd_deal_cargo(sim, carrier.elsewhere, false);
    pd_free_dealt(sim, carrier.elsewhere);
    pd_end_arrival(sim);
}

/* All of them, even after a mistake: see what the check does to a bad state. But one that is
 * incomplete for lack of memory would be taken for bad. */
static void check_arrivals(pdes_sim *sim, const struct seating *old, double time)
{
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++) {
        for (uint32_t i = 0; i < rank->process_map.count; i++) {
            struct process *const process = &rank->processes[i];
            struct rank *const origin =
                hosted(old->hosts, placement_owner(&old->placement, process->id));
            if (origin != NULL)
                pd_check_arrival(rank, process, origin, time);
        }
    }
    pd_adopt_failure(sim);
}

/* What a rank has done stays with it, even while it has no LPs. */
static void hand_down(struct rank *rank, struct rank *old, const struct placement *placement)
{
    rank->plan = old->plan;
    rank->number = old->number;
    rank->lp.now = old->lp.now;
    rank->counters = old->counters;
    for (uint32_t i = 0; i < old->process_map.count; i++)
        rank->counters.moves += placement_owner(placement, old->processes[i].id) != old->number;
    memcpy(rank->waited, old->waited, sizeof rank->waited);
    rank->dropped_spans = old->dropped_spans;
    rank->spans = old->spans;
    old->spans = (struct buffer){0};
    const struct meter unused = rank->meter;
    rank->meter = old->meter;
    old->meter = unused;
}

/* Reductions count only the working ranks, and progress is that of all. */
static void take_stock(pdes_sim *sim, double end)
{
    enum { EVENTS, NULLS, IDLE_EVENTS, IDLE_NULLS, MOVES, SUMS };
    uint64_t sums[SUMS] = {0};
    for (uint32_t i = 0; i < sim->kept; i++) {
        const struct counters *const counters = &sim->ranks[i].counters;
        sums[i < sim->hosted ? EVENTS : IDLE_EVENTS] += counters->events;
        sums[i < sim->hosted ? NULLS : IDLE_NULLS] += counters->nulls;
        sums[MOVES] += counters->moves;
    }
    pd_world_sum(sim->world, sums, SUMS);
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->kept; rank++) {
        rank->end = end;
        rank->backstop.last.events = sums[EVENTS];
        rank->backstop.last.nulls = sums[NULLS];
    }
    sim->asleep = (struct traffic){sums[IDLE_EVENTS], sums[IDLE_NULLS]};
    sim->moves = sums[MOVES];
}

bool pd_move_lps(pdes_sim *sim, struct placement placement, double time, double end)
{
    struct seating spent = exchange_seating(sim, (struct seating){.placement = placement});
    const bool seated = pd_world_agree(sim->world, &sim->failure) && pd_seat_ranks(sim);
    if (seated) {
        pd_team_bind(sim->team, true);
        swap_stores(sim, spent.hosts);
        carry_over(sim, spent.hosts, time, end);
        if (sim->plan.shuffles_lps && sim->failure.status != PDES_NO_MEMORY)
            check_arrivals(sim, &spent, time);
    }
    const bool moved = pd_world_agree(sim->world, &sim->failure);
    if (seated && !moved)
        swap_stores(sim, spent.hosts);
    for (uint32_t i = 0; moved && i < sim->hosted && i < spent.hosts.count; i++)
        pd_inherit_events(&sim->ranks[i], &spent.hosts.ranks[i]);
    for (uint32_t i = 0; moved && i < sim->kept; i++)
        hand_down(&sim->ranks[i], &spent.hosts.ranks[i], &placement);
    if (!moved)
        spent = exchange_seating(sim, spent);
    pd_free_ranks(spent.hosts.ranks, sim->kept);
    pd_cluster_destroy(spent.cluster);
    free(spent.placement.table);
    pd_team_bind(sim->team, true);
    /* The first look at a new list goes through all of it, which is a cost of the move. */
    for (uint32_t i = 0; moved && i < sim->hosted; i++)
        pd_first_key(&sim->ranks[i]);

    /* No rank sends until all are rid of the spent transport, which could take its batches. */
    if (moved)
        take_stock(sim, end);
    else
        pd_world_agree(sim->world, &sim->failure);
    return moved;
}
