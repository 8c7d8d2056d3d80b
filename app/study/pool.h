/* The results of replications: packed where each has run, and pooled by name on rank 0. */
#ifndef APP_POOL_H
#define APP_POOL_H

#include "study/study.h"

/* What a replication leaves. Zeroed means none. */
struct outcome {
    struct outcome_head {
        uint64_t events, digest;
        double time;
        bool finished, ended, cut_short;
        uint32_t named_by; /* the replication whose `names` these results have */
    } head;
    struct list names;  /* char; empty if an earlier one has the same */
    struct list values; /* one for each row */
    struct list notes;  /* char: each with its terminator */
};

/* Of the finished replication `number` of `count`. `*named` is the latest outcome on this rank to
 * have names, or NULL. A failure goes to the trial. */
bool outcome_pack(struct outcome *outcome, struct trial *trial, uint32_t number, uint32_t count,
                  const struct outcome **named);
/* In handlers. One that is none reports nothing. */
void outcome_report(pdes_lp *lp, const struct outcome *outcome);
void outcome_carry(pdes_lp *lp, struct outcome *outcome);
void outcome_free(struct outcome *outcome);

/* Collective. Collects the outcomes that the job's simulation reports, at most one from each LP. */
bool pool_outcomes(pdes_app *app, struct replicas *replicas, struct results *results);

/* The rank of a replication. */
uint32_t pool_place(pdes_lp_id number, uint32_t ranks, const void *context);

#endif
