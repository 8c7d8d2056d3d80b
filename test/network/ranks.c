/* One answer on any number of ranks and under every policy, for networks drawn at random. */
#include "network/harness.h"

#include <math.h>
#include <string.h>

enum { SERVERS = 6, CLASSES = 2, SOURCE = SERVERS, SINK, FORK, BRANCH, JOIN };

static uint32_t below(pdes_random *random, uint32_t bound)
{
    return (uint32_t)pdes_random_below(random, bound);
}

/* Constants bring simultaneous events, and tenths bring rounding. */
static uint32_t any_distribution(struct network *network, pdes_random *random)
{
    struct distribution choices[] = {
        DISTRIBUTION(CONSTANT, 0), DISTRIBUTION(CONSTANT, 0.5), DISTRIBUTION(EXPONENTIAL, 0.6),
        DISTRIBUTION(UNIFORM, 0.1, 0.7), DISTRIBUTION(REPLAY, 0.3, 0.1, 1.1)};
    struct distribution chosen = choices[below(random, 5)];
    chosen.shift = below(random, 3) == 0 ? 0.1 : 0;
    return network_add_distribution(network, chosen);
}

static void add_any_server(struct network *network, pdes_random *random)
{
    const char name[] = {(char)('a' + network->station_count), '\0'};
    struct network_station station = {.name = name, .kind = NETWORK_DELAY};
    if (below(random, 6) > 0) {
        station.kind = NETWORK_QUEUE;
        station.discipline =
            below(random, 3) == 0 ? NETWORK_FCFS : below(random, NETWORK_LCFS_PREEMPTIVE + 1);
        station.servers = 1 + below(random, 3) / 2;
        /* The join leads to the first, and cannot wait. */
        station.full = network->station_count > 0 && below(random, 2);
        station.capacity = below(random, 2) ? station.servers + below(random, 4) : 0;
    }
    const uint32_t added = network_add_station(network, station);
    for (uint32_t job_class = 0; job_class < CLASSES; job_class++)
        serve(network, added, job_class, any_distribution(network, random));
}

/* The last server always leads out, and every other to its successor among other places. */
static void add_any_routes(struct network *network, pdes_random *random, uint32_t from,
                           uint32_t job_class)
{
    struct network_route route = {.from = from, .job_class = job_class, .probability = 0.5};
    route.routing = (uint8_t)below(random, from + 1 == SERVERS ? 2 : 3);
    for (int i = 0; i < 2; i++) {
        if (from + 1 == SERVERS)
            route.to = i == 0 ? SINK : FORK;
        else
            route.to = i == 0 && from != SOURCE ? from + 1 : below(random, SERVERS);
        route.switches = below(random, 4) == 0;
        route.new_class = below(random, CLASSES);
        /* Going back takes time, so that no loop is endless. */
        route.delay = (route.to <= from && from != SOURCE) || below(random, 3) == 0 ? 0.3 : 0;
        network_add_route(network, route);
    }
}

static struct network any_network(uint64_t seed)
{
    pdes_random random = pdes_random_seed(seed, 0, 0);
    struct network network = {0};
    add_class(&network, "x", 0);
    add_class(&network, "y", 1);
    for (int i = 0; i < SERVERS; i++)
        add_any_server(&network, &random);
    add_source(&network, "in", 0.2);
    add_plain(&network, "out", NETWORK_SINK);
    network_add_station(&network, STATION("fork", .kind = NETWORK_FORK, .tasks = 2));
    add_timed(&network, STATION("branch", .discipline = NETWORK_RANDOM_ORDER), 0.3);
    add_plain(&network, "join", NETWORK_JOIN);
    for (uint32_t from = 0; from <= SOURCE; from++)
        for (uint32_t job_class = 0; job_class < CLASSES; job_class++)
            add_any_routes(&network, &random, from, job_class);
    lead(&network, FORK, BRANCH, 1);
    lead(&network, BRANCH, JOIN, 1);
    lead(&network, JOIN, 0, 1);
    return network;
}

/* The digest, results and notes; or the failure. */
static json_t *answer(struct network *network, struct how how)
{
    char message[PDES_MESSAGE_SIZE];
    json_t *const report = try_run(network, how, message);
    if (!report) {
        ck_assert_msg(strstr(message, "deadlock at time"), "%s", message);
        return json_string(message);
    }
    json_object_del(report, "run");
    return report;
}

static void check_everywhere(struct network *network, struct how how, uint64_t seed, int ways)
{
    static const char *const policies[] = {"met", "net", "hcl", "window", "auto", "speculate"};
    static const uint32_t ranks[] = {PDES_RANK_PER_LP, 2, 3, 5};
    json_t *const expected = answer(network, how);
    for (uint64_t way = seed; way < seed + (uint64_t)ways; way++) {
        how.options = (pdes_options){.policy = pdes_policy_find(policies[way % 6]),
                                     .virtual_ranks = ranks[(way + way / 6) % 4],
                                     .shuffle = way % 5 < 2,
                                     .shuffle_seed = way};
        json_t *const got = answer(network, how);
        ck_assert_msg(json_equal(expected, got), "%s differs", policies[way % 6]);
        json_decref(got);
    }
    json_decref(expected);
}

START_TEST(any_network_gives_one_answer)
{
    struct network network = any_network((uint64_t)_i);
    check_everywhere(&network, (struct how){.until = 60, .warmup = 5}, (uint64_t)_i, 6);
    network_free(&network);
}
END_TEST

START_TEST(warm_up_precision_and_replications_give_one_answer)
{
    struct network network =
        single_queue((struct network_station){0}, 0.5, DISTRIBUTION(EXPONENTIAL, 1));
    check_everywhere(&network, (struct how){.precision = 0.04, .replications = _i ? 3 : 1}, 3, 2);
    network_free(&network);
}
END_TEST

/* Every job that came has left, been dropped, or is inside. */
START_TEST(any_network_accounts_for_every_job)
{
    const double until = 500;
    struct network network = any_network((uint64_t)_i);
    json_t *const report = answer(&network, (struct how){.until = until});
    if (json_is_object(report)) {
        const double gone =
            result(report, "out/throughput").mean + result(report, "system/drops").mean;
        ck_assert_double_eq(result(report, "system/inside").mean,
                            round((result(report, "in/throughput").mean - gone) * until));
    }
    json_decref(report);
    network_free(&network);
}
END_TEST

static double nulls_round_a_cycle(const char *policy)
{
    struct network network = {0};
    struct distribution service = DISTRIBUTION(EXPONENTIAL, 1);
    service.shift = 0.01;
    const uint32_t distribution = network_add_distribution(&network, service);
    add_served(&network, STATION("a", .servers = 1), distribution);
    add_served(&network, STATION("b", .servers = 1), distribution);
    lead(&network, 0, 1, 1);
    lead(&network, 1, 0, 1);
    add_closed_class(&network, NULL, 0, 1);
    const json_t *const report =
        run_once(&network,
                 (struct how){.until = 200,
                              .options = {.policy = pdes_policy_find(policy), .virtual_ranks = 2}});
    ck_assert_double_le(figure(report, "rescues"), 20);
    return figure(report, "nulls");
}

/* The least service time lets `met` advance by itself, and the next one lets `net` stride. */
START_TEST(lookahead_comes_from_least_and_predrawn_service_times)
{
    ck_assert_double_gt(nulls_round_a_cycle("met"), 10 * nulls_round_a_cycle("net"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_network_gives_one_answer, 0, 30);
    tcase_add_loop_test(tests, warm_up_precision_and_replications_give_one_answer, 0, 2);
    tcase_add_loop_test(tests, any_network_accounts_for_every_job, 0, 30);
    tcase_add_test(tests, lookahead_comes_from_least_and_predrawn_service_times);
}
