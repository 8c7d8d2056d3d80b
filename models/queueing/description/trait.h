/* Traits: what a station can have besides service times and routes. Most stations have none.
 *
 * A *pool* is a station of kind NETWORK_POOL that no route leads to. A job *holds* some of its
 * units while it is at stations that say so. On a route it first gives back those that the next
 * station does not hold. After the route's delay it takes those that it lacks, one pool after the
 * other. While it waits for a pool it has no server. Of the waiting jobs that fit, the highest
 * priority goes first, and then the earliest. A job that changes class exchanges its units at once,
 * even if they do not fit. Tasks share the units that their job held at its fork. */
#ifndef QUEUEING_DESCRIPTION_TRAIT_H
#define QUEUEING_DESCRIPTION_TRAIT_H

#include "queueing/description/curve.h"

#define NETWORK_MAX_BATCH 1000000
#define NETWORK_MAX_FAILING_SERVERS 100000 /* of one station, that fail each by itself */
#define NETWORK_MAX_HOLDS 64               /* pools that a job holds at once */

/* Beside each stands what its `part` or its `value` is. */
enum network_trait_kind {
    /* At a queue, delay, router, fork or join. */
    NETWORK_HOLDS, /* a pool; one trait for each, in the order of taking. PDES_NONE for none */

    /* At a queue or a pool. */
    NETWORK_PATIENCE, /* a distribution: a job abandons unless it is served, or has its units, in
                         this time. Under processor sharing, unless it is done */
    NETWORK_BALKING,  /* a curve, from the number waiting to the chance that a job which would have
                         to wait leaves at once */
    NETWORK_BALKS_BY_PRIORITY, /* 1: it counts only the jobs of its own priority and above */
    NETWORK_TARGET,            /* the wait within which a job counts as served in time */

    /* At a pool. */
    NETWORK_TAKES,      /* how many units a job holds; default 1 */
    NETWORK_LIMIT,      /* the most that the jobs of one class hold together; default none */
    NETWORK_TURNS_AWAY, /* 1: a job that does not fit is dropped, and does not wait */

    /* At a source. */
    NETWORK_RATES,      /* a curve over time: arrivals are Poisson at this rate. The service there
                           only stands for their mean */
    NETWORK_BATCH,      /* a curve from a uniform number below 1 to the size of a batch; or, with
                           PDES_NONE, the mean of geometric sizes */
    NETWORK_QUOTA,      /* the number of jobs after which it stops */
    NETWORK_CLOSING,    /* the time from which it makes no more */
    NETWORK_RUNS_AHEAD, /* 1: while it is blocked, the time to its next arrival runs on. One that
                           comes meanwhile is put off until the source is free */

    NETWORK_WEIGHT, /* at a queue that shares by weights; default 1 */
    NETWORK_QUORUM, /* at a join: a job goes on once so many tasks have come, or all that it has */
    NETWORK_SUBSET, /* at a fork: a distribution of how many of its routes a job takes, at random */
    /* At a queue or delay; one trait for each: a distribution, which replaces the service time from
     * `value` jobs on. Those present count, the job itself too, when its time is drawn. */
    NETWORK_LOAD_LEVEL,

    /* The rest are for NETWORK_ALL alone. At a pool: */
    NETWORK_UNITS, /* how many it has; default unlimited */
    /* At a pool, or at a queue whose `servers` are the highest value: */
    NETWORK_SHIFTS, /* a curve over time: its units or servers. None is taken from a job */
    /* At a queue: */
    NETWORK_UPTIME,         /* a distribution: from a server's repair to its next failure */
    NETWORK_REPAIR,         /* a distribution; its job resumes on the next free server */
    NETWORK_FAILS_TOGETHER, /* 1: all servers fail and are repaired as one */
    /* 1: a job that is blocked here takes no room. Whenever one leaves, one that waits elsewhere
     * for room comes in, even beyond the capacity. */
    NETWORK_BLOCKED_OUTSIDE,
    NETWORK_INTERRUPTS_NEWEST /* 1: under NETWORK_LCFS_PREEMPTIVE, not the oldest job in service */
};

/* Whether it only chooses among the rules of a station, and so leaves the rows as they are. */
static inline bool network_is_rule(enum network_trait_kind kind)
{
    return (kind >= NETWORK_RUNS_AHEAD && kind <= NETWORK_LOAD_LEVEL) ||
           kind >= NETWORK_BLOCKED_OUTSIDE;
}

struct network_trait {
    uint32_t station;
    uint32_t job_class; /* or NETWORK_ALL, for those without a trait of this kind of their own */
    uint32_t line;
    enum network_trait_kind kind;
    uint32_t part;
    double value;
};

#endif
