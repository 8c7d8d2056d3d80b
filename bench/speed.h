/* What `pdes-bench speed` has measured. */
#ifndef BENCH_SPEED_H
#define BENCH_SPEED_H

#include "contender.h"

struct entry {
    struct contender contender;
    bool wanted;
    const char *absence;    /* why it is not run, or no longer */
    struct sample *samples; /* one for each round so far */
    size_t count;
};

struct speed {
    bool chosen[SPEED_CASES];
    struct entry entries[SPEED_RUNS];
};

/* The index in speed_runs. */
size_t speed_find_run(const char *name);

bool speed_report(struct bench *bench, const struct speed *speed);

#endif
