/* What a class must meet on its way where there are pools, or jobs can be lost: every unit that is
 * taken comes back, and no job is awaited that may never come. */
#include "queueing/description/finish.h"

#include <math.h>
#include <stdlib.h>

static const struct network_station *station_of(const struct network *network,
                                                const struct network_visit *visit)
{
    return &network->stations[visit->station];
}

static bool check_fit(struct network *network, const struct network_visit *visit)
{
    const double most = fmin(network_most_units(network, visit),
                             network_trait_value(network, visit, NETWORK_LIMIT, INFINITY));
    const double takes = network_trait_value(network, visit, NETWORK_TAKES, 1);
    return takes <= most || network_trait_value(network, visit, NETWORK_TURNS_AWAY, 0) != 0 ||
           network_fail(network, station_of(network, visit)->line,
                        "%s would wait for ever at pool '%s': it takes %g, and can get at most %g",
                        finish_jobs(network, visit->job_class).text,
                        station_of(network, visit)->name, takes, most);
}

/* The first pool that is held at `to` and not among `held`; with `loses`, the first of those where
 * the job can be lost. PDES_NONE if there is none. */
static uint32_t find_taken(const struct network *network, struct network_span held,
                           const struct network_visit *to, bool loses)
{
    const struct network_span holds = network_holds(network, to);
    for (uint32_t i = holds.first; i < holds.first + holds.count; i++) {
        const struct network_visit there = {network->traits[i].part, .job_class = to->job_class};
        if (!network_holds_pool(network, held, there.station) &&
            (!loses || network_can_lose(network, &there)))
            return there.station;
    }
    return PDES_NONE;
}

static bool check_entry(struct network *network, struct network_span held,
                        const struct network_visit *to, uint32_t line)
{
    const uint32_t pool =
        network_blocks(station_of(network, to)) ? find_taken(network, held, to, false) : PDES_NONE;
    return pool == PDES_NONE ||
           network_fail(network, line,
                        "queue '%s' blocks, so a job must hold '%s' before it comes there; take it "
                        "at a queue or delay before",
                        station_of(network, to)->name, network->stations[pool].name);
}

static bool check_visit(struct network *network, const struct network_visit *visit)
{
    const struct network_station *const station = station_of(network, visit);
    if (network->classes[visit->job_class].closed && network_can_lose(network, visit))
        return network_fail(network, station->line,
                            "'%s' would lose jobs of %s until none is left; let them wait",
                            station->name, finish_jobs(network, visit->job_class).text);
    bool good = station->kind != NETWORK_POOL || check_fit(network, visit);
    for (uint32_t i = 0; good && i < visit->route_count; i++) {
        const struct network_route *const route = &network->routes[visit->first_route + i];
        const uint32_t next = network_next_visit(network, visit, route);
        if (next != PDES_NONE)
            good = check_entry(network, network_holds(network, visit), &network->visits[next],
                               route->line);
    }
    return good;
}

/* One step of a task. It shares the units that are held at its fork, and may take more. */
static bool check_task(struct network *network, const struct network_visit *fork,
                       const struct network_visit *from, const struct network_visit *to)
{
    const struct network_station *const station = station_of(network, fork);
    const char *const name = station_of(network, to)->name;
    const struct network_span shared = network_holds(network, fork);
    uint32_t pool = find_taken(network, network_holds(network, to), fork, false);
    if (pool != PDES_NONE)
        return network_fail(network, station->line,
                            "fork '%s' holds '%s', so '%s' must too, like all up to its join",
                            station->name, network->stations[pool].name, name);
    if (shared.count > 0 && to->job_class != fork->job_class)
        return network_fail(network, station->line,
                            "the tasks of fork '%s' share a pool's units, so they cannot change "
                            "class on the way to '%s'",
                            station->name, name);
    pool = to == &network->visits[fork->join] ? find_taken(network, shared, to, false) : PDES_NONE;
    if (pool != PDES_NONE)
        return network_fail(network, station->line,
                            "join '%s' holds '%s', so its fork '%s' must too", name,
                            network->stations[pool].name, station->name);
    pool = find_taken(network, network_holds(network, from), to, true);
    return (pool == PDES_NONE && !network_can_lose(network, to)) ||
           network_fail(network, station->line,
                        "the tasks of fork '%s' reach '%s', where one could be lost, and its job "
                        "would wait at the join for ever",
                        station->name, pool == PDES_NONE ? name : network->stations[pool].name);
}

/* `walked_by` has, for each visit, 1 + the last fork whose tasks came there. */
static bool check_fork(struct network *network, uint32_t number, uint32_t *walked_by)
{
    const struct network_visit *const fork = &network->visits[number];
    if (fork->join == PDES_NONE)
        return network_holds(network, fork).count == 0 ||
               network_fail(network, station_of(network, fork)->line,
                            "fork '%s' holds a pool, so it needs a join",
                            station_of(network, fork)->name);
    struct worklist ahead = {0};
    bool good = worklist_push(network, &ahead, number);
    while (good && ahead.count > 0) {
        const struct network_visit *const from = &network->visits[ahead.items[--ahead.count]];
        for (uint32_t i = 0; good && i < from->route_count; i++) {
            const uint32_t next =
                network_next_visit(network, from, &network->routes[from->first_route + i]);
            if (next == PDES_NONE)
                continue;
            good = check_task(network, fork, from, &network->visits[next]);
            if (good && next != fork->join && walked_by[next] != number + 1)
                good = worklist_push(network, &ahead, next);
            walked_by[next] = number + 1;
        }
    }
    free(ahead.items);
    return good;
}

bool finish_check_pools(struct network *network)
{
    if (network->trait_count == 0)
        return true;
    uint32_t *const walked_by = calloc(network->visit_count, sizeof *walked_by);
    if (!walked_by)
        return network_out_of_memory(network);
    bool good = true;
    for (uint32_t i = 0; good && i < network->visit_count; i++) {
        good = check_visit(network, &network->visits[i]);
        if (good && station_of(network, &network->visits[i])->kind == NETWORK_FORK)
            good = check_fork(network, i, walked_by);
    }
    free(walked_by);
    for (uint32_t i = 0; good && i < network->population_count; i++) {
        const struct network_population *const jobs = &network->populations[i];
        const struct network_visit start = {jobs->station, .job_class = jobs->job_class};
        good = check_entry(network, (struct network_span){0}, &start, jobs->line);
    }
    return good;
}
