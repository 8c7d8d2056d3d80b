/* Single queues against queueing theory. */
#include "network/harness.h"

#include <math.h>

static const struct how LONG_RUN = {.until = 1000000, .warmup = 500};

START_TEST(mm1_has_exponential_response_times)
{
    struct network network =
        single_queue((struct network_station){0}, 0.5, DISTRIBUTION(EXPONENTIAL, 1));
    const json_t *const report = run_once(&network, LONG_RUN);
    agrees(report, "queue/jobs", 1);
    agrees(report, "queue/waiting", 0.5);
    agrees(report, "queue/wait", 1);
    agrees(report, "queue/response", 2);
    agrees(report, "queue/utilization", 0.5);
    agrees(report, "in/throughput", 0.5);
    agrees(report, "queue/throughput", 0.5);
    agrees(report, "out/throughput", 0.5);
    agrees(report, "system/throughput", 0.5);
    agrees(report, "system/response", 2);
    agrees(report, "system/jobs", 1);
    is_exactly(report, "queue/drops", 0);
    is_near(report, "queue/response_p50", -2 * log(0.5), 0.03);
    is_near(report, "queue/response_p95", -2 * log(0.05), 0.03);
    is_near(report, "system/response_p99", -2 * log(0.01), 0.04);
}
END_TEST

/* With exponential service the mean does not depend on the discipline. */
START_TEST(mmc_follows_erlang_c_under_every_discipline)
{
    struct network network = single_queue((struct network_station){.servers = 3, .discipline = _i},
                                          2, DISTRIBUTION(EXPONENTIAL, 1));
    const json_t *const report = run_once(&network, (struct how){.until = 250000, .warmup = 100});
    const double waits = 4.0 / 9; /* Erlang's C for 3 servers and 2 erlangs */
    agrees(report, "queue/wait", waits);
    agrees(report, "queue/waiting", 2 * waits);
    agrees(report, "queue/response", waits + 1);
    agrees(report, "queue/jobs", 2 * waits + 2);
    agrees(report, "queue/utilization", 2.0 / 3);
}
END_TEST

START_TEST(mm1k_drops_what_theory_says)
{
    static const enum network_discipline disciplines[] = {NETWORK_FCFS, NETWORK_LCFS,
                                                          NETWORK_SHARING};
    const double load = 1.25;
    double states = 0;
    double jobs = 0;
    for (int n = 0; n <= 4; n++) {
        states += pow(load, n);
        jobs += n * pow(load, n);
    }
    const double full = pow(load, 4) / states;

    struct network network =
        single_queue((struct network_station){.capacity = 4, .discipline = disciplines[_i]}, load,
                     DISTRIBUTION(EXPONENTIAL, 1));
    const json_t *const report = run_once(&network, (struct how){.until = 100000});
    agrees(report, "queue/jobs", jobs / states);
    agrees(report, "queue/drops", load * full);
    agrees(report, "system/drops", load * full);
    agrees(report, "system/throughput", load * (1 - full));
    agrees(report, "queue/response", jobs / states / (load * (1 - full)));
    ck_assert(!has_row(report, "queue/unstable"));
}
END_TEST

START_TEST(mg1_follows_pollaczek_khinchine_for_every_distribution)
{
    struct distribution shifted = DISTRIBUTION(EXPONENTIAL, 0.5);
    shifted.shift = 0.5;
    const struct {
        struct distribution service;
        double mean, square; /* worked out by hand */
    } cases[] = {{DISTRIBUTION(CONSTANT, 1), 1, 1},
                 {shifted, 1, 1.25},
                 {DISTRIBUTION(UNIFORM, 0.5, 1.5), 1, 13.0 / 12},
                 {DISTRIBUTION(ERLANG, 4, 1), 1, 1.25},
                 {DISTRIBUTION(HYPEREXPONENTIAL, 0.8, 0.5, 0.2, 3), 1, 4},
                 {DISTRIBUTION(COXIAN, 0.75, 0.5, 0, 2), 1, 3},
                 {DISTRIBUTION(GAMMA, 0.5, 2), 1, 3},
                 {DISTRIBUTION(LOGNORMAL, -0.125, 0.5), 1, exp(0.25)},
                 {DISTRIBUTION(WEIBULL, 2, 1), sqrt(M_PI) / 2, 1},
                 {DISTRIBUTION(PARETO, 5, 0.8), 1, 16.0 / 15}};
    const double mean = cases[_i].mean;
    ck_assert_double_eq_tol(distribution_mean(&cases[_i].service), mean, 1e-12);
    ck_assert_double_eq_tol(distribution_variance(&cases[_i].service),
                            cases[_i].square - mean * mean, 1e-12);

    struct network network = single_queue((struct network_station){0}, 0.5, cases[_i].service);
    const json_t *const report = run_once(&network, (struct how){.until = 500000});
    agrees(report, "queue/wait", 0.5 * cases[_i].square / (2 * (1 - 0.5 * mean)));
    agrees(report, "queue/utilization", 0.5 * mean);
}
END_TEST

START_TEST(sharing_and_preemptive_lcfs_are_insensitive_to_the_distribution)
{
    const enum network_discipline discipline = _i ? NETWORK_LCFS_PREEMPTIVE : NETWORK_SHARING;
    struct network network = single_queue((struct network_station){.discipline = discipline}, 0.6,
                                          DISTRIBUTION(CONSTANT, 1));
    const json_t *const report = run_once(&network, LONG_RUN);
    agrees(report, "queue/response", 2.5); /* first come first served would give 1.75 */
    agrees(report, "queue/wait", 1.5);
    agrees(report, "queue/jobs", 1.5);
}
END_TEST

START_TEST(a_delay_holds_a_poisson_number_and_nobody_waits)
{
    struct network network = single_queue((struct network_station){.kind = NETWORK_DELAY}, 2,
                                          DISTRIBUTION(UNIFORM, 1, 9));
    const json_t *const report = run_once(&network, (struct how){.until = 50000, .warmup = 10});
    agrees(report, "queue/jobs", 10);
    agrees(report, "queue/utilization", 10);
    is_exactly(report, "queue/wait", 0);
    is_near(report, "queue/response_p95", 8.6, 0.01);
}
END_TEST

/* Rates 0.2, 0.2 and 0.1, and exponential service of means 1, 0.5 and 3: loads 0.2, 0.1 and 0.3. */
static const json_t *run_three_classes(enum network_discipline discipline)
{
    static const char *const names[] = {"high", "middle", "low"};
    static const double rates[] = {0.2, 0.2, 0.1};
    static const double means[] = {1, 0.5, 3};
    struct network network = {0};
    add_single(&network, (struct network_station){.discipline = discipline});
    for (uint32_t i = 0; i < 3; i++) {
        add_class(&network, names[i], 1 - (int32_t)i);
        serve(&network, IN, i, network_add_exponential(&network, 1 / rates[i]));
        serve(&network, QUEUE, i, network_add_exponential(&network, means[i]));
    }
    return run_once(&network, (struct how){.until = 800000});
}

static const double RESIDUAL_WORK = 0.2 + 0.05 + 0.9;

START_TEST(priorities_follow_cobham)
{
    const json_t *const report = run_three_classes(NETWORK_PRIORITY);
    agrees(report, "queue/high/wait", RESIDUAL_WORK / 0.8);
    agrees(report, "queue/middle/wait", RESIDUAL_WORK / (0.8 * 0.7));
    agrees(report, "queue/low/wait", RESIDUAL_WORK / (0.7 * 0.4));
    agrees(report, "queue/middle/utilization", 0.1);
    agrees(report, "queue/utilization", 0.6);
}
END_TEST

START_TEST(a_preemptive_class_never_sees_those_below_it)
{
    const json_t *const report = run_three_classes(NETWORK_PREEMPTIVE);
    agrees(report, "queue/high/response", 1 + 0.2 / 0.8);
    agrees(report, "system/middle/response", 0.5 / 0.8 + 0.25 / (0.8 * 0.7));
    agrees(report, "queue/low/response", 3 / 0.7 + RESIDUAL_WORK / (0.7 * 0.4));
    agrees(report, "queue/low/utilization", 0.3);
}
END_TEST

START_TEST(classes_wait_alike_in_order_of_arrival)
{
    const json_t *const report = run_three_classes(NETWORK_FCFS);
    agrees(report, "queue/high/wait", RESIDUAL_WORK / 0.4);
    agrees(report, "queue/low/waiting", 0.1 * RESIDUAL_WORK / 0.4);
    agrees(report, "queue/middle/utilization", 0.1);
    agrees(report, "queue/response", RESIDUAL_WORK / 0.4 + 0.6 / 0.5);
}
END_TEST

START_TEST(sharing_stretches_every_class_alike)
{
    const json_t *const report = run_three_classes(NETWORK_SHARING);
    agrees(report, "queue/middle/response", 0.5 / 0.4);
    agrees(report, "queue/low/response", 3 / 0.4);
    agrees(report, "queue/low/utilization", 0.3);
    agrees(report, "queue/high/jobs", 0.2 / 0.4);
}
END_TEST

/* The variance of the wait is least in order of arrival, and greatest in the reverse. */
START_TEST(the_order_of_service_shows_in_the_tail)
{
    static const enum network_discipline order[] = {NETWORK_FCFS, NETWORK_RANDOM_ORDER,
                                                    NETWORK_LCFS};
    double shorter = 0;
    for (size_t i = 0; i < 3; i++) {
        struct network network = single_queue((struct network_station){.discipline = order[i]}, 0.8,
                                              DISTRIBUTION(EXPONENTIAL, 1));
        const double tail = result(run_once(&network, LONG_RUN), "queue/response_p99").mean;
        ck_assert_double_gt(tail, 1.2 * shorter);
        shorter = tail;
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, mm1_has_exponential_response_times);
    tcase_add_loop_test(tests, mmc_follows_erlang_c_under_every_discipline, NETWORK_FCFS,
                        NETWORK_LCFS_PREEMPTIVE + 1);
    tcase_add_loop_test(tests, mm1k_drops_what_theory_says, 0, 3);
    tcase_add_loop_test(tests, mg1_follows_pollaczek_khinchine_for_every_distribution, 0, 10);
    tcase_add_loop_test(tests, sharing_and_preemptive_lcfs_are_insensitive_to_the_distribution, 0,
                        2);
    tcase_add_test(tests, a_delay_holds_a_poisson_number_and_nobody_waits);
    tcase_add_test(tests, priorities_follow_cobham);
    tcase_add_test(tests, a_preemptive_class_never_sees_those_below_it);
    tcase_add_test(tests, classes_wait_alike_in_order_of_arrival);
    tcase_add_test(tests, sharing_stretches_every_class_alike);
    tcase_add_test(tests, the_order_of_service_shows_in_the_tail);
}
