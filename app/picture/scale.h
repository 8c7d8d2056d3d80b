/* An axis of a plot: its range, and whether it is logarithmic. */
#ifndef APP_SCALE_H
#define APP_SCALE_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

struct scale {
    double low, high, least_positive;
    bool logarithmic;
    double zero; /* where 0 is drawn: on a logarithmic axis, below all else */
};

#define SCALE_EMPTY ((struct scale){NAN, NAN, NAN, false, 0})

/* What is not finite is passed over. */
void scale_include(struct scale *scale, double value);
/* Chooses the kind of axis, and leaves a margin round the values, as a share of their span. */
void scale_settle(struct scale *scale, double margin, bool may_be_logarithmic, bool from_zero);
/* How far along the axis a value lies, from 0 to 1. */
double scale_share(const struct scale *scale, double value);

/* For gnuplot, with at most about `tics` labels. It also defines x_at() or y_at(), through which
 * every value must go. */
void scale_write(FILE *stream, char axis, const struct scale *scale, double tics);

#endif
