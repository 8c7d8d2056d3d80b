#include "queueing/stations/stage.h"

bool route_is_pooled(const struct network *network, const struct network_visit *from,
                     const struct network_route *route)
{
    if (network->trait_count == 0)
        return false;
    const struct network_visit to = {route->to, .job_class = route->switches ? route->new_class
                                                                             : from->job_class};
    return network_holds(network, from).count > 0 || network_holds(network, &to).count > 0;
}

static bool has_traits_beyond_a_target(const struct network *network, uint32_t station)
{
    const struct network_span traits = network_traits_at(network, station);
    for (uint32_t i = traits.first; i < traits.first + traits.count; i++)
        if (network->traits[i].kind != NETWORK_TARGET && !network_is_rule(network->traits[i].kind))
            return true;
    return false;
}

/* Whether a job's departure cannot be told ahead, or takes more than one message. */
static bool asks_first(const struct network *network, const struct network_visit *visit)
{
    if (network->trait_count > 0 && has_traits_beyond_a_target(network, visit->station))
        return true;
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const struct network_route *const route = &network->routes[visit->first_route + i];
        if (network_polls(route->routing) || network_blocks(&network->stations[route->to]) ||
            route_is_pooled(network, visit, route))
            return true;
    }
    return false;
}

enum timing station_timing(const struct network *network, uint32_t station)
{
    const struct network_station *const described = &network->stations[station];
    if (!network_serves(described))
        return SENDS_AT_END;
    for (uint32_t i = network->first_visit[station]; i < network->first_visit[station + 1]; i++)
        if (asks_first(network, &network->visits[i]) ||
            network_trait_times(network, &network->visits[i], NETWORK_LOAD_LEVEL))
            return SENDS_AT_END;
    if (described->order != NETWORK_EARLIEST)
        return SENDS_AT_END;
    if (described->kind == NETWORK_DELAY)
        return SENDS_AT_START;
    switch (described->discipline) {
    case NETWORK_FCFS:
        return described->servers == 1 ? SENDS_ON_ARRIVAL : SENDS_AT_START;
    case NETWORK_LCFS:
    case NETWORK_RANDOM_ORDER:
    case NETWORK_PRIORITY:
        return SENDS_AT_START;
    default:
        return SENDS_AT_END;
    }
}

bool station_can_be_blocked(const struct network *network, uint32_t station)
{
    for (uint32_t i = network->first_visit[station]; i < network->first_visit[station + 1]; i++) {
        const struct network_visit *const visit = &network->visits[i];
        for (uint32_t k = 0; k < visit->route_count; k++) {
            const struct network_route *const route = &network->routes[visit->first_route + k];
            if (network_blocks(&network->stations[route->to]) &&
                network_share(network, visit, route) > 0)
                return true;
        }
    }
    return false;
}

bool station_may_fork_nothing(const struct network *network, uint32_t station)
{
    for (uint32_t i = network->first_visit[station]; i < network->first_visit[station + 1]; i++)
        if (network->stations[station].kind == NETWORK_FORK &&
            network_may_fork_nothing(network, &network->visits[i]))
            return true;
    return false;
}

static uint32_t count_links(const struct network *network, const struct network_visit *visit)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < visit->route_count; i++)
        count += network_share(network, visit, &network->routes[visit->first_route + i]) > 0;
    return count;
}

static bool forks_evenly(const struct network *network, const struct network_visit *visit)
{
    for (uint32_t i = visit->first_route; i < visit->first_route + visit->route_count; i++)
        if (network->routes[i].optional || network->routes[i].task_counts > 0)
            return false;
    return !network_trait_times(network, visit, NETWORK_SUBSET);
}

struct stage stage_of(const struct network *network, uint32_t visit, enum timing timing)
{
    const struct network_visit *const described = &network->visits[visit];
    const struct network_station *const station = &network->stations[described->station];
    if (station->kind == NETWORK_SOURCE && !asks_first(network, described))
        timing = SENDS_ON_ARRIVAL;
    struct stage stage = {.link_count = count_links(network, described),
                          .priority = network->classes[described->job_class].priority,
                          .timing = (uint8_t)timing,
                          .ends_cycle = visit_ends_cycle(network, described),
                          .completes = visit_completes(network, described),
                          .starts_jobs = station->kind == NETWORK_SOURCE,
                          .notice = PDES_NONE};
    const struct network_span levels = network_traits_of(network, described, NETWORK_LOAD_LEVEL);
    stage.level_count = levels.count;
    stage.levels = levels.count > 0 ? &network->traits[levels.first] : NULL;
    stage.forks_evenly = station->kind == NETWORK_FORK && forks_evenly(network, described);
    if (described->route_count > 0)
        stage.routing = (uint8_t)network->routes[described->first_route].routing;
    if (described->distribution != PDES_NONE) {
        stage.distribution = &network->distributions[described->distribution];
        /* Drawing for each link would take replayed values out of turn. */
        stage.draws_ahead =
            timing != SENDS_AT_END && station_has_one_server(station) &&
            (stage.link_count == 1 || stage.distribution->kind != DISTRIBUTION_REPLAY);
    }
    return stage;
}
