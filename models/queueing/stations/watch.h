/* What is measured beyond the meters, in networks that need it: what becomes of each arrival, the
 * jobs in the system, the periods, and the record of each job. It changes no event.
 *
 * All but the first two functions need a node with a watch. */
#ifndef QUEUEING_STATIONS_WATCH_H
#define QUEUEING_STATIONS_WATCH_H

#include "queueing/stations/node.h"

/* What has become of the arrivals at a station, or in the system. */
struct fates {
    pdes_tally waited, in_time, abandoned, lost; /* 1 or 0 for each; `in_time` under a target */
    pdes_tally abandons, balks;                  /* one observation for each */
    pdes_tally time_to_loss;                     /* in the system, of all that were not served */
};

struct outcomes {
    struct fates here, system;
    pdes_average holders; /* of a pool */
    struct histogram waits;
};

/* For each period. The first two are areas; the rest are sums over the jobs that came in it. */
enum period_sum {
    SUM_JOBS,
    SUM_BUSY,
    SUM_ARRIVALS,
    SUM_SERVED,
    SUM_WAIT,
    SUM_RESPONSE,
    SUM_WAITED,
    SUM_JUDGED, /* against a target */
    SUM_IN_TIME,
    SUM_ABANDONED,
    SUM_LOST,
    SUM_COUNT
};

/* The sums are laid out as [sum][period]. */
struct watch {
    const struct calendar *calendar;
    double warmup;
    bool is_source;
    double *here, *system; /* NULL where there are no such periods */
};

struct class_watch {
    struct watch *watch;
    struct outcomes *outcomes;    /* if the layout counts fates */
    double target, system_target; /* NaN for none */
    /* Jobs that have entered the system here, less those that have left it. Over all stations that
     * counts a job once, be it forked or on a link. */
    pdes_average present;
    /* The levels that the periods are yet to be told of. */
    struct marks {
        double since, jobs, busy, present;
        uint64_t arrivals;
    } marks;
};

/* Sets node->watch if the layout needs one. False if memory is short. */
bool watch_open(struct node *node);
void watch_free(struct node *node);
void watch_carry(pdes_lp *lp, struct node *node);

/* The class's counts, or its balance, have changed. */
void watch_levels(struct class_state *class_state, double time);
/* A source has made so many jobs. */
void watch_births(struct class_state *class_state, double time, uint32_t count);
/* A job has left a station where it could stay; has come through the system; or is lost now. */
void watch_stay(pdes_lp *lp, struct node *node, const struct held_job *job, double time);
void watch_completion(pdes_lp *lp, struct node *node, const struct ticket *ticket, double time);
void watch_loss(pdes_lp *lp, struct node *node, const struct held_job *job, enum fate fate);

/* Adds to a copy of a watch's sums the levels of its classes up to `end`. */
void watch_close_periods(const struct node *node, double *here, double *system, double end);

#endif
