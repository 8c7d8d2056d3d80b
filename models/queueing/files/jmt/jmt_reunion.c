/* In JMT a job leaves its join in the class that it was forked in, whatever its tasks have become.
 * Here tasks must come in that class, so the routes into the join are made to switch them back. */
#include <stdlib.h>

#include "queueing/files/jmt/jmt.h"

enum { MAX_NESTING = 100 };
static const uint64_t MAX_PAIRS = 10000000, MAX_STEPS = 1000000000;

/* A class at a station. */
struct place {
    uint32_t station, job_class;
};

struct mark {
    uint32_t walk; /* the last that came here */
    uint32_t join; /* at a fork: 0 until it is walked; then 1 + its join, or PDES_NONE */
};

struct reunion {
    struct jmt_file *file;
    struct mark *marks; /* [station * classes + class] */
    uint32_t *owners;   /* [route]: 1 + the class of the jobs whose tasks take it to a join */
    uint32_t walks, nesting;
    uint64_t steps;
};

/* Of whole jobs, or of the tasks of one fork. */
struct walk {
    uint32_t number;
    uint32_t job_class; /* at the fork; PDES_NONE for whole jobs */
    uint32_t join;
    struct list ahead; /* struct place */
};

static struct mark *mark_of(const struct reunion *reunion, struct place place)
{
    return &reunion->marks[(size_t)place.station * reunion->file->reader->network->class_count +
                           place.job_class];
}

static void reach(const struct reunion *reunion, struct walk *walk, struct place place)
{
    struct mark *const mark = mark_of(reunion, place);
    if (mark->walk != walk->number)
        list_add(reunion->file->reader, &walk->ahead, &place, sizeof place);
    mark->walk = walk->number;
}

static void switch_back(const struct reunion *reunion, struct walk *walk, uint32_t number)
{
    struct network *const network = reunion->file->reader->network;
    struct network_route *const route = &network->routes[number];
    walk->join = route->to;
    if (route->job_class == NETWORK_ALL)
        return;
    if (reunion->owners[number] > 0 && reunion->owners[number] != 1 + walk->job_class)
        reader_fail(
            reunion->file->reader, route->line,
            "cannot simulate tasks of class '%s' that bring jobs of different classes to join '%s'",
            network->classes[route->job_class].name, network->stations[route->to].name);
    if (reunion->file->nodes[route->to].guarded &&
        (route->switches ? route->new_class : route->job_class) != walk->job_class)
        reader_fail(reunion->file->reader, route->line,
                    "cannot simulate the guard of join '%s' with tasks of other classes",
                    network->stations[route->to].name);
    reunion->owners[number] = 1 + walk->job_class;
    route->switches = walk->job_class != route->job_class;
    route->new_class = walk->job_class;
}

static void leave(struct reunion *reunion, struct walk *walk, struct place place)
{
    const struct network *const network = reunion->file->reader->network;
    const struct network_span routes = reunion->file->nodes[place.station].routes;
    reunion->steps += routes.count + 1;
    if (reunion->steps > MAX_STEPS)
        reader_fail(reunion->file->reader, 0, "too many routes to follow the classes of tasks");
    for (uint32_t i = routes.first; i < routes.first + routes.count; i++) {
        const struct network_route *const route = &network->routes[i];
        if (route->job_class != place.job_class && route->job_class != NETWORK_ALL)
            continue;
        if (walk->job_class != PDES_NONE && network->stations[route->to].kind == NETWORK_JOIN)
            switch_back(reunion, walk, i);
        else
            reach(reunion, walk,
                  (struct place){route->to, route->switches ? route->new_class : place.job_class});
    }
}

static void finish_walk(struct reunion *reunion, struct walk *walk);

/* PDES_NONE also for forks without end, which the network's own checks name. */
static uint32_t join_of(struct reunion *reunion, struct place fork)
{
    struct mark *const mark = mark_of(reunion, fork);
    if (mark->join == 0) {
        struct walk walk = {++reunion->walks, fork.job_class, .join = PDES_NONE};
        mark->join = PDES_NONE;
        if (++reunion->nesting <= MAX_NESTING)
            leave(reunion, &walk, fork);
        finish_walk(reunion, &walk);
        reunion->nesting--;
        mark->join = walk.join == PDES_NONE ? PDES_NONE : 1 + walk.join;
    }
    return mark->join == PDES_NONE ? PDES_NONE : mark->join - 1;
}

static void finish_walk(struct reunion *reunion, struct walk *walk)
{
    struct reader *const reader = reunion->file->reader;
    while (walk->ahead.count > 0 && reader_ok(reader)) {
        struct place place = ((const struct place *)walk->ahead.items)[--walk->ahead.count];
        if (reader->network->stations[place.station].kind == NETWORK_FORK)
            place.station = join_of(reunion, place);
        if (place.station != PDES_NONE)
            leave(reunion, walk, place);
    }
    free(walk->ahead.items);
}

static bool switches_and_joins(const struct network *network)
{
    bool switches = false, joins = false;
    for (uint32_t i = 0; i < network->route_count; i++) {
        switches |= network->routes[i].switches;
        joins |= network->stations[network->routes[i].to].kind == NETWORK_JOIN;
    }
    return switches && joins;
}

void jmt_restore_classes(struct jmt_file *file)
{
    const struct network *const network = file->reader->network;
    const uint64_t pairs = (uint64_t)network->station_count * network->class_count;
    if (!switches_and_joins(network))
        return;
    if (pairs > MAX_PAIRS)
        reader_fail(file->reader, 0,
                    "with joins and class switches, stations times classes can be at most %.0f",
                    (double)MAX_PAIRS);
    struct reunion reunion = {
        file, reader_allocate(file->reader, pairs > MAX_PAIRS ? 1 : pairs, sizeof(struct mark)),
        reader_allocate(file->reader, network->route_count, sizeof(uint32_t)), .walks = 1};
    if (!reader_ok(file->reader))
        return;
    struct walk jobs = {1, PDES_NONE, .join = PDES_NONE};
    for (uint32_t i = 0; i < network->service_count; i++)
        if (network->stations[network->services[i].station].kind == NETWORK_SOURCE)
            reach(&reunion, &jobs,
                  (struct place){network->services[i].station, network->services[i].job_class});
    for (uint32_t i = 0; i < network->population_count; i++)
        reach(&reunion, &jobs,
              (struct place){network->populations[i].station, network->populations[i].job_class});
    finish_walk(&reunion, &jobs);
}
