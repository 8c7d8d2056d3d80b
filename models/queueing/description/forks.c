/* How many tasks a fork makes of a job. */
#include "queueing/description/finish.h"

#include <inttypes.h>
#include <math.h>

static const struct distribution *counts_of(const struct network *network,
                                            const struct network_route *route)
{
    return route->task_counts > 0 ? &network->distributions[route->task_counts - 1] : NULL;
}

const char *finish_fork_route_fault(const struct network *network,
                                    const struct network_route *route)
{
    if (route->routing != NETWORK_BY_PROBABILITY)
        return "cannot be chosen: a fork sends tasks along all its routes";
    if (route->optional && !(route->probability >= 0 && route->probability <= 1))
        return "needs a probability between 0 and 1";
    if (route->task_counts > network->distribution_count ||
        (route->task_counts > 0 && isnan(distribution_greatest_count(counts_of(network, route)))))
        return "needs a whole number of tasks, or an empirical distribution of them";
    return NULL;
}

double finish_mean_tasks(const struct network *network, const struct network_visit *from,
                         const struct network_route *route)
{
    const struct distribution *const counts = counts_of(network, route);
    const struct distribution *const subset = network_trait_times(network, from, NETWORK_SUBSET);
    return (counts ? distribution_mean(counts) : network->stations[from->station].tasks) *
           (route->optional ? route->probability : 1) *
           (subset ? distribution_mean(subset) / from->route_count : 1);
}

bool network_may_fork_nothing(const struct network *network, const struct network_visit *visit)
{
    const struct distribution *const subset = network_trait_times(network, visit, NETWORK_SUBSET);
    uint32_t unsure = 0;
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const struct network_route *const route = &network->routes[visit->first_route + i];
        const struct distribution *const counts = counts_of(network, route);
        unsure += (route->optional && route->probability < 1) ||
                  (counts && distribution_minimum(counts) == 0);
    }
    return unsure >= (subset ? distribution_minimum(subset) : visit->route_count);
}

bool finish_check_fork(struct network *network, const struct network_visit *visit)
{
    const struct network_station *const fork = &network->stations[visit->station];
    const struct distribution *const subset = network_trait_times(network, visit, NETWORK_SUBSET);
    double most = 0;
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const struct network_route *const route = &network->routes[visit->first_route + i];
        const struct distribution *const counts = counts_of(network, route);
        most += counts ? distribution_greatest_count(counts) : fork->tasks;
    }
    if (most > NETWORK_MAX_TASKS)
        return network_fail(network, fork->line,
                            "fork '%s' can make at most %" PRIu32 " tasks of a job", fork->name,
                            NETWORK_MAX_TASKS);
    if (subset && distribution_greatest_count(subset) > visit->route_count)
        return network_fail(network, subset->line,
                            "fork '%s' cannot choose %.0f of its %" PRIu32 " routes", fork->name,
                            distribution_greatest_count(subset), visit->route_count);
    if (network->classes[visit->job_class].closed && network_may_fork_nothing(network, visit))
        return network_fail(network, fork->line,
                            "fork '%s' may make no task of a job, and so would drop %s until none "
                            "is left",
                            fork->name, finish_jobs(network, visit->job_class).text);
    return true;
}
