/* A processor's steps as its mode sees them: as they are, with chance deciding on private blocks,
 * or made up by chance altogether. */
#ifndef MODELS_MULTIPROCESSOR_SOURCE_H
#define MODELS_MULTIPROCESSOR_SOURCE_H

#include "multiprocessor/machine.h"

struct source {
    enum mode mode;
    struct cursor cursor; /* unused in probabilistic mode */

    pdes_random random;
    const struct habits *habits;
    const struct odds *odds; /* of the present phase */
    uint64_t steps_left;     /* in that phase; in probabilistic mode, in all */
    uint64_t cycles_owed;    /* in units of one cycle over the number of steps */
    bool holding;
};

/* Both leave the cause of a failure in errno. */
bool source_open(struct source *source, const struct machine *machine, uint32_t processor);
bool source_next(struct source *source, struct step *step);
void source_close(struct source *source);

#endif
