/* What a class does at a station, worked out from the description whenever it is needed, so that
 * no rank keeps it for stations that are not its own. */
#ifndef QUEUEING_STATIONS_STAGE_H
#define QUEUEING_STATIONS_STAGE_H

#include "queueing/description/network.h"

/* When a station sends a job on. The sooner, the more lookahead and the fewer events. */
enum timing {
    SENDS_ON_ARRIVAL, /* one server, first come first served: the departure is known at once */
    SENDS_AT_START,   /* nothing interrupts a service */
    SENDS_AT_END      /* the end, or where the job goes, depends on what happens meanwhile */
};

/* A route that the class can take. */
struct link {
    double delay;
    double threshold;     /* the probability of this link and those before it */
    pdes_channel channel; /* PDES_NONE if it leads straight back */
    uint32_t class_index; /* at the station that it leads to */
    uint32_t route;
    bool blocks; /* whether that station does */
    bool pooled; /* whether a job holds a pool at either end */
};

/* A visit, as its station runs it. It has no padding, whose stray bytes --verify would take for a
 * field that is lost in a move. */
struct stage {
    const struct distribution *distribution;
    const struct link *links; /* on the station's own rank, like `notice` */
    uint32_t link_count;
    int32_t priority;
    uint16_t routing;    /* enum network_routing */
    uint8_t timing;      /* enum timing */
    bool draws_ahead;    /* each link has its next service time drawn, and promised */
    bool ends_cycle;     /* it is at the reference station of a closed class */
    bool completes;      /* that, or jobs leave the network here */
    bool forks_evenly;   /* it is at a fork, and sends the fork's `tasks` along every link */
    bool starts_jobs;    /* it is at a source */
    pdes_channel notice; /* from a fork to its join, or PDES_NONE */
    uint32_t level_count;
    const struct network_trait *levels; /* its service times by load */
};

static inline bool station_has_one_server(const struct network_station *station)
{
    return station->kind == NETWORK_SOURCE ||
           (station->kind == NETWORK_QUEUE && station->servers == 1);
}

static inline bool visit_ends_cycle(const struct network *network,
                                    const struct network_visit *visit)
{
    const struct network_class *const job_class = &network->classes[visit->job_class];
    return job_class->closed && job_class->reference == visit->station;
}

static inline bool visit_completes(const struct network *network, const struct network_visit *visit)
{
    const enum network_kind kind = network->stations[visit->station].kind;
    return kind == NETWORK_SINK || kind == NETWORK_DRIVER || visit_ends_cycle(network, visit);
}

/* Whether a job holds a pool at either end of a route. */
bool route_is_pooled(const struct network *network, const struct network_visit *from,
                     const struct network_route *route);

enum timing station_timing(const struct network *network, uint32_t station);
/* Whether a job here may have to wait for room elsewhere. */
bool station_can_be_blocked(const struct network *network, uint32_t station);
bool station_may_fork_nothing(const struct network *network, uint32_t station);

/* `timing` is that of the visit's station. */
struct stage stage_of(const struct network *network, uint32_t visit, enum timing timing);

#endif
