/* Drawing from a distribution. */
#include "queueing/description/distribution.h"

#include <math.h>

static double draw_mixture(const double *value, size_t count, pdes_random *random)
{
    double chance = pdes_random_unit(random);
    size_t i = 0;
    for (; i + 2 < count && chance >= value[i]; i += 2)
        chance -= value[i];
    return pdes_random_exponential(random, value[i + 1]);
}

static double draw_coxian(const double *value, size_t count, pdes_random *random)
{
    double sum = pdes_random_exponential(random, value[1]);
    for (size_t i = 2; i < count && pdes_random_unit(random) >= value[i - 2]; i += 2)
        sum += pdes_random_exponential(random, value[i + 1]);
    return sum;
}

/* The mean is not negative, so at least every other draw is kept. */
static double draw_normal(const double *value, pdes_random *random)
{
    for (;;) {
        const double drawn = pdes_random_normal(random, value[0], value[1]);
        if (drawn >= 0)
            return drawn;
    }
}

static double draw_triangular(const double *value, pdes_random *random)
{
    const double low = value[0], mode = value[1], high = value[2], width = high - low;
    const double chance = pdes_random_unit(random);
    if (chance * width < mode - low)
        return low + sqrt(chance * width) * sqrt(mode - low);
    return fmax(low, high - sqrt((1 - chance) * width) * sqrt(high - mode));
}

static double draw_discrete(const double *value, size_t count, pdes_random *random)
{
    const double chance = pdes_random_unit(random) * value[count - 2];
    size_t low = 0;
    for (size_t left = count / 2; left > 1; left -= left / 2)
        low += value[2 * (low + left / 2 - 1)] <= chance ? left / 2 : 0;
    return value[2 * low + 1];
}

static double draw_unshifted(const struct distribution *distribution, pdes_random *random,
                             size_t *position)
{
    const double *const value = distribution->values;
    switch (distribution->kind) {
    case DISTRIBUTION_CONSTANT:
        return value[0];
    case DISTRIBUTION_UNIFORM:
        return pdes_random_uniform(random, value[0], value[1]);
    case DISTRIBUTION_ERLANG:
        return pdes_random_erlang(random, (uint32_t)value[0], value[1]);
    case DISTRIBUTION_HYPEREXPONENTIAL:
        return draw_mixture(value, distribution->count, random);
    case DISTRIBUTION_COXIAN:
        return draw_coxian(value, distribution->count, random);
    case DISTRIBUTION_GAMMA:
        return pdes_random_gamma(random, value[0], value[1]);
    case DISTRIBUTION_LOGNORMAL:
        return pdes_random_lognormal(random, value[0], value[1]);
    case DISTRIBUTION_WEIBULL:
        return pdes_random_weibull(random, value[0], value[1]);
    case DISTRIBUTION_PARETO:
        return pdes_random_pareto(random, value[0], value[1]);
    case DISTRIBUTION_REPLAY:
        if (*position >= distribution->count)
            *position = 0;
        return value[(*position)++];
    case DISTRIBUTION_NORMAL:
        return draw_normal(value, random);
    case DISTRIBUTION_TRIANGULAR:
        return draw_triangular(value, random);
    case DISTRIBUTION_SAMPLE:
        return value[pdes_random_below(random, distribution->count)];
    case DISTRIBUTION_DISCRETE:
        return draw_discrete(value, distribution->count, random);
    default:
        return pdes_random_exponential(random, value[0]);
    }
}

double distribution_draw(const struct distribution *distribution, pdes_random *random,
                         size_t *position)
{
    return distribution->shift + draw_unshifted(distribution, random, position);
}
