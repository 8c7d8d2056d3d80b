/* A thread's steps as its mode sees them: as they are, with chance deciding on private blocks, or
 * made up by chance altogether. */
#ifndef MODELS_MULTIPROCESSOR_SOURCE_H
#define MODELS_MULTIPROCESSOR_SOURCE_H

#include "multiprocessor/machine.h"

/* How far a thread has come, so that any processor can go on with it. Zeroed, it is the start. */
struct bookmark {
    struct place place;
    uint64_t phase, steps_left;
};

struct source {
    const struct machine *machine;
    const struct habits *habits; /* NULL in trace mode */
    struct cursor cursor;        /* unused if the steps are made up */

    uint32_t thread;
    pdes_random random; /* the processor's, whichever thread it runs */
    uint64_t phase;
    uint64_t steps_left;  /* in that phase; of steps that are made up, in all */
    uint64_t cycles_owed; /* in units of one cycle over the number of steps */
    bool holding;
};

/* Whether the steps are made up, and no trace is read. */
bool source_makes_up(const struct machine *machine);

/* All that return false leave the cause in errno. Unless the workload is scheduled, a source that
 * is opened has the thread of its processor. */
bool source_open(struct source *source, const struct machine *machine, uint32_t processor);
bool source_next(struct source *source, struct step *step);
void source_close(struct source *source);
void source_carry_along(pdes_lp *lp, struct source *source, const struct machine *machine);

struct bookmark source_bookmark(const struct source *source);
bool source_resume(struct source *source, uint32_t thread, const struct bookmark *bookmark);

#endif
