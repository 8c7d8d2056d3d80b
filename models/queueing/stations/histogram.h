/* A histogram of times, for percentiles. Each doubling is cut into 64 bins, the same in every
 * histogram, so merging is exact and a percentile is within 1.6% of the sample's. */
#ifndef QUEUEING_STATIONS_HISTOGRAM_H
#define QUEUEING_STATIONS_HISTOGRAM_H

#include <string.h>

#include "pdes.h"
#include "support/hints.h"

enum { HISTOGRAM_BIN_BITS = 6 };

/* Zeroed means empty; free `bins`. */
struct histogram {
    uint64_t *bins; /* from number `first` on */
    uint32_t first, count;
    uint64_t zeros;
    double least, most; /* of the positive values */
};

/* A bin's number is the exponent of a double and the first bits of its fraction. */
static inline uint32_t histogram_bin_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (uint32_t)(bits >> (52 - HISTOGRAM_BIN_BITS));
}

/* These return false if memory is short. Values are finite, and not negative. */
bool histogram_add_outlier(struct histogram *histogram, double value);

static ALWAYS_INLINE bool histogram_add(struct histogram *histogram, double value)
{
    if (value <= histogram->least || value > histogram->most)
        return histogram_add_outlier(histogram, value);
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): without bins, no value is in range */
    histogram->bins[histogram_bin_of(value) - histogram->first]++;
    return true;
}

bool histogram_merge(struct histogram *histogram, const struct histogram *other);

/* In a `carry` handler. */
void histogram_carry(pdes_lp *lp, struct histogram *histogram);

/* The value that `fraction` of all lie below; NaN if there are none. */
double histogram_percentile(const struct histogram *histogram, double fraction);

#endif
