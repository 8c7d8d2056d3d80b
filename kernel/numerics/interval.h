/* Confidence intervals from batches. */
#ifndef PD_INTERVAL_H
#define PD_INTERVAL_H

#include "pdes.h"

/* The 97.5% point of Student's t. `freedom` is at least 1. */
double pd_student_t(size_t freedom);

/* The sum of the amounts over the sum of the weights, which must be positive. `observations` is how
 * many went into the batches. */
pdes_estimate pd_estimate_ratio(const double amounts[PDES_BATCHES],
                                const double weights[PDES_BATCHES], double observations);

/* The amount per unit of time, over `elapsed` > 0 in batches of `width`. */
pdes_estimate pd_estimate_per_time(const double amounts[PDES_BATCHES], double width, double elapsed,
                                   double observations);

#endif
