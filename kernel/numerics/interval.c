/* Batch means. Batches differ in weight, so the mean is a ratio of sums, and its error is judged
 * from each batch's residual: its amount less what the mean predicts for its weight.
 *
 * Student's interval assumes that batches are normal and independent. Those of a busy queue are
 * neither, and the plain interval then misses the true mean two or three times too often. So it is
 * widened for skew, and recomputed from longer batches while neighbours are correlated. */
#include "numerics/interval.h"

#include <math.h>

enum { LEAST_OBSERVATIONS = 20, LEAST_BATCHES = 4 };

/* Lag-1 correlations of the batches. Above the first they are joined in pairs, and above the second
 * in fours. Above the third the run shows a trend, or is shorter than the system's memory, and no
 * interval would be honest; independent batches get there less than once in 10,000 runs. */
static const double PAIR_ABOVE = 0.2;
static const double QUADRUPLE_ABOVE = 0.4;
static const double REFUSE_ABOVE = 0.7;

/* An error this small beside the mean is the rounding of a constant, whatever its pattern. */
static const double ROUNDING = 1e-12;

/* Batches, scaled so that the shares add up to 1 and the residuals to 0. */
typedef struct batches {
    size_t count;
    double share[PDES_BATCHES];
    double residual[PDES_BATCHES];
} batches;

static double sum_of(const double values[PDES_BATCHES])
{
    double sum = 0;
    for (size_t i = 0; i < PDES_BATCHES; i++)
        sum += values[i];
    return sum;
}

/* Leaves out empty batches. */
static batches batches_from(const double amounts[PDES_BATCHES], const double weights[PDES_BATCHES],
                            double mean)
{
    const double weight = sum_of(weights);
    batches all = {0};
    for (size_t i = 0; i < PDES_BATCHES; i++) {
        if (weights[i] == 0 && amounts[i] == 0)
            continue;
        all.share[all.count] = weights[i] / weight;
        all.residual[all.count] = amounts[i] / weight - mean * all.share[all.count];
        all.count++;
    }
    return all;
}

/* Divides the residuals by the largest, which it returns, so that their powers stay in range. */
static double normalise(batches *all)
{
    double largest = 0;
    for (size_t i = 0; i < all->count; i++)
        largest = fmax(largest, fabs(all->residual[i]));
    for (size_t i = 0; i < all->count && largest > 0; i++)
        all->residual[i] /= largest;
    return largest;
}

/* Joins about `length` neighbours into each batch. */
static batches joined(const batches *all, size_t length)
{
    batches longer = {.count = all->count / length};
    for (size_t i = 0; i < all->count; i++) {
        const size_t target = i * longer.count / all->count;
        longer.share[target] += all->share[i];
        longer.residual[target] += all->residual[i];
    }
    return longer;
}

/* How many equal batches would be as good: a few heavy ones outweigh many that are light. */
static size_t effective_count(const batches *all)
{
    double concentration = 0;
    for (size_t i = 0; i < all->count; i++)
        concentration += all->share[i] * all->share[i];
    return concentration > 0 ? (size_t)(1 / concentration + 0.5) : 0;
}

static double lag_one_correlation(const batches *all)
{
    double squares = 0;
    double products = 0;
    for (size_t i = 0; i < all->count; i++) {
        squares += all->residual[i] * all->residual[i];
        products += i > 0 ? all->residual[i] * all->residual[i - 1] : 0;
    }
    return products / squares;
}

/* NaN if the batches are too few. Skew makes the true interval lopsided; this is its longer side,
 * to the first order of Johnson, "Modified t Tests and Confidence Intervals for Asymmetrical
 * Populations". */
static double half_width(const batches *all)
{
    const size_t count = effective_count(all);
    if (count < LEAST_BATCHES)
        return NAN;
    double variance = 0;
    double squares = 0;
    double cubes = 0;
    for (size_t i = 0; i < all->count; i++) {
        const double square = all->residual[i] * all->residual[i];
        /* A batch pulls the mean towards itself by its share, which shrinks its residual. */
        variance += square / (1 - all->share[i]);
        squares += square;
        cubes += square * all->residual[i];
    }
    const double skew = squares > 0 ? fabs(cubes) / (squares * sqrt(squares)) : 0;
    const double t = pd_student_t(count - 1);
    return (t + skew * (2 * t * t + 1) / 6) * sqrt(variance);
}

/* Joining never narrows an interval: fewer batches that happen to agree prove nothing. */
static double half_width_if_correlated(const batches *all)
{
    const double correlation = lag_one_correlation(all);
    if (correlation > REFUSE_ABOVE)
        return NAN;
    double widest = half_width(all);
    if (correlation > PAIR_ABOVE) {
        const batches pairs = joined(all, 2);
        widest = fmax(widest, half_width(&pairs));
    }
    if (correlation > QUADRUPLE_ABOVE) {
        const batches fours = joined(all, 4);
        widest = fmax(widest, half_width(&fours));
    }
    return widest;
}

pdes_estimate pd_estimate_ratio(const double amounts[PDES_BATCHES],
                                const double weights[PDES_BATCHES], double observations)
{
    const double mean = sum_of(amounts) / sum_of(weights);
    if (!isfinite(mean) || observations < LEAST_OBSERVATIONS)
        return (pdes_estimate){mean, NAN};
    batches all = batches_from(amounts, weights, mean);
    if (effective_count(&all) < LEAST_BATCHES)
        return (pdes_estimate){mean, NAN};
    const double scale = normalise(&all);
    const bool constant = scale <= ROUNDING * fabs(mean);
    return (pdes_estimate){mean, constant ? 0 : scale * half_width_if_correlated(&all)};
}

pdes_estimate pd_estimate_per_time(const double amounts[PDES_BATCHES], double width, double elapsed,
                                   double observations)
{
    double lengths[PDES_BATCHES];
    for (size_t i = 0; i < PDES_BATCHES; i++)
        lengths[i] = fmin(width, fmax(0, elapsed - (double)i * width));
    return pd_estimate_ratio(amounts, lengths, observations);
}
