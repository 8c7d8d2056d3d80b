/* The import of JMT files: what their parts mean, and what is refused. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "netfile/fixture.h"
#include "queueing/description/discipline.h"

#define SUB(class, body) "<subParameter classPath='jmt.engine." class "'>" body "</subParameter>"
#define VALUE(name, value) "<subParameter name='" name "'><value>" value "</value></subParameter>"
#define SINGLE(name, value) "<parameter name='" name "'><value>" value "</value></parameter>"
#define EACH(name, a, b)                                                                           \
    "<parameter array='true' classPath='jmt." name "' name='" name "'><refClass>A</refClass>" a    \
    "<refClass>B</refClass>" b "</parameter>"
#define BOTH(name, entry) EACH(name, entry, entry)
#define SECTION(class, body) "<section className='" class "'>" body "</section>"
#define LAW(class, values) SUB("ServiceTimeStrategy", SUB(class, "") SUB(class "Par", values))
#define RATE(rate) LAW("Exponential", VALUE("lambda", rate))
#define NONE SUB("ServiceTimeStrategy", "<value>null</value>")
#define RANDOM SUB("RandomStrategy", "")
#define SHARE(to, probability) SUB("Entry", VALUE("stationName", to) VALUE("p", probability))
#define SHARES(entries) SUB("EmpiricalStrategy", SUB("EmpiricalEntry", entries))
#define ROUTER(strategy) SECTION("Router", BOTH("RoutingStrategy", strategy))
#define ORDER(class) BOTH("QueuePutStrategy", SUB(class, ""))
#define RULE(rule) SINGLE("size", "5") BOTH("dropStrategies", VALUE("rule", rule))
#define SERVE(law) BOTH("ServiceStrategy", law)
#define QUEUE(input, class, service) SECTION("Queue", input) SECTION(class, service) ROUTER(RANDOM)
#define SERVER(input, ...) QUEUE(input, "Server", SERVE(RATE("2")) __VA_ARGS__)
#define ROUTING(strategy) SECTION("Queue", "") SECTION("ServiceTunnel", "") ROUTER(strategy)
#define FORK(parameters)                                                                           \
    SECTION("Queue", "") SECTION("ServiceTunnel", "") SECTION("Fork", parameters)
#define CLOSED "<userClass name='B' type='closed' customers='3' referenceSource='q' priority='1'/>"
#define OPEN "<userClass name='B' type='open' priority='1'/>"

/* Class A goes from `in` to `q`, which has these sections in line 4, and leads to `out`. */
static struct fixture model(const char *sections, const char *more)
{
    static char text[20000];
    snprintf(text, sizeof text,
             "<?xml version='1.0' encoding='ISO-8859-1'?>\n"
             "<archive><sim><userClass name='A' type='open' priority='0'/>\n"
             "<node name='in'>" SECTION("RandomSource", EACH("ServiceStrategy", RATE("1"), NONE))
                 SECTION("ServiceTunnel", "") ROUTER(
                     RANDOM) "</node>\n"
                             "<node name='q'>%s</node>\n"
                             "<node name='out'>" SECTION(
                                 "JobSink", "") "</node>%s\n"
                                                "<connection source='in' target='q'/><connection "
                                                "source='q' target='out'/>"
                                                "</sim></archive>",
             sections, more);
    return (struct fixture){.path = "net.jsimg", .text = text, .trace = "1 2\n6\n"};
}

#define LOOP "<connection source='q' target='q'/>"
#define TWO(a, b) VALUE("a", a) VALUE("b", b)

static const struct {
    const char *sections;
    double mean, variance;
} laws[] = {
#define SERVING(law) QUEUE("", "Delay", SERVE(law))
    {SERVING(RATE("4")), 0.25, 1.0 / 16},
    {SERVING(SUB("ZeroServiceTimeStrategy", "")), 0, 0},
    {SERVING(LAW("DeterministicDistr", VALUE("t", " 3.0E0\n"))), 3, 0},
    {SERVING(LAW("Uniform", TWO("1", "4"))), 2.5, 0.75},
    {SERVING(LAW("Erlang", TWO("0.8", "4"))), 5, 6.25},
    {SERVING(LAW("HyperExp", VALUE("p", "0.75") TWO("1", "0.2"))), 2, 10},
    {SERVING(LAW("CoxianDistr", TWO("4", "0.5") VALUE("phi0", "0.875"))), 0.5, 1},
    {SERVING(LAW("GammaDistr", TWO("3", "2"))), 6, 12},
    {SERVING(LAW("Lognormal", TWO("-0.5", "1"))), 1, M_E - 1},
    {SERVING(LAW("Weibull", TWO("3", "0.5"))), 6, 180},
    {SERVING(LAW("Pareto", TWO("3", "2"))), 3, 3},
    {SERVING(LAW("Normal", TWO("0", "2"))), 2 * M_SQRT1_2 *M_2_SQRTPI, 4 - 8 / M_PI},
    {SERVING(LAW("Replayer", VALUE("fileName", "C:\\traces\\times.csv"))), 3, 14.0 / 3},
};

START_TEST(distributions_take_their_parameters_as_jmt_does)
{
    const struct distribution *const service =
        times_at(accepted(model(laws[_i].sections, OPEN)), 1);
    ck_assert_double_eq_tol(distribution_mean(service), laws[_i].mean, 1e-12);
    ck_assert_double_eq_tol(distribution_variance(service), laws[_i].variance, 1e-11);
}
END_TEST

static const struct {
    const char *sections;
    enum network_discipline discipline;
    uint32_t servers, capacity;
} queues[] = {
    {SERVER(ORDER("TailStrategy") RULE("drop"), SINGLE("maxJobs", "3")), NETWORK_FCFS, 3, 5},
    {SERVER(ORDER("HeadStrategy") SINGLE("size", "-1"), ""), NETWORK_LCFS, 1, 0},
    {SERVER(ORDER("RANDSTRATEGY") BOTH("Impatience", NONE), ""), NETWORK_RANDOM_ORDER, 1, 0},
    {SERVER(ORDER("TailStrategyPriority"), ""), NETWORK_PRIORITY, 1, 0},
    {QUEUE(ORDER("FCFSPRStrategyPriority"), "PreemptiveServer", SERVE(RATE("2"))),
     NETWORK_PREEMPTIVE, 1, 0},
    {SERVER(ORDER("LCFSPRStrategy"), ""), NETWORK_LCFS_PREEMPTIVE, 1, 0},
    {QUEUE(ORDER("TailStrategy"), "PSServer",
           SERVE(RATE("2")) BOTH("PSStrategy", SUB("EPSStrategy", ""))),
     NETWORK_SHARING, 1, 0},
};

START_TEST(queues_keep_their_discipline_servers_and_capacity)
{
    const struct network_station queue = accepted(model(queues[_i].sections, OPEN))->stations[1];
    ck_assert_int_eq(queue.discipline, queues[_i].discipline);
    ck_assert_uint_eq(queue.servers, queues[_i].servers);
    ck_assert_uint_eq(queue.capacity, queues[_i].capacity);
}
END_TEST

static const struct {
    const char *sections, *name;
} disciplines[] = {
    {SERVER(ORDER("SJFStrategy"), ""), "sjf"},
    {SERVER(ORDER("LEPTStrategyPriority"), ""), "priority-lept"},
    {SERVER(ORDER("HeadStrategyPriority"), ""), "priority-lcfs"},
    {QUEUE(ORDER("SRPTStrategy"), "PreemptiveServer", SERVE(RATE("2"))), "srpt"},
    {QUEUE("", "PSServer", SERVE(RATE("2")) BOTH("PSStrategy", SUB("GPSStrategy", ""))), "gps"},
    {QUEUE("", "PSServer", SERVE(RATE("2")) BOTH("PSStrategy", SUB("DPSStrategy", ""))), "dps"},
};

START_TEST(disciplines_by_size_and_weight_are_known)
{
    ck_assert_str_eq(discipline_name(&accepted(model(disciplines[_i].sections, OPEN))->stations[1]),
                     disciplines[_i].name);
}
END_TEST

START_TEST(a_list_may_leave_out_a_class_or_give_several_one_entry)
{
#define LISTED(entries)                                                                            \
    QUEUE("", "Delay", "<parameter name='ServiceStrategy'>" entries "</parameter>")
    static const char *const lists[] = {
        LISTED("<refClass>A</refClass>" RATE("4")),
        LISTED("<refClass>B</refClass><refClass>A</refClass>" RATE("4")),
        LISTED(RATE("4") RATE("1") RATE("2"))};
    for (int i = 0; i < COUNT(lists); i++)
        ck_assert_double_eq(distribution_mean(times_at(accepted(model(lists[i], OPEN)), 1)), 0.25);
}
END_TEST

#define CELLS(a, b) SUB("Float", VALUE("cell", a) VALUE("cell", b))
#define SWITCH(strategies)                                                                         \
    SECTION("Queue", "")                                                                           \
    SECTION("ClassSwitch", EACH("matrix", CELLS("1", "3"), CELLS("0", "0")))                       \
    SECTION("Router", strategies)

static const struct {
    const char *sections, *more, *routes;
} routings[] = {
    {SERVER("", ""), CLOSED LOOP, "A:q>q 0.5; A:q>out 0.5; B:q>q"},
    {ROUTING(SUB("RoundRobinStrategy", "")), OPEN LOOP,
     "A:q>q in turn; A:q>out in turn; B:q>q in turn; B:q>out in turn"},
    {ROUTING(SHARES(SHARE("out", "0.7000000000000001") SHARE("q", "0.3") SHARE("gone", "0.0"))),
     OPEN LOOP, "A:q>out 0.7; A:q>q 0.3; B:q>out 0.7; B:q>q 0.3"},
    {SWITCH(EACH("RoutingStrategy", RANDOM, SHARES(SHARE("out", "1")))), OPEN LOOP,
     "A:q>q 0.125; A:q>out 0.125; A:q>out 0.75 as B"},
    {FORK(SINGLE("block", "-1") SINGLE("isSimplifiedFork", "true")),
     OPEN "<node name='j'>" SECTION("Join", BOTH("JoinStrategy", SUB("NormalJoin", "")))
         SECTION("ServiceTunnel", "") ROUTER(RANDOM) "</node>",
     "q>out"},
};

START_TEST(routes_follow_jmts_rules)
{
    const char *const routes = routes_of(accepted(model(routings[_i].sections, routings[_i].more)));
    ck_assert_str_eq(routes + strlen("A:in>q; B:in>q; "), routings[_i].routes);
}
END_TEST

#define PRELOAD(count)                                                                             \
    "<preload><stationPopulations stationName='q'><classPopulation refClass='B' "                  \
    "population='" count "'/></stationPopulations></preload>"

START_TEST(closed_jobs_are_placed_once)
{
    const struct network *network = accepted(model(SERVER("", ""), CLOSED LOOP));
    ck_assert(network->population_count == 1 && network->populations[0].count == 3);
    network = accepted(model(SERVER("", ""), CLOSED LOOP PRELOAD("3")));
    ck_assert(network->population_count == 1 && network->populations[0].count == 3);
    refused(model(SERVER("", ""), CLOSED LOOP PRELOAD("2")),
            "has 3 customers, but <preload> places 2");
}
END_TEST

START_TEST(names_survive_the_declared_encoding_and_an_editor_that_saved_unicode)
{
#define SINK(name) OPEN "<node name='" name "'>" SECTION("JobSink", "") "</node>"
    static const char *const sinks[] = {SINK("\xe9&amp;&#x7a93;"), SINK("é&#38;窓")};
    for (int i = 0; i < COUNT(sinks); i++)
        ck_assert_str_eq(accepted(model(SERVER("", ""), sinks[i]))->stations[3].name, "é&窓");
}
END_TEST

static const struct {
    const char *sections, *message;
} features[] = {
    {SECTION("Storage", "") SECTION("ServiceTunnel", "") SECTION("Linkage", ""),
     "a Petri net place"},
    {SECTION("Semaphore", "") SECTION("ServiceTunnel", "") ROUTER(RANDOM), "a semaphore"},
    {SECTION("Join", "") SECTION("ServiceTunnel", "") SECTION("Fork", ""), "a scaler"},
    {SECTION("Join", BOTH("JoinStrategy", SUB("GuardJoin", SUB("Classes", TWO("A", "B"))
                                                               SUB("Numbers", TWO("1", "1")))))
         SECTION("ServiceTunnel", "") ROUTER(RANDOM),
     "a guard on tasks of other classes"},
    {QUEUE("", "GatedPollingServer", ""), "a polling server (GatedPollingServer)"},
    {QUEUE("", "PSServer", BOTH("PSStrategy", SUB("QBPSStrategy", ""))),
     "this kind of processor sharing (QBPSStrategy)"},
    {QUEUE(ORDER("TailStrategy"), "PreemptiveServer", ""), "this queue discipline (TailStrategy)"},
    {SERVER(ORDER("EDFStrategy"), ""), "this queue discipline (EDFStrategy)"},
    {SERVER(ORDER("RandStrategyPriority"), ""), "this queue discipline (RandStrategyPriority)"},
    {SERVER(EACH("QueuePutStrategy", SUB("TailStrategy", ""), SUB("HeadStrategy", "")), ""),
     "classes with different queue disciplines"},
    {SERVER(RULE("retrial"), ""), "this drop rule (retrial)"},
    {SERVER(ORDER("HeadStrategy") RULE("waiting queue"), ""), "this drop rule (waiting queue)"},
    {SERVER(EACH("Impatience", NONE, SUB("Jockeying", "")), ""),
     "this kind of impatience (Jockeying)"},
    {SERVER("", BOTH("classParallelism", VALUE("n", "2"))), "jobs that need several servers"},
    {SERVER("", BOTH("serversPerServerType", VALUE("n", "1"))), "servers of several types"},
    {SERVER("", BOTH("SwitchoverStrategy", RATE("1"))), "switchover times"},
    {SERVER("", BOTH("setUpTime", RATE("1"))), "setup times"},
    {SERVER("", SINGLE("novelty", "1")), "this feature of JMT (novelty)"},
    {SERVER("", "") "<novelty/>", "this feature of JMT (novelty)"},
    {SERVING(LAW("MMPP2Distr", "")), "this distribution (MMPP2Distr)"},
    {QUEUE(RULE("drop"), "Delay", ""), "a finite capacity at a station that is no queue"},
};

START_TEST(a_feature_is_refused_with_its_station)
{
    char expected[200];
    snprintf(expected, sizeof expected, "net.jsimg:4: station 'q': cannot simulate %s",
             features[_i].message);
    refused(model(features[_i].sections, OPEN), expected);
}
END_TEST

START_TEST(mistakes_are_named_with_their_line)
{
#define REGION(parts) OPEN "<blockingRegion name='R'>" parts "</blockingRegion>"
    refused(model(SERVER("", ""),
                  REGION("<globalConstraint maxJobs='2'/><globalMemoryConstraint maxMemory='3'/>")),
            "net.jsimg:5: region 'R': cannot simulate limits on both the jobs and the memory");
    refused(model(SERVER("", ""), REGION("<regionNode nodeName='x'/>")),
            "net.jsimg:5: region 'R': unknown station 'x'");
    refused(model(ROUTING(SUB("PowerOfKRoutingStrategy", "")), OPEN LOOP),
            ":4: station 'q': cannot simulate this routing (PowerOfKRoutingStrategy)");
    refused(model(SERVING(SUB("LoadDependentStrategy", "")), OPEN),
            ":4: station 'q': load-dependent service needs a range");
    refused(model(FORK(SINGLE("isSimplifiedFork", "false")), OPEN),
            ":4: station 'q': the fork is not simplified, and has no strategies");
    refused(model(SERVER(RULE("BAS blocking"), ""), OPEN),
            "station 'in': cannot simulate BAS blocking");
    refused(model(SERVING(RATE("0,5")), OPEN),
            ":4: station 'q': lambda is '0,5', with a decimal comma");
    refused(model(SERVING(RATE("-1")), OPEN), ":4: station 'q': the rate lambda must be positive");
    refused(model(SERVING(NONE), OPEN), "no service time");
    refused(model(ROUTING(SHARES(SHARE("out", "0.5"))), OPEN), "sum to 0.5");
    refused(model(ROUTING(SHARES(SHARE("q", "1"))), OPEN), "routes to 'q' without a connection");
    refused(model(SERVER("", ""), OPEN "<connection source='q' target='x'/>"),
            ":5: unknown station 'x'");
    refused(model("<section>", OPEN), "net.jsimg:4: not valid XML: ");
}
END_TEST

START_TEST(entities_and_oversized_tags_are_refused)
{
    char text[2000] = "<!DOCTYPE a [<!ENTITY e SYSTEM 'times.csv'>]><a>&e;</a>";
    const struct fixture fixture = {.path = "net.JSIMG", .text = text};
    refused(fixture, "net.JSIMG:1: a DOCTYPE is not allowed");
    for (size_t i = 0; i < 300; i++)
        memcpy(text + 3 * i, "<a>", sizeof "<a>");
    refused(fixture, "nested deeper than the limit of 64 levels");
    for (size_t i = 0; i < 300; i++)
        memcpy(text + 2 + 5 * i, " b=''", sizeof " b=''");
    refused(fixture, "over the limit of 256 attributes");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, distributions_take_their_parameters_as_jmt_does, 0, COUNT(laws));
    tcase_add_loop_test(tests, queues_keep_their_discipline_servers_and_capacity, 0, COUNT(queues));
    tcase_add_loop_test(tests, disciplines_by_size_and_weight_are_known, 0, COUNT(disciplines));
    tcase_add_test(tests, a_list_may_leave_out_a_class_or_give_several_one_entry);
    tcase_add_loop_test(tests, routes_follow_jmts_rules, 0, COUNT(routings));
    tcase_add_test(tests, closed_jobs_are_placed_once);
    tcase_add_test(tests, names_survive_the_declared_encoding_and_an_editor_that_saved_unicode);
    tcase_add_loop_test(tests, a_feature_is_refused_with_its_station, 0, COUNT(features));
    tcase_add_test(tests, mistakes_are_named_with_their_line);
    tcase_add_test(tests, entities_and_oversized_tags_are_refused);
}
