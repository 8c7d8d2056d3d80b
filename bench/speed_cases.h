/* What `pdes-bench speed` runs, and the targets that it holds the runs against. */
#ifndef BENCH_SPEED_CASES_H
#define BENCH_SPEED_CASES_H

#include "words.h"

enum program {
    PROGRAM_PDES,
    PROGRAM_HOSTS,    /* pdes, with each rank on a host of its own */
    PROGRAM_BASELINE, /* an earlier pdes */
    PROGRAM_PHASES,   /* the last of those that are built on libpdes-app */
    PROGRAM_NS3,
    PROGRAM_ROSS,
    PROGRAM_PINGPONG,
    PROGRAM_PART,
    PROGRAMS
};

struct phold {
    unsigned lps, events;
    double remote, lookahead;
};

extern const struct phold speed_w1, speed_w2, speed_w3, speed_w4, speed_z;

/* Runs with the same model and length must have the same digest. */
struct speed_run {
    const char *name;
    enum program program;
    unsigned ranks;
    double length;             /* simulated time, or hops of the ping-pong, at scale 1 */
    const struct phold *phold; /* if the model is this */
    const char *model;         /* else its name, or a file in examples/; then its options */
    const char *manner;        /* options that change how it is run, but not its events */
    bool once;                 /* what is taken from it does not vary */
    bool checkpointed;         /* it is saved at its end, and made again to be restored */
    unsigned busy_core;        /* on which another process spins meanwhile, from 1; or 0 */
    /* For one that may crawl: it is cut off after `patience` times as long as this earlier run. */
    const char *pacer;
    double patience;
};

enum quantity {
    RATE, /* events a second */
    EVENT_TIME,
    HOP_TIME, /* for each message between ranks */
    MEMORY,
    SETUP_TIME,
    VIRTUAL_TIME,
    SAVE_TIME,
    RESTORE_TIME,
    FIRST_HALF, /* seconds, as bench/phases.c gives them */
    SECOND_HALF,
    CHANNELS, /* of an average rank. A case gives the bytes that each further one takes */
    QUANTITIES
};

/* A quantity of one run, or its ratio to that of a reference run in the same round. */
struct speed_case {
    const char *name;
    const char *run;
    const char *references; /* none, one, or several between spaces, of which the best counts */
    enum quantity quantity;
    double target; /* the least for a rate, else the most */
    const char *description;
};

struct speed_plan {
    struct bench *bench;
    struct speed_run *runs; /* in the order of a round: those that are compared stand together */
    struct speed_case *cases;
    size_t run_count, run_capacity, case_count, case_capacity;
};

struct speed_plan speed_plan_make(struct bench *bench);

/* ---- For the files that fill a plan ---- */

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Returns its name. */
const char *speed_add_run(struct speed_plan *plan, struct speed_run run);
void speed_add_case(struct speed_plan *plan, struct speed_case row);
void speed_add_balancing(struct speed_plan *plan);
void speed_add_speculation(struct speed_plan *plan);

#endif
