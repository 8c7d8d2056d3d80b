/* Moving LPs at random, so that a state which would not survive a checkpoint shows on a laptop. The
 * old ranks last until the new ones are full, so no address stays the same. */
#include <stdlib.h>

#include "move/arrival.h"

enum { MOST_SWAPS = 8 };

/* A few swaps keep the loads, and most of what made the placement good. */
static uint32_t *swap_some(const struct placement *placement, pdes_random *chance)
{
    uint32_t *const table = calloc(placement->lps, sizeof *table);
    for (pdes_lp_id lp = 0; table != NULL && lp < placement->lps; lp++)
        table[lp] = placement_owner(placement, lp);
    for (uint64_t n = 1 + pdes_random_below(chance, MOST_SWAPS); table != NULL && n > 0; n--) {
        uint32_t *const a = &table[pdes_random_below(chance, placement->lps)];
        uint32_t *const b = &table[pdes_random_below(chance, placement->lps)];
        const uint32_t owner = *a;
        *a = *b;
        *b = owner;
    }
    return table;
}

static bool take(const struct buffer *bytes, void *sim)
{
    return pd_take_cargo(sim, bytes->data, bytes->size, NULL);
}

static bool carry_over(pdes_sim *sim, struct hosts old, const struct placement *before, double time)
{
    struct packer packer = {take, sim, &sim->failure, .time = time};
    pd_begin_arrival(sim, time, old.ranks->backstop.last.end);
    for (uint32_t i = 0; i < old.count && !has_failed(&sim->failure); i++)
        pd_pack(&old.ranks[i], &packer);
    pd_buffer_free(&packer.bytes);
    pd_end_arrival(sim);
    /* All of them, even after a failure: see what the check does to a bad state. */
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++)
        for (struct process *process = rank->processes;
             process < rank->processes + rank->process_map.count; process++)
            pd_check_arrival(rank, process, &old.ranks[placement_owner(before, process->id)], time);
    pd_adopt_failure(sim);
    return !has_failed(&sim->failure);
}

/* What a rank has done stays with it. */
static void hand_down(struct rank *rank, struct rank *old)
{
    rank->lp.now = old->lp.now;
    rank->counters = old->counters;
    rank->backstop.last = old->backstop.last;
    memcpy(rank->waited, old->waited, sizeof rank->waited);
    rank->dropped_spans = old->dropped_spans;
    rank->spans = old->spans;
    old->spans = (struct buffer){0};
}

/* Ever more rarely, and never so often that moving costs much more than running. */
static void plan_next_move(pdes_sim *sim)
{
    uint64_t size = 8 + sim->machine.events / 2;
    for (const struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++)
        size += rank->process_map.count + rank->link_map.count + rank->channels.count / 4 +
                rank->list.count / 4;
    sim->next_move = sim->machine.events + pdes_random_below(&sim->machine.chance, size);
}

bool pd_shuffle_lps(pdes_sim *sim, double time)
{
    pd_adopt_failure(sim);
    struct placement *const placement = &sim->plan.placement;
    const struct placement before = *placement;
    const struct hosts old = hosts_of(sim);
    uint32_t *const table =
        has_failed(&sim->failure) ? NULL : swap_some(placement, &sim->machine.chance);
    if (table == NULL)
        return pd_fail_memory(&sim->failure);
    placement->table = table;
    if (!pd_seat_ranks(sim) || !carry_over(sim, old, &before, time)) {
        pd_free_ranks(hosts_of(sim));
        free(table);
        *placement = before;
        sim->ranks = old.ranks;
        sim->hosted = old.count;
        return false;
    }
    for (uint32_t i = 0; i < old.count; i++)
        hand_down(&sim->ranks[i], &old.ranks[i]);
    pd_free_ranks(old);
    free(before.table);
    plan_next_move(sim);
    return true;
}
