/* One run of the program under test, and its JSON report. */
#ifndef BENCH_LAUNCH_H
#define BENCH_LAUNCH_H

#include <jansson.h>

#include "words.h"

enum launch_outcome { LAUNCH_NOT_RUN, LAUNCH_DONE, LAUNCH_CUT_OFF, LAUNCH_REFUSED, LAUNCH_FAILED };

struct launch {
    enum launch_outcome outcome;
    const char *complaint; /* unless it was done */
    int status;            /* of its exit */
    json_t *report;        /* if it was */
    bool unstable;         /* that has a result called `unstable`, above 0 */
};

/* What follows the program on a command line, and comes before the model's options. `model` is NULL
 * for a program that needs none. */
void launch_add_model(struct bench *bench, struct words *command, const char *model,
                      double time_limit);

/* False if pdes-bench itself has failed or has been interrupted. */
bool launch_run(struct bench *bench, struct launch *launch, const struct words *command,
                double time_limit);
void launch_release(struct launch *launch);

/* A number under `run`, or NaN. */
double launch_figure(const struct launch *launch, const char *name);
/* An array; like Jansson's own functions, these take a missing report as empty. */
const json_t *launch_ranks(const struct launch *launch);
const json_t *launch_results(const struct launch *launch);

/* A member of an object: NaN or "" if there is none. */
double member_number(const json_t *object, const char *name);
const char *member_text(const json_t *object, const char *name);

#endif
