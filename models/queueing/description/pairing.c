/* Finds the join of each fork as one matches brackets: by following its tasks, and stepping over
 * any fork and join inside. A task that could be lost would leave its job waiting for ever, so that
 * is refused. */
#include "queueing/description/finish.h"

#include <stdlib.h>

enum { MAX_NESTING = 100 };
enum progress { UNTOUCHED, WALKING, PAIRED };

struct pairing {
    struct network *network;
    uint32_t *walked_by; /* [visit]: 1 + the last fork whose tasks came here */
    uint8_t *progress;   /* [visit]: of a fork */
    unsigned nesting;
};

/* What the tasks of one fork can meet. */
struct walk {
    uint32_t fork;
    struct worklist ahead;
    uint32_t loss;      /* a visit that a task might not get past */
    uint32_t reference; /* a visit where a closed class counts its cycles */
};

static bool pair_fork(struct pairing *pairing, uint32_t fork);

static const struct network_station *station_at(const struct network *network, uint32_t visit)
{
    return &network->stations[network->visits[visit].station];
}

static bool refuse(struct network *network, uint32_t fork, uint32_t visit, const char *why)
{
    return network_fail(network, station_at(network, fork)->line,
                        "the tasks of fork '%s' reach '%s', %s", station_at(network, fork)->name,
                        station_at(network, visit)->name, why);
}

static bool go_on_from(struct pairing *pairing, struct walk *walk, uint32_t from)
{
    struct network *const network = pairing->network;
    const struct network_visit *const visit = &network->visits[from];
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const uint32_t next =
            network_next_visit(network, visit, &network->routes[visit->first_route + i]);
        if (next == PDES_NONE || pairing->walked_by[next] == walk->fork + 1)
            continue;
        pairing->walked_by[next] = walk->fork + 1;
        if (!worklist_push(network, &walk->ahead, next))
            return false;
    }
    return true;
}

static bool meet_join(struct network *network, uint32_t fork, uint32_t join)
{
    struct network_visit *const visit = &network->visits[fork];
    if (network->visits[join].job_class != visit->job_class)
        return refuse(network, fork, join, "in another class; switch them back before the join");
    if (visit->join != PDES_NONE && visit->join != join)
        return refuse(network, fork, join, "and another join too; they must all meet at one");
    visit->join = join;
    return true;
}

static bool step(struct pairing *pairing, struct walk *walk, uint32_t at)
{
    struct network *const network = pairing->network;
    const struct network_station *const station = station_at(network, at);
    if (station->kind == NETWORK_JOIN)
        return meet_join(network, walk->fork, at);
    if (station->kind == NETWORK_FORK) {
        if (pairing->progress[at] == WALKING)
            return refuse(network, walk->fork, at, "and would be forked again without end");
        if (!pair_fork(pairing, at))
            return false;
        if (network_may_fork_nothing(network, &network->visits[at]))
            walk->loss = at;
        if (network->visits[at].join != PDES_NONE)
            return go_on_from(pairing, walk, network->visits[at].join);
    }
    if (station->kind == NETWORK_FORK || station->kind == NETWORK_SINK ||
        station->kind == NETWORK_DRIVER) {
        walk->loss = at;
        return true;
    }
    const struct network_class *const job_class = &network->classes[network->visits[at].job_class];
    if (network_drops(station))
        walk->loss = at;
    if (job_class->closed && job_class->reference == network->visits[at].station)
        walk->reference = at;
    return go_on_from(pairing, walk, at);
}

static bool judge(struct network *network, const struct walk *walk)
{
    const struct network_visit *const fork = &network->visits[walk->fork];
    const struct network_station *const station = station_at(network, walk->fork);
    if (fork->join == PDES_NONE)
        return !network->classes[fork->job_class].closed ||
               network_fail(network, station->line, "fork '%s' needs a join for %s", station->name,
                            finish_jobs(network, fork->job_class).text);
    if (walk->loss != PDES_NONE)
        return refuse(network, walk->fork, walk->loss,
                      "where one could be lost, and its job would wait at the join for ever");
    if (walk->reference != PDES_NONE)
        return refuse(network, walk->fork, walk->reference,
                      "the reference station of their class; choose one outside the fork and join");
    return true;
}

static bool pair_fork(struct pairing *pairing, uint32_t fork)
{
    struct network *const network = pairing->network;
    if (pairing->progress[fork] == PAIRED)
        return true;
    if (pairing->nesting == MAX_NESTING)
        return network_fail(network, station_at(network, fork)->line,
                            "forks can be nested at most %d deep", MAX_NESTING);
    pairing->nesting++;
    pairing->progress[fork] = WALKING;
    struct walk walk = {.fork = fork, .loss = PDES_NONE, .reference = PDES_NONE};
    bool good = go_on_from(pairing, &walk, fork);
    while (good && walk.ahead.count > 0)
        good = step(pairing, &walk, walk.ahead.items[--walk.ahead.count]);
    free(walk.ahead.items);
    pairing->progress[fork] = PAIRED;
    pairing->nesting--;
    return good && judge(network, &walk);
}

bool finish_pair_forks(struct network *network)
{
    struct pairing pairing = {.network = network,
                              .walked_by = calloc(network->visit_count, sizeof(uint32_t)),
                              .progress = calloc(network->visit_count, 1)};
    bool good = pairing.walked_by && pairing.progress;
    if (!good)
        network_out_of_memory(network);
    for (uint32_t i = 0; good && i < network->visit_count; i++)
        if (station_at(network, i)->kind == NETWORK_FORK)
            good = pair_fork(&pairing, i);
    free(pairing.walked_by);
    free(pairing.progress);
    return good;
}
