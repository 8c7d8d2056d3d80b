/* A queueing network: its description. simulate.h runs it.
 *
 * Start from a zeroed struct network, add its parts in any order, and call network_finish(). The
 * adding functions need no checks: the first failure is kept, and network_finish() returns it.
 * Everything passed in is copied. Zero is the default of every field unless stated otherwise, and
 * `line` is where a file says so, for messages. Parts are numbered from 0 as they are added. */
#ifndef QUEUEING_DESCRIPTION_NETWORK_H
#define QUEUEING_DESCRIPTION_NETWORK_H

#include <stdio.h>

#include "queueing/description/distribution.h"
#include "queueing/description/trait.h"

#define NETWORK_MAX_STATIONS UINT32_C(1000000)
#define NETWORK_MAX_CLASSES UINT32_C(10000)
#define NETWORK_MAX_PARTS UINT32_C(20000000)      /* routes, services, visits, ...: of each */
#define NETWORK_MAX_POPULATION UINT32_C(10000000) /* jobs at the start, in all */
#define NETWORK_MAX_TASKS UINT32_C(1000000)       /* made from one job by a fork */

/* In place of a class: every class that has no entry of its own. */
#define NETWORK_ALL UINT32_MAX

struct network_class {
    const char *name; /* NULL for the only class of a network: it then gets no rows of its own */
    uint32_t line;
    int32_t priority; /* higher goes first */
    bool closed;
    /* Of a closed class: a station. At `system`, throughput counts departures from it, and
     * response is the whole cycle from one to the next. PDES_NONE gives no such rows. */
    uint32_t reference;
    double target; /* the response at `system` within which a job is in time; 0 for none */
};

enum network_kind {
    NETWORK_QUEUE,
    NETWORK_DELAY,  /* a server for every job */
    NETWORK_SOURCE, /* its services are the times between the arrivals of open classes */
    NETWORK_SINK,
    NETWORK_ROUTER, /* takes no time: it only routes, or switches classes */
    NETWORK_FORK,   /* sends tasks along all its routes; its join is found by following them */
    NETWORK_JOIN,   /* waits for all the tasks of a job, in the class that it was forked in */
    NETWORK_DRIVER, /* a model's own LP: see driver.h */
    NETWORK_POOL    /* units that jobs hold at other stations: see trait.h */
};

enum network_discipline {
    NETWORK_FCFS,
    NETWORK_LCFS,
    NETWORK_RANDOM_ORDER,
    NETWORK_SHARING,         /* each of n jobs gets min(1, servers / n) of a server */
    NETWORK_PRIORITY,        /* first come first served within a priority */
    NETWORK_PREEMPTIVE,      /* the same, and an interrupted job later resumes */
    NETWORK_LCFS_PREEMPTIVE, /* every arrival interrupts */
    NETWORK_ORDERED,         /* by the station's `order`, whatever the priorities */
    NETWORK_ORDERED_PREEMPTIVE
};

/* Which job goes first under the ordered disciplines, and within a priority. Ties go by arrival. */
enum network_order {
    NETWORK_EARLIEST,
    NETWORK_LATEST,
    NETWORK_SHORTEST, /* by the service time that it has left */
    NETWORK_LONGEST,
    NETWORK_SHORTEST_MEAN, /* by the mean service time of its class */
    NETWORK_LONGEST_MEAN
};

/* What has a weight under processor sharing. No job gets more than one server. */
enum network_weighting {
    NETWORK_EQUAL,
    NETWORK_JOB_WEIGHTS,  /* each job has that of its class */
    NETWORK_CLASS_WEIGHTS /* each class that is present, whose jobs share its part equally */
};

/* What happens to a job that finds a queue full. */
enum network_full {
    NETWORK_DROP,
    /* It keeps its server at the queue or delay before, until there is room; a source makes no
     * more jobs of that class meanwhile. Other kinds of station cannot lead to such a queue. */
    NETWORK_BLOCK
};

struct network_driver;

struct network_station {
    const char *name;
    const struct network_driver *driver; /* of a NETWORK_DRIVER; borrowed */
    uint32_t line;
    enum network_kind kind;
    enum network_discipline discipline;
    uint8_t order;     /* enum network_order */
    uint8_t weighting; /* enum network_weighting */
    bool watched;      /* set by network_finish(): a route is chosen by its latest times */
    enum network_full full;
    uint32_t servers;  /* of a queue; 0 is taken as 1 */
    uint32_t capacity; /* of a queue, counting jobs in service; 0 is unlimited */
    uint32_t
        routes_of;  /* the station whose routes it takes: itself, but see network_fold_routes() */
    uint32_t tasks; /* that a fork sends along each route; 0 is taken as 1 */
};

static inline bool network_serves(const struct network_station *station)
{
    return station->kind == NETWORK_QUEUE || station->kind == NETWORK_DELAY;
}

/* Whether jobs can wait there for a server, or for units. */
static inline bool network_has_line(const struct network_station *station)
{
    return station->kind == NETWORK_QUEUE || station->kind == NETWORK_POOL;
}

static inline bool network_ranks(const struct network_station *station)
{
    return station->discipline == NETWORK_PRIORITY || station->discipline == NETWORK_PREEMPTIVE;
}

static inline bool network_preempts(const struct network_station *station)
{
    return station->discipline == NETWORK_PREEMPTIVE ||
           station->discipline == NETWORK_LCFS_PREEMPTIVE ||
           station->discipline == NETWORK_ORDERED_PREEMPTIVE;
}

static inline bool network_drops(const struct network_station *station)
{
    return station->capacity > 0 && station->full == NETWORK_DROP;
}

static inline bool network_blocks(const struct network_station *station)
{
    return station->capacity > 0 && station->full == NETWORK_BLOCK;
}

struct network_service {
    uint32_t station;
    uint32_t job_class; /* or NETWORK_ALL, which at a source means every open class */
    uint32_t line;
    uint32_t distribution;
};

enum network_routing {
    NETWORK_BY_PROBABILITY,
    NETWORK_ROUND_ROBIN, /* in the order added; each class keeps its own turn */
    /* The rest ask their stations at that instant, and break ties at random. */
    NETWORK_SHORTEST_QUEUE, /* fewest jobs, waiting or in service */
    /* Among the empty stations, or else among all: where the last job of the class had the least
     * response time, or the least service time. That is 0 before the first. */
    NETWORK_SHORTEST_RESPONSE,
    NETWORK_FASTEST_SERVICE,
    NETWORK_LEAST_UTILIZATION /* the least share of busy servers; at a delay, the fewest jobs */
};

static inline bool network_polls(unsigned routing)
{
    return routing >= NETWORK_SHORTEST_QUEUE;
}

/* The routes of one station and class agree in `routing`. A class with routes of its own at a
 * station does not use those for NETWORK_ALL. */
struct network_route {
    uint32_t from;
    uint32_t job_class; /* or NETWORK_ALL */
    uint32_t line;
    uint32_t to;
    uint8_t routing;    /* enum network_routing */
    bool switches;      /* whether the job changes class on the way, */
    uint32_t new_class; /* and to which */
    bool optional;      /* from a fork: a job takes it only with its `probability` */
    /* From a fork: 1 + the distribution of the number of tasks, or 0 for the fork's own `tasks`. */
    uint32_t task_counts;
    double probability; /* for NETWORK_BY_PROBABILITY, except from a fork; they sum to 1 */
    double delay;
};

/* Jobs that are at a station at time 0: all those of a closed class, or some of an open one. */
struct network_population {
    uint32_t station;
    uint32_t job_class;
    uint32_t line;
    uint32_t count;
};

/* A class at a station that it can reach. */
struct network_visit {
    uint32_t station;
    uint32_t job_class;
    uint32_t distribution; /* PDES_NONE at a station that takes no time */
    uint32_t first_route, route_count;
    uint32_t join; /* at a fork: the visit where its tasks meet, or PDES_NONE if they never do */
};

/* Parts of one kind that follow each other. */
struct network_span {
    uint32_t first, count;
};

/* Stretches of time that get results of their own. */
struct network_periods {
    double length; /* of each; 0 leaves them to the schedules and sources */
    double end;    /* of the last; 0 leaves it to them */
    uint32_t line;
};

/* Read it freely. After changing a part in place, or adding one, call network_finish() again. */
struct network {
    const char *file; /* for messages; borrowed, and may be NULL */

    struct network_class *classes;
    struct network_station *stations;
    struct distribution *distributions;
    struct network_service *services;
    struct network_route *routes;
    struct network_population *populations;
    struct curve *curves;
    struct network_trait *traits;
    uint32_t class_count, station_count, distribution_count, curve_count, trait_count;
    uint32_t service_count, route_count, population_count;
    bool detailed;                /* also measure what stations/details.h lists */
    uint64_t step_count;          /* of all curves */
    struct network_span foldable; /* the routes that network_fold_routes() last kept */
    uint32_t folded_count; /* those that it has dropped, which still count towards the limit */

    struct network_periods periods;
    bool details_waits; /* give the rows on waits and losses, as a network with traits does */

    /* Made by network_finish(), which also sorts services, routes, populations and traits by
     * station. The visits of station s are first_visit[s] up to first_visit[s + 1], by class. */
    struct network_visit *visits;
    uint32_t visit_count;
    uint32_t *first_visit;

    pdes_status status;
    char message[PDES_MESSAGE_SIZE]; /* "file:line: cause" */
};

/* Each returns the number of the new part, or PDES_NONE after a failure. A distribution that
 * repeats a recent one, `line` included, gets the number of that. */
uint32_t network_add_class(struct network *network, struct network_class job_class);
uint32_t network_add_station(struct network *network, struct network_station station);
uint32_t network_add_distribution(struct network *network, struct distribution distribution);
uint32_t network_add_exponential(struct network *network, double mean);
uint32_t network_add_curve(struct network *network, struct curve curve);

void network_add_service(struct network *network, struct network_service service);
void network_add_route(struct network *network, struct network_route route);
void network_add_population(struct network *network, struct network_population population);
void network_add_trait(struct network *network, struct network_trait trait);

/* Says that the routes from number `first` on are all that one router will have. If they repeat
 * those of the router before, both share one copy: n routers to the same n stations then keep n
 * routes, not n^2. */
void network_fold_routes(struct network *network, uint32_t first);

/* Keeps a mistake in the description, unless there has been a failure already. Returns false. */
bool network_fail(struct network *network, uint32_t line, const char *format, ...)
    PDES_PRINTF(3, 4);
bool network_out_of_memory(struct network *network);

/* Checks the description and finds the visits. If false, see `status` and `message`. */
bool network_finish(struct network *network);
void network_free(struct network *network);

/* In a finished network: what a station has for any class. Its routes may say that they are `from`
 * another. */
struct network_span network_routes_at(const struct network *network, uint32_t station);
struct network_span network_populations_at(const struct network *network, uint32_t station);

/* Whether a fork may make no task of a job, which is then dropped. */
bool network_may_fork_nothing(const struct network *network, const struct network_visit *visit);

/* In a finished network: a visit, or PDES_NONE; and the visit that a route leads to from another,
 * which is PDES_NONE only for a route of probability 0. */
uint32_t network_find_visit(const struct network *network, uint32_t station, uint32_t job_class);
uint32_t network_next_visit(const struct network *network, const struct network_visit *from,
                            const struct network_route *route);
/* The share of a visit's jobs that take a route: its probability, an equal part under the other
 * kinds of routing, or at a fork the mean number of tasks. */
double network_share(const struct network *network, const struct network_visit *from,
                     const struct network_route *route);

/* In a finished network: the trait of this kind that holds for a class, or NULL; and whether any
 * class has one there. Of a visit, only the station and the class are read in the rest. */
const struct network_trait *network_trait(const struct network *network, uint32_t station,
                                          uint32_t job_class, enum network_trait_kind kind);
bool network_has_trait(const struct network *network, uint32_t station,
                       enum network_trait_kind kind);
struct network_span network_traits_at(const struct network *network, uint32_t station);
/* All of one kind that hold for a visit; load levels come by rising load. */
struct network_span network_traits_of(const struct network *network,
                                      const struct network_visit *visit,
                                      enum network_trait_kind kind);
/* What that trait gives; without one, `fallback` or NULL. */
double network_trait_value(const struct network *network, const struct network_visit *visit,
                           enum network_trait_kind kind, double fallback);
const struct curve *network_trait_curve(const struct network *network,
                                        const struct network_visit *visit,
                                        enum network_trait_kind kind);
const struct distribution *network_trait_times(const struct network *network,
                                               const struct network_visit *visit,
                                               enum network_trait_kind kind);
/* The traits that name the pools which a job holds at a visit, and whether one is among them. */
struct network_span network_holds(const struct network *network, const struct network_visit *visit);
bool network_holds_pool(const struct network *network, struct network_span holds, uint32_t pool);
/* The mean number of jobs that arrive together. */
double network_mean_batch(const struct network *network, const struct network_visit *visit);
/* The mean number of servers on duty, or of units in a pool, between two times of which the second
 * may be INFINITY. It is 1 where they are unlimited. */
double network_mean_servers(const struct network *network, uint32_t station, double from,
                            double to);
/* The most that a pool ever has; INFINITY if it is unlimited. */
double network_most_units(const struct network *network, const struct network_visit *visit);
/* Whether a job may abandon or balk there, or be turned away by a pool. */
bool network_can_lose(const struct network *network, const struct network_visit *visit);

#endif
