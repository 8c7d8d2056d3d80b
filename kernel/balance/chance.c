/* Balancing at random, which takes a model through all that the judge might do to it. */
#include "sim/sim.h"

/* A run has a few reviews however short it is, and fewer the further it goes. */
static double random_stride(pdes_sim *sim, double time)
{
    return pdes_random_unit(&sim->balancer->chance) *
           fmin(time, (sim->until - sim->summary.time) / 2);
}

void pd_order_at_random(pdes_sim *sim, struct order *order)
{
    struct balancer *const balancer = sim->balancer;
    pdes_random *const chance = &balancer->chance;
    const struct blocks *const blocks = &sim->plan.blocks;
    order->until = fmax(order->time + random_stride(sim, order->time), just_after(order->time));
    order->moves = pdes_random_below(chance, 4) > 0;
    order->by_windows = pdes_random_below(chance, 2) == 0;
    if (balancer->judge.may_speculate)
        order->speculates = pdes_random_below(chance, 2) == 0;
    order->ranks = blocks->homes;
    while (order->ranks > 1 && pdes_random_below(chance, 5) < 2)
        order->ranks = (order->ranks + 1) / 2;

    /* In stretches of any length, so that ranks may be left empty. */
    const uint64_t stretch = 1 + pdes_random_below(chance, blocks->count / order->ranks);
    uint32_t owner = 0;
    for (uint32_t block = 0; block < blocks->count; block++) {
        if (block % stretch == 0)
            owner = (uint32_t)pdes_random_below(chance, order->ranks);
        balancer->owners[block] = owner;
    }
}
