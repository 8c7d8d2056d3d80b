/* A description that cannot be simulated faithfully is refused, with its line and the cause. */
#include "network/harness.h"

#include <math.h>
#include <string.h>

/* A sound network, of which station, route and service i stand on lines 10, 20 and 30 + i. */
static struct network sound(void)
{
    struct network network =
        single_queue((struct network_station){0}, 1, DISTRIBUTION(CONSTANT, 1));
    network.file = "net.yaml";
    for (uint32_t i = 0; i < network.station_count; i++)
        network.stations[i].line = 10 + i;
    for (uint32_t i = 0; i < 2; i++) {
        network.routes[i].line = 20 + i;
        network.services[i].line = 30 + i;
    }
    ck_assert(network_finish(&network));
    return network;
}

static void refused(struct network *network, const char *part)
{
    ck_assert_msg(!network_finish(network), "accepted, instead of: %s", part);
    ck_assert_int_eq(network->status, PDES_INVALID);
    ck_assert_msg(strstr(network->message, part), "%s", network->message);
    network_free(network);
    *network = sound();
}

START_TEST(mistakes_in_stations_are_named)
{
    struct network network = sound();
    network_add_station(&network, STATION("queue", .line = 40));
    refused(&network, "net.yaml:40: there is already a station called 'queue'");
    network_add_station(&network, STATION("system", .line = 40));
    refused(&network, "net.yaml:40: station 'system' needs another name");
    network_add_station(&network, STATION("pool", .servers = 3, .capacity = 2));
    refused(&network, "net.yaml: station 'pool' has a capacity below");
    network.service_count = 1;
    refused(&network, "net.yaml:11: a job reaches 'queue' and has no service time");
    serve(&network, QUEUE, 0, 0);
    refused(&network, "two times for one class");
    serve(&network, OUT, 0, 0);
    refused(&network, "'out' takes no time");
    network.services[0].distribution = add_constant(&network, 0);
    refused(&network, "net.yaml:30: source 'in' needs some time between arrivals");
    network.service_count = 0;
    refused(&network, "no jobs");
    network_free(&network);
}
END_TEST

START_TEST(mistakes_in_routes_are_named)
{
    struct network network = sound();
    network.routes[1].probability = 0.9;
    refused(&network, "net.yaml:21: the probabilities of the routes from 'queue' sum to 0.9");
    network.routes[1].probability = NAN;
    refused(&network, "needs a probability between 0 and 1");
    network.routes[1].delay = -1;
    refused(&network, "net.yaml:21: the route from 'queue' to 'out' needs a delay");
    network.routes[1].to = IN;
    refused(&network, "leads to a source");
    network.routes[1].to = 7;
    refused(&network, "no station number 7");
    network.routes[1].routing = NETWORK_SHORTEST_QUEUE;
    refused(&network, "must lead to a queue or a delay");
    network.route_count = 1;
    refused(&network, "net.yaml:11: a job reaches 'queue' and has no route");
    lead_by(&network, QUEUE, QUEUE, NETWORK_ROUND_ROBIN);
    refused(&network, "mix kinds of routing");
    network.stations[QUEUE].capacity = 1;
    network.stations[QUEUE].full = NETWORK_BLOCK;
    lead(&network, add_plain(&network, "router", NETWORK_ROUTER), QUEUE, 1);
    refused(&network, "from 'router' to 'queue' leads to a queue that blocks");
    network_free(&network);
}
END_TEST

static void close_up(struct network *network, uint32_t jobs)
{
    network->classes[0].closed = true;
    network->classes[0].reference = QUEUE;
    network->services[0] = network->services[--network->service_count];
    network_add_population(network, (struct network_population){.station = QUEUE, .count = jobs});
}

START_TEST(a_closed_class_may_not_lose_jobs)
{
    struct network network = sound();
    close_up(&network, 1);
    refused(&network, "net.yaml:21: the population cannot leave through 'out'");
    close_up(&network, 3);
    network.routes[1].to = QUEUE;
    network.stations[QUEUE].capacity = 2;
    refused(&network, "more jobs start at 'queue' than its capacity of 2");
    close_up(&network, 3);
    network.routes[1].to = add_timed(&network, STATION("small", .capacity = 2), 1);
    lead(&network, network.routes[1].to, QUEUE, 1);
    refused(&network, "queue 'small' would drop jobs of the population");
    close_up(&network, NETWORK_MAX_POPULATION + 1);
    refused(&network, "at most 10000000 jobs");
    network_free(&network);
}
END_TEST

/* Puts a fork before the queue and a join after it, and returns the fork. */
static uint32_t wrap_in_fork(struct network *network)
{
    const uint32_t fork = network->routes[0].to = add_plain(network, "fork", NETWORK_FORK);
    const uint32_t join = network->routes[1].to = add_plain(network, "join", NETWORK_JOIN);
    lead(network, fork, QUEUE, 1);
    lead(network, join, OUT, 1);
    return fork;
}

START_TEST(every_task_must_reach_its_join)
{
    struct network network = sound();
    wrap_in_fork(&network);
    network.stations[QUEUE].capacity = 5;
    refused(&network, "the tasks of fork 'fork' reach 'queue', where one could be lost");
    lead(&network, wrap_in_fork(&network), OUT, 1);
    refused(&network, "reach 'out', where one could be lost");
    const uint32_t other = add_plain(&network, "other", NETWORK_JOIN);
    lead(&network, wrap_in_fork(&network), other, 1);
    lead(&network, other, OUT, 1);
    refused(&network, "another join too");
    const uint32_t fork = wrap_in_fork(&network);
    network.routes[1].to = fork;
    refused(&network, "forked again without end");
    network_free(&network);
}
END_TEST

START_TEST(parameters_outside_their_domain_are_refused)
{
    struct distribution wrong[] = {DISTRIBUTION(CONSTANT, -1),
                                   DISTRIBUTION(CONSTANT, 1, 2),
                                   DISTRIBUTION(EXPONENTIAL, 0),
                                   DISTRIBUTION(EXPONENTIAL, INFINITY),
                                   DISTRIBUTION(UNIFORM, 2, 1),
                                   DISTRIBUTION(ERLANG, 2.5, 1),
                                   DISTRIBUTION(HYPEREXPONENTIAL, 0.5, 1, 0.4, 2),
                                   DISTRIBUTION(COXIAN, 1.5, 1, 1, 1),
                                   DISTRIBUTION(GAMMA, 0, 1),
                                   DISTRIBUTION(LOGNORMAL, 0, -1),
                                   DISTRIBUTION(WEIBULL, 1, NAN),
                                   DISTRIBUTION(PARETO, 2, 0),
                                   DISTRIBUTION(REPLAY, 1, -1)};
    struct network network = sound();
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        wrong[i].line = 50;
        ck_assert_uint_eq(network_add_distribution(&network, wrong[i]), PDES_NONE);
        refused(&network, "net.yaml:50: ");
    }
    network_free(&network);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, mistakes_in_stations_are_named);
    tcase_add_test(tests, mistakes_in_routes_are_named);
    tcase_add_test(tests, a_closed_class_may_not_lose_jobs);
    tcase_add_test(tests, every_task_must_reach_its_join);
    tcase_add_test(tests, parameters_outside_their_domain_are_refused);
}
