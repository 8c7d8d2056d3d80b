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

/* No rank has run beyond the leash, so a longer advance has leapt. It counts only as far as the one
 * before, so that a short leash can still grow. */
static void follow(struct leash *leash, double time)
{
    const double stride = time - leash->time;
    leash->time = time;
    if (stride > 0) {
        leash->gain += stride <= leash->length ? stride : fmin(stride, leash->stride);
        leash->stride = stride;
    }
}

void pd_leash_update(struct leash *leash, struct milestone now, uint32_t ranks)
{
    if (!leash->begun) {
        const struct milestone start = {now.clock, 0, now.events};
        *leash = (struct leash){.time = now.time, .older = start, .newer = start, .begun = true};
    }
    follow(leash, now.time);
    now.time = leash->gain;
    if (periods_since(leash->newer, now, ranks) >= 1) {
        leash->older = leash->newer;
        leash->newer = now;
    }
    const double periods = fmax(periods_since(leash->older, now, ranks), 1 / MOST_EXTRAPOLATION);
    leash->length = fmin((now.time - leash->older.time) / periods, DBL_MAX);
}
