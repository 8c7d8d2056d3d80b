/* The conditions for a product form. */
#include "queueing/solver/product.h"

#include <math.h>

double product_service_time(const struct network *network, const struct network_visit *visit)
{
    if (visit->distribution == PDES_NONE ||
        network->stations[visit->station].kind == NETWORK_SOURCE)
        return 0;
    return distribution_mean(&network->distributions[visit->distribution]);
}

double product_link_time(const struct network *network, const struct network_visit *visit)
{
    double time = 0;
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const struct network_route *const route = &network->routes[visit->first_route + i];
        time += network_share(network, visit, route) * route->delay;
    }
    return time;
}

static bool is_exponential(const struct distribution *distribution)
{
    const enum distribution_kind kind = distribution->kind;
    const bool shaped =
        kind == DISTRIBUTION_ERLANG || kind == DISTRIBUTION_GAMMA || kind == DISTRIBUTION_WEIBULL;
    return distribution->shift == 0 &&
           (kind == DISTRIBUTION_EXPONENTIAL || (shaped && distribution->values[0] == 1));
}

/* Whether only the means of the service times matter. */
static bool is_insensitive(const struct network_station *station)
{
    return station->kind == NETWORK_DELAY || station->discipline == NETWORK_SHARING ||
           (station->discipline == NETWORK_LCFS_PREEMPTIVE && station->servers == 1);
}

/* `first` is the station's first visit, which all others must be like. */
static const char *service_fault(const struct network *network, const struct network_visit *visit,
                                 const struct network_visit *first)
{
    const struct network_station *const station = &network->stations[visit->station];
    const struct distribution *const distribution = &network->distributions[visit->distribution];
    if (station->kind == NETWORK_SOURCE)
        return is_exponential(distribution) ? NULL : "has arrivals that are not Poisson";
    const double mean = distribution_mean(distribution);
    if (distribution->kind == DISTRIBUTION_REPLAY)
        return "replays its service times";
    if (!isfinite(mean))
        return "has a service time without a finite mean";
    if (is_insensitive(station))
        return NULL;
    if (mean > 0 && !is_exponential(distribution))
        return "has a service time that is not exponential, and does not share its processor";
    if (fabs(mean - product_service_time(network, first)) > 1e-12 * mean)
        return "serves classes with different mean times, and does not share its processor";
    if (network_ranks(station) &&
        network->classes[visit->job_class].priority != network->classes[first->job_class].priority)
        return "serves classes by priority";
    return NULL;
}

static const char *trait_fault(const struct network *network, const struct network_visit *visit)
{
    static const char *const faults[] = {[NETWORK_PATIENCE] = "has jobs of limited patience",
                                         [NETWORK_BALKING] = "has jobs that balk",
                                         [NETWORK_RATES] = "has a schedule of rates",
                                         [NETWORK_BATCH] = "has arrivals in batches",
                                         [NETWORK_QUOTA] = "stops after a number of jobs",
                                         [NETWORK_CLOSING] = "stops at a set time",
                                         [NETWORK_SHIFTS] = "has a schedule of servers",
                                         [NETWORK_UPTIME] = "has breakdowns"};
    if (network->stations[visit->station].kind == NETWORK_POOL)
        return "is a pool";
    if (network_holds(network, visit).count > 0)
        return "holds units of a pool";
    for (unsigned kind = 0; kind < sizeof faults / sizeof *faults; kind++)
        if (faults[kind] && network_trait(network, visit->station, visit->job_class, kind))
            return faults[kind];
    return NULL;
}

static const char *visit_fault(const struct network *network, const struct network_visit *visit,
                               const struct network_visit *first)
{
    const struct network_station *const station = &network->stations[visit->station];
    if (trait_fault(network, visit))
        return trait_fault(network, visit);
    if (station->kind == NETWORK_FORK)
        return "is a fork";
    if (station->kind == NETWORK_DRIVER)
        return "is a model of its own";
    if (station->capacity > 0)
        return "has a finite capacity";
    if (station->order >= NETWORK_SHORTEST)
        return "serves by size";
    if (station->weighting != NETWORK_EQUAL)
        return "shares its processor by weights";
    if (network_trait_times(network, visit, NETWORK_LOAD_LEVEL))
        return "has a service time that depends on its load";
    const enum network_routing routing = visit->route_count > 1
                                             ? network->routes[visit->first_route].routing
                                             : NETWORK_BY_PROBABILITY;
    if (routing > NETWORK_SHORTEST_QUEUE)
        return "routes by the state of other stations";
    if (routing != NETWORK_BY_PROBABILITY)
        return routing == NETWORK_ROUND_ROBIN ? "routes by round robin"
                                              : "routes to the shortest queue";
    return visit->distribution == PDES_NONE ? NULL : service_fault(network, visit, first);
}

bool product_check_station(struct network *network, uint32_t station)
{
    const uint32_t first = network->first_visit[station];
    for (uint32_t i = first; i < network->first_visit[station + 1]; i++) {
        const char *const fault =
            visit_fault(network, &network->visits[i], &network->visits[first]);
        if (fault)
            return network_fail(network, network->stations[station].line,
                                "not a product-form network: station '%s' %s; simulate it instead",
                                network->stations[station].name, fault);
    }
    return true;
}
