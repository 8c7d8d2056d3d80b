/* Checking what a simulation is given. */
#include <inttypes.h>

#include "base/hash.h"
#include "base/sized.h"
#include "policy/policies.h"
#include "sim/sim.h"

static bool is_cost(pdes_cost cost)
{
    return 0 <= cost.low && cost.low <= cost.high && cost.high <= LARGEST_COST;
}

static bool read_machine(pdes_sim *sim)
{
    pdes_options *const options = &sim->plan.options;
    struct failure *const failure = &sim->failure;
    if (!is_virtual(sim))
        return (options->machine == NULL &&
                (!options->shuffle || options->balance == PDES_BALANCE_ON)) ||
               pd_fail(failure, PDES_INVALID, "a machine or a shuffle needs virtual ranks");
    if (pdes_world_size(sim->world) > 1)
        return pd_fail(failure, PDES_INVALID,
                       "virtual ranks run inside one process, and this world has %" PRIu32
                       ": leave out mpirun",
                       pdes_world_size(sim->world));
    const uint32_t lps = sim->plan.model->lp_count;
    if (options->virtual_ranks == PDES_RANK_PER_LP)
        options->virtual_ranks = lps > 0 ? lps : 1;
    if (options->virtual_ranks > PDES_MAX_VIRTUAL_RANKS)
        return pd_fail(failure, PDES_INVALID,
                       "%" PRIu32 " virtual ranks are above the limit of %" PRIu32,
                       options->virtual_ranks, PDES_MAX_VIRTUAL_RANKS);

    const pdes_machine *const costs = &sim->costs;
    if (!pd_read_sized(&sim->costs, sizeof sim->costs,
                       options->machine != NULL ? options->machine : pdes_machine_find("cluster"),
                       "pdes_machine", failure))
        return false;
    return (is_cost(costs->event) && is_cost(costs->null) && is_cost(costs->message) &&
            is_cost((pdes_cost){0, costs->latency})) ||
           pd_fail(failure, PDES_INVALID,
                   "a machine's costs and latency lie between 0 and %g, with low <= high",
                   LARGEST_COST);
}

static bool read_end_notice(struct plan *plan, struct failure *failure)
{
    const struct group *const groups = plan->model->groups.data;
    plan->end_notice = INFINITY;
    for (size_t i = 0; i < plan->model->groups.size / sizeof *groups; i++) {
        const pdes_lp_type *const type = &groups[i].type;
        if (!(type->end_notice >= 0 && type->end_notice < INFINITY))
            return pd_fail(failure, PDES_INVALID,
                           "the end_notice of %s must be finite, and 0 or more",
                           pd_lp_name(plan->model, groups[i].first).text);
        if (type->may_end)
            plan->end_notice = fmin(plan->end_notice, fabs(type->end_notice));
    }
    return true;
}

static void plan_speculation(struct plan *plan)
{
    const struct group *const groups = plan->model->groups.data;
    for (size_t i = 0; i < plan->model->groups.size / sizeof *groups; i++)
        plan->may_speculate |= groups[i].type.speculative;
    plan->speculates = plan->may_speculate && plan->policy.windows &&
                       plan->policy.worth_nulls == pd_speculate.worth_nulls;
}

bool pd_read_options(pdes_sim *sim, const pdes_model *model, const pdes_options *options)
{
    struct plan *const plan = &sim->plan;
    struct failure *const failure = &sim->failure;
    if (model == NULL)
        return pd_fail_memory(failure);
    if (has_failed(&model->failure)) {
        *failure = model->failure;
        return false;
    }
    plan->model = model;
    plan->depth_limit = pd_model_depth_limit(model);

    if (options != NULL &&
        !pd_read_sized(&plan->options, sizeof plan->options, options, "pdes_options", failure))
        return false;
    options = &plan->options;
    if (!pd_read_sized(&plan->policy, sizeof plan->policy,
                       options->policy != NULL ? options->policy : pdes_policy_find("auto"),
                       "pdes_policy", failure))
        return false;
    if (plan->policy.name == NULL)
        return pd_fail(failure, PDES_INVALID, "a policy needs a name");
    if (!is_cost((pdes_cost){0, options->work}))
        return pd_fail(failure, PDES_INVALID, "the work for each event must lie between 0 and %g",
                       LARGEST_COST);
    if (options->transport != PDES_TRANSPORT_AUTO && options->transport != PDES_TRANSPORT_MPI)
        return pd_fail(failure, PDES_INVALID, "there is no transport %d", (int)options->transport);
    if (options->sample != NULL &&
        !(options->sample_interval > 0 && options->sample_interval < INFINITY))
        return pd_fail(failure, PDES_INVALID,
                       "the interval of samples must be positive and finite");
    plan_speculation(plan);
    if ((unsigned)options->balance > PDES_BALANCE_ON)
        return pd_fail(failure, PDES_INVALID, "there is no kind of balancing %d",
                       (int)options->balance);
    const pdes_policy *const policy = &plan->policy;
    plan->folds_bounds = policy->bound == pd_met_bound || policy->bound == pd_net_bound;
    plan->races =
        policy->worth_nulls == pd_auto.worth_nulls && policy->windows && policy->bound != NULL;
    plan->keeps_journals = options->log != NULL || options->sample != NULL;
    const bool movable = model->lp_count > 0 && pdes_model_immovable(model) == NULL;
    plan->leashes_ranks = movable && options->should_pause != NULL && options->virtual_ranks == 0;
    /* An explanation is about links, which a move replaces. */
    plan->shuffles_lps = movable && options->shuffle && !options->explain;
    return read_end_notice(plan, failure) && read_machine(sim);
}

bool pd_check_same_everywhere(pdes_sim *sim)
{
    if (pdes_world_size(sim->world) == 1)
        return true;
    const pdes_options *const options = &sim->plan.options;
    const pdes_policy *const policy = &sim->plan.policy;
    static const char *const subjects[] = {"model",
                                           "seed",
                                           "policy",
                                           "transport",
                                           "request for an explanation or a trace",
                                           "request for a log or samples",
                                           "request for pauses",
                                           "request for balancing"};
    const uint64_t mine[] = {
        hash_add(pd_model_fingerprint(sim->plan.model), time_bits(sim->plan.end_notice)),
        options->seed,
        hash_text((policy->bound != NULL) + 2U * (policy->silent != NULL) + 4U * policy->windows,
                  policy->name),
        hash_add(options->transport, options->ranks_per_node),
        hash_add(options->explain, options->trace_limit),
        hash_add(options->log != NULL,
                 options->sample != NULL ? time_bits(options->sample_interval) : 0),
        options->should_pause != NULL,
        hash_add(options->balance, options->shuffle)};
    uint64_t first[sizeof mine / sizeof *mine];
    memcpy(first, mine, sizeof mine);
    pdes_world_broadcast(sim->world, first, sizeof first);
    for (size_t i = 0; i < sizeof mine / sizeof *mine; i++)
        if (mine[i] != first[i])
            pd_fail(&sim->failure, PDES_MISMATCH,
                    "rank %" PRIu32 " was given a different %s than rank 0",
                    pdes_world_rank(sim->world), subjects[i]);
    return pd_world_agree(sim->world, &sim->failure);
}

bool pd_is_same_everywhere(pdes_world *world, double request, struct failure *failure,
                           const char *deed)
{
    if (pd_world_is_unanimous(world, has_failed(failure) ? -1 : request) && !has_failed(failure))
        return true;
    double first = request;
    pdes_world_broadcast(world, &first, sizeof first);
    if (request != first)
        pd_fail(failure, PDES_MISMATCH, "rank %" PRIu32 " %s than rank 0", pdes_world_rank(world),
                deed);
    return pd_world_agree(world, failure);
}
