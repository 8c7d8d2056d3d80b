/* Moving LPs at random, so that a state which would not survive a checkpoint shows on a laptop. */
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
    struct placement placement = sim->plan.placement;
    placement.table = swap_some(&sim->plan.placement, &sim->machine.chance);
    if (placement.table == NULL)
        pd_fail_memory(&sim->failure);
    if (!pd_move_lps(sim, placement, time, sim->ranks->backstop.last.end))
        return false;
    plan_next_move(sim);
    pd_resume_journals(sim, time);
    return true;
}
