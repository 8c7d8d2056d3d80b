/* A rank: some LPs, their one event list, and a link to each rank that they share a channel with.
 *
 * Two keys carry the safety argument (doc/architecture.md has it in full).
 * - The *horizon*: nothing will arrive below it, unless this rank first sends something. So the
 *   first event is safe if it lies below the horizon, and a send may lower the horizon.
 * - The *floor*: the lesser of the first event and the horizon. This rank will run nothing below
 *   it, whatever happens, so the bounds that it gives to others start from here. */
#ifndef KERNEL_RANK_H
#define KERNEL_RANK_H

#include <float.h>

#include "base/id_map.h"
#include "events/list.h"
#include "model/blocks.h"
#include "policy/race.h"
#include "rank/journal.h"
#include "rank/leash.h"
#include "rank/link.h"
#include "rank/meter.h"
#include "rank/timers.h"

/* What all ranks of a simulation have in common. */
struct plan {
    const pdes_model *model;
    pdes_options options;
    pdes_policy policy;
    struct placement placement;
    struct blocks blocks;   /* under balancing; and then */
    double *block_costs;    /* what the meters of this process have found */
    double least_lookahead; /* of all that crosses ranks */
    uint32_t most_links;    /* of any rank */
    struct buffer arcs;     /* on rank 0, for the warning of a crawl: see cycle.h */
    double end_notice;      /* the least of any type that may end the run, or INFINITY */
    uint32_t depth_limit;
    uint32_t fold; /* for how many ranks each that works now stands */
    bool keeps_journals;
    bool meters;        /* see meter.h */
    bool leashes_ranks; /* see leash.h */
    bool shuffles_lps;  /* they are moved at random, and checked as they go */
    bool races;         /* the policy is `auto`: see race.h */
    bool may_speculate; /* some type is speculative */
    bool speculates;    /* from the next time that the ranks resume: see speculation.h */
    bool folds_bounds;  /* the policy's bound is a built-in one: see bounds.c */
};

/* The kernel's record of an LP: one cache line. */
struct process {
    pdes_random random;
    uint64_t serial; /* messages and timers made so far */
    uint64_t digest;
    void *state;
    pdes_lp_id id;
    uint32_t group;
};

/* The handlers' view. It is the start of a rank. */
struct pdes_lp {
    struct process *process;
    struct key now;
};

/* Running, then waiting for the last batches to land, then paused. All ranks change together. */
enum phase { PHASE_RUNNING, PHASE_DRAINING, PHASE_PAUSED };

/* A rank's part in the global reduction. */
struct backstop {
    struct census own;  /* the next contribution, gathered as the epoch goes */
    struct census last; /* the latest sum */
    uint32_t epoch;
    /* Batches sent less batches received: before this epoch, in it, and in the next. */
    uint32_t loaded[3], batches[3];
    bool contributed;
    bool urged;            /* the driver asks for a contribution */
    uint32_t eagerness;    /* reductions still to join without being urged */
    struct key floor;      /* at the latest contribution */
    struct stamp earliest; /* the earliest event anywhere, as last known */
    uint32_t stalls;       /* reductions in a row in which nothing came closer to running it */
    bool stall_rescued;    /* the present eagerness comes from such a stall */
};

struct counters {
    uint64_t events, remote_events, batches, nulls, rescues, reductions;
    uint64_t moves;  /* LPs that have left for another rank */
    uint64_t undone; /* `events` counts the committed alone */
    uint64_t digest;
    uint64_t lost_delays; /* positive, but too small to change the time; and the first of them */
    double lost_delay, lost_at;
};

/* Why a rank waits. */
enum wait_cause { WAIT_LINK, WAIT_WINDOW, WAIT_HELD, WAIT_FINISHED, WAIT_ASLEEP, WAIT_CAUSES };

struct rank {
    struct pdes_lp lp;
    struct key limit;   /* the lesser of the horizon and `stop` */
    uint32_t slice;     /* the event loop ends when it has run this many */
    double end_of_time; /* for sends: INFINITY, but 0 in an attempt and once memory has run out */
    struct counters counters;
    struct process *processes;
    const struct group *groups;
    const struct mesh *meshes;
    uint32_t mesh_count;
    uint32_t number;
    bool has_states;
    struct id_map process_map, link_map;
    struct channels channels;
    struct old_timers old_timers;
    struct event_store store;
    struct event_list list;

    const struct plan *plan;
    struct transport *transport;
    struct link *links;
    struct link *dirty;     /* a list of the links that have something to send */
    struct link *limiting;  /* the link that sets `link_horizon` */
    struct link *marked;    /* a list of those whose peer waits for a credit */
    struct buffer horizons; /* a heap of the links, by keys that their horizons are not below */
    void *states;

    struct key link_horizon;   /* from the peers' bounds */
    struct key window_horizon; /* from reductions, under a policy with windows */
    struct key cleared;        /* from rescues */
    struct key floor;
    double until;      /* where all ranks have agreed to pause */
    double end, pause; /* what this rank asks for; INFINITY for none */
    double reach; /* how far ahead it may be: of an end that it has not heard of, or on its leash */
    double allowed; /* these four let it run the events before this time */
    double stop;    /* the lesser of that and its next sample */
    double input_lookahead, output_lookahead; /* the least over all links */
    pdes_rank_view view;
    uint32_t held_links;  /* links on which this rank has run too far ahead */
    uint32_t fresh_nulls; /* taken in by this step */
    bool listened_twice;  /* the last step put off its answer */
    bool passive;         /* only news from another rank can give it something to do */
    bool halting;         /* the pause that it asks for is to be at one time for all */
    enum phase phase;
    struct backstop backstop;
    struct race race;
    struct leash leash;
    struct speculation *speculation; /* NULL while that is off */
    struct attempt *attempt;         /* whose handler is running, or NULL */

    double instant; /* the time of the latest zero-delay event, and how many there have been */
    uint64_t instant_events;

    struct journal journal;
    struct buffer *report;    /* where a `report`, `sample` or `carry` handler writes, as it runs */
    struct luggage *luggage;  /* of a `carry` handler */
    struct pdes_lp put_aside; /* meanwhile */
    struct process inspected; /* and the record of its LP, as it was */
    double work_owed;         /* of pdes_options.work */
    double flush_seconds;     /* what it costs to send anything at all */
    double waited[WAIT_CAUSES];
    struct meter meter;
    struct buffer spans; /* of struct span */
    double clock_origin; /* spans count from here */
    uint64_t dropped_spans;
    struct failure failure;
};

static inline struct rank *rank_of(pdes_lp *lp)
{
    return (struct rank *)lp;
}

static inline const struct rank *const_rank_of(const pdes_lp *lp)
{
    return (const struct rank *)lp;
}

static inline const pdes_lp_type *type_of(const struct rank *rank, const struct process *process)
{
    return &rank->groups[process->group].type;
}

/* Of the handler that runs while `report` is set. */
static inline const char *inspector_name(const struct rank *rank)
{
    return rank->luggage != NULL ? "carry" : rank->journal.sampling ? "sample" : "report";
}

/* Of the running LP. */
static inline uint32_t own_position(const struct rank *rank)
{
    return (uint32_t)(rank->lp.process - rank->processes);
}

static inline pdes_lp_id target_of(const struct rank *rank, const struct channel *channel)
{
    return channel->link == PDES_NONE ? rank->processes[channel->target].id : channel->target;
}

/* Events before this time are those up to `time`. It is never denormal, which may count as 0. */
static inline double just_after(double time)
{
    return time < INFINITY ? fmax(nextafter(time, INFINITY), DBL_MIN) : INFINITY;
}

/* ---- setup.c ---- */

/* The ranks of this process: one, or all those of a virtual machine. They are built together. */
struct hosts {
    struct rank *ranks;
    uint32_t first, count;
};

/* NULL if another process has the rank. */
static inline struct rank *hosted(struct hosts hosts, uint32_t number)
{
    return number - hosts.first < hosts.count ? &hosts.ranks[number - hosts.first] : NULL;
}

/* Gives the ranks their LPs. They must be zeroed and must not move. False if memory is short. */
bool pd_ranks_build(struct hosts hosts, const struct plan *plan);
void pd_rank_free(struct rank *rank);

/* ---- step.c ---- */

/* Runs the `start` handlers. */
void pd_rank_start(struct rank *rank);
/* Prepares for steps that run the events before `until`. */
void pd_rank_resume(struct rank *rank, double until);

struct step {
    uint32_t events;
    double seconds; /* that the events took, if the rank could have run more; else 0 */
    bool worked;    /* it ran an event, or sent or took in a batch */
    bool counted;   /* a reduction has ended */
};

/* One turn of the rank's loop, with at most `budget` events. */
struct step pd_rank_step(struct rank *rank, uint32_t budget);

/* ---- run.c ---- */

/* Runs safe events, at most `budget`, and returns how many. Stops early when an outbox is full, or
 * a real rank has been at it for some milliseconds since `start`. */
uint32_t pd_run_events(struct rank *rank, uint32_t budget, double start);
/* Whether it has to stop early so. */
bool pd_step_is_over(const struct rank *rank, double start);
/* The key of the first event in the list that is not cancelled, or KEY_NEVER. Beyond the horizon it
 * may be a lower key instead, which is not below the horizon either. */
struct key pd_next_key(struct rank *rank);
/* That event; NULL if there is none, or just such a key. */
struct event *pd_next_event(struct rank *rank);
/* Runs it, safe or not, and neither counts nor frees it. */
void pd_run_attempt(struct rank *rank);
/* The same as pd_next_key(), but an event that is not committed counts as still to be run. */
struct key pd_first_key(struct rank *rank);

/* ---- lp.c ---- */

/* Runs an LP's `report` handler, if it has one, or its `sample` handler while the journal is
 * sampling. The LP's record is put back afterwards, so that looking at results cannot change them.
 */
void pd_inspect(struct rank *rank, uint32_t position, double time, struct buffer *items);
/* What surrounds such a handler. The end is also for one that has not returned, and is harmless if
 * there is none. */
void pd_begin_inspection(struct rank *rank, struct process *process, double time,
                         struct buffer *items);
void pd_end_inspection(struct rank *rank);

/* ---- send.c ---- */

/* For one of this rank's LPs. All ranks must call pd_lower_all() before they go on. */
void pd_post_from_outside(struct rank *rank, pdes_lp_id to, struct key key, uint32_t kind,
                          const void *data, size_t size);
/* Sends a copy of what an attempt has held back: on `channel`, or if that is NULL over `mesh`. */
void pd_send_held(struct rank *rank, const struct event *event, const struct channel *channel,
                  pdes_mesh mesh);
/* Counts an event that has the time of the running one. False after a failure. */
bool pd_add_to_instant(struct rank *rank);
COLD void pd_run_out_of_memory(struct rank *rank);

/* ---- stop.c ---- */

/* Works out `allowed` and `stop`, and lowers `limit` if need be. */
void pd_update_stop(struct rank *rank);
/* Notes that no event before `time` is left anywhere. */
void pd_note_earliest(struct rank *rank, double time);
/* Runs no event from `time` on, until all ranks have paused there or before. */
void pd_ask_for_pause(struct rank *rank, double time);
/* Asks for a pause as soon as can be, with all ranks at one time. */
void pd_ask_for_halt(struct rank *rank);

/* ---- horizon.c ---- */

struct key pd_horizon(const struct rank *rank);
/* Once the links have their first bounds, or lower ones than before. False if memory is short. */
bool pd_list_horizons(struct rank *rank);
/* Brings `limit` up to date after news from other ranks. */
void pd_update_limit(struct rank *rank);
/* Lowers the horizon, if need be, for an event that is the earliest in a link's outbox. */
void pd_expect_echo(struct rank *rank, const struct link *link, struct key sent);
/* Counts a message sent on this channel of a handshake (+1), or received on the other (-1). */
void pd_count_expected(struct rank *rank, const struct channel *channel, int64_t change);
/* Raises the floor, and returns whether the first event can be run now. */
bool pd_update_floor(struct rank *rank);
/* At a pause, on all ranks: takes back all that ruled out an event with this key. */
void pd_lower_all(struct rank *rank, struct key key);
/* On all ranks, which are new: no event lies before `time`, so no bound need. */
void pd_raise_all(struct rank *rank, double time);

/* ---- backstop.c ---- */

void pd_backstop_count(struct rank *rank, const struct batch *batch, int change);
/* Acts on a finished reduction. The pass that follows it must have been received. */
void pd_backstop_apply(struct rank *rank, const struct census *sum);
/* Contributes, if it is time to. All outboxes must be empty. */
void pd_backstop_offer(struct rank *rank);

/* ---- timeline.c ---- */

struct span {
    double begin, end, time;
    pdes_span_kind kind;
    uint32_t rank, peer;
    pdes_lp_id lp;
};

static inline bool is_tracing(const struct rank *rank)
{
    return rank->plan->options.trace_limit > 0;
}

void pd_record_span(struct rank *rank, struct span span);
/* For the event that has just been run or committed. */
void pd_record_event(struct rank *rank, double begin, double end);

/* For a message that the running LP has sent for `time`, by a route over the link. */
void pd_record_delay(const struct rank *rank, struct link *link, struct route route, double time);

/* What a passive rank is waiting for. */
struct wait {
    enum wait_cause cause;
    struct link *link; /* NULL unless one link is to blame */
    bool on_handshake;
    double horizon;
};

struct wait pd_classify_wait(struct rank *rank);
void pd_record_wait(struct rank *rank, const struct wait *wait, double begin, double end);

#endif
