/* A range of interruption points as an LP. Ranges need nothing of each other, and each works
 * through timers of a few milliseconds. Simulated time only measures progress: range i runs from
 * time i to i + 1, so a rank finishes one before it begins the next. */
#ifndef WCID_RANGE_H
#define WCID_RANGE_H

#include "pdes.h"
#include "wcid/load.h"
#include "wcid/method.h"
#include "wcid/ranking.h"

/* What all ranges share. */
struct study {
    const struct method *method;
    struct machine machine;
    struct origin origin;
    struct program program;
    struct points points;
    uint32_t ranges; /* at most one for each point */
    uint32_t ranked; /* how many of its worst points a range reports; at least 1 */
    bool profiled;

    /* Of the undisturbed run: its cycles, and for each point the cycles up to it. */
    int64_t cycles;
    int64_t *cycles_before;
};

enum range_record {
    RANGE_TOTALS, /* struct range_totals */
    RANGE_WORST,  /* struct ranked[] */
    RANGE_PEAKS,  /* struct ranked[]: the worst of each stretch that it spans, or point 0 */
    RANGE_DELAYS  /* int64_t[], one for each point; only if the study is profiled */
};

struct range_totals {
    double delay;    /* a whole number, so the sum over ranges does not depend on their order */
    uint64_t points; /* that it has got to */
    struct effort effort;
};

/* For the plot, the points are cut into stretches of equal length. */
enum { STRETCHES = 400 };

static inline uint32_t stretch_of(const struct study *study, int64_t point)
{
    return (uint32_t)((point - study->points.first) * STRETCHES / study->points.count);
}

/* Builds the model of `study`, which must outlive the simulation. It ends before time
 * study->ranges. */
void range_build(pdes_model *model, const struct study *study);

#endif
