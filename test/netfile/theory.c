/* Distributions, disciplines, routing and forks from YAML, against the theory of queues. */
#include "netfile/fixture.h"
#include "network/harness.h"

#define HEAD "version: 1\n"
#define SINK "  out: sink\n"
#define SINGLE(rate, queue)                                                                        \
    HEAD "stations:\n  in: {type: source, rate: " rate ", to: q}\n  q: {to: out, " queue "}"       \
         "\n" SINK
/* At a rate of 0.3, the short jobs have a load of 0.225 and all 0.525. A job finds 0.7125 of work
 * in service. */
#define TWO_SIZES(discipline)                                                                      \
    SINGLE("0.3", "discipline: " discipline                                                        \
                  ", service: {empirical: {values: [1, 4], probabilities: [0.75, 0.25]}}")
/* Each class has a load of 0.3, and a job finds 0.9 of work in service. */
#define TWO_CLASSES(discipline, weight)                                                            \
    HEAD "classes: {a: , b: {priority: 1}}\nstations:\n  in: {type: source, to: q, classes: {a: "  \
         "{rate: 0.3}, b: {rate: 0.15}}}\n  q: {discipline: " discipline                           \
         ", to: out, classes: {a: {service: {exponential: 1}" weight                               \
         "}, b: {service: {exponential: 2}}}}\n" SINK
/* One job of class a and three of class b never leave. */
#define RIVALS(queue, weight)                                                                      \
    HEAD "classes: {a: {population: 1, reference: q}, b: {population: 3, reference: "              \
         "q}}\nstations:\n  q: {" queue                                                            \
         ", service: {exponential: 1}, to: q, classes: {a: {weight: " weight "}}}\n"
/* Two servers without room to wait, under a load of 1 erlang at the first. */
#define CHOICE(routing, first, second)                                                             \
    HEAD "stations:\n  in: {type: source, rate: 1, to: [b, a], routing: " routing                  \
         "}\n  a: {capacity: 1, service: " first ", to: out}\n  b: {capacity: 1, service: " second \
         ", to: out}\n" SINK
/* Nobody waits, and the greatest of n times has the mean 1 + 1/2 + ... + 1/n. */
#define FORK(fork, join)                                                                           \
    HEAD "stations:\n  in: {type: source, rate: 1, to: f}\n  f: {type: fork, " fork                \
         "}\n  d: {type: delay, count: 3, service: {exponential: 1}, to: j}\n  j: {type: join, "   \
         "to: out" join "}\n" SINK

static const struct {
    const char *text;
    double until;
    const char *row;
    double expected;
} cases[] = {
    /* Pollaczek and Khinchine. The part above 0 of this normal has the moments 1.2876 and 2.2876.
     */
    {SINGLE("0.4", "service: {normal: {mean: 1, sd: 1}}"), 2e5, "q/response",
     1.2876 + 0.4 * 2.2876 / (2 * (1 - 0.4 * 1.2876))},
    {SINGLE("0.25", "service: {triangular: {min: 0, mode: 1, max: 5}}"), 2e5, "q/response",
     2 + 0.25 * 31 / 6},
    {SINGLE("0.3", "service: {empirical: [1, 4, 1, 1]}"), 2e5, "q/response", 3.25},
    {SINGLE("0.3", "service: {empirical: times.csv}"), 2e5, "q/response", 3.25},
    {TWO_SIZES("fcfs"), 2e5, "q/response", 3.25},
    /* Cobham, with a priority for each size or class. */
    {TWO_SIZES("sjf"), 2e5, "q/wait", 0.7125 / 0.775 * (0.75 + 0.25 / 0.475)},
    {TWO_SIZES("ljf"), 4e5, "q/wait", 0.7125 / 0.7 * (0.25 + 0.75 / 0.475)},
    {TWO_CLASSES("sept", ""), 3e5, "q/a/wait", 0.9 / 0.7},
    {TWO_CLASSES("lept", ""), 3e5, "q/b/wait", 0.9 / 0.7},
    {TWO_CLASSES("priority-sept", ""), 3e5, "q/b/wait", 0.9 / 0.7},
    {TWO_CLASSES("priority-lcfs", ""), 3e5, "q/b/wait", 0.9 / 0.7},
    {TWO_CLASSES("preemptive-priority-lcfs", ""), 3e5, "q/b/response", 2 / 0.7},
    /* Schrage and Miller. */
    {TWO_SIZES("srpt"), 2e5, "q/response",
     0.75 * (0.15 / 0.775 + 1) + 0.25 * (0.7125 / (0.775 * 0.475) + 1 + 3 / 0.775)},
    /* Fayolle, Mitrani and Iasnogorodski. */
    {TWO_CLASSES("dps", ", weight: 3"), 3e5, "q/a/response", 2.5 * (1 - 0.6 / 2.45)},
    {RIVALS("discipline: dps", "2"), 3e4, "q/a/throughput", 2.0 / 5},
    {RIVALS("discipline: gps", "2"), 3e4, "q/a/throughput", 2.0 / 3},
    {RIVALS("discipline: gps, servers: 2", "9"), 3e4, "q/b/throughput", 1},
    /* In the chain of departures, half of the services begin with one job, and half of those end
     * with none. */
    {SINGLE("0.5", "service: {exponential: 2}, service-at-load: {2: {exponential: 1}}"), 1e5,
     "q/utilization", 0.75},
    /* Erlang's losses: the server that is tried first takes 1/2, and two together 4/5. */
    {CHOICE("fastest-service", "1", "3"), 3e4, "a/throughput", 0.5},
    {CHOICE("shortest-response", "1", "3"), 3e4, "a/throughput", 0.5},
    {CHOICE("least-utilization", "{exponential: 1}", "{exponential: 1}"), 3e4, "system/throughput",
     0.8},
    {FORK("to: d", ", quorum: 2"), 2e4, "system/response", 1.0 / 3 + 1.0 / 2},
    {FORK("to: d, choose: 2", ""), 2e4, "system/response", 1.5},
    {FORK("to: d, choose: {empirical: [1, 2]}", ""), 2e4, "d(3)/throughput", 0.5},
    {FORK("to: {d(1): 0.5, d(2): 1}", ""), 2e4, "system/response", 1.25},
    {FORK("to: {d(1): 0.5, d(2): 0.5}", ""), 4e4, "system/drops", 0.25},
    {FORK("to: [{station: d(1), tasks: {empirical: [1, 3]}}]", ""), 2e4, "system/response",
     (1 + 11.0 / 6) / 2},
};

START_TEST(a_network_agrees_with_its_theory)
{
    struct network *const network =
        accepted((struct fixture){.text = cases[_i].text, .trace = "1\n1\n1\n4\n"});
    agrees(run(network, (struct how){.until = cases[_i].until, .warmup = 100}), cases[_i].row,
           cases[_i].expected);
}
END_TEST

/* Every 100, two jobs come to `a`, whose last has waited 2 for a service of 2; and one to `b`, for
 * a service of 3. Then one chooses. */
#define LOOKING_BACK(routing)                                                                      \
    HEAD "stations:\n  two: {type: source, count: 2, interarrival: 100, to: a}\n  one: {type: "    \
         "source, interarrival: 100, to: b}\n  in: {type: source, interarrival: 100, to: r, "      \
         "delay: 50}\n  r: {type: router, to: [a, b], routing: " routing                           \
         "}\n  a: {service: 2, to: out}\n  b: {service: 3, to: out}\n" SINK

START_TEST(the_response_counts_the_wait_and_the_service_does_not)
{
    const struct how how = {.until = 10010, .warmup = 1010};
    is_exactly(run(accepted((struct fixture){.text = LOOKING_BACK("shortest-response")}), how),
               "b/throughput", 0.02);
    is_exactly(run(accepted((struct fixture){.text = LOOKING_BACK("fastest-service")}), how),
               "b/throughput", 0.01);
}
END_TEST

static const struct {
    const char *text, *message;
} mistakes[] = {
    {SINGLE("1", "service: {normal: {mean: -1, sd: 1}}"),
     ":4: station 'q': mean must not be negative"},
    {SINGLE("1", "service: {triangular: {min: 1, mode: 5, max: 3}}"),
     ":4: a triangular distribution needs 0 <= min <= mode <= max"},
    {SINGLE("1", "service: {empirical: []}"), ":4: station 'q': the list of values is empty"},
    {SINGLE("1", "service: {empirical: {values: [1, 2], probabilities: [1]}}"),
     ":4: station 'q': 1 probabilities do not fit 2 values"},
    {SINGLE("1", "service: {empirical: {values: [1, 2], probabilities: [0.5, 0.4]}}"),
     ":4: the probabilities of an empirical distribution must sum to 1"},
    {SINGLE("1", "service: 1, weight: 2"),
     ":4: station 'q' has a weight, which needs the discipline dps or gps"},
    {SINGLE("1", "service: 1, discipline: dps, weight: 0"),
     ":4: station 'q': weight must be positive"},
    {SINGLE("1", "service: 1, service-at-load: {0: 1}"),
     ":4: station 'q': a load, in jobs, must be a whole number from 1"},
    {SINGLE("1", "service: 1, service-at-load: {2: 1, 1 + 1: 3}"),
     ":4: station 'q' is given a service time for a load twice"},
    {SINGLE("1", "service: 1, discipline: sjf, service-at-load: {2: 1}"),
     ":4: station 'q' cannot both serve by size"},
    {SINGLE("1", "service: 1, routing: fastest-service"),
     ":4: the route from 'q' to 'out' is chosen by the state of its station"},
    {FORK("to: d, choose: 4", ""), ":4: fork 'f' cannot choose 4 of its 3 routes"},
    {FORK("to: d, choose: {exponential: 2}", ""), ":4: station 'f' needs a whole number of routes"},
    {FORK("to: [{station: d, tasks: 1.5}]", ""),
     ":4: the route from 'f' to 'd(1)' needs a whole number of tasks"},
    {FORK("to: d", ", quorum: 0"), ":6: station 'j': quorum must be a whole number from 1"},
    {HEAD "population: 1\nreference: f\nstations:\n  f: {type: fork, to: {d: 0.5}}\n  d: {service: "
          "1, to: j}\n  j: {type: join, to: f}\n",
     ":5: fork 'f' may make no task of a job"},
};

START_TEST(a_mistake_is_named_with_its_line)
{
    refused((struct fixture){.text = mistakes[_i].text}, mistakes[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_network_agrees_with_its_theory, 0, COUNT(cases));
    tcase_add_test(tests, the_response_counts_the_wait_and_the_service_does_not);
    tcase_add_loop_test(tests, a_mistake_is_named_with_its_line, 0, COUNT(mistakes));
}
