/* Pools, impatience, batches, breakdowns and schedules against queueing theory. */
#include "network/from_text.h"

#include <math.h>
#include <stdlib.h>

static const struct how LONG_RUN = {.until = 100000, .warmup = 100};

enum { STATES = 100, SERVERS = 3 };

/* Three servers of rate 1, in the steady state of their birth-and-death chain. */
struct chain {
    double jobs, waiting, all_busy, balks;
};

/* `balking` is the chance from two waiting jobs on. */
static struct chain solve_chain(double rate, double giving_up, bool in_service_too, double balking)
{
    struct chain chain = {0};
    double weight = 1, total = 0;
    for (int n = 0; n < STATES; n++) {
        const double balks = n >= SERVERS + 2 ? balking : 0;
        total += weight;
        chain.jobs += weight * n;
        chain.waiting += weight * fmax(0, n - SERVERS);
        chain.all_busy += n >= SERVERS ? weight : 0;
        chain.balks += weight * balks;
        const double impatient = in_service_too ? n + 1 : fmax(0, n + 1 - SERVERS);
        weight *= rate * (1 - balks) / (fmin(n + 1, SERVERS) + giving_up * impatient);
    }
    return (struct chain){chain.jobs / total, chain.waiting / total, chain.all_busy / total,
                          chain.balks / total};
}

/* Three servers of rate 1 at `desk`, by each means. */
static const char *const desks[] = {
    "servers: 3, service: {exponential: 1}, to: out",
    "type: pool, units: 3",
    "servers: 3, service: {exponential: 1}, to: out, discipline: lcfs",
    "servers: 3, service: {exponential: 1}, to: out, discipline: priority",
    "servers: 3, service: {exponential: 1}, to: out, discipline: ps",
    "servers: 3, service: {exponential: 1}, to: out, discipline: dps"};
enum { POOL = 1, IN_ORDER = 2, SHARING = 4 };

static const json_t *run_desk(int desk, double rate, const char *keys)
{
    return run(
        stations("  in: {type: source, rate: %g, to: %s}\n  desk: {%s, %s}\n%s", rate,
                 desk == POOL ? "use" : "desk", desks[desk], keys,
                 desk == POOL
                     ? "  use: {type: delay, holds: desk, service: {exponential: 1}, to: out}"
                     : ""),
        LONG_RUN);
}

START_TEST(patience_follows_erlang_a)
{
    const json_t *const report = run_desk(_i, 3, "patience: {exponential: 2}");
    const struct chain chain = solve_chain(3, 0.5, _i >= SHARING, 0);
    const double abandons = 0.5 * (_i >= SHARING ? chain.jobs : chain.waiting);
    agrees(report, "desk/waiting", chain.waiting);
    agrees(report, "desk/abandons", abandons);
    agrees(report, "desk/share_abandoned", abandons / 3);
    agrees(report, "system/share_abandoned", abandons / 3);
    agrees(report, "system/throughput", 3 - abandons);
    agrees(report, "system/jobs", chain.jobs);
    agrees(report, "desk/utilization", (chain.jobs - chain.waiting) / SERVERS);
    if (_i < SHARING)
        agrees(report, "desk/share_waited", chain.all_busy);
}
END_TEST

START_TEST(balking_follows_its_birth_and_death_chain)
{
    const json_t *const report = run_desk(_i, 3, "balk: {2: 0.6}");
    const struct chain chain = solve_chain(3, 0, false, 0.6);
    agrees(report, "desk/waiting", chain.waiting);
    agrees(report, "desk/balks", 3 * chain.balks);
    agrees(report, "system/share_lost", chain.balks);
    is_exactly(report, "desk/drops", 0);
}
END_TEST

/* At 2 erlangs, a wait exceeds t with the chance 4/9 exp(-t). */
START_TEST(waits_at_a_queue_and_at_a_pool_follow_erlang_c)
{
    const json_t *const report = run_desk(_i, 2, "target: 0.5");
    const double waits = 4.0 / 9;
    agrees(report, "desk/share_waited", waits);
    agrees(report, "desk/service_level", 1 - waits * exp(-0.5));
    agrees(report, "desk/utilization", 2.0 / 3);
    agrees(report, "system/response", waits + 1);
    agrees(report, "system/jobs", 2 * waits + 2);
    is_near(report, "desk/wait", waits, 0.06);
    is_exactly(report, "desk/wait_p50", 0);
    is_near(report, "desk/wait_p95", log(waits / 0.05), 0.05);
    is_near(report, "desk/wait_p99", log(waits / 0.01), 0.08);
    if (_i == POOL)
        agrees(report, "desk/holders", 2);
}
END_TEST

/* The truncated product form of a loss system, which holds for any holding times. */
START_TEST(a_pool_that_drops_loses_what_the_product_form_says)
{
    const json_t *const report = run(
        stations(
            "  in: {type: source, to: first, classes: {small: {rate: 2}, big: {rate: 1}}}\n"
            "  pool: {type: pool, units: 6, when-full: drop, classes: {small: {limit: 3}, big: "
            "{takes: 2}}}\n"
            "  first: {type: delay, holds: pool, service: 0.25, to: second, delay: 0.25}\n"
            "  second: {type: delay, holds: pool, service: {uniform: {min: 0, max: 1}}, to: out}\n"
            "classes: [small, big]"),
        LONG_RUN);
    double total = 0, small_lost = 0, big_lost = 0, used = 0;
    for (int small = 0; small <= 3; small++) {
        for (int big = 0; small + 2 * big <= 6; big++) {
            const double weight = pow(2, small) / tgamma(small + 1) / tgamma(big + 1);
            const int units = small + 2 * big;
            total += weight;
            used += weight * units;
            small_lost += small == 3 || units == 6 ? weight : 0;
            big_lost += units > 4 ? weight : 0;
        }
    }
    agrees(report, "pool/small/share_lost", small_lost / total);
    agrees(report, "pool/big/drops", big_lost / total);
    agrees(report, "pool/utilization", used / total / 6);
}
END_TEST

/* The mean number is rho / (1 - rho) * (E[X^2] + E[X]) / (2 E[X]). All sizes have the mean 2. */
START_TEST(batches_follow_the_batch_mm1_queue)
{
    static const struct {
        const char *sizes;
        double square;
    } batches[] = {{"2", 4}, {"{1: 0.75, 5: 0.25}", 7}, {"{geometric: 2}", 6}};
    const json_t *const report =
        run(stations("  in: {type: source, rate: 0.25, batch: %s, to: desk}\n"
                     "  desk: {service: {exponential: 1}, to: out}",
                     batches[_i].sizes),
            (struct how){.until = 600000, .warmup = 100});
    agrees(report, "in/throughput", 0.5);
    agrees(report, "desk/jobs", (batches[_i].square + 2) / 4);
}
END_TEST

static const double ARRIVALS = 0.4, FAILURES = 0.1, REPAIRS = 0.5;

static const json_t *run_failing(int servers, const char *discipline)
{
    return run(
        stations("  in: {type: source, rate: %g, to: desk}\n"
                 "  desk: {servers: %d, discipline: %s, service: {exponential: 1}, to: out,\n"
                 "    breakdowns: {uptime: {exponential: %g}, repair: {exponential: %g}}}",
                 ARRIVALS * servers, servers, discipline, 1 / FAILURES, 1 / REPAIRS),
        (struct how){.until = 400000.0 / servers, .warmup = 100});
}

/* The formula for a server that fails whether or not it works, and resumes. */
START_TEST(one_server_with_breakdowns_follows_its_formula)
{
    const json_t *const report =
        run_failing(1, (const char *[]){"fcfs", "ps", "preemptive-lcfs"}[_i]);
    const double both = FAILURES + REPAIRS;
    agrees(report, "desk/jobs",
           ARRIVALS * (1 + FAILURES / both / both) / (REPAIRS / both - ARRIVALS));
    agrees(report, "desk/down", FAILURES / both);
    agrees(report, "desk/utilization", ARRIVALS);
}
END_TEST

/* By Gauss-Seidel on the chain of (jobs, servers up). */
START_TEST(two_servers_with_breakdowns_follow_their_chain)
{
    static double chance[STATES + 1][3] = {{0, 0, 1}};
    const double rate = 2 * ARRIVALS;
    for (int sweep = 0; sweep < 2000; sweep++) {
        for (int n = 0; n < STATES; n++) {
            for (int up = 2; up >= 0; up--) {
                const double inflow = (n > 0 ? rate * chance[n - 1][up] : 0) +
                                      fmin(n + 1, up) * chance[n + 1][up] +
                                      (up < 2 ? (up + 1) * FAILURES * chance[n][up + 1] : 0) +
                                      (up > 0 ? (3 - up) * REPAIRS * chance[n][up - 1] : 0);
                const double outflow = rate + fmin(n, up) + up * FAILURES + (2 - up) * REPAIRS;
                chance[n][up] = sweep + n == 0 && up == 2 ? 1 : inflow / outflow;
            }
        }
    }
    double total = 0, jobs = 0;
    for (int n = 0; n < STATES; n++) {
        total += chance[n][0] + chance[n][1] + chance[n][2];
        jobs += n * (chance[n][0] + chance[n][1] + chance[n][2]);
    }
    agrees(run_failing(2, "fcfs"), "desk/jobs", jobs / total);
}
END_TEST

/* With services of mean 1, the mean number m in an infinite-server queue obeys m' = rate - m. It
 * starts empty in a run that drains, and where it ends in one that repeats. */
START_TEST(an_infinite_server_queue_follows_its_varying_rate)
{
    static const double rates[] = {20, 60, 0, 10};
    const bool drains = _i;
    const json_t *const report =
        run(stations("  in: {type: source, rate: {values: [20, 60, 0, 10], every: 1}, to: ward%s}\n"
                     "  ward: {type: delay, service: {exponential: 1}, to: out}",
                     drains ? ", until: 4" : ""),
            drains ? (struct how){.replications = 600}
                   : (struct how){.until = 408, .warmup = 8, .replications = 10});
    double level = 0;
    for (int i = 0; !drains && i < 400; i++)
        level = rates[i % 4] + (level - rates[i % 4]) * exp(-1);
    for (int i = 0; i < 4; i++) {
        char row[64];
        const double mean = rates[i] + (level - rates[i]) * (1 - exp(-1));
        snprintf(row, sizeof row, "ward@%d-%d/jobs", i, i + 1);
        agrees(report, row, mean);
        snprintf(row, sizeof row, "system@%d-%d/jobs", i, i + 1);
        agrees(report, row, mean);
        snprintf(row, sizeof row, "ward@%d-%d/arrivals", i, i + 1);
        agrees(report, row, rates[i]);
        level = rates[i] + (level - rates[i]) * exp(-1);
    }
    agrees(report, "system@1-2/response", 1);
}
END_TEST

/* A job that waits at its source is one more place, and one that is put off another: the chain of
 * M/M/1/3 or M/M/1/4 at load 1, in which a job that is put off does not count. */
START_TEST(a_job_at_a_blocked_source_is_in_the_system)
{
    const json_t *const report =
        run(stations("  in: {type: source, rate: 1, to: q%s}\n"
                     "  q: {capacity: 2, when-full: block, service: {exponential: 1}, to: out}",
                     _i ? ", when-blocked: run-ahead" : ""),
            LONG_RUN);
    agrees(report, "system/throughput", _i ? 0.8 : 0.75);
    agrees(report, "system/jobs", _i ? 1.8 : 1.5);
    agrees(report, "system/response", _i ? 2.25 : 2);
}
END_TEST

/* The response of a fork to two M/M/1 queues is (12 - rho) / 8 times that of one. */
START_TEST(a_forked_job_counts_once_in_the_system)
{
    const json_t *const report =
        run(stations("  in: {type: source, rate: 0.5, to: split}\n"
                     "  split: {type: fork, to: disk}\n"
                     "  disk: {count: 2, service: {exponential: 1}, to: meet}\n"
                     "  meet: {type: join, to: out}"),
            (struct how){.until = 300000, .warmup = 100});
    agrees(report, "system/jobs", 0.5 * 11.5 / 8 * 2);
}
END_TEST

/* Under the sanitizers, the first cases do for the rest. */
static int cases(int all)
{
    const char *const sanitizers = getenv("PDES_SANITIZERS");
    return sanitizers && *sanitizers ? 1 : all;
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, patience_follows_erlang_a, 0, cases(COUNT(desks)));
    tcase_add_loop_test(tests, balking_follows_its_birth_and_death_chain, 0, cases(IN_ORDER));
    tcase_add_loop_test(tests, waits_at_a_queue_and_at_a_pool_follow_erlang_c, 0, IN_ORDER);
    tcase_add_test(tests, a_pool_that_drops_loses_what_the_product_form_says);
    tcase_add_loop_test(tests, batches_follow_the_batch_mm1_queue, 0, cases(3));
    tcase_add_loop_test(tests, one_server_with_breakdowns_follows_its_formula, 0, cases(3));
    tcase_add_test(tests, two_servers_with_breakdowns_follow_their_chain);
    tcase_add_loop_test(tests, an_infinite_server_queue_follows_its_varying_rate, 0, 2);
    tcase_add_loop_test(tests, a_job_at_a_blocked_source_is_in_the_system, 0, 2);
    tcase_add_test(tests, a_forked_job_counts_once_in_the_system);
}
