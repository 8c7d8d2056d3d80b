/* From the parts of a description to its visits: which class gets to which station. */
#include "queueing/description/finish.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/array.h"

/* One bit for each station and class. */
static const uint64_t MAX_PAIRS = UINT64_C(1) << 30;

/* Services, routes and populations all start with these fields. */
struct key {
    uint32_t station, job_class;
};

struct table {
    void *parts;
    size_t size;
    uint32_t count;
};

#define TABLE(array, count) ((struct table){array, sizeof *(array), count})

static struct key key_at(struct table table, uint32_t index)
{
    struct key key;
    memcpy(&key, (const char *)table.parts + index * table.size, sizeof key);
    return key;
}

static uint64_t rank_of(struct key key)
{
    return (uint64_t)key.station << 32 | key.job_class;
}

static int by_key_and_index(const void *left, const void *right, void *context)
{
    const struct table *const table = context;
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    const uint64_t rank_a = rank_of(key_at(*table, a));
    const uint64_t rank_b = rank_of(key_at(*table, b));
    return rank_a != rank_b ? (rank_a > rank_b) - (rank_a < rank_b) : (a > b) - (a < b);
}

/* Stable, because round robin follows the order in which routes were added. */
static bool sort(struct network *network, struct table table)
{
    uint32_t in_order = 1;
    while (in_order < table.count &&
           rank_of(key_at(table, in_order - 1)) <= rank_of(key_at(table, in_order)))
        in_order++;
    if (in_order >= table.count)
        return true;
    uint32_t *const order = calloc(table.count, sizeof *order);
    char *const sorted = calloc(table.count, table.size);
    const bool good = order && sorted;
    if (good) {
        for (uint32_t i = 0; i < table.count; i++)
            order[i] = i;
        qsort_r(order, table.count, sizeof *order, by_key_and_index, &table);
        for (uint32_t i = 0; i < table.count; i++)
            memcpy(sorted + i * table.size, (char *)table.parts + order[i] * table.size,
                   table.size);
        memcpy(table.parts, sorted, table.count * table.size);
    }
    free(order);
    free(sorted);
    return good || network_out_of_memory(network);
}

static uint32_t first_from(struct table table, uint64_t rank)
{
    uint32_t low = 0;
    uint32_t high = table.count;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (rank_of(key_at(table, middle)) < rank)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The parts for this class, or failing that those for all classes. */
static struct network_span parts_for(struct table table, struct key key)
{
    const uint32_t first = first_from(table, rank_of(key));
    const uint32_t count = first_from(table, rank_of(key) + 1) - first;
    if (count > 0 || key.job_class == NETWORK_ALL)
        return (struct network_span){first, count};
    return parts_for(table, (struct key){key.station, NETWORK_ALL});
}

static struct network_visit describe_visit(const struct network *network, struct key key)
{
    const struct network_span service =
        parts_for(TABLE(network->services, network->service_count), key);
    const struct network_span routes =
        parts_for(TABLE(network->routes, network->route_count),
                  (struct key){network->stations[key.station].routes_of, key.job_class});
    return (struct network_visit){
        .station = key.station,
        .job_class = key.job_class,
        .distribution =
            service.count > 0 ? network->services[service.first].distribution : PDES_NONE,
        .first_route = routes.first,
        .route_count = routes.count,
        .join = PDES_NONE};
}

bool worklist_push(struct network *network, struct worklist *list, uint32_t item)
{
    uint32_t *const items = array_make_room(list->items, list->count, &list->room, sizeof *items);
    if (!items)
        return network_out_of_memory(network);
    list->items = items;
    list->items[list->count++] = item;
    return true;
}

/* A pair is station * class_count + class. */
struct search {
    struct network *network;
    uint8_t *seen;
    struct worklist pairs;
};

static bool reach(struct search *search, uint32_t station, uint32_t job_class)
{
    const uint32_t pair = station * search->network->class_count + job_class;
    const uint8_t bit = (uint8_t)(1U << pair % 8);
    if (search->seen[pair / 8] & bit)
        return true;
    search->seen[pair / 8] |= bit;
    return worklist_push(search->network, &search->pairs, pair);
}

static struct network_visit visit_of_pair(const struct network *network, uint32_t pair)
{
    return describe_visit(network,
                          (struct key){pair / network->class_count, pair % network->class_count});
}

static bool reach_origins(struct search *search)
{
    const struct network *const network = search->network;
    bool good = true;
    for (uint32_t i = 0; good && i < network->population_count; i++)
        if (network->populations[i].count > 0)
            good =
                reach(search, network->populations[i].station, network->populations[i].job_class);
    for (uint32_t station = 0; station < network->station_count; station++) {
        const enum network_kind kind = network->stations[station].kind;
        if (kind != NETWORK_SOURCE && kind != NETWORK_DRIVER)
            continue;
        for (uint32_t job_class = 0; good && job_class < network->class_count; job_class++) {
            const struct network_visit visit =
                describe_visit(network, (struct key){station, job_class});
            const bool makes =
                kind == NETWORK_DRIVER ? visit.route_count > 0 : visit.distribution != PDES_NONE;
            if (makes && !network->classes[job_class].closed)
                good = reach(search, station, job_class);
        }
    }
    return good;
}

static uint32_t class_after(const struct network_visit *from, const struct network_route *route)
{
    return route->switches ? route->new_class : from->job_class;
}

static bool follow_routes(struct search *search)
{
    struct network *const network = search->network;
    uint64_t links = 0;
    for (size_t done = 0; done < search->pairs.count; done++) {
        const struct network_visit visit = visit_of_pair(network, search->pairs.items[done]);
        links += visit.route_count;
        if (links > NETWORK_MAX_PARTS || done == NETWORK_MAX_PARTS)
            return network_fail(network, network->stations[visit.station].line,
                                "a network can have at most %" PRIu32
                                " routes, counted once for each class that takes them",
                                NETWORK_MAX_PARTS);
        for (uint32_t i = 0; i < visit.route_count; i++) {
            const struct network_route *const route = &network->routes[visit.first_route + i];
            if (network_share(network, &visit, route) > 0 &&
                !reach(search, route->to, class_after(&visit, route)))
                return false;
        }
        const struct network_span holds = network_holds(network, &visit);
        for (uint32_t i = holds.first; i < holds.first + holds.count; i++)
            if (!reach(search, network->traits[i].part, visit.job_class))
                return false;
    }
    return true;
}

static bool list_visits(struct network *network, const struct worklist *pairs)
{
    network->visits = calloc(pairs->count + 1, sizeof *network->visits);
    network->first_visit = calloc((size_t)network->station_count + 1, sizeof(uint32_t));
    if (!network->visits || !network->first_visit)
        return network_out_of_memory(network);
    for (size_t i = 0; i < pairs->count; i++) {
        network->visits[i] = visit_of_pair(network, pairs->items[i]);
        network->first_visit[network->visits[i].station + 1]++;
    }
    for (uint32_t station = 0; station < network->station_count; station++)
        network->first_visit[station + 1] += network->first_visit[station];
    network->visit_count = (uint32_t)pairs->count;
    return sort(network, TABLE(network->visits, network->visit_count));
}

static bool find_visits(struct network *network)
{
    const uint64_t pairs = (uint64_t)network->station_count * network->class_count;
    if (pairs > MAX_PAIRS)
        return network_fail(network, 0, "stations times classes can be at most %" PRIu64,
                            MAX_PAIRS);
    struct search search = {.network = network, .seen = calloc(pairs / 8 + 1, 1)};
    if (!search.seen)
        return network_out_of_memory(network);
    const bool good =
        reach_origins(&search) && follow_routes(&search) && list_visits(network, &search.pairs);
    free(search.seen);
    free(search.pairs.items);
    return good;
}

static bool check_single_services(struct network *network)
{
    const struct table table = TABLE(network->services, network->service_count);
    for (uint32_t i = 1; i < table.count; i++)
        if (rank_of(key_at(table, i - 1)) == rank_of(key_at(table, i)))
            return network_fail(network, network->services[i].line,
                                "station '%s' is given two times for one class",
                                network->stations[network->services[i].station].name);
    return true;
}

bool network_finish(struct network *network)
{
    free(network->visits);
    free(network->first_visit);
    network->visits = NULL;
    network->first_visit = NULL;
    network->visit_count = 0;
    network->foldable = (struct network_span){0};
    return network->status == PDES_OK && finish_check_parts(network) &&
           finish_check_traits(network) &&
           sort(network, TABLE(network->services, network->service_count)) &&
           sort(network, TABLE(network->routes, network->route_count)) &&
           sort(network, TABLE(network->populations, network->population_count)) &&
           check_single_services(network) && find_visits(network) && finish_check_visits(network) &&
           finish_pair_forks(network) && finish_check_pools(network);
}

static struct network_span parts_at(struct table table, uint32_t station)
{
    const uint32_t first = first_from(table, rank_of((struct key){station, 0}));
    return (struct network_span){first,
                                 first_from(table, rank_of((struct key){station + 1, 0})) - first};
}

struct network_span network_routes_at(const struct network *network, uint32_t station)
{
    return parts_at(TABLE(network->routes, network->route_count),
                    network->stations[station].routes_of);
}

struct network_span network_populations_at(const struct network *network, uint32_t station)
{
    return parts_at(TABLE(network->populations, network->population_count), station);
}

uint32_t network_find_visit(const struct network *network, uint32_t station, uint32_t job_class)
{
    const uint32_t first = network->first_visit[station];
    const uint32_t count = network->first_visit[station + 1] - first;
    const uint32_t found = first_from(TABLE(network->visits + first, count),
                                      rank_of((struct key){station, job_class}));
    return found < count && network->visits[first + found].job_class == job_class ? first + found
                                                                                  : PDES_NONE;
}

uint32_t network_next_visit(const struct network *network, const struct network_visit *from,
                            const struct network_route *route)
{
    return network_share(network, from, route) > 0
               ? network_find_visit(network, route->to, class_after(from, route))
               : PDES_NONE;
}

double network_share(const struct network *network, const struct network_visit *from,
                     const struct network_route *route)
{
    const struct network_station *const station = &network->stations[from->station];
    if (station->kind == NETWORK_FORK)
        return finish_mean_tasks(network, from, route);
    return route->routing == NETWORK_BY_PROBABILITY ? route->probability : 1.0 / from->route_count;
}
