/* A histogram of times, for percentiles. Each doubling is cut into 64 bins, the same in every
 * histogram, so merging is exact and a percentile is within 1.6% of the sample's. */
#ifndef QUEUEING_STATIONS_HISTOGRAM_H
#define QUEUEING_STATIONS_HISTOGRAM_H

#include "pdes.h"

/* Zeroed means empty; free `bins`. */
struct histogram {
    uint64_t *bins; /* from number `first` on */
    uint32_t first, count;
    uint64_t zeros;
    double least, most; /* of the positive values */
};

/* Both return false if memory is short. Values are finite, and not negative. */
bool histogram_add(struct histogram *histogram, double value);
bool histogram_merge(struct histogram *histogram, const struct histogram *other);

/* In a `carry` handler. */
void histogram_carry(pdes_lp *lp, struct histogram *histogram);

/* The value that `fraction` of all lie below; NaN if there are none. */
double histogram_percentile(const struct histogram *histogram, double fraction);

#endif
