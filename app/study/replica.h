/* One replication on the rank that has it. The functions that take an LP are for the handlers of
 * the outer simulation, whose context is the set of replications. */
#ifndef APP_REPLICA_H
#define APP_REPLICA_H

#include "study/pool.h"

struct replica {
    struct trial *trial; /* while it runs */
    struct outcome outcome;
    struct outcome earlier; /* of the last, shorter round: for a partial report */
};

/* Unlike other contexts, it is written to. Replications never affect each other. */
static inline struct replicas *replicas_of(const pdes_lp *lp)
{
    return (struct replicas *)pdes_context(lp);
}

static inline struct replica *replica_of(const pdes_lp *lp)
{
    const struct replicas *const replicas = replicas_of(lp);
    return &replicas->held[pdes_index(lp) / pdes_world_size(replicas->app->world)];
}

/* Builds its simulation, and returns its trial; or NULL after a failure. */
struct trial *replica_open(const pdes_lp *lp, struct failure *failure);
/* Keeps its results, and closes it. A failure goes to its trial. */
bool replica_finish(const pdes_lp *lp);
void replica_close(struct replica *replica);

void replica_report(pdes_lp *lp, const void *state);
void replica_carry(pdes_lp *lp, void *state);

/* Gives those that are running an outcome, as they stand. A failure goes to the job. */
void replicas_measure_running(struct replicas *replicas);

/* What they report while the set is `counting`. */
struct headcount {
    uint32_t finished, earlier;
    double latest; /* the time of any */
};

void headcount_add(void *total, const pdes_record *record, void *context);
void headcount_merge(void *total, const void *later, void *context);

#endif
