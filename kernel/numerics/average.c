/* Time averages: the area under the level in each batch of slices.h. */
#include "base/compiler.h"
#include "numerics/interval.h"
#include "numerics/slices.h"

#include <math.h>

enum {
    OPEN_AREA = PD_OWN_FIELDS,
    LEVEL,
    SINCE,   /* the elapsed time up to which the area has been added */
    SETTINGS /* of the level, since the origin: how much an interval has to go on */
};

static bool is_empty(const pdes_average *average)
{
    const double *const head = average->private_head;
    return head[PD_WIDTH] == 0 && head[LEVEL] == 0 && !isnan(head[PD_ORIGIN]);
}

/* Adds the area up to `elapsed`, or to the latest time seen if that is later, and leaves none of
 * it in the head. */
static NOINLINE void advance(pdes_average *average, double elapsed)
{
    double *const head = average->private_head;
    if (!isfinite(elapsed)) {
        head[PD_ORIGIN] = NAN;
        return;
    }
    if (head[PD_WIDTH] > 0) {
        average->private_area[pd_open_batch(head)] += head[OPEN_AREA];
    } else {
        head[SINCE] = 0;
        head[SETTINGS] = 0;
    }
    const double from = fmax(head[SINCE], 0);
    const double to = fmax(elapsed, from);
    const double width = pd_width_for(head[PD_WIDTH], to);
    pd_widen(average->private_area, head[PD_WIDTH], width);

    const size_t last = pd_batch_of(width, to);
    for (size_t batch = pd_batch_of(width, from); batch <= last; batch++) {
        const double start = (double)batch * width;
        average->private_area[batch] += head[LEVEL] * (fmin(start + width, to) - fmax(start, from));
    }
    head[PD_WIDTH] = width;
    head[PD_LIMIT] = (double)(last + 1) * width;
    head[OPEN_AREA] = 0;
    head[SINCE] = to;
}

void pdes_average_restart(pdes_average *average, double time)
{
    const double level = average->private_head[LEVEL];
    *average = (pdes_average){.private_head = {[PD_ORIGIN] = time, [LEVEL] = level}};
}

void pdes_average_set(pdes_average *average, double time, double level)
{
    double *const head = average->private_head;
    const double elapsed = time - head[PD_ORIGIN];
    if (elapsed < head[PD_LIMIT]) {
        head[OPEN_AREA] += head[LEVEL] * (elapsed - head[SINCE]);
        head[SINCE] = elapsed;
    } else {
        advance(average, elapsed);
    }
    head[LEVEL] = level;
    head[SETTINGS] += 1;
}

/* Brings both to the same time, and so to the same width, and adds their areas. */
static void add_areas(pdes_average *average, pdes_average *added, double elapsed)
{
    advance(added, elapsed);
    advance(average, added->private_head[SINCE]);
    advance(added, average->private_head[SINCE]);
    for (size_t batch = 0; batch < PDES_BATCHES; batch++)
        average->private_area[batch] += added->private_area[batch];
    average->private_head[SETTINGS] += added->private_head[SETTINGS];
}

void pdes_average_merge(pdes_average *average, const pdes_average *other, double end)
{
    if (is_empty(average)) {
        *average = *other;
        return;
    }
    if (is_empty(other))
        return;
    double *const head = average->private_head;
    pdes_average added = *other;
    const double elapsed = end - head[PD_ORIGIN];
    if (head[PD_ORIGIN] != added.private_head[PD_ORIGIN] || !(elapsed < INFINITY))
        head[PD_ORIGIN] = NAN;
    else if (elapsed >= 0)
        add_areas(average, &added, elapsed);
    head[LEVEL] += added.private_head[LEVEL];
}

pdes_estimate pdes_average_mean(const pdes_average *average, double end)
{
    const double elapsed = end - average->private_head[PD_ORIGIN];
    if (!(isfinite(elapsed) && elapsed > 0))
        return (pdes_estimate){NAN, NAN};
    pdes_average all = *average;
    advance(&all, elapsed);
    const double *const head = all.private_head;
    return pd_estimate_per_time(all.private_area, head[PD_WIDTH], head[SINCE], head[SETTINGS]);
}
