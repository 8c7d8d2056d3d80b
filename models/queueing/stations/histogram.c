#include "queueing/stations/histogram.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BINS_PER_DOUBLING = 1 << HISTOGRAM_BIN_BITS };

static double start_of(uint32_t bin)
{
    const uint64_t bits = (uint64_t)bin << (52 - HISTOGRAM_BIN_BITS);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Makes the range of values include these. It is kept in whole doublings. */
static bool extend(struct histogram *histogram, double least, double most)
{
    if (histogram->count > 0) {
        least = fmin(least, histogram->least);
        most = fmax(most, histogram->most);
    }
    const uint32_t first = histogram_bin_of(least) / BINS_PER_DOUBLING * BINS_PER_DOUBLING;
    const uint32_t count =
        (histogram_bin_of(most) / BINS_PER_DOUBLING + 1) * BINS_PER_DOUBLING - first;
    if (count != histogram->count) {
        uint64_t *const bins = calloc(count, sizeof *bins);
        if (!bins)
            return false;
        for (uint32_t i = 0; i < histogram->count; i++)
            bins[histogram->first - first + i] = histogram->bins[i];
        free(histogram->bins);
        histogram->bins = bins;
        histogram->first = first;
        histogram->count = count;
    }
    histogram->least = least;
    histogram->most = most;
    return true;
}

APART bool histogram_add_outlier(struct histogram *histogram, double value)
{
    if (value <= 0) {
        histogram->zeros++;
        return true;
    }
    if (value != histogram->least && !extend(histogram, value, value))
        return false;
    histogram->bins[histogram_bin_of(value) - histogram->first]++;
    return true;
}

bool histogram_merge(struct histogram *histogram, const struct histogram *other)
{
    if (other->count > 0 && !extend(histogram, other->least, other->most))
        return false;
    for (uint32_t i = 0; i < other->count; i++)
        histogram->bins[other->first - histogram->first + i] += other->bins[i];
    histogram->zeros += other->zeros;
    return true;
}

void histogram_carry(pdes_lp *lp, struct histogram *histogram)
{
    PDES_CARRY(lp, histogram->first);
    PDES_CARRY(lp, histogram->count);
    PDES_CARRY(lp, histogram->zeros);
    PDES_CARRY(lp, histogram->least);
    PDES_CARRY(lp, histogram->most);
    histogram->bins =
        pdes_carry_block(lp, histogram->bins, histogram->count * sizeof *histogram->bins);
}

double histogram_percentile(const struct histogram *histogram, double fraction)
{
    uint64_t total = histogram->zeros;
    for (uint32_t i = 0; i < histogram->count; i++)
        total += histogram->bins[i];
    if (total == 0)
        return NAN;

    double below = fraction * (double)total - (double)histogram->zeros;
    if (below <= 0)
        return 0;
    for (uint32_t i = 0; i < histogram->count; i++) {
        const double here = (double)histogram->bins[i];
        if (below <= here) {
            const double low = fmax(start_of(histogram->first + i), histogram->least);
            const double high = fmin(start_of(histogram->first + i + 1), histogram->most);
            return low + (high - low) * (below / here);
        }
        below -= here;
    }
    return histogram->most;
}
