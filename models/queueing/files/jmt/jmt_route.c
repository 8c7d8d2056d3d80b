/* JMT's routing strategies and class switches. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "queueing/files/jmt/jmt.h"

/* JMT saves a few digits fewer than a double has. */
#define SUM_TOLERANCE 1e-6
#define MOST_TURNS 100000 /* in a round of weighted round robin */

struct router {
    struct jmt_file *file;
    uint32_t station;
    const struct jmt_node *node;
    const struct element *const *strategies; /* [class] */
    struct list routes;                      /* struct network_route: of one strategy */
};

static void note_route(struct router *router, const struct element *element, uint32_t to,
                       enum network_routing routing, double probability)
{
    const struct network_route route = {.from = router->station,
                                        .line = element->line,
                                        .to = to,
                                        .routing = routing,
                                        .probability = probability};
    list_add(router->file->reader, &router->routes, &route, sizeof route);
}

uint32_t jmt_target(struct jmt_file *file, uint32_t station, const struct element *name)
{
    const uint32_t to = jmt_station(file, name, jmt_value(name));
    if (to != PDES_NONE && file->nodes[to].linked_from != station + 1)
        reader_fail(file->reader, name->line, "it routes to '%s' without a connection",
                    jmt_value(name));
    return to;
}

/* An entry of a class switch goes on to list the new classes, in the same way. */
static void note_switches(struct router *router, const struct element *list, uint32_t to,
                          double probability)
{
    struct jmt_file *const file = router->file;
    for (const struct element *entry = jmt_first(list); entry && reader_ok(file->reader);
         entry = jmt_next(entry)) {
        const struct element *const name = jmt_first(entry);
        const double share = jmt_number(file, entry, "a probability", jmt_value(jmt_next(name)));
        const struct network_route route = {.from = router->station,
                                            .line = list->line,
                                            .to = to,
                                            .switches = true,
                                            .new_class =
                                                jmt_job_class(file, entry, jmt_value(name)),
                                            .probability = probability * share};
        if (share != 0)
            list_add(file->reader, &router->routes, &route, sizeof route);
    }
}

static void read_probabilities(struct router *router, const struct element *strategy)
{
    struct jmt_file *const file = router->file;
    double sum = 0;
    for (const struct element *entry = jmt_first(jmt_first(strategy));
         entry && reader_ok(file->reader); entry = jmt_next(entry)) {
        const struct element *const name = jmt_first(entry), *const share = jmt_next(name);
        const double probability =
            jmt_number(file, share ? share : entry, "a probability", jmt_value(share));
        if (probability == 0 || !reader_ok(file->reader))
            continue;
        const uint32_t to = jmt_target(file, router->station, name);
        if (jmt_is(strategy, "ClassSwitchRoutingStrategy"))
            note_switches(router, jmt_next(share), to, probability);
        else
            note_route(router, strategy, to, NETWORK_BY_PROBABILITY, probability);
        sum += probability;
    }
    struct network_route *const routes = router->routes.items;
    for (size_t i = 0; i < router->routes.count && fabs(sum - 1) < SUM_TOLERANCE; i++)
        routes[i].probability /= sum;
}

/* JMT never chooses a sink for a closed class. */
static void read_connections(struct router *router, const struct element *strategy,
                             uint32_t job_class, enum network_routing routing)
{
    const struct network *const network = router->file->reader->network;
    for (size_t i = 0; i < router->node->connection_count; i++) {
        const uint32_t to = router->node->connections[i].to;
        if (!network->classes[job_class].closed || network->stations[to].kind != NETWORK_SINK)
            note_route(router, strategy, to, routing, 0);
    }
    struct network_route *const routes = router->routes.items;
    for (size_t i = 0; i < router->routes.count; i++) {
        routes[i].probability = 1 / (double)router->routes.count;
        if (router->routes.count == 1)
            routes[i].routing = NETWORK_BY_PROBABILITY;
    }
}

static int32_t weight_of(struct router *router, const struct element *strategy, uint32_t to)
{
    const char *const wanted = router->file->reader->network->stations[to].name;
    for (const struct element *entry = jmt_first(jmt_first(strategy)); entry;
         entry = jmt_next(entry))
        if (strcmp(jmt_value(jmt_first(entry)), wanted) == 0)
            return jmt_integer(router->file, entry, "a weight",
                               jmt_value(jmt_next(jmt_first(entry))), 0);
    return 0;
}

/* JMT goes through the connections with a threshold that falls from the greatest weight, in steps
 * of their greatest common divisor, and takes those that reach it. */
static void read_weights(struct router *router, const struct element *strategy)
{
    const struct jmt_node *const node = router->node;
    int32_t *const weights =
        reader_allocate(router->file->reader, node->connection_count, sizeof *weights);
    int32_t greatest = 0, divisor = 0;
    double sum = 0;
    for (size_t i = 0; weights && i < node->connection_count; i++) {
        sum += weights[i] = weight_of(router, strategy, node->connections[i].to);
        greatest = weights[i] > greatest ? weights[i] : greatest;
        for (int32_t other = weights[i]; other > 0;) {
            const int32_t rest = divisor % other;
            divisor = other;
            other = rest;
        }
    }
    if (sum > (double)MOST_TURNS * divisor) {
        reader_fail(router->file->reader, strategy->line,
                    "weighted round robin can have at most %d turns in a round", MOST_TURNS);
        return;
    }
    for (int32_t threshold = greatest; threshold > 0; threshold -= divisor)
        for (size_t i = 0; i < node->connection_count; i++)
            if (weights[i] >= threshold)
                note_route(router, strategy, node->connections[i].to, NETWORK_ROUND_ROBIN, 0);
}

static const struct {
    const char *name;
    enum network_routing routing;
} choices[] = {{"RandomStrategy", NETWORK_BY_PROBABILITY},
               {"RoundRobinStrategy", NETWORK_ROUND_ROBIN},
               {"ShortestQueueLengthRoutingStrategy", NETWORK_SHORTEST_QUEUE},
               {"ShortestResponseTimeRoutingStrategy", NETWORK_SHORTEST_RESPONSE},
               {"FastestServiceRoutingStrategy", NETWORK_FASTEST_SERVICE},
               {"LeastUtilizationRoutingStrategy", NETWORK_LEAST_UTILIZATION}};

static void read_strategy(struct router *router, uint32_t job_class)
{
    const struct element *const strategy = router->strategies[job_class];
    router->routes.count = 0;
    if (jmt_is(strategy, "DisabledRoutingStrategy"))
        return;
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
        if (jmt_is(strategy, choices[i].name)) {
            read_connections(router, strategy, job_class, choices[i].routing);
            return;
        }
    }
    if (jmt_is(strategy, "EmpiricalStrategy") || jmt_is(strategy, "ClassSwitchRoutingStrategy"))
        read_probabilities(router, strategy);
    else if (router->node->connection_count <= 1) /* any rule then comes to the same */
        read_connections(router, strategy, job_class, NETWORK_BY_PROBABILITY);
    else if (jmt_is(strategy, "WeightedRoundRobinStrategy"))
        read_weights(router, strategy);
    else
        jmt_refuse(router->file, strategy, "this routing", jmt_class(strategy));
}

/* This share of a class's jobs leaves as `new_class`, by the strategy of that class. */
static void add_share(struct router *router, uint32_t job_class, uint32_t new_class, double share)
{
    if (!router->strategies[new_class])
        return;
    read_strategy(router, new_class);
    const struct network_route *const routes = router->routes.items;
    for (size_t i = 0; i < router->routes.count; i++) {
        struct network_route route = routes[i];
        route.job_class = job_class;
        route.new_class = route.switches ? route.new_class : new_class;
        route.switches = route.new_class != job_class;
        route.probability *= share;
        if (route.routing != NETWORK_BY_PROBABILITY && jmt_is(router->node->service, "ClassSwitch"))
            jmt_refuse(router->file, router->strategies[new_class],
                       "this routing at a class switch", jmt_class(router->strategies[new_class]));
        network_add_route(router->file->reader->network, route);
    }
}

/* JMT divides each row of the matrix by its sum. */
static void add_switch_row(struct router *router, uint32_t job_class, const struct element *row)
{
    struct jmt_file *const file = router->file;
    const uint32_t classes = file->reader->network->class_count;
    const struct element **const cells = file->by_class[1];
    if (!row || !jmt_by_class(file, row, cells))
        return;
    double sum = 0;
    for (uint32_t i = 0; i < classes; i++)
        sum += cells[i] ? jmt_number(file, cells[i], "a probability", jmt_value(cells[i])) : 0;
    for (uint32_t i = 0; i < classes && reader_ok(file->reader); i++) {
        const double weight =
            cells[i] ? jmt_number(file, cells[i], "a probability", jmt_value(cells[i])) : 0;
        if (cells[i] && weight < 0)
            reader_fail(file->reader, cells[i]->line, "a probability is negative");
        if (weight > 0)
            add_share(router, job_class, i, weight / sum);
    }
}

static const struct element *only_parameter(struct jmt_file *file, const struct element *section)
{
    const struct element *const parameter = section->first;
    if (!parameter)
        reader_fail(file->reader, section->line, "the %s section is empty", jmt_class(section));
    else if (parameter->next)
        jmt_refuse_name(file, parameter->next, xml_attribute(parameter->next, "name"));
    return reader_ok(file->reader) ? parameter : NULL;
}

static void add_switch(struct router *router)
{
    struct jmt_file *const file = router->file;
    const uint32_t classes = file->reader->network->class_count;
    const struct element *const matrix = only_parameter(file, router->node->service);
    const struct element **const rows = file->by_class[2];
    if (matrix)
        jmt_by_class(file, matrix, rows);
    for (uint32_t i = 0; i < classes && reader_ok(file->reader); i++)
        add_switch_row(router, i, rows[i]);
}

/* In JMT a blocked job holds up all that leave a source or a delay after it; here each waits by
 * itself. What it does to a shared or pre-empted server is not defined alike either. */
static bool blocks_alike(const struct jmt_file *file, uint32_t station)
{
    const struct network *const network = file->reader->network;
    const struct network_station *const from = &network->stations[station];
    const bool one_way = file->nodes[station].connection_count == 1;
    if (from->kind == NETWORK_QUEUE)
        return jmt_is(file->nodes[station].service, "Server") && !network_preempts(from);
    return one_way && (from->kind == NETWORK_DELAY ||
                       (from->kind == NETWORK_SOURCE && network->class_count == 1));
}

static void mark_connections(struct jmt_file *file, uint32_t station)
{
    const struct jmt_node *const node = &file->nodes[station];
    bool blocked = false;
    for (size_t i = 0; i < node->connection_count; i++) {
        const struct jmt_connection *const connection = &node->connections[i];
        const struct network_station *const to = &file->reader->network->stations[connection->to];
        if (file->nodes[connection->to].linked_from == station + 1)
            reader_fail(file->reader, connection->line, "a second connection to '%s'", to->name);
        file->nodes[connection->to].linked_from = station + 1;
        if (to->full == NETWORK_BLOCK && !blocks_alike(file, station))
            reader_fail(file->reader, connection->line,
                        "cannot simulate BAS blocking of this kind of station, by '%s'", to->name);
        blocked |= to->full == NETWORK_BLOCK;
        if (!node->output || (jmt_is(node->output, "Fork") && !node->fork_strategies))
            network_add_route(file->reader->network,
                              (struct network_route){.from = station,
                                                     .job_class = NETWORK_ALL,
                                                     .line = connection->line,
                                                     .to = connection->to});
    }
    const struct network_station *const own = &file->reader->network->stations[station];
    if (blocked && (own->kind == NETWORK_SOURCE || own->capacity > 0))
        network_add_trait(
            file->reader->network,
            (struct network_trait){station, NETWORK_ALL, own->line,
                                   own->capacity > 0 ? NETWORK_BLOCKED_OUTSIDE : NETWORK_RUNS_AHEAD,
                                   .value = 1});
}

static void add_strategies(struct jmt_file *file, uint32_t station)
{
    const struct jmt_node *const node = &file->nodes[station];
    const struct element *const parameter = only_parameter(file, node->output);
    if (!parameter || !jmt_by_class(file, parameter, file->by_class[0]))
        return;
    struct router router = {file, station, node, file->by_class[0], {0}};
    if (jmt_is(node->service, "ClassSwitch"))
        add_switch(&router);
    else
        for (uint32_t i = 0; i < file->reader->network->class_count && reader_ok(file->reader); i++)
            add_share(&router, i, i, 1);
    free(router.routes.items);
}

void jmt_add_routes(struct jmt_file *file, uint32_t station)
{
    struct jmt_node *const node = &file->nodes[station];
    node->routes.first = file->reader->network->route_count;
    mark_connections(file, station);
    if (node->fork_strategies)
        jmt_add_branches(file, station);
    else if (jmt_is(node->output, "Router"))
        add_strategies(file, station);
    node->routes.count = file->reader->network->route_count - node->routes.first;
}
