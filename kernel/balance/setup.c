/* Whether a simulation is balanced, and what it then needs. */
#include <stdlib.h>

#include "sim/sim.h"

static const double REAL_TICK = 1e-3;

/* What a real move is first thought to take: in any case, and for each item. */
static const double MOVE_SECONDS = 1e-3, ITEM_SECONDS = 80e-9;

const char *pd_why_fixed(const pdes_sim *sim, const char **cure)
{
    const struct plan *const plan = &sim->plan;
    const pdes_balance balance = plan->options.balance;
    *cure = "turn balancing on";
    if (pdes_model_immovable(plan->model) != NULL) {
        *cure = "set its `movable`, or give it a `carry` handler";
        return "a type is not movable";
    }
    if (balance == PDES_BALANCE_ON)
        return NULL;
    if (balance != PDES_BALANCE_AUTO)
        return "balancing is off";
    if (is_virtual(sim))
        return "the ranks are virtual";
    if (sim->summary.ranks >= plan->model->lp_count)
        return "each has a rank of its own";
    if (!plan->races)
        return "the policy is not auto";
    return plan->model->place != NULL ? "the model places them" : NULL;
}

/* A virtual machine has its own unit of time. On the default one this is a millisecond too. */
static double tick_of(const pdes_sim *sim)
{
    const pdes_machine *const costs = &sim->costs;
    return is_virtual(sim)
               ? fmax(2000 * costs->latency,
                      200 * fmax(costs->event.high, fmax(costs->null.high, costs->message.high)))
               : REAL_TICK;
}

bool pd_begin_balancing(pdes_sim *sim)
{
    struct plan *const plan = &sim->plan;
    const uint32_t homes = plan->placement.ranks;
    const char *cure = NULL;
    if (homes == 1 || pd_why_fixed(sim, &cure) != NULL) {
        const bool advises =
            homes > 1 && !is_virtual(sim) && plan->options.balance != PDES_BALANCE_OFF;
        sim->advises = advises;
        plan->meters = advises || plan->options.explain;
        return true;
    }
    struct balancer *const balancer = sim->balancer = calloc(1, sizeof *balancer);
    if (balancer == NULL || !pd_blocks_make(&plan->blocks, &plan->placement))
        return false;
    const uint32_t blocks = plan->blocks.count;
    *balancer =
        (struct balancer){.readings = calloc(blocks + 3 * (size_t)homes + TOTALS, sizeof(double)),
                          .owners = calloc(blocks, sizeof(uint32_t)),
                          .first_bytes = pd_resident_bytes(),
                          .overdue = INFINITY,
                          .move_seconds = MOVE_SECONDS,
                          .item_seconds = ITEM_SECONDS,
                          .chance = pdes_random_seed(plan->options.shuffle_seed, PDES_NONE, 1)};
    plan->block_costs = balancer->readings;
    plan->meters = true;
    return balancer->readings != NULL && balancer->owners != NULL &&
           (pdes_world_rank(sim->world) != 0 ||
            pd_judge_init(&balancer->judge, blocks, homes, tick_of(sim),
                          plan->races && plan->may_speculate));
}

void pd_end_balancing(pdes_sim *sim)
{
    struct balancer *const balancer = sim->balancer;
    if (balancer == NULL)
        return;
    pd_judge_free(&balancer->judge);
    pd_buffer_free(&balancer->story.cycle);
    free(balancer->readings);
    free(balancer->owners);
    free(balancer);
    free(sim->plan.blocks.of_lp);
}
