/* Networks drawn at random with every trait: one answer anywhere, and every job and unit accounted
 * for. Shuffled ranks move the LPs as a checkpoint does. */
#include "network/from_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { QUEUES = 4 };

#define ANY(random, ...)                                                                           \
    any(random, (const char *const[]){__VA_ARGS__},                                                \
        sizeof((const char *const[]){__VA_ARGS__}) / sizeof(const char *))

static const char *any(pdes_random *random, const char *const *choices, size_t count)
{
    return choices[pdes_random_below(random, count)];
}

/* Constants bring simultaneous events, and tenths bring rounding. */
static const char *any_time(pdes_random *random)
{
    return ANY(random, "0.5", "0.3", "{exponential: 0.6}", "{uniform: {min: 0, max: 1}}");
}

static void write_line_keys(FILE *text, pdes_random *random, bool may_balk)
{
    fputs(ANY(random, "", "", ", patience: 1", ", patience: {exponential: 1}, target: 0.5"), text);
    if (may_balk)
        fputs(ANY(random, "", "", ", balk: 1", ", balk: {0: 0.2, 2: 0.7}, balk-counts: ahead"),
              text);
}

/* Only the last queue blocks, and the one before it holds all that it holds. */
static void write_queue(FILE *text, pdes_random *random, int number)
{
    const bool last = number == QUEUES;
    fprintf(text, "  q%d: {service: %s", number, any_time(random));
    fprintf(text, ", discipline: %s",
            ANY(random, "fcfs", "fcfs", "lcfs", "random", "ps", "dps", "priority",
                "preemptive-priority", "preemptive-lcfs", "srpt"));
    fputs(ANY(random, "", ", servers: 2", ", servers: {values: [2, 0, 1], every: 0.7}"), text);
    fputs(ANY(random, "", "", ", breakdowns: {uptime: {exponential: 2}, repair: 0.5}",
              ", breakdowns: {uptime: 1.5, repair: {exponential: 0.3}, together: yes}"),
          text);
    write_line_keys(text, random, !last);
    if (last) {
        fprintf(text, ", capacity: 2, when-full: block, holds: %s, to: {split: 0.5, out: 0.5}}\n",
                ANY(random, "[]", "a"));
        return;
    }
    fprintf(text, ", holds: %s",
            number == QUEUES - 1 ? "[a, b]" : ANY(random, "[]", "a", "b", "[a, b]", "[b, a]"));
    fputs(ANY(random, "", ", capacity: 3", ", classes: {x: {jobs: 2}}"), text);
    fputs(ANY(random, "", ", delay: 0.3", ", becomes: x", ", becomes: y"), text);
    fprintf(text, ", routing: %s, to: [q%d, q%d]}\n", ANY(random, "probability", "round-robin"),
            number + 1, 1 + (int)pdes_random_below(random, QUEUES - 1));
}

static struct network *any_network(uint64_t seed, bool drains)
{
    pdes_random random = pdes_random_seed(seed, 0, 0);
    char buffer[4096] = "";
    FILE *const text = fmemopen(buffer, sizeof buffer, "w");
    ck_assert_ptr_nonnull(text);
    fprintf(text, "  in: {type: source, to: [q1, q2], routing: %s%s, classes: {",
            ANY(&random, "probability", "shortest-queue"), drains ? ", until: 30" : "");
    fputs(ANY(&random, "x: {rate: 0.2}", "x: {rate: {values: [0.6, 0], every: 2.1}}"), text);
    fputs(ANY(&random, ", y: {interarrival: 4, batch: 2}}}\n",
              ", y: {rate: 0.1, batch: {geometric: 2}, jobs: 9}}}\n"),
          text);
    for (const char *name = "ab"; *name; name++) {
        fprintf(text, "  %c: {type: pool, units: %s", *name,
                ANY(&random, "2", "5", "{values: [4, 1], every: 1.4}"));
        fputs(ANY(&random, "", ", when-full: drop", ", classes: {x: {takes: 2}, y: {limit: 1}}"),
              text);
        write_line_keys(text, &random, true);
        fputs("}\n", text);
    }
    for (int number = 1; number <= QUEUES; number++)
        write_queue(text, &random, number);
    fputs("  c: {type: pool, units: 1}\n  d: {type: pool, units: 1}\n"
          "  split: {type: fork, tasks: 2, holds: c, to: branch}\n"
          "  branch: {type: delay, holds: [c, d], service: 0.2, to: meet}\n"
          "  meet: {type: join, holds: c, to: out}\n"
          "classes: {x: {target: 3}, y: {priority: 1}}\n",
          text);
    fclose(text);
    return stations("%s", buffer);
}

/* The digest, results and notes; or the failure. */
static json_t *answer(struct network *network, struct how how)
{
    char message[PDES_MESSAGE_SIZE];
    json_t *const report = try_run(network, how, message);
    ck_assert_msg(report || strstr(message, "deadlock at time"), "%s", message);
    if (report)
        json_object_del(report, "run");
    return report ? report : json_string(message);
}

START_TEST(any_operation_gives_one_answer)
{
    static const char *const policies[] = {"met", "net", "hcl", "window", "auto", "speculate"};
    static const uint32_t ranks[] = {PDES_RANK_PER_LP, 2, 3, 5, 4};
    const bool drains = _i % 2;
    struct network *const network = any_network((uint64_t)_i, drains);
    struct how how = {.until = drains ? 0 : 40, .warmup = drains ? 0 : 5, .replications = 1};
    json_t *const expected = answer(network, how);
    for (int way = 3 * _i; way < 3 * _i + 4; way++) {
        how.options = (pdes_options){.policy = pdes_policy_find(policies[way % 6]),
                                     .virtual_ranks = ranks[way % 5],
                                     .shuffle = way % 4 < 2,
                                     .shuffle_seed = (uint64_t)way};
        json_t *const got = answer(network, how);
        ck_assert_msg(json_equal(expected, got), "%s differs", policies[way % 6]);
        json_decref(got);
    }
    json_decref(expected);
}
END_TEST

static double mean_or_zero(const json_t *report, const char *row)
{
    const double mean = result(report, row).mean;
    return isnan(mean) ? 0 : mean;
}

/* A unit that was not given back would leave jobs inside. Over a run from empty to empty, Little's
 * law is exact. */
START_TEST(any_operation_drains_and_keeps_littles_law)
{
    json_t *const report = answer(any_network((uint64_t)_i, true), (struct how){.replications = 1});
    if (json_is_object(report)) {
        is_exactly(report, "system/inside", 0);
        const double losses = result(report, "system/drops").mean +
                              result(report, "system/abandons").mean +
                              result(report, "system/balks").mean;
        is_exactly(report, "system/jobs",
                   result(report, "system/throughput").mean *
                           mean_or_zero(report, "system/response") +
                       losses * mean_or_zero(report, "system/time_to_loss"));
    }
    json_decref(report);
}
END_TEST

void add_tests(TCase *tests)
{
    const char *const thorough = getenv("PDES_THOROUGH");
    const int scale = thorough && *thorough ? 25 : 1;
    tcase_add_loop_test(tests, any_operation_gives_one_answer, 0, 16 * scale);
    tcase_add_loop_test(tests, any_operation_drains_and_keeps_littles_law, 0, 40 * scale);
}
