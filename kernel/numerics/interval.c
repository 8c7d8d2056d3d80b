/* Batch means with a ratio estimator. */
#include "numerics/interval.h"

#include <math.h>

enum { LEAST_OBSERVATIONS = 20, LEAST_BATCHES = 4 };

pdes_estimate pd_estimate_ratio(const double amounts[PDES_BATCHES],
                                const double weights[PDES_BATCHES], double observations)
{
    double amount = 0;
    double weight = 0;
    for (size_t i = 0; i < PDES_BATCHES; i++) {
        amount += amounts[i];
        weight += weights[i];
    }
    const double mean = amount / weight;
    double variance = 0;
    double concentration = 0;
    for (size_t i = 0; i < PDES_BATCHES; i++) {
        const double share = weights[i] / weight;
        const double residual = amounts[i] / weight - mean * share;
        variance += residual * residual / (1 - share);
        concentration += share * share;
    }
    const size_t batches = (size_t)(1 / concentration + 0.5);
    if (observations < LEAST_OBSERVATIONS || batches < LEAST_BATCHES)
        return (pdes_estimate){mean, NAN};
    return (pdes_estimate){mean, pd_student_t(batches - 1) * sqrt(variance)};
}

pdes_estimate pd_estimate_per_time(const double amounts[PDES_BATCHES], double width, double elapsed,
                                   double observations)
{
    double lengths[PDES_BATCHES];
    for (size_t i = 0; i < PDES_BATCHES; i++)
        lengths[i] = fmin(width, fmax(0, elapsed - (double)i * width));
    return pd_estimate_ratio(amounts, lengths, observations);
}
