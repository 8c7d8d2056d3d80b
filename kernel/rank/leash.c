#include "rank/leash.h"

#include <float.h>
#include <math.h>

static const double PERIOD_SECONDS = 0.25, PERIOD_EVENTS = 100;

/* The first moments of a run say little of its pace. */
static const double MOST_EXTRAPOLATION = 8;

static double periods_since(struct milestone then, struct milestone now, uint32_t ranks)
{
    return fmin((now.clock - then.clock) / PERIOD_SECONDS,
                (double)(now.events - then.events) / (PERIOD_EVENTS * ranks));
}

void pd_leash_update(struct leash *leash, struct milestone now, uint32_t ranks)
{
    if (!leash->begun)
        *leash = (struct leash){.older = now, .newer = now, .begun = true};
    if (periods_since(leash->newer, now, ranks) >= 1) {
        leash->older = leash->newer;
        leash->newer = now;
    }
    const double periods = fmax(periods_since(leash->older, now, ranks), 1 / MOST_EXTRAPOLATION);
    leash->length = fmin(fmax((now.time - leash->older.time) / periods, 0), DBL_MAX);
}
