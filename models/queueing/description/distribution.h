/* Distributions of service times and of the times between arrivals. */
#ifndef QUEUEING_DESCRIPTION_DISTRIBUTION_H
#define QUEUEING_DESCRIPTION_DISTRIBUTION_H

#include "pdes.h"

/* Beside each kind stand its `values`. */
enum distribution_kind {
    DISTRIBUTION_CONSTANT,         /* the value */
    DISTRIBUTION_EXPONENTIAL,      /* mean; a shifted exponential also has a `shift` */
    DISTRIBUTION_UNIFORM,          /* low, high */
    DISTRIBUTION_ERLANG,           /* phases, mean of their sum */
    DISTRIBUTION_HYPEREXPONENTIAL, /* for each branch: probability, mean */
    DISTRIBUTION_COXIAN,           /* for each phase: probability of ending after it, mean;
                                      the last phase always ends */
    DISTRIBUTION_GAMMA,            /* shape, scale */
    DISTRIBUTION_LOGNORMAL,        /* mean and deviation of the logarithm */
    DISTRIBUTION_WEIBULL,          /* shape, scale */
    DISTRIBUTION_PARETO,           /* shape, scale (the least value) */
    DISTRIBUTION_REPLAY,           /* the values, which each user takes in turn, and starts over */
    DISTRIBUTION_NORMAL,           /* mean, deviation; a negative value is drawn again */
    DISTRIBUTION_TRIANGULAR,       /* low, mode, high */
    DISTRIBUTION_SAMPLE,           /* the values, all equally likely */
    DISTRIBUTION_DISCRETE          /* for each value: probability of it and those before, value */
};

struct distribution {
    enum distribution_kind kind;
    uint32_t line;
    double shift; /* added to every value */
    const double *values;
    size_t count;
};

/* What is wrong with the parameters, as a sentence without its subject's name; NULL if nothing. */
const char *distribution_fault(const struct distribution *distribution);

/* Whether probabilities with this sum are complete, allowing for rounded digits. */
bool distribution_sums_to_one(double sum);

/* These need valid parameters. A mean or variance may be infinite. */
double distribution_mean(const struct distribution *distribution);
double distribution_variance(const struct distribution *distribution);
/* No draw is below this. */
double distribution_minimum(const struct distribution *distribution);
/* Whether values[index] grows in proportion when all draws do. The first value of a lognormal
 * distribution grows by the logarithm instead. */
bool distribution_holds_time(enum distribution_kind kind, size_t index);
/* The greatest draw, if all draws are whole numbers; else NaN. */
double distribution_greatest_count(const struct distribution *distribution);
/* `position` starts at 0, and is the caller's place in a replay. */
double distribution_draw(const struct distribution *distribution, pdes_random *random,
                         size_t *position);

#endif
