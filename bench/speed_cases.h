/* What `pdes-bench speed` runs, and the targets that it holds the runs against. */
#ifndef BENCH_SPEED_CASES_H
#define BENCH_SPEED_CASES_H

#include <stdbool.h>

enum program { PROGRAM_PDES, PROGRAM_NS3, PROGRAM_ROSS, PROGRAM_PINGPONG };

struct phold {
    unsigned lps, events;
    double remote, lookahead;
};

struct speed_run {
    const char *name;
    enum program program;
    unsigned ranks;
    double length;             /* simulated time, or hops of the ping-pong, at scale 1 */
    const struct phold *phold; /* NULL for another model */
    const char *arguments;     /* for pdes: any other model, and further options */
};

/* The rate counts events a second, and the hop is the time for each message between ranks. */
enum quantity { RATE, EVENT_TIME, HOP_TIME, MEMORY, SETUP_TIME, QUANTITIES };

/* A quantity of one run, or its ratio to that of a reference run in the same round. */
struct speed_case {
    const char *name;
    const char *run;
    const char *reference; /* or NULL */
    enum quantity quantity;
    double target; /* the least for a rate, else the most */
    const char *description;
};

enum { SPEED_RUNS = 28, SPEED_CASES = 23 };
extern const struct speed_run speed_runs[SPEED_RUNS];
extern const struct speed_case speed_cases[SPEED_CASES];

#endif
