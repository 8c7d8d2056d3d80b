/* All ranks of the world, carrying out an order. */
#include "move/arrival.h"
#include "sim/cycle.h"

/* A move builds the new ranks while the old ones last, and the cargo lies between. */
static const double MEMORY_FACTOR = 1.5;
/* Less is not worth asking the system about. */
static const double LITTLE_MEMORY = 64 << 20;

/* A system that has promised too much kills a process, and does not refuse it. */
static bool has_room(const pdes_sim *sim, const struct order *order)
{
    const uint32_t neighbours = pd_team_on_host(whole_team(sim), order->ranks);
    const double need =
        MEMORY_FACTOR * order->bytes * (is_virtual(sim) ? 1 : (double)neighbours / order->ranks);
    return need < LITTLE_MEMORY || need < pd_spare_memory();
}

static double most_items(const pdes_sim *sim)
{
    double most = 0;
    for (uint32_t i = 0; i < sim->hosted; i++)
        most = fmax(most, pd_count_items(&sim->ranks[i]));
    return most;
}

/* Returns true: the run goes on. */
static bool give_up(pdes_sim *sim)
{
    sim->balancer->given_up = true;
    if (pdes_world_rank(sim->world) == 0 && sim->plan.options.warning != NULL)
        sim->plan.options.warning(
            "memory is too short to move LPs, so they now stay where they are",
            sim->plan.options.context);
    return true;
}

/* After a move has failed. Real ranks can go on as they were, unless a `carry` handler has failed
 * one of them. */
static bool can_do_without(pdes_sim *sim)
{
    if (is_virtual(sim) || sim->failure.status != PDES_NO_MEMORY)
        return false;
    sim->failure = (struct failure){0};
    pd_adopt_failure(sim);
    return pd_world_agree(sim->world, &sim->failure) && give_up(sim);
}

/* One rank has no cycle, and the user will want to know which made it the best. */
static void keep_cycle(pdes_sim *sim)
{
    struct buffer *const text = &sim->balancer->story.cycle;
    struct cycle cycle;
    if (sim->plan.options.explain && text->size == 0 && sim->plan.arcs.size > 0 &&
        !pd_describe_cycle(&sim->plan, &sim->plan.arcs, text, &cycle))
        pd_fail_memory(&sim->failure);
}

static bool move(pdes_sim *sim, const struct order *order)
{
    struct balancer *const balancer = sim->balancer;
    struct plan *const plan = &sim->plan;
    if (pd_world_lowest(sim->world, !has_room(sim, order)) != PDES_NONE)
        return give_up(sim);
    pdes_world_broadcast(sim->world, balancer->owners,
                         plan->blocks.count * sizeof *balancer->owners);
    struct placement placement = {0};
    if (!pd_blocks_place(&plan->blocks, balancer->owners, order->ranks, &placement))
        pd_fail_memory(&sim->failure);
    keep_cycle(sim);
    const uint64_t moves = sim->moves;
    const double items = most_items(sim);
    if (!pd_move_lps(sim, placement, order->time, order->end))
        return can_do_without(sim);
    balancer->story.open.lps += sim->moves - moves;
    if (is_virtual(sim))
        pd_virtual_gather(&sim->machine, sim->hosted,
                          pd_virtual_move_seconds(sim, (items + most_items(sim)) / 2));
    for (uint32_t i = 0; i < sim->hosted; i++)
        sim->ranks[i].race.by_windows |= plan->races && order->by_windows;
    sim->lost_notes = order->lost_notes;
    balancer->until = order->until;
    plan->speculates = order->speculates;
    pd_resume_journals(sim, order->time);
    return true;
}

/* A sleeper that wants a pause hands its wish on, and the working ranks then halt at once. */
static bool meet(pdes_sim *sim, const struct order *order)
{
    if (!pd_world_agree(sim->world, &sim->failure))
        return false;
    sim->pause_wanted = pd_world_lowest(sim->world, sim->pause_wanted) != PDES_NONE;
    return !order->moves || move(sim, order);
}

bool pd_call_meeting(pdes_sim *sim, struct order order)
{
    pdes_world_broadcast(sim->world, &order, sizeof order);
    return meet(sim, &order);
}

bool pd_sleep(pdes_sim *sim)
{
    const double began = pd_wall_seconds();
    struct order order;
    pdes_world_broadcast(sim->world, &order, sizeof order);
    if (sim->kept > 0)
        sim->ranks->waited[WAIT_ASLEEP] += pd_wall_seconds() - began;
    if (!order.meets || !meet(sim, &order))
        return false;
    if (sim->hosted == 0 && sim->kept > 0)
        pd_watch_asleep(sim, order.time);
    return true;
}

void pd_dismiss_sleepers(pdes_sim *sim)
{
    struct order order;
    memset(&order, 0, sizeof order);
    if (sim->balancer != NULL && sim->plan.placement.ranks < pdes_world_size(sim->world))
        pdes_world_broadcast(sim->world, &order, sizeof order);
}
