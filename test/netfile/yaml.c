/* What a YAML file means. */
#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "netfile/fixture.h"

#define START "version: 1\nstations:\n  in: {type: source, rate: 1, to: q}\n  out: sink\n"

static struct network *with_service(const char *service)
{
    char text[500];
    snprintf(text, sizeof text, START "  q: {service: %s, to: out}", service);
    return accepted((struct fixture){.text = text});
}

static const struct {
    const char *text;
    double mean, variance;
} distributions[] = {
    {"2.5", 2.5, 0},
    {"{constant: 0}", 0, 0},
    {"{exponential: 2}", 2, 4},
    {"{exponential: {rate: 4}}", 0.25, 1.0 / 16},
    {"{exponential: {mean: 2}, shift: 1}", 3, 4},
    {"{uniform: {max: 4, min: 1}}", 2.5, 0.75},
    {"{erlang: {mean: 2, phases: 4}}", 2, 1},
    {"{hyperexponential: {mean: 2, cv: 3}}", 2, 36},
    {"{hyperexponential: {probabilities: [0.75, 0.25], means: [1, 5]}}", 2, 10},
    {"{hyperexponential: {probabilities: [0.75,0.25], rates: [1,0.2]}}", 2, 10},
    {"{coxian: {rates: [4, 0.5], exits: [0.875]}}", 0.5, 1},
    {"{gamma: {shape: 3, scale: 2}}", 6, 12},
    {"{gamma: {mean: 2, cv: 0.5}}", 2, 1},
    {"{lognormal: {mean: 2, cv: 1.5}}", 2, 9},
    {"{lognormal: {mu: -0.5, sigma: 1}}", 1, M_E - 1},
    {"{weibull: {shape: 0.5, scale: 3}}", 6, 180},
    {"{weibull: {shape: 0.5, mean: 6}}", 6, 180},
    {"{pareto: {shape: 3, scale: 2}}", 3, 3},
    {"{pareto: {shape: 3, mean: 3}}", 3, 3},
};

START_TEST(distributions_have_their_textbook_moments)
{
    const struct distribution *const service = times_at(with_service(distributions[_i].text), 2);
    ck_assert_double_eq_tol(distribution_mean(service), distributions[_i].mean, 1e-12);
    ck_assert_double_eq_tol(distribution_variance(service), distributions[_i].variance, 1e-11);
}
END_TEST

START_TEST(formulas_follow_the_usual_precedence)
{
    static const struct {
        const char *text;
        double value;
    } formulas[] = {{"1 + 2 * 3", 7},  {"(1 + 2) * 3", 9},   {"8 - 2 - 1", 5}, {"8 / 2 / 2", 2},
                    {"2^3^2", 512},    {"-2^2 + 5", 1},      {"-1 % 4", 3},    {"'1.5E+1'", 15},
                    {"\" .5 \"", 0.5}, {"CEIL(sqrt(5))", 3}, {"010", 10},      {"!!float 3", 3}};
    for (int i = 0; i < COUNT(formulas); i++)
        ck_assert_double_eq(times_at(with_service(formulas[i].text), 2)->values[0],
                            formulas[i].value);
}
END_TEST

START_TEST(a_setting_reaches_the_parameters_that_follow)
{
    const char *const text = START "  q: {service: 1 / 速さ, servers: n, to: out}\n"
                                   "parameters: {n: 2, 速さ: 4 * n}";
    ck_assert_double_eq(times_at(accepted((struct fixture){.text = text}), 2)->values[0], 0.125);
    const struct network *const network =
        accepted((struct fixture){.text = text, .setting = "n=2+3"});
    ck_assert_double_eq(times_at(network, 2)->values[0], 0.05);
    ck_assert_uint_eq(network->stations[2].servers, 5);
}
END_TEST

static const struct {
    const char *stations, *routes;
} layouts[] = {
    {"  q: {count: 2, service: 1, to: q(i + 1), last: {to: out}}",
     "in>q(1) 0.5; in>q(2) 0.5; q(1)>q(2); q(2)>out"},
    {"  q: {count: 2, service: 1, to: {q(i % 2 + 1): i / 4, out: 1 - i / 4}}",
     "in>q(1) 0.5; in>q(2) 0.5; q(1)>q(2) 0.25; q(1)>out 0.75; q(2)>q(1) 0.5; q(2)>out 0.5"},
    {"  q: {service: 1, to: [c(*)(2), c (1)]}\n  c: {count: [2, 2], type: sink}",
     "in>q; q>c(1)(2) 0.25; q>c(2)(2) 0.25; q>c(1)(1) 0.25; q>c(1)(2) 0.25"},
    {"  q: {service: 1, to: {c: 0.5, out: 0.5}}\n  c: {count: 2, type: sink}",
     "in>q; q>c(1) 0.25; q>c(2) 0.25; q>out 0.5"},
    {"  q: {service: 1, routing: Round_Robin, delay: 2, to: [q, {station: out, delay: 3}]}",
     "in>q; q>q in turn +2; q>out in turn +3"},
    {"  q: {service: 1, to: disk (fast)}\n  disk (fast): sink\n  disk: sink",
     "in>q; q>disk (fast)"},
    {"  q: &base {service: 1, delay: 2, to: r}\n  r: {<<: [{to: out}, *base], Delay: 3}",
     "in>q; q>r +2; r>out +3"},
    {"  q: {type: fork, tasks: 2, to: [d]}\n  d: {count: 2, type: delay, service: 1, to: j}\n"
     "  j: {type: join, to: out}",
     "in>q; q>d(1); q>d(2); d(1)>j; d(2)>j; j>out"},
};

START_TEST(routes_go_where_they_are_written)
{
    char text[500];
    snprintf(text, sizeof text, START "%s", layouts[_i].stations);
    ck_assert_str_eq(routes_of(accepted((struct fixture){.text = text})), layouts[_i].routes);
}
END_TEST

START_TEST(a_class_takes_from_the_station_what_it_does_not_set)
{
    const struct network *const network = accepted((struct fixture){
        .text = "version: 1\n"
                "classes: {a: {population: 3, reference: q, priority: -2}, b: {reference: q}}\n"
                "stations:\n"
                "  q: {service: 1, delay: 2, to: q,\n"
                "      classes: {a: {becomes: b}, b: {service: 5, jobs: 4}}}\n"});
    ck_assert_str_eq(routes_of(network), "a:q>q +2 as b; q>q +2");
    ck_assert_double_eq(network->distributions[network->visits[0].distribution].values[0], 1);
    ck_assert_double_eq(network->distributions[network->visits[1].distribution].values[0], 5);
    ck_assert(network->classes[0].closed && network->classes[1].closed);
    ck_assert_int_eq(network->classes[0].priority, -2);
    ck_assert_uint_eq(network->populations[0].count, 3);
    ck_assert_uint_eq(network->populations[1].count, 4);
}
END_TEST

START_TEST(each_discipline_has_its_keyword)
{
    static const char *const keywords[] = {[NETWORK_FCFS] = "FCFS",
                                           [NETWORK_LCFS] = "lcfs",
                                           [NETWORK_RANDOM_ORDER] = "Random",
                                           [NETWORK_SHARING] = "PS",
                                           [NETWORK_PRIORITY] = "priority",
                                           [NETWORK_PREEMPTIVE] = "Preemptive Priority",
                                           [NETWORK_LCFS_PREEMPTIVE] = "preemptive_LCFS"};
    for (int i = 0; i < COUNT(keywords); i++) {
        char service[100];
        snprintf(service, sizeof service, "1, capacity: 3, WHEN_FULL: Block, discipline: %s",
                 keywords[i]);
        const struct network_station station = with_service(service)->stations[2];
        ck_assert_int_eq(station.discipline, i);
        ck_assert(station.capacity == 3 && station.full == NETWORK_BLOCK);
    }
    ck_assert_uint_eq(with_service("1, capacity: Unlimited")->stations[2].capacity, 0);
}
END_TEST

static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};

START_TEST(encodings_and_line_ends_change_nothing)
{
    char text[] = "\xef\xbb\xbf"
                  "Version: \"1\"\r\nSTATIONS:\r\n  entrée: {Type: SOURCE, rate: '2', to: 窓口}\r"
                  "  窓口:\r\n    service: 1\r\n    to: 🚪\r\n  🚪: Sink\r\n...\r\n";
    for (size_t skipped = 0; skipped <= 3; skipped += 3) {
        char bytes[1000], *in = text + skipped, *out = bytes;
        size_t left = strlen(in), room = sizeof bytes;
        iconv_t converter = iconv_open(encodings[_i], "UTF-8");
        ck_assert_uint_eq(iconv(converter, &in, &left, &out, &room), 0);
        iconv_close(converter);
        const struct network *const network = accepted(
            (struct fixture){.path = "NET.YML", .text = bytes, .size = sizeof bytes - room});
        ck_assert_str_eq(routes_of(network), "entrée>窓口; 窓口>🚪");
        ck_assert_uint_eq(network->stations[2].line, 7);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, distributions_have_their_textbook_moments, 0, COUNT(distributions));
    tcase_add_test(tests, formulas_follow_the_usual_precedence);
    tcase_add_test(tests, a_setting_reaches_the_parameters_that_follow);
    tcase_add_loop_test(tests, routes_go_where_they_are_written, 0, COUNT(layouts));
    tcase_add_test(tests, a_class_takes_from_the_station_what_it_does_not_set);
    tcase_add_test(tests, each_discipline_has_its_keyword);
    tcase_add_loop_test(tests, encodings_and_line_ends_change_nothing, 0, COUNT(encodings));
}
