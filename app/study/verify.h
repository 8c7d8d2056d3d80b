/* --verify: a simulation is run again on one rank, and then on virtual ranks. All runs
 * must give the same digest and results, and their handlers must leave shared memory alone. One
 * rank does all of this, and gives its failures to the job. */
#ifndef APP_VERIFY_H
#define APP_VERIFY_H

#include "process/statics.h"
#include "study/trial.h"

/* A simulation that is to be checked, and what it gave if that is known. */
struct specimen {
    uint64_t seed;
    double warmup, goal;
    double time;                   /* that it reached, or less */
    const struct results *results; /* NULL if unknown; and so is the digest */
    uint64_t digest;
};

/* Zeroed means closed. */
struct check {
    pdes_app *app;
    struct statics statics;
    uint64_t context_hash;
    bool context_written;
    bool moved; /* shuffled ranks move the LPs */

    struct specimen specimen;
    double opening;     /* the time of a pause that is far enough for shuffled ranks, or 0 */
    const char *origin; /* of the specimen's results */
    const struct way *failed_way;
    char finding[PDES_MESSAGE_SIZE / 2];
};

/* Before any other simulation: watches the beginning of one, since a static maximum, say, would not
 * change again in a second run. */
void verify_open(struct check *check, pdes_app *app);
/* Fails the job, or adds a note that all is well. */
void verify(struct check *check, struct specimen specimen);
void verify_close(struct check *check);

#endif
