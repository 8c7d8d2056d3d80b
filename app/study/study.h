/* Run control: warm-up, precision and replications, by the job's settings.
 *
 *   --until T alone     one run to T, measured from --warmup (default 0)
 *   --replications N    independent runs, spread over the ranks
 *   --precision         goes on until the intervals are tight, up to a cap: a steady state for
 *                       longer and after an automatic warm-up, any other model more often
 *
 * Every decision rests on simulated time, event counts and results, never on the ranks. Rank 0
 * takes it. All functions here are collective, and give their failures to the job. They also return
 * false once the job is `interrupted`. */
#ifndef APP_STUDY_H
#define APP_STUDY_H

#include "study/trial.h"

/* Runs the prepared model, and gives the job its results and a note on anything that fell short. */
void study_run(pdes_app *app);

/* Where the job's simulation is about to run on: saves the study, if there is a checkpoint. */
void study_save(pdes_app *app);

struct warmup {
    double time;
    bool drifting; /* the pilot ended without settling */
};

enum { PILOT_PAUSES = 64, PILOT_MOST_WATCHED = 1000 };

/* A result is a mean since time 0. Times the time, it is an area, whose steps from pause to pause
 * are the batches: exactly so for a level or a rate, and nearly so for observations. */
struct history {
    uint64_t name; /* a hash of the result's */
    double areas[PILOT_PAUSES + 1];
};

enum { PILOT_OPENING, PILOT_DOUBLING, PILOT_OVER };

/* How far the pilot has come. Zeroed at first; free `histories`. */
struct pilot {
    uint32_t stage;
    uint32_t pauses; /* so far; an end by the model leaves some out */
    double spacing;
    uint64_t watched;
    struct history *histories; /* those of rank 0 count */
};

/* A pilot run of the job's own trial, up to `until` at most. It leaves in the trial a time that is
 * long enough for a first look. Finds the warm-up, unless that is NULL. */
bool pilot_run(struct pilot *pilot, struct trial *trial, double until, struct warmup *warmup);
/* Not collective. False if memory is short. */
bool pilot_make_room(struct pilot *pilot);

/* Of the runs that the model has ended by pdes_end(). */
struct ends {
    uint32_t count;
    double first, last;
};

/* On rank 0: what the replications that were pooled have done. */
struct pooled {
    uint32_t count;
    double least_time, most_time; /* that they reached */
    struct ends ends;
    bool cut_short; /* some were, by the model */
    uint64_t events, digest;
    uint64_t *rank_events;
};

/* A set of replications. Zero it, and set `app` and `warmup`. */
struct replicas {
    pdes_app *app;
    double warmup, goal;
    uint32_t count;
    double seconds; /* spent on them */
    struct pooled pooled;
    enum { SHOW_FINISHED, SHOW_EARLIER, SHOW_RUNNING } shown; /* in a partial report */

    struct replica *held;        /* this process's share */
    const struct outcome *named; /* the latest of them to have names of its own */
    struct failure failure;      /* of one of them */
    uint32_t end;                /* those from here on are left out */
    bool counting;
};

/* Not collective. There are to be at least as many as before. With a new goal all start again, so
 * that a rank never holds more than one in memory. */
bool replicas_aim(struct replicas *replicas, uint32_t count, double goal);
/* Runs them to their goal, and pools their `results`. */
bool replicate(struct replicas *replicas, struct results *results);
/* As study_save(), for them. */
bool replicas_save(struct replicas *replicas);
/* After an interrupt: pools the last whole round, or else those that have finished, or else those
 * that are running. */
bool replicas_take_stock(struct replicas *replicas, struct results *results);
void replicas_free(struct replicas *replicas);
/* On rank 0, after job_stop(): puts their work into the report, in place of that of the simulation
 * that dealt them out. */
void replicas_report(pdes_app *app, const struct replicas *replicas);
uint64_t replica_seed(const pdes_app *app, uint32_t number);

#endif
