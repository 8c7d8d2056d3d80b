/* When two pipelines will behave alike: they may differ by a lag, and in times that are past. */
#ifndef WCID_EQUALITY_H
#define WCID_EQUALITY_H

#include "wcid/pipeline.h"

/* A total order on the pipelines of one machine. 0 means that, given the same outcomes, `left`
 * will commit every further instruction pipeline_lag() cycles after `right` does. */
int pipeline_compare(const struct pipeline *left, const struct pipeline *right);

static inline int64_t pipeline_lag(const struct pipeline *left, const struct pipeline *right)
{
    return (left->fetch >> TICK_BITS) - (right->fetch >> TICK_BITS);
}

#endif
