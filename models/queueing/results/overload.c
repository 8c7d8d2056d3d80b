#include "queueing/results/overload.h"

#include <math.h>
#include <stdlib.h>

static const double FULL_LOAD = 1 - 1e-9; /* allowing for rounded rates */
static const double NEGLIGIBLE = 1e-12;   /* beside the flow that has passed already */
static const double MOST_STEPS = 1e8;

/* A stable queue that holds this many standard deviations of its arrivals is not to be expected. */
static const double DEVIATIONS = 5;
static const double MOST_VARIABILITY = 1000;
/* Under a schedule, a line may grow for most of a cycle and still be worked off. */
static const double LEAST_CYCLES = 2;
static const double CLOCKWORK_WAITING = 2;

/* Flow is pushed from the sources along the routes, and whatever is uncertain is left out: what
 * passes a limited, overloaded or load-dependent queue, needs a pool or may leave, or goes where a
 * poll says. So loads only grow, and are lower bounds wherever the pushing stops. */
struct flow {
    double waiting, passed;
};

static double mean_of(const struct layout *layout, uint32_t visit)
{
    const uint32_t distribution = layout->network->visits[visit].distribution;
    return distribution == PDES_NONE ? 0 : layout->moments[distribution].mean;
}

/* At most: with a schedule, a service may run past the end of its shift. */
static double working_servers(const struct network *network, const struct network_visit *visit)
{
    const struct distribution *const uptime = network_trait_times(network, visit, NETWORK_UPTIME);
    const double servers = network->stations[visit->station].servers;
    if (!uptime)
        return servers;
    const double repair = distribution_mean(network_trait_times(network, visit, NETWORK_REPAIR));
    return servers / (1 + repair / distribution_mean(uptime));
}

/* Of a source, in the long run and at least. */
static double rate_of(const struct layout *layout, uint32_t number)
{
    const struct network *const network = layout->network;
    const struct network_visit *const visit = &network->visits[number];
    const struct curve *const rates = network_trait_curve(network, visit, NETWORK_RATES);
    for (uint32_t i = visit->first_route; i < visit->first_route + visit->route_count; i++)
        if (network_blocks(&network->stations[network->routes[i].to]))
            return 0;
    if (calendar_last_arrival(network, visit) < INFINITY)
        return 0;
    return network_mean_batch(network, visit) *
           (rates ? curve_mean(rates) : 1 / mean_of(layout, number));
}

static void push(const struct layout *layout, uint32_t number, struct flow *flows, double *loads)
{
    const struct network *const network = layout->network;
    const struct network_visit *const visit = &network->visits[number];
    const struct network_station *const station = &network->stations[visit->station];
    const double amount = flows[number].waiting;
    flows[number] = (struct flow){.passed = flows[number].passed + amount};

    double *const load = &loads[visit->station];
    if (network_trait_times(network, visit, NETWORK_LOAD_LEVEL) ||
        network_can_lose(network, visit) || network_holds(network, visit).count > 0)
        return;
    if (station->kind == NETWORK_QUEUE)
        *load += amount * mean_of(layout, number) / working_servers(network, visit);
    if (*load >= FULL_LOAD || station->capacity > 0 || station->kind == NETWORK_DRIVER)
        return;
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const struct network_route *const route = &network->routes[visit->first_route + i];
        const uint32_t next = network_next_visit(network, visit, route);
        /* A join passes on one job for each that its fork took, not one for each task. */
        if (next != PDES_NONE && !network_polls(route->routing) &&
            network->stations[route->to].kind != NETWORK_JOIN)
            flows[next].waiting += amount * network_share(network, visit, route);
    }
}

double *overload_bounds(const struct layout *layout)
{
    const struct network *const network = layout->network;
    double *const loads = calloc(network->station_count, sizeof *loads);
    struct flow *const flows = calloc(network->visit_count, sizeof *flows);
    if (!loads || !flows) {
        free(loads);
        free(flows);
        return NULL;
    }
    for (uint32_t i = 0; i < network->visit_count; i++)
        if (network->stations[network->visits[i].station].kind == NETWORK_SOURCE)
            flows[i].waiting = rate_of(layout, i);

    double steps = 0;
    for (bool moved = true; moved && steps < MOST_STEPS;) {
        moved = false;
        steps += network->visit_count;
        for (uint32_t i = 0; i < network->visit_count; i++) {
            if (flows[i].waiting > NEGLIGIBLE * flows[i].passed) {
                push(layout, i, flows, loads);
                steps += network->visits[i].route_count;
                moved = true;
            }
        }
    }
    free(flows);
    return loads;
}

/* Since long ago the class has never been absent, and more of it waits than chance explains. */
static bool keeps_growing(const struct layout *layout, const struct share *share, double end)
{
    /* A pool has no service times, and is judged as if they were exponential. */
    const uint32_t times = layout->network->visits[share->visit].distribution;
    const struct moments *const service =
        times == PDES_NONE ? &(struct moments){0, 1, 1} : &layout->moments[times];
    const double variability =
        fmin(1 + service->variance / (service->mean * service->mean), MOST_VARIABILITY);
    return share->emptied < end / 4 &&
           share->waiting >
               share->initial + DEVIATIONS * sqrt(variability * (double)share->arrivals);
}

static bool is_last_served(const struct network *network, const struct network_visit *visit)
{
    const uint32_t *const first = &network->first_visit[visit->station];
    for (uint32_t i = first[0]; i < first[1]; i++) {
        const struct network_class *const other = &network->classes[network->visits[i].job_class];
        if (!other->closed && other->priority < network->classes[visit->job_class].priority)
            return false;
    }
    return true;
}

bool overload_is_evident(const struct layout *layout, const double *bounds,
                         const struct share *share, double end)
{
    const struct network *const network = layout->network;
    const struct network_visit *const visit = &network->visits[share->visit];
    const struct network_station *const station = &network->stations[visit->station];
    if (!(network_serves(station) || network_has_line(station)) || station->capacity > 0 ||
        network->classes[visit->job_class].closed || layout->calendar.drains ||
        network_trait_times(network, visit, NETWORK_PATIENCE) ||
        end < LEAST_CYCLES * layout->calendar.cycle)
        return false;
    if (keeps_growing(layout, share, end))
        return true;
    const double load = bounds[visit->station];
    if (load < FULL_LOAD || (network_ranks(station) && !is_last_served(network, visit)))
        return false;
    /* At a load of exactly 1 a queue is stable only if all runs like clockwork. */
    const double waiting = pdes_average_mean(&share->levels.jobs, end).mean -
                           pdes_average_mean(&share->levels.busy, end).mean;
    return load > 2 - FULL_LOAD || waiting > CLOCKWORK_WAITING;
}
