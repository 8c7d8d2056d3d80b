/* How tallies and time averages cut simulated time into batches.
 *
 * Time is counted from an origin. Batch i holds the elapsed times from i * width up to
 * (i + 1) * width. The width is a power of two, so these products are exact, and of two widths the
 * smaller divides the larger: values of different LPs line up whatever each of them has seen. */
#ifndef PD_SLICES_H
#define PD_SLICES_H

#include "pdes.h"

/* The fields that start both kinds of private_head. The fast paths touch nothing but the head:
 * the *open* batch, which holds the latest time, gathers there until time leaves it. */
enum {
    PD_ORIGIN, /* NaN once a misuse has spoilt the value */
    PD_WIDTH,  /* 0 until the origin is reached; what gathers before then is thrown away */
    PD_LIMIT,  /* the elapsed time at which the open batch ends; 0 until the origin is reached */
    PD_OWN_FIELDS
};

/* The least width, not under `width`, at which the batches hold `elapsed`: finite, and >= 0. */
double pd_width_for(double width, double elapsed);

/* The batch that holds `elapsed`, at a width that is large enough. */
size_t pd_batch_of(double width, double elapsed);

/* The open batch of a head whose origin has been reached. */
size_t pd_open_batch(const double *head);

/* Regroups amounts from batches of `width`, which is 0 if all are empty, to batches of `wider`. */
void pd_widen(double amounts[PDES_BATCHES], double width, double wider);

#endif
