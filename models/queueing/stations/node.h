/* A station as an LP: the state that all kinds share.
 *
 *   queue.c     queues and delays: capacity, blocking and timers, around an engine (engine.h)
 *   stage.c, wiring.c    what each class does here, and over which channels
 *   outlet.c    choosing a link, and sending a job along it
 *   source.c, junction.c, fork.c, join.c, pool.c, driver.c    the other kinds
 *   holding.c, impatience.c, crew.c    taking units; balking and patience; shifts and breakdowns
 *   watch.c     what only some networks measure
 *   carry.c     what a station takes along when it moves or is saved
 *   records.c   what a station reports */
#ifndef QUEUEING_STATIONS_NODE_H
#define QUEUEING_STATIONS_NODE_H

#include "queueing/stations/job_list.h"
#include "queueing/stations/layout.h"
#include "queueing/stations/meter.h"
#include "queueing/stations/standing.h"
#include "support/app.h"

/* The low bits of an event's kind. Above them stands the route, for an offer and its answer; the
 * link, for a poll and its answer; or the class, for a source's timer. Kind 0 is a driver's own
 * timer. */
enum message {
    MESSAGE_JOB = 1,  /* a ticket */
    MESSAGE_EXPECTED, /* a ticket whose place has been kept */
    MESSAGE_OFFER,    /* a ticket for a queue that blocks */
    MESSAGE_ACCEPTED,
    MESSAGE_POLL,   /* a struct question: see standing.h */
    MESSAGE_LENGTH, /* a struct standing */
    MESSAGE_NOTICE, /* from a fork to its join */
    MESSAGE_WAKE,
    MESSAGE_CLAIM, /* see holding.h, */
    MESSAGE_RETURN,
    MESSAGE_DEADLINE /* and impatience.h */
};

enum { MESSAGE_BITS = 4 };
_Static_assert(NETWORK_MAX_PARTS < UINT32_C(1) << (32 - MESSAGE_BITS), "a kind must hold a route");

static inline uint32_t message_about(enum message message, uint32_t subject)
{
    return subject << MESSAGE_BITS | message;
}

static inline enum message message_of(const pdes_event *event)
{
    return event->kind & ((1U << MESSAGE_BITS) - 1);
}

static inline uint32_t subject_of(const pdes_event *event)
{
    return event->kind >> MESSAGE_BITS;
}

/* How a job's stay ends. */
enum fate { FATE_SERVED, FATE_DROPPED, FATE_BALKED, FATE_ABANDONED };

/* One class at the station. What every job touches comes first. */
struct class_state {
    uint32_t held;    /* jobs here: waiting, in service, or blocked */
    uint32_t blocked; /* served, and not yet let go */
    double busy;      /* servers at work; a fraction under processor sharing */
    uint64_t arrivals;
    double emptied; /* when `held` was last 0 */
    double *drawn;  /* [link]: the service time of the next job that takes it; or NULL */
    struct stage stage;
    struct meter meter;

    size_t replayed;
    uint32_t turn;    /* of round robin */
    uint32_t initial; /* jobs here at the start */
    int64_t balance;  /* jobs that entered the network here, less those that left it */
    uint64_t *chosen; /* [link]: how often a poll chose it; or NULL */
    uint64_t choices;
    double last_response, last_service; /* at a station that is watched */
    struct class_watch *watch;          /* or NULL */
    uint32_t next_number, number_step;  /* of the jobs that start here, for their tags */
};

static inline uint32_t class_number_job(struct class_state *class_state)
{
    const uint32_t number = class_state->next_number;
    class_state->next_number += class_state->number_step;
    return number;
}

/* Jobs that cannot leave until other stations have answered. */
struct outlet {
    struct job_list undecided; /* the first is polling its stations */
    struct job_list offered;   /* to a queue that blocks */
    uint32_t unanswered;
    uint32_t ties, choice;
    struct standing best;
};

/* What a fork tells its join. It is sent before the tasks and takes no time, so it comes first. */
struct notice {
    uint64_t number;
    uint64_t parent; /* the job's own family, if it is a task too */
    uint32_t tasks;
    uint32_t class_index; /* at the join */
};

struct engine;

/* What every job touches comes first, in the cache line that the kernel fetches ahead. */
struct node {
    struct job_list waiting;
    const struct levels *first_levels; /* of the first class, to fetch ahead in turn */
    double free_at;                    /* of a station that sends on arrival: the last departure */
    uint32_t held;
    uint8_t timing;
    bool pilot;
    bool observed; /* in a pilot, or watched: more is done for each job that leaves */
    bool broken;   /* memory ran short, and the run will fail */
    double warmup;

    const struct network_station *station;
    const struct layout *layout;
    uint32_t class_count;
    pdes_app_series *series;
    struct outlet outlet;
    uint64_t serial;         /* of arrivals, or of a fork's families */
    void *own;               /* a block of the kind's own, which is freed with the node */
    void *families;          /* of a join: a tsearch() tree */
    struct details *details; /* for each class, and then for all; NULL unless wanted */
    /* Each of these is NULL where it is not needed. */
    struct watch *watch;
    struct impatience *impatience;
    struct crew *crew;
    struct pool *pool;

    /* Queues and delays. */
    const struct engine *engine;
    uint32_t servers, capacity; /* UINT32_MAX if unlimited */
    uint32_t blocked;
    bool blocked_outside;    /* NETWORK_BLOCKED_OUTSIDE */
    uint32_t expected;       /* places kept for jobs on their way */
    struct job_list serving; /* a heap */
    struct job_list offers;  /* from jobs blocked elsewhere */
    pdes_timer timer;
    double wake;
    /* Processor sharing: as of `updated`, the service given to a job that has always been here,
     * and the time that it lost to others. */
    double updated, attained, lag;
    struct portion *portions; /* [class], under weighted sharing */

    struct class_state classes[];
};

pdes_lp_type node_type(const struct layout *layout, uint32_t station);

/* Fills in the state. False, like the next, after failing the run. */
bool node_start(pdes_lp *lp, struct node *node);
bool node_out_of_memory(pdes_lp *lp, struct node *node);
/* The part of a `carry` handler that all kinds share. As the LP arrives, it calls node_start(). */
bool node_carry(pdes_lp *lp, struct node *node);
/* Hands over the jobs that start here. */
void node_populate(pdes_lp *lp, struct node *node,
                   void (*arrive)(pdes_lp *lp, struct node *node, const struct ticket *ticket));

/* For class_update(), in a class with a watch. */
void class_update_watch(struct class_state *class_state, double time);

/* Tells the class's meter its counts, which hold from `time` on. */
static inline void class_update(struct class_state *class_state, double time)
{
    const struct meter *const meter = &class_state->meter;
    pdes_average_set(&meter->levels->jobs, time, class_state->held);
    pdes_average_set(&meter->levels->busy, time, class_state->busy);
    if (meter->stays)
        pdes_average_set(&meter->stays->waiting, time,
                         class_state->held - class_state->blocked - class_state->busy);
    if (!meter->has_more)
        return;
    if (meter->blocked)
        pdes_average_set(meter->blocked, time, class_state->blocked);
    if (class_state->watch)
        class_update_watch(class_state, time);
}

static inline void node_enter(struct node *node, struct class_state *class_state)
{
    node->held++;
    class_state->held++;
    class_state->arrivals++;
}

static inline const struct network_visit *node_visit(pdes_lp *lp, const struct node *node,
                                                     uint32_t class_index)
{
    const struct network *const network = node->layout->network;
    return &network->visits[network->first_visit[pdes_self(lp)] + class_index];
}

/* Those of the station's classes. */
static inline const struct network_visit *node_visits(const struct node *node)
{
    const struct network *const network = node->layout->network;
    return &network->visits[network->first_visit[node->station - network->stations]];
}

/* Keeps one MESSAGE_WAKE set for this time, or none for INFINITY. Its handler sets `wake` to NaN.
 */
void node_set_timer(pdes_lp *lp, struct node *node, double wake);

/* Takes a job out of the network now, but leaves its units to the caller. One that abandons has
 * entered, and the caller updates its class. */
void node_lose(pdes_lp *lp, struct node *node, const struct held_job *job, enum fate fate);
/* The same, with its units, at any station but a pool. */
void node_discard(pdes_lp *lp, struct node *node, const struct held_job *job, enum fate fate);
/* Counts a job out, and records its stay. The caller updates the class. */
void node_leave(pdes_lp *lp, struct node *node, const struct held_job *job, double time);
/* Records the time that a job took through the network, or round its cycle. */
void node_complete(pdes_lp *lp, struct node *node, const struct ticket *ticket, double time);

/* The parts of the meters of a station's classes, but for METER_SYSTEM: enum meter_parts. */
unsigned node_meter_parts(const struct layout *layout, uint32_t number);

/* ---- The kinds of station ---- */

void queue_start(pdes_lp *lp, void *state);
void queue_event(pdes_lp *lp, void *state, const pdes_event *event);
void queue_plain_event(pdes_lp *lp, void *state, const pdes_event *event);
void queue_carry(pdes_lp *lp, void *state);
void source_start(pdes_lp *lp, void *state);
void source_event(pdes_lp *lp, void *state, const pdes_event *event);
void source_carry(pdes_lp *lp, void *state);
void junction_start(pdes_lp *lp, void *state);
void junction_event(pdes_lp *lp, void *state, const pdes_event *event);
void junction_carry(pdes_lp *lp, void *state);
void fork_job(pdes_lp *lp, struct node *node, struct ticket job);
void join_hear(pdes_lp *lp, struct node *node, const struct notice *notice);
void join_task(pdes_lp *lp, struct node *node, struct ticket task);
void join_carry(pdes_lp *lp, struct node *node);
void sink_event(pdes_lp *lp, void *state, const pdes_event *event);
void pool_start(pdes_lp *lp, void *state);
void pool_event(pdes_lp *lp, void *state, const pdes_event *event);
void pool_carry(pdes_lp *lp, void *state);
void pool_free(struct node *node);
void pool_report_claims(pdes_lp *lp, const struct node *node);
void driver_start(pdes_lp *lp, void *state);
void driver_event(pdes_lp *lp, void *state, const pdes_event *event);
void driver_carry(pdes_lp *lp, void *state);

/* Stations that send ahead record a departure only at their next event. These record all before
 * now, just as that event would, so a pause changes no result. */
void queue_catch_up(pdes_lp *lp, struct node *node);
/* Also those of now itself, once the last event of all has been handled. */
void queue_catch_up_at_end(pdes_lp *lp, struct node *node);
void source_catch_up(pdes_lp *lp, struct node *node);

void driver_measure(pdes_lp *lp, struct node *node, pdes_estimate *estimates);

#endif
