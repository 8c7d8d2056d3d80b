/* The keys of pools, impatience, schedules, breakdowns and batches; and schedule files as people
 * save them. */
#include <stdio.h>

#include "netfile/fixture.h"

/* The source stands in line 4, the queue in line 5, and the rest from line 6 on. */
#define NET(source, queue, rest)                                                                   \
    "version: 1\nstations:\n  out: sink\n  in: {type: source, to: q, " source                      \
    "}\n  q: {service: 1, " queue "}\n" rest
#define SOURCE(keys) NET(keys, "to: out", "")
#define QUEUE(keys) NET("rate: 1", "to: out, " keys, "")
#define POOL(keys) NET("rate: 1", "to: out, holds: p", "  p: {type: pool, " keys "}\n")
#define FORK(fork, branch, join)                                                                   \
    NET("rate: 1", "to: f",                                                                        \
        "  f: {type: fork, to: b" fork "}\n  b: {service: 1, to: j" branch                         \
        "}\n  j: {type: join, to: out" join                                                        \
        "}\n  p: {type: pool, units: 1}\n  lossy: {type: pool, units: 1, when-full: drop}")

static const struct {
    const char *text, *message;
} mistakes[] = {
    {QUEUE("holds: outt"), "net.yaml:5: station 'q': unknown station 'outt'; did you mean 'out'?"},
    {QUEUE("holds: out"), "net.yaml:5: station 'q' can hold only a station of type pool"},
    {QUEUE("holds: {p: 2}"), "net.yaml:5: station 'q': holds names a pool, or a list of them"},
    {NET("rate: 1", "to: out, holds: [p, p]", "  p: pool"),
     "net.yaml:5: station 'q' holds 'p' twice"},
    {NET("rate: 1", "to: p", "  p: pool"),
     "net.yaml:5: the route from 'q' to 'p' passes through a pool"},
    {NET("rate: 1", "to: out, holds: p, capacity: 1, when-full: block", "  p: pool"),
     "net.yaml:4: queue 'q' blocks, so a job must hold 'p' before"},
    {POOL("units: 0"), "net.yaml:6: station 'p': units must be positive"},
    {POOL("servers: 2"), "net.yaml:6: station 'p': unknown key 'servers'; a pool takes"},
    {POOL("units: 2, takes: 3"), "net.yaml:6: a job would wait for ever at pool 'p': it takes 3"},
    {POOL("when-full: block"),
     "net.yaml:6: station 'p': unknown when-full 'block'; choose from wait, drop"},
    {FORK(", holds: p", "", ", holds: p"), "net.yaml:6: fork 'f' holds 'p', so 'b' must too"},
    {FORK("", ", holds: p", ", holds: p"),
     "net.yaml:6: join 'j' holds 'p', so its fork 'f' must too"},
    {FORK("", ", holds: lossy", ""),
     "net.yaml:6: the tasks of fork 'f' reach 'lossy', where one could be lost"},
    {FORK("", ", patience: 1", ""),
     "net.yaml:6: the tasks of fork 'f' reach 'b', where one could be lost"},
    {"version: 1\npopulation: 2\nreference: q\nstations:\n  q: {service: 1, to: q, patience: 1}",
     "net.yaml:5: 'q' would lose jobs of the population"},
    {QUEUE("patience: -1"), "net.yaml:5: station 'q': a time must not be negative"},
    {QUEUE("type: delay, patience: 1"), "net.yaml:5: station 'q': unknown key 'patience'; a delay"},
    {QUEUE("balk: 0.5"),
     "net.yaml:5: station 'q': the number waiting at which jobs balk must be a whole"},
    {QUEUE("balk: {2: 50}"),
     "net.yaml:5: station 'q': the chance of balking must be between 0 and 1"},
    {QUEUE("balk: {4: 1, 2: 0.5}"),
     "net.yaml:5: station 'q': list the numbers of waiting jobs once each"},
    {QUEUE("balk: 1, capacity: 3, when-full: block"),
     "net.yaml:5: station 'q' blocks when it is full"},
    {QUEUE("interrupt: newest"), "net.yaml:5: station 'q' chooses whom to interrupt, which needs"},
    {QUEUE("breakdowns: {uptime: 5}"),
     "net.yaml:5: station 'q': breakdowns need an `uptime` and a time"},
    {QUEUE("breakdowns: {uptime: 0, repair: 1}"),
     "net.yaml:5: station 'q' needs some time between failures"},
    {QUEUE("servers: 100001, breakdowns: {uptime: 1, repair: 1}"),
     "net.yaml:5: station 'q' can have at most 100000"},
    {QUEUE("servers: {values: [1, 2.5], every: 1}"),
     "net.yaml:5: station 'q' needs whole numbers of servers"},
    {QUEUE("servers: {values: [0], every: 1}"),
     "net.yaml:5: station 'q' has a schedule that is always 0"},
    {QUEUE("servers: [1, 2]"), "net.yaml:5: station 'q': a schedule of servers is a mapping"},
    {SOURCE("rate: {values: [1, 2]}"),
     "net.yaml:4: station 'in': a schedule of rate needs either `every`"},
    {SOURCE("rate: {0: 1, 8: 2}"),
     "net.yaml:4: station 'in': a schedule of rate has its times under `from`"},
    {SOURCE("rate: {values: [], every: 1}"), "net.yaml:4: station 'in': a schedule has from 1 to"},
    {SOURCE("rate: {values: [1, -2], every: 1}"),
     "net.yaml:4: station 'in': a value of a schedule must not be"},
    {SOURCE("rate: {from: {5: 1, 2: 2}}"),
     "net.yaml:4: station 'in': the time 2 does not follow 5"},
    {SOURCE("rate: {from: {0: 1, 24: 2}, repeat: 24}"),
     "net.yaml:4: station 'in': the time 24 is not before `repeat`"},
    {SOURCE("rate: {from: {'8:00': 1}}"),
     "net.yaml:4: station 'in': '8:00' is a time of day, so the schedule needs"},
    {SOURCE("rate: 1, batch: 0"),
     "net.yaml:4: station 'in': the size of a batch must be a whole number"},
    {SOURCE("rate: 1, batch: {1: 0.5, 2: 0.2}"),
     "net.yaml:4: station 'in': the probabilities of the sizes of a batch sum to 0.7"},
    {SOURCE("rate: 1, batch: {poisson: 3}"),
     "net.yaml:4: station 'in': batch is a number, {geometric: MEAN}, or"},
    {SOURCE("rate: 1, batch: {geometric: 0.5}"), "net.yaml:4: station 'in' needs batches of 1 to"},
    {SOURCE("rate: 1, jobs: 2.5"), "net.yaml:4: station 'in': jobs must be a whole number"},
    {SOURCE("rate: 1") "periods: 0", "net.yaml:6: the length of a period must be positive"}};

START_TEST(a_mistake_in_an_operation_is_named_with_its_line)
{
    refused((struct fixture){.text = mistakes[_i].text}, mistakes[_i].message);
}
END_TEST

static struct fixture scheduled(const char *keys, const char *table)
{
    static char text[400];
    snprintf(text, sizeof text, SOURCE("rate: {%s}"), keys);
    return (struct fixture){.text = text, .trace = table};
}

#define EVEN "file: times.csv, every: 8"
#define TIMED "file: times.csv, column: calls, from: time, repeat: 24, unit: hours"

/* All say 1.5 from 0, 0 from 8, and 20 from 16 to 24. */
static const struct sample {
    const char *keys, *table, *message;
} alike[] = {
    {"values: [1.5, 0, 4 * 5], every: 8", NULL, NULL},
    {"from: {0: 3, 8: 0, 16: 40}, repeat: 24, scale: 1/2", NULL, NULL},
    {"from: {'16:00': 20, 12 AM: 1.5, '8:00': 0}, repeat: 24, unit: hours", NULL, NULL},
    {EVEN, "calls\r\n1.5\r\n0\r\n20\r\n", NULL},
    {EVEN ", column: 3", "Mon,night,1.5\nMon,day,0\nMon,evening,20", NULL},
    {TIMED, "time,calls\n0,1.5\n8,0\n16,20", NULL},
    {TIMED, "```csv\ntime,calls\n0,1.5\n8,0\n16,20\n```\n", NULL},
    {TIMED,
     "\xef\xbb\xbf"
     "Forecast;;\r\n;;\r\nCalls;Time;Note\r\n1,5;00:00:00;\r\n0;08:00:00;caf\xe9\r\n20;16:00:00;"
     "\r\n;;\r\n",
     NULL},
    {TIMED,
     "\"time\",\"calls\"\n\"12:00 AM\",\"1.5\"\n\"8:00\u202fAM\",\"0\"\n\"4:00 p.m.\",\"20\"",
     NULL},
    {TIMED, "time\tcalls\n00:00-08:00\t1.5\n8:00 \u2013 16:00\t0\n16:00 to 24:00\t20", NULL},
    {TIMED, "time,calls\n8-16,0\n16-24,20\n0-8,1.5", NULL},
    {"file: times.csv, column: 2, from: 1, repeat: 24", "hour rate\n0 1.5\n8 0\n16 20", NULL}};

START_TEST(the_same_schedule_is_read_from_every_layout)
{
    const struct network *const network = accepted(scheduled(alike[_i].keys, alike[_i].table));
    ck_assert_uint_eq(network->curve_count, 1);
    const struct curve *const rates = network->curves;
    ck_assert(rates->count == 3 && rates->cycle == 24);
    for (int i = 0; i < 3; i++)
        ck_assert(rates->steps[i].from == 8 * i &&
                  rates->steps[i].value == ((double[]){1.5, 0, 20})[i]);
}
END_TEST

static const struct sample bad_tables[] = {
    {TIMED, NULL, "net.yaml:4: station 'in': cannot read times.csv"},
    {TIMED, "hour,calls\n0,1", "times.csv:1: no column is headed 'time'"},
    {TIMED, "time,calls\n0,1\n8,\n16,2", "times.csv:3: no value in column 2"},
    {TIMED, "time,calls\n0,1\n8,2\nFrom the switchboard", "times.csv:4: no value in column 2"},
    {TIMED, "time,calls\n0,1\n8,-2", "times.csv:3: the value -2 is negative"},
    {TIMED, "time,calls\n0,1\n,2", "times.csv:3: '' is neither a number nor a time of day"},
    {TIMED, "time,calls\n0,1\n0,2", "times.csv:3: the time 0 does not follow 0"},
    {TIMED, "time,calls\n8,1\n2,2\n9,2", "times.csv:4: the time 9 does not follow 2"},
    {TIMED, "time,calls\n8:75,1", "times.csv:2: '8:75' is no time of day"},
    {TIMED, "time,calls\n1:00-2:00 PM,1", "times.csv:2: '1:00-2:00 PM' is no time of day"},
    {TIMED, "time,calls\n2024-03-01 08:00,1",
     "times.csv:2: '2024-03-01 08:00' is neither a number"},
    {TIMED, "time,calls\n0,1\n8,2\nTotal,3", "times.csv:4: the last row sums up the others"},
    {TIMED, "time,calls\n0,1\nSum,1\n8,2", "times.csv:3: this row sums up the others"},
    {TIMED, "time,calls\n0,\"1,200\"\n8,900", "times.csv:2: a comma before three digits"},
    {EVEN, "time,calls\n0:00,1", "times.csv:2: 2 columns: choose one with 'column'"}};

START_TEST(a_bad_row_of_a_schedule_is_named)
{
    refused(scheduled(bad_tables[_i].keys, bad_tables[_i].table), bad_tables[_i].message);
}
END_TEST

START_TEST(the_usual_other_names_are_read_and_a_comment_may_be_in_any_encoding)
{
    const struct network *const network = accepted((struct fixture){
        .text = "# Gr\xf6\xdf"
                "e\n" NET("interarrival: {deterministic: 2}", "discipline: LIFO, to: r",
                          "  r: {discipline: fifo, service: {gamma: {mean: 2, stddev: 1}}, to: "
                          "out} # caf\xe9")});
    ck_assert_int_eq(network->stations[2].discipline, NETWORK_LCFS);
    ck_assert_int_eq(network->stations[3].discipline, NETWORK_FCFS);
    ck_assert_int_eq(times_at(network, 1)->kind, DISTRIBUTION_CONSTANT);
    ck_assert_double_eq_tol(distribution_variance(times_at(network, 3)), 1, 1e-12);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_mistake_in_an_operation_is_named_with_its_line, 0,
                        COUNT(mistakes));
    tcase_add_loop_test(tests, the_same_schedule_is_read_from_every_layout, 0, COUNT(alike));
    tcase_add_loop_test(tests, a_bad_row_of_a_schedule_is_named, 0, COUNT(bad_tables));
    tcase_add_test(tests, the_usual_other_names_are_read_and_a_comment_may_be_in_any_encoding);
}
