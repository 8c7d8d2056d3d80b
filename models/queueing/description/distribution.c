#include "queueing/description/distribution.h"

#include <math.h>

/* Users round probabilities: three thirds may be written 0.333333. */
static const double SUM_TOLERANCE = 1e-5;

bool distribution_sums_to_one(double sum)
{
    return fabs(sum - 1) <= SUM_TOLERANCE;
}

static bool has_right_count(const struct distribution *distribution)
{
    const size_t count = distribution->count;
    switch (distribution->kind) {
    case DISTRIBUTION_CONSTANT:
    case DISTRIBUTION_EXPONENTIAL:
        return count == 1;
    case DISTRIBUTION_HYPEREXPONENTIAL:
    case DISTRIBUTION_COXIAN:
    case DISTRIBUTION_DISCRETE:
        return count > 0 && count % 2 == 0;
    case DISTRIBUTION_REPLAY:
    case DISTRIBUTION_SAMPLE:
        return count > 0;
    case DISTRIBUTION_TRIANGULAR:
        return count == 3;
    default:
        return count == 2;
    }
}

static const char *phases_fault(const struct distribution *distribution)
{
    double sum = 0;
    for (size_t i = 0; i < distribution->count; i += 2) {
        if (distribution->values[i] < 0 || distribution->values[i] > 1)
            return "a probability must be between 0 and 1";
        if (distribution->values[i + 1] <= 0)
            return "the mean or rate of each phase must be positive";
        sum += distribution->values[i];
    }
    if (distribution->kind == DISTRIBUTION_HYPEREXPONENTIAL && !distribution_sums_to_one(sum))
        return "the probabilities of a hyperexponential distribution must sum to 1";
    return NULL;
}

static const char *discrete_fault(const double *value, size_t count)
{
    for (size_t i = 0; i < count; i += 2) {
        if (value[i] < (i > 0 ? value[i - 2] : 0))
            return "a probability cannot be negative";
        if (value[i + 1] < 0)
            return "a value cannot be negative";
    }
    return distribution_sums_to_one(value[count - 2])
               ? NULL
               : "the probabilities of an empirical distribution must sum to 1";
}

static const char *values_fault(const struct distribution *distribution)
{
    const double *const value = distribution->values;
    switch (distribution->kind) {
    case DISTRIBUTION_CONSTANT:
    case DISTRIBUTION_REPLAY:
    case DISTRIBUTION_SAMPLE:
        for (size_t i = 0; i < distribution->count; i++)
            if (value[i] < 0)
                return "a time cannot be negative";
        return NULL;
    case DISTRIBUTION_EXPONENTIAL:
        return value[0] > 0 ? NULL : "the mean or rate must be positive";
    case DISTRIBUTION_UNIFORM:
        return value[0] >= 0 && value[0] <= value[1]
                   ? NULL
                   : "a uniform distribution needs 0 <= low <= high";
    case DISTRIBUTION_ERLANG:
        if (value[0] < 1 || value[0] > UINT32_MAX || value[0] != floor(value[0]))
            return "the number of phases must be a whole number from 1 to 4294967295";
        return value[1] > 0 ? NULL : "the mean or rate must be positive";
    case DISTRIBUTION_HYPEREXPONENTIAL:
    case DISTRIBUTION_COXIAN:
        return phases_fault(distribution);
    case DISTRIBUTION_LOGNORMAL:
        return value[1] >= 0 ? NULL : "the deviation cannot be negative";
    case DISTRIBUTION_NORMAL:
        return value[0] >= 0 && value[1] >= 0
                   ? NULL
                   : "the mean and the deviation of a normal distribution cannot be negative";
    case DISTRIBUTION_TRIANGULAR:
        return value[0] >= 0 && value[0] <= value[1] && value[1] <= value[2]
                   ? NULL
                   : "a triangular distribution needs 0 <= min <= mode <= max";
    case DISTRIBUTION_DISCRETE:
        return discrete_fault(value, distribution->count);
    default:
        return value[0] > 0 && value[1] > 0 ? NULL : "the shape and the scale must be positive";
    }
}

const char *distribution_fault(const struct distribution *distribution)
{
    if (!has_right_count(distribution))
        return "the distribution has the wrong number of values";
    if (!(distribution->shift >= 0 && isfinite(distribution->shift)))
        return "the shift must be finite and not negative";
    for (size_t i = 0; i < distribution->count; i++)
        if (!isfinite(distribution->values[i]))
            return "the values of a distribution must be finite";
    return values_fault(distribution);
}

bool distribution_holds_time(enum distribution_kind kind, size_t index)
{
    switch (kind) {
    case DISTRIBUTION_LOGNORMAL:
        return false;
    case DISTRIBUTION_ERLANG:
    case DISTRIBUTION_HYPEREXPONENTIAL:
    case DISTRIBUTION_COXIAN:
    case DISTRIBUTION_GAMMA:
    case DISTRIBUTION_WEIBULL:
    case DISTRIBUTION_PARETO:
    case DISTRIBUTION_DISCRETE:
        return index % 2 == 1;
    default:
        return true;
    }
}

double distribution_greatest_count(const struct distribution *distribution)
{
    const enum distribution_kind kind = distribution->kind;
    if (kind != DISTRIBUTION_CONSTANT && kind != DISTRIBUTION_REPLAY &&
        kind != DISTRIBUTION_SAMPLE && kind != DISTRIBUTION_DISCRETE)
        return NAN;
    double greatest = 0;
    for (size_t i = 0; i < distribution->count; i++) {
        const double value = distribution->shift + distribution->values[i];
        if (!distribution_holds_time(kind, i))
            continue;
        if (value != floor(value))
            return NAN;
        greatest = fmax(greatest, value);
    }
    return greatest;
}
