/* A curve is a function that goes in steps: of time in a schedule, or of a queue's length. */
#ifndef QUEUEING_DESCRIPTION_CURVE_H
#define QUEUEING_DESCRIPTION_CURVE_H

#include "pdes.h"

#define CURVE_MAX_STEPS UINT32_C(1000000)

/* The value holds from here up to the next step. */
struct step {
    double from, value;
};

struct curve {
    const struct step *steps; /* the first is from 0, and each later than the one before */
    uint32_t count;
    uint32_t line;
    double cycle; /* after which it starts over; 0 if the last value holds for ever */
};

/* What is wrong with it, as a sentence; NULL if nothing. The rest need a curve without a fault. */
const char *curve_fault(const struct curve *curve);

/* The step that holds at `x`, which is not negative. Sets `end`, unless that is NULL, to where the
 * next begins: above `x`, and INFINITY if there is none. */
const struct step *curve_step_at(const struct curve *curve, double x, double *end);
/* The highest value from `x` on. */
double curve_most_from(const struct curve *curve, double x);
/* The area under it from 0 to `x`. */
double curve_area(const struct curve *curve, double x);
/* Where the area from `x` on reaches `area`; INFINITY if it never does. */
double curve_reach(const struct curve *curve, double x, double area);
/* The mean in the long run. */
double curve_mean(const struct curve *curve);

#endif
