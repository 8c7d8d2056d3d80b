/* One simulation of the model: built, run and measured. It is either the job's own, which all ranks
 * share and whose functions here are collective, or one that this process runs aside. */
#ifndef APP_TRIAL_H
#define APP_TRIAL_H

#include "job/job.h"
#include "study/mser.h"

/* The first stage of a model that has named no time scale. */
#define TRIAL_LEAST_TIME 0x1p-60

/* Where a trial is going. Checkpoints hold it. */
struct trial_aim {
    double goal;
    double stage_end;
    uint64_t most_events, next_look;
    uint64_t in_stage; /* 1 until it has been looked at there */
};

struct trial {
    pdes_app *app;
    struct scope scope;     /* set `run.seed`, `run.warmup` and `run.pilot` before it starts */
    struct results results; /* as last measured; of the job's own, on rank 0 */
    struct mser_cuts cuts;  /* likewise */
    bool collecting;        /* `measure` is inside a collection */
    bool collected;         /* in the latest `measure`, which gives the cuts */
    struct arena memory;    /* that `build` has asked for */
    bool once;              /* it will be measured only once, and reported */
    bool noted;             /* it writes the log and the samples */

    double time;
    struct trial_aim aim;
    bool finished;

    /* Of one that runs aside. */
    pdes_model *model;
    pdes_sim *sim;
    struct failure failure;
    uint32_t (*place)(pdes_lp_id lp, uint32_t ranks, const void *context); /* NULL: the model's */
};

/* The trial must then stay in place. */
void trial_open(struct trial *trial, pdes_app *app, bool aside);
/* The job's own simulation must have been stopped first. */
void trial_close(struct trial *trial);

/* Builds the model and creates its simulation. The job's own may be started again, and takes NULL
 * `options`; if the job is resuming, it is restored. */
bool trial_start(struct trial *trial, const pdes_options *options);
/* For one that runs aside, on one rank: they show its progress and warnings, and heed signals. */
pdes_options trial_options(const struct trial *trial);
pdes_world *trial_world(const struct trial *trial);
pdes_sim *trial_sim(const struct trial *trial);
const pdes_summary *trial_summary(const struct trial *trial);

/* Runs the events before `time`, and no more. The job's own is saved on the way, and may be
 * interrupted. One that runs aside may pause short of it, if its options say so. */
bool trial_advance(struct trial *trial, double time);
bool trial_measure(struct trial *trial);

/* It is to run to `time`, or to the first pause with `events` done, or until the model ends the run
 * or, without a time, has no event left; and to be measured there. */
void trial_aim(struct trial *trial, double time, uint64_t events);
/* A piece of that, or all that is left until it is `finished`. */
bool trial_step(struct trial *trial);
bool trial_finish(struct trial *trial);

/* Whether running on towards `until` would bring nothing. */
bool trial_is_over(const struct trial *trial, double until);

#endif
