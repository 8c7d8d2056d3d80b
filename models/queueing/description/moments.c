/* The mean, the variance and the least value of a distribution. */
#include "queueing/description/distribution.h"

#include <math.h>

/* The means of a value and of its square, before the shift. */
struct moments {
    double first, second;
};

static struct moments mixture_moments(const double *value, size_t count)
{
    struct moments moments = {0, 0};
    for (size_t i = 0; i < count; i += 2) {
        moments.first += value[i] * value[i + 1];
        moments.second += value[i] * 2 * value[i + 1] * value[i + 1];
    }
    return moments;
}

/* From the last phase back: a phase, and then perhaps all the rest. */
static struct moments coxian_moments(const double *value, size_t count)
{
    struct moments rest = {0, 0};
    for (size_t i = count; i > 0; i -= 2) {
        const double goes_on = 1 - value[i - 2];
        const double mean = value[i - 1];
        rest.second = 2 * mean * mean + goes_on * (2 * mean * rest.first + rest.second);
        rest.first = mean + goes_on * rest.first;
    }
    return rest;
}

static struct moments sample_moments(const double *value, size_t count)
{
    struct moments sums = {0, 0};
    for (size_t i = 0; i < count; i++) {
        sums.first += value[i];
        sums.second += value[i] * value[i];
    }
    return (struct moments){sums.first / (double)count, sums.second / (double)count};
}

static struct moments discrete_moments(const double *value, size_t count)
{
    struct moments moments = {0, 0};
    for (size_t i = 0; i < count; i += 2) {
        const double probability = (value[i] - (i > 0 ? value[i - 2] : 0)) / value[count - 2];
        moments.first += probability * value[i + 1];
        moments.second += probability * value[i + 1] * value[i + 1];
    }
    return moments;
}

/* Of the part above 0. */
static struct moments normal_moments(double mean, double deviation)
{
    const double z = deviation > 0 ? mean / deviation : (double)INFINITY;
    const double gain = deviation * exp(-z * z / 2) * sqrt(2 / M_PI) / erfc(-z / M_SQRT2);
    return (struct moments){mean + gain, mean * (mean + gain) + deviation * deviation};
}

static struct moments triangular_moments(double low, double mode, double high)
{
    const double sum = low + mode + high;
    return (struct moments){sum / 3, (sum * sum + low * low + mode * mode + high * high) / 12};
}

static struct moments moments_of(const struct distribution *distribution)
{
    const double a = distribution->values[0];
    const double b = distribution->count > 1 ? distribution->values[1] : 0;
    switch (distribution->kind) {
    case DISTRIBUTION_EXPONENTIAL:
        return (struct moments){a, 2 * a * a};
    case DISTRIBUTION_UNIFORM:
        return (struct moments){(a + b) / 2, (a * a + a * b + b * b) / 3};
    case DISTRIBUTION_ERLANG:
        return (struct moments){b, b * b * (1 + 1 / a)};
    case DISTRIBUTION_HYPEREXPONENTIAL:
        return mixture_moments(distribution->values, distribution->count);
    case DISTRIBUTION_COXIAN:
        return coxian_moments(distribution->values, distribution->count);
    case DISTRIBUTION_GAMMA:
        return (struct moments){a * b, a * (a + 1) * b * b};
    case DISTRIBUTION_LOGNORMAL:
        return (struct moments){exp(a + b * b / 2), exp(2 * (a + b * b))};
    case DISTRIBUTION_WEIBULL:
        return (struct moments){b * tgamma(1 + 1 / a), b * b * tgamma(1 + 2 / a)};
    case DISTRIBUTION_PARETO:
        return (struct moments){a > 1 ? a * b / (a - 1) : INFINITY,
                                a > 2 ? a * b * b / (a - 2) : INFINITY};
    case DISTRIBUTION_NORMAL:
        return normal_moments(a, b);
    case DISTRIBUTION_TRIANGULAR:
        return triangular_moments(a, b, distribution->values[2]);
    case DISTRIBUTION_DISCRETE:
        return discrete_moments(distribution->values, distribution->count);
    default:
        return sample_moments(distribution->values, distribution->count);
    }
}

double distribution_mean(const struct distribution *distribution)
{
    return distribution->shift + moments_of(distribution).first;
}

double distribution_variance(const struct distribution *distribution)
{
    const struct moments moments = moments_of(distribution);
    return isinf(moments.second) ? INFINITY
                                 : fmax(0, moments.second - moments.first * moments.first);
}

double distribution_minimum(const struct distribution *distribution)
{
    double least = distribution->values[0];
    switch (distribution->kind) {
    case DISTRIBUTION_CONSTANT:
    case DISTRIBUTION_UNIFORM:
    case DISTRIBUTION_TRIANGULAR:
        break;
    case DISTRIBUTION_PARETO:
        least = distribution->values[1];
        break;
    case DISTRIBUTION_REPLAY:
    case DISTRIBUTION_SAMPLE:
        for (size_t i = 1; i < distribution->count; i++)
            least = fmin(least, distribution->values[i]);
        break;
    case DISTRIBUTION_DISCRETE:
        least = INFINITY;
        for (size_t i = 1; i < distribution->count; i += 2)
            least = fmin(least, distribution->values[i]);
        break;
    default:
        least = 0;
    }
    return distribution->shift + least;
}
