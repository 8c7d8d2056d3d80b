/* Intervals: their arithmetic, when there is none, and how often they cover the truth. */
#include "numerics/interval.h"
#include "support/suite.h"

#include <math.h>
#include <stdio.h>

/* By Simpson's rule on the density. */
static double student_mass_within(double t, double freedom)
{
    enum { STEPS = 2000 };
    double sum = 0;
    for (int i = 0; i <= STEPS; i++) {
        const double x = t * i / STEPS;
        const double weight = i == 0 || i == STEPS ? 1 : 2 + 2 * (i % 2);
        sum += weight * pow(1 + x * x / freedom, -(freedom + 1) / 2);
    }
    const double scale =
        exp(lgamma((freedom + 1) / 2) - lgamma(freedom / 2)) / sqrt(freedom * M_PI);
    return 2 * scale * sum * t / STEPS / 3;
}

START_TEST(students_points_enclose_95_percent)
{
    for (size_t freedom = 1; freedom < 100000; freedom += freedom < 40 ? 1 : freedom)
        ck_assert_double_eq_tol(student_mass_within(pd_student_t(freedom), (double)freedom), 0.95,
                                1e-8);
}
END_TEST

START_TEST(a_sample_has_students_interval)
{
    const double values[] = {1e12 + 2, 1e12 + 4, 1e12 + 4, 1e12 + 5, 1e12 + 10};
    ck_assert_double_eq(pdes_sample_mean(values, 5).mean, 1e12 + 5);
    ck_assert_double_eq_tol(pdes_sample_mean(values, 5).ci95, 2.776445 * 3 / sqrt(5), 1e-6);
    ck_assert_double_eq(pdes_sample_mean(values, 1).mean, values[0]);
    ck_assert_double_nan(pdes_sample_mean(values, 1).ci95);
    ck_assert_double_nan(pdes_sample_mean(values, 0).mean);
    ck_assert_double_eq(pdes_sample_mean((const double[]){0.1, 0.1, 0.1}, 3).ci95, 0);
}
END_TEST

/* Batches of 4 and 6 in turn have no skew, and a variance of 24 / 23. */
START_TEST(plain_batches_have_students_interval_at_any_magnitude)
{
    const double unit = (const double[]){1, 1e-200, 1e200}[_i];
    pdes_tally tally = {0};
    pdes_average average = {0};
    for (int time = 0; time < 24; time++) {
        pdes_tally_add(&tally, time, (4 + 2 * (time % 2)) * unit);
        pdes_average_set(&average, time, (4 + 2 * (time % 2)) * unit);
    }
    ck_assert_double_eq_tol(pdes_tally_mean(&tally).ci95 / unit, 2.068658 / sqrt(23), 1e-6);
    ck_assert_double_eq_tol(pdes_average_mean(&average, 24).ci95 / unit, 2.068658 / sqrt(23), 1e-6);
}
END_TEST

START_TEST(a_constant_has_an_interval_of_zero)
{
    pdes_tally tally = {0};
    pdes_average average = {0};
    for (int i = 0; i < 10000; i++) {
        pdes_tally_add(&tally, i * 0.37, 0.1);
        pdes_average_set(&average, i * 0.37, 0.1);
    }
    ck_assert_double_eq(pdes_tally_mean(&tally).ci95, 0);
    ck_assert_double_eq(pdes_average_mean(&average, 3700).ci95, 0);
}
END_TEST

START_TEST(few_observations_or_one_burst_give_no_interval)
{
    pdes_tally few = {0};
    pdes_tally burst = {0};
    for (int i = 0; i < 19; i++)
        pdes_tally_add(&few, i, i % 2);
    for (int i = 0; i < 1000; i++)
        pdes_tally_add(&burst, i < 990 ? 0 : i - 980, i % 3);
    ck_assert_double_nan(pdes_tally_mean(&few).ci95);
    ck_assert_double_nan(pdes_tally_rate(&few, 19).ci95);
    ck_assert_double_nan(pdes_tally_mean(&burst).ci95);
}
END_TEST

enum { SOJOURN, JOBS, THROUGHPUT, MEASURES };

/* An M/M/1 queue with service rate 1, measured for `length` after a warm-up. */
static void simulate_queue(uint64_t seed, double load, double length,
                           pdes_estimate results[MEASURES])
{
    enum { WARM_UP = 500, MOST_JOBS = 16384 };
    static double arrived[MOST_JOBS];
    pdes_random random = pdes_random_seed(seed, 0, 0);
    pdes_tally sojourns;
    pdes_average jobs = {0};
    pdes_tally_restart(&sojourns, WARM_UP);
    pdes_average_restart(&jobs, WARM_UP);
    size_t arrivals = 0;
    size_t departures = 0;
    double now = 0;
    while ((now += pdes_random_exponential(&random, 1 / (1 + load))) < WARM_UP + length) {
        if (pdes_random_unit(&random) * (1 + load) < load)
            arrived[arrivals++ % MOST_JOBS] = now;
        else if (departures < arrivals)
            pdes_tally_add(&sojourns, now, now - arrived[departures++ % MOST_JOBS]);
        pdes_average_set(&jobs, now, (double)(arrivals - departures));
    }
    results[SOJOURN] = pdes_tally_mean(&sojourns);
    results[JOBS] = pdes_average_mean(&jobs, WARM_UP + length);
    results[THROUGHPUT] = pdes_tally_rate(&sojourns, WARM_UP + length);
}

static const struct {
    double load, length;
    unsigned seeds;
    double least; /* coverage; the last run is too short for the usual */
} queues[] = {{0.2, 3000, 2000, 0.91},
              {0.8, 37500, 400, 0.91},
              {0.8, 12500, 800, 0.91},
              {0.8, 2500, 2000, 0.85}};

START_TEST(intervals_cover_the_means_of_a_queue)
{
    const double load = queues[_i].load;
    const double truth[MEASURES] = {1 / (1 - load), load / (1 - load), load};
    double covered[MEASURES] = {0};
    for (unsigned seed = 0; seed < queues[_i].seeds; seed++) {
        pdes_estimate results[MEASURES];
        simulate_queue(seed, load, queues[_i].length, results);
        for (size_t i = 0; i < MEASURES; i++)
            if (fabs(results[i].mean - truth[i]) <= results[i].ci95)
                covered[i] += 1.0 / queues[_i].seeds;
    }
    printf("# load %g, %g customers: covered sojourn %.3f, jobs %.3f, throughput %.3f\n", load,
           load * queues[_i].length, covered[SOJOURN], covered[JOBS], covered[THROUGHPUT]);
    fflush(stdout);
    for (size_t i = 0; i < MEASURES; i++) {
        ck_assert_double_ge(covered[i], queues[_i].least);
        ck_assert_double_le(covered[i], 0.98);
    }
}
END_TEST

/* Each batch remembers half of the one before. Student's plain interval misses one in four. */
START_TEST(intervals_allow_for_correlated_batches)
{
    enum { RUNS = 4000 };
    pdes_random random = pdes_random_seed(1, 0, 0);
    double missed = 0;
    for (int run = 0; run < RUNS; run++) {
        pdes_tally tally = {0};
        double value = pdes_random_normal(&random, 0, 1);
        for (int time = 0; time < 24; time++) {
            pdes_tally_add(&tally, time, value);
            value = pdes_random_normal(&random, value / 2, sqrt(0.75));
        }
        missed += fabs(pdes_tally_mean(&tally).mean) > pdes_tally_mean(&tally).ci95;
    }
    ck_assert_double_lt(missed / RUNS, 0.13);
}
END_TEST

START_TEST(an_overloaded_queue_has_no_interval)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        pdes_estimate results[MEASURES];
        simulate_queue(seed, 1.2, 10000, results);
        ck_assert_double_nan(results[SOJOURN].ci95);
        ck_assert_double_nan(results[JOBS].ci95);
        ck_assert_double_lt(results[THROUGHPUT].ci95, 0.1);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, students_points_enclose_95_percent);
    tcase_add_test(tests, a_sample_has_students_interval);
    tcase_add_loop_test(tests, plain_batches_have_students_interval_at_any_magnitude, 0, 3);
    tcase_add_test(tests, a_constant_has_an_interval_of_zero);
    tcase_add_test(tests, few_observations_or_one_burst_give_no_interval);
    tcase_add_loop_test(tests, intervals_cover_the_means_of_a_queue, 0, 4);
    tcase_add_test(tests, intervals_allow_for_correlated_batches);
    tcase_add_test(tests, an_overloaded_queue_has_no_interval);
}
