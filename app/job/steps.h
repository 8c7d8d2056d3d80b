/* The steps of a what-if analysis, which a job runs one after the other. */
#ifndef APP_STEPS_H
#define APP_STEPS_H

#include "job/request.h"
#include "report/results.h"

/* Zeroed for a job of one step. */
struct steps {
    uint32_t count, current;
    struct request request; /* the job's own, as it holds for the current step */
    pdes_summary sum;       /* of the steps before */
    struct list notes;      /* struct step_note: of those */
};

static inline bool steps_remain(const struct steps *steps)
{
    return steps->current + 1 < steps->count;
}

/* Collective, after each step. Whether the job is now ready for another; if not, its report is
 * that of them all. */
bool steps_advance(pdes_app *app);

#endif
