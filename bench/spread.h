/* The summary of repeated measurements. */
#ifndef BENCH_SPREAD_H
#define BENCH_SPREAD_H

#include <stddef.h>

enum { SPREAD_MAX_REPEATS = 1000 };

struct spread {
    double median, low, high;
};

/* Of the values that are not NaN; all NaN if there are none. Overwrites `values`. */
struct spread spread_of(double *values, size_t count);

#endif
