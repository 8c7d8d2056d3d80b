/* The rules that a description must keep. */
#include "queueing/description/finish.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "queueing/description/discipline.h"

struct label {
    const char *name;
    uint32_t line;
};

static int by_name_and_line(const void *left, const void *right)
{
    const struct label *const a = left;
    const struct label *const b = right;
    const int order = strcmp(a->name, b->name);
    return order != 0 ? order : (a->line > b->line) - (a->line < b->line);
}

static bool check_labels(struct network *network, struct label *labels, size_t count,
                         const char *noun)
{
    for (size_t i = 0; i < count; i++)
        if (!labels[i].name || !labels[i].name[0])
            return network_fail(network, labels[i].line, "a %s needs a name", noun);
    qsort(labels, count, sizeof *labels, by_name_and_line);
    for (size_t i = 1; i < count; i++)
        if (strcmp(labels[i - 1].name, labels[i].name) == 0)
            return network_fail(network, labels[i].line, "there is already a %s called '%s'", noun,
                                labels[i].name);
    return true;
}

static bool check_names(struct network *network)
{
    struct label *const labels =
        calloc((size_t)network->station_count + network->class_count, sizeof *labels);
    if (!labels)
        return network_out_of_memory(network);
    for (uint32_t i = 0; i < network->station_count; i++)
        labels[i] = (struct label){network->stations[i].name, network->stations[i].line};
    bool good = check_labels(network, labels, network->station_count, "station");
    for (uint32_t i = 0; i < network->class_count; i++)
        labels[i] = (struct label){network->classes[i].name, network->classes[i].line};
    if (good && network->class_count > 1)
        good = check_labels(network, labels, network->class_count, "class");
    free(labels);
    return good;
}

static bool check_station(struct network *network, const struct network_station *station)
{
    const char *fault = NULL;
    if (strcmp(station->name, "system") == 0)
        fault = "needs another name: the results use this one for the whole network";
    else if (station->kind != NETWORK_QUEUE && station->capacity > 0)
        fault = "cannot have a capacity: only a queue can";
    else if (station->capacity > 0 && station->capacity < station->servers)
        fault = "has a capacity below its number of servers; capacity counts jobs in service too";
    else if (!discipline_name(station))
        fault = "has an order or weights that its discipline does not take";
    else if ((station->kind == NETWORK_DRIVER) != (station->driver != NULL))
        fault = "must have handlers if it is a driver, and only then";
    return !fault || network_fail(network, station->line, "station '%s' %s", station->name, fault);
}

static bool check_numbers(struct network *network, uint32_t line, uint32_t station,
                          uint32_t job_class)
{
    if (station >= network->station_count)
        return network_fail(network, line, "there is no station number %" PRIu32, station);
    if (job_class >= network->class_count && job_class != NETWORK_ALL)
        return network_fail(network, line, "there is no class number %" PRIu32, job_class);
    return true;
}

static bool takes_time(const struct network_station *station)
{
    return network_serves(station) || station->kind == NETWORK_SOURCE;
}

static bool has_open_class(const struct network *network)
{
    for (uint32_t i = 0; i < network->class_count; i++)
        if (!network->classes[i].closed)
            return true;
    return false;
}

static bool check_service(struct network *network, const struct network_service *service)
{
    if (!check_numbers(network, service->line, service->station, service->job_class))
        return false;
    const struct network_station *const station = &network->stations[service->station];
    if (service->distribution >= network->distribution_count)
        return network_fail(network, service->line, "there is no distribution number %" PRIu32,
                            service->distribution);
    if (!takes_time(station))
        return network_fail(network, service->line,
                            "station '%s' takes no time, so it cannot have a service time",
                            station->name);
    if (station->kind != NETWORK_SOURCE)
        return true;
    if (service->job_class == NETWORK_ALL && !has_open_class(network))
        return network_fail(network, service->line,
                            "source '%s' needs an open class, and all are closed; to mix both "
                            "kinds, name them under `classes`",
                            station->name);
    if (service->job_class != NETWORK_ALL && network->classes[service->job_class].closed)
        return network_fail(network, service->line, "source '%s' cannot make %s", station->name,
                            finish_jobs(network, service->job_class).text);
    if (distribution_mean(&network->distributions[service->distribution]) == 0)
        return network_fail(network, service->line, "source '%s' needs some time between arrivals",
                            station->name);
    return true;
}

static const char *route_fault(const struct network *network, const struct network_route *route,
                               const struct network_station *from, const struct network_station *to)
{
    if (from->kind == NETWORK_SINK)
        return "leaves a sink";
    if (from->kind == NETWORK_POOL || to->kind == NETWORK_POOL)
        return "passes through a pool; name that under `holds` at the stations that need it";
    if (to->kind == NETWORK_SOURCE)
        return "leads to a source";
    if (!(route->delay >= 0 && isfinite(route->delay)))
        return "needs a delay that is finite and not negative";
    if (network_blocks(to) && !takes_time(from))
        return "leads to a queue that blocks, which only a queue, delay or source can wait for";
    if (from->kind == NETWORK_FORK)
        return finish_fork_route_fault(network, route);
    if (route->task_counts > 0)
        return "cannot have tasks: only one from a fork can";
    if (route->routing == NETWORK_BY_PROBABILITY &&
        !(route->probability >= 0 && route->probability <= 1))
        return "needs a probability between 0 and 1";
    if (route->routing == NETWORK_SHORTEST_QUEUE && !network_serves(to))
        return "is chosen by the shortest queue, so it must lead to a queue or a delay";
    if (network_polls(route->routing) && !network_serves(to))
        return "is chosen by the state of its station, so that must be a queue or a delay";
    return NULL;
}

static bool check_route(struct network *network, const struct network_route *route)
{
    if (!check_numbers(network, route->line, route->from, route->job_class) ||
        !check_numbers(network, route->line, route->to, NETWORK_ALL))
        return false;
    const struct network_station *const from = &network->stations[route->from];
    const struct network_station *const to = &network->stations[route->to];
    const char *const fault = route->switches && route->new_class >= network->class_count
                                  ? "switches to an unknown class"
                                  : route_fault(network, route, from, to);
    network->stations[route->to].watched |=
        route->routing == NETWORK_SHORTEST_RESPONSE || route->routing == NETWORK_FASTEST_SERVICE;
    return !fault || network_fail(network, route->line, "the route from '%s' to '%s' %s",
                                  from->name, to->name, fault);
}

static bool check_populations(struct network *network)
{
    uint64_t total = 0;
    for (uint32_t i = 0; i < network->population_count; i++) {
        const struct network_population *const population = &network->populations[i];
        if (!check_numbers(network, population->line, population->station, population->job_class))
            return false;
        const struct network_station *const station = &network->stations[population->station];
        if (population->job_class == NETWORK_ALL)
            return network_fail(network, population->line, "a population needs a class");
        if (station->kind == NETWORK_SOURCE || station->kind == NETWORK_SINK ||
            station->kind == NETWORK_DRIVER || station->kind == NETWORK_POOL)
            return network_fail(network, population->line,
                                "jobs cannot start at '%s': choose a queue or a delay",
                                station->name);
        total += population->count;
        if (total > NETWORK_MAX_POPULATION)
            return network_fail(network, population->line,
                                "a network can start with at most %" PRIu32 " jobs",
                                NETWORK_MAX_POPULATION);
    }
    return true;
}

bool finish_check_parts(struct network *network)
{
    if (network->station_count == 0 || network->class_count == 0)
        return network_fail(network, 0, "a network needs a station and a class");
    bool good = check_names(network);
    for (uint32_t i = 0; good && i < network->station_count; i++)
        good = check_station(network, &network->stations[i]);
    for (uint32_t i = 0; good && i < network->class_count; i++) {
        const struct network_class *const job_class = &network->classes[i];
        if (job_class->closed && job_class->reference != PDES_NONE)
            good = check_numbers(network, job_class->line, job_class->reference, i);
    }
    for (uint32_t i = 0; good && i < network->service_count; i++)
        good = check_service(network, &network->services[i]);
    for (uint32_t i = 0; good && i < network->route_count; i++)
        good = check_route(network, &network->routes[i]);
    return good && check_populations(network);
}

static bool check_passage(struct network *network, const struct network_visit *visit,
                          const struct network_route *route)
{
    const uint32_t next = network_next_visit(network, visit, route);
    if (next == PDES_NONE)
        return true;
    const uint32_t new_class = network->visits[next].job_class;
    const struct network_station *const to = &network->stations[route->to];
    const bool closed = network->classes[visit->job_class].closed;
    if (closed != network->classes[new_class].closed)
        return network_fail(
            network, route->line, "%s cannot switch to %s: one is open and the other closed",
            finish_jobs(network, visit->job_class).text, finish_jobs(network, new_class).text);
    if (closed && (to->kind == NETWORK_SINK || to->kind == NETWORK_DRIVER))
        return network_fail(network, route->line, "%s cannot leave through '%s'",
                            finish_jobs(network, visit->job_class).text, to->name);
    return true;
}

static bool check_routing(struct network *network, const struct network_visit *visit)
{
    const struct network_station *const station = &network->stations[visit->station];
    if (visit->route_count == 0)
        return station->kind == NETWORK_SINK || station->kind == NETWORK_DRIVER ||
               station->kind == NETWORK_POOL ||
               network_fail(network, station->line, "%s reaches '%s' and has no route on",
                            finish_jobs(network, visit->job_class).text, station->name);

    const struct network_route *const routes = &network->routes[visit->first_route];
    double sum = 0;
    for (uint32_t i = 0; i < visit->route_count; i++) {
        if (routes[i].routing != routes[0].routing)
            return network_fail(network, routes[i].line,
                                "the routes of %s from '%s' mix kinds of routing",
                                finish_jobs(network, visit->job_class).text, station->name);
        if (!check_passage(network, visit, &routes[i]))
            return false;
        sum += network_share(network, visit, &routes[i]);
    }
    if (station->kind == NETWORK_FORK)
        return finish_check_fork(network, visit);
    const bool named = network->classes[visit->job_class].name != NULL;
    return distribution_sums_to_one(sum) ||
           network_fail(network, routes[0].line,
                        "the probabilities of the routes from '%s' sum to %g, not 1%s%s",
                        station->name, sum, named ? ", for " : "",
                        named ? finish_jobs(network, visit->job_class).text : "");
}

/* A queue that drops is harmless to closed classes only if it can never be full. */
static bool check_drops(struct network *network, uint32_t number, uint64_t most_closed)
{
    const struct network_station *const station = &network->stations[number];
    if (!network_drops(station))
        return true;
    uint32_t closed = PDES_NONE;
    bool can_fill = station->capacity < most_closed;
    for (uint32_t i = network->first_visit[number]; i < network->first_visit[number + 1]; i++) {
        if (network->classes[network->visits[i].job_class].closed)
            closed = network->visits[i].job_class;
        else
            can_fill = true;
    }
    return closed == PDES_NONE || !can_fill ||
           network_fail(network, station->line,
                        "queue '%s' would drop jobs of %s until none is left; let "
                        "it block instead",
                        station->name, finish_jobs(network, closed).text);
}

static bool check_room(struct network *network)
{
    uint64_t most_closed = 0;
    uint64_t here = 0;
    for (uint32_t i = 0; i < network->population_count; i++) {
        const struct network_population *const population = &network->populations[i];
        const struct network_station *const station = &network->stations[population->station];
        const bool same = i > 0 && population[-1].station == population->station;
        here = (same ? here : 0) + population->count;
        if (station->capacity > 0 && here > station->capacity)
            return network_fail(network, population->line,
                                "more jobs start at '%s' than its capacity of %" PRIu32,
                                station->name, station->capacity);
        if (network->classes[population->job_class].closed)
            most_closed += population->count;
    }
    for (uint32_t i = 0; i < network->station_count; i++)
        if (network->stations[i].kind == NETWORK_FORK)
            most_closed = UINT64_MAX;
    for (uint32_t i = 0; i < network->station_count; i++)
        if (!check_drops(network, i, most_closed))
            return false;
    return true;
}

bool finish_check_visits(struct network *network)
{
    if (network->visit_count == 0)
        return network_fail(network, 0,
                            "the network has no jobs: give it arrivals or a population");
    for (uint32_t i = 0; i < network->visit_count; i++) {
        const struct network_visit *const visit = &network->visits[i];
        const struct network_station *const station = &network->stations[visit->station];
        if (takes_time(station) && visit->distribution == PDES_NONE)
            return network_fail(network, station->line,
                                "%s reaches '%s' and has no service time there",
                                finish_jobs(network, visit->job_class).text, station->name);
        if (!check_routing(network, visit))
            return false;
    }
    return check_room(network);
}
