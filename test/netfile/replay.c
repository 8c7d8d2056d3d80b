/* Replay files as people and spreadsheets save them. */
#include <stdio.h>

#include "netfile/fixture.h"

static struct fixture replaying(const char *options, const char *trace)
{
    static char text[300];
    snprintf(text, sizeof text,
             "version: 1\nstations:\n  in: {type: source, rate: 1, to: q}\n  out: sink\n"
             "  q: {count: 3, service: {replay: {file: times.csv, %s}}, to: out}",
             options);
    return (struct fixture){.text = text, .trace = trace};
}

static const struct sample {
    const char *options, *trace, *message;
} alike[] = {
    {"", "1.5\n0\n20", NULL},
    {"",
     "\xef\xbb\xbf"
     "1.5\r\n\r\n0\r\n  2e1  \r\n\r\n",
     NULL},
    {"",
     "Service times, March\n\ndur\xe9"
     "e (s)\n\"1.5\"\n# a pause\n+0\n20,\n,,\n",
     NULL},
    {"column: 2", "#1,1.5\n## a remark\n#2,0\n#3,20", NULL},
    {"column: 2", "a;1,500\nb;0\nc;20,000", NULL},
    {"column: 2", "a,\"1,5\"\nb,0\nc,\"20,000\"", NULL},
    {"column: 2", "a\t1,50\nb\t0\nc\t2,0E1", NULL},
    {"", "time\n1,5\n0,0\n20,0", NULL},
    {"column: durée",
     "n;Dur\xe9"
     "e\n1;1,5\n2;0\n3;20",
     NULL},
    {"scale: 0.5", "3\r0\r40\r\x1a", NULL},
    {"column: 2", "a,1.5\n\"b, \"\"c\"\"\nd\",0\n,20", NULL},
    {"column: 2", "Report\nname;time\na,b;1.5\n;;\nc;0\nd;20;", NULL},
    {"column: 2", "  id   time\n  1    1.5\n  2    0\n  3    20 ", NULL},
    {"column: time (s)", "sep=,\nExport,2024\n\"id\", \"Time (s)\"\n1, 1.5\n2, 0\n3, 20\n", NULL},
    {"column: 時間", "#\t時間\tnote\n1\t1.5\tx y\n2\t0\t\n3\t20\xc2\xa0\tz", NULL},
};

START_TEST(the_same_values_are_read_from_every_layout)
{
    const struct network *const network = accepted(replaying(alike[_i].options, alike[_i].trace));
    const struct distribution *const replay = times_at(network, 2);
    ck_assert_int_eq(replay->kind, DISTRIBUTION_REPLAY);
    ck_assert_uint_eq(replay->count, 3);
    ck_assert(replay->values[0] == 1.5 && replay->values[1] == 0 && replay->values[2] == 20);
    ck_assert_ptr_eq(times_at(network, 4), replay);
}
END_TEST

static const struct sample mistakes[] = {
    {"", NULL, "net.yaml:5: station 'q(1)': cannot read times.csv"},
    {"", "time\n\n", "times.csv:1: no numbers in column 1"},
    {"", "1\n2\nn/a\n3", "times.csv:3: 'n/a' is not a number"},
    {"", "1.2.3\n2", "times.csv:1: '1.2.3' is not a number"},
    {"", "NaN\n2", "times.csv:1: 'NaN' is not a number"},
    {"", "time\nN/A\n2", "times.csv:2: 'N/A' is not a number"},
    {"", "time\n２\n2", "times.csv:2: '２' is not a number"},
    {"", "1\n#DIV/0!\n2", "times.csv:2: '#DIV/0!' is not a number"},
    {"column: 2", "a,1\nb,2\nTotal,3\n", "times.csv:3: the last row sums up the others"},
    {"", "1\n-2", "times.csv:2: the time -2 is negative"},
    {"", "1\n1e999", "times.csv:2: '1e999' is not a number"},
    {"", "1,5\n2,5", "times.csv:1: 2 columns: choose one with 'column'; or, if this is a decimal"},
    {"", "1\n2,500\n3", "times.csv:2: a comma before three digits could be a decimal comma or"},
    {"column: 2", "a;1.250\nb;2,5", "times.csv:2: line 2 has a decimal comma and line 1 a point"},
    {"", "1\n\"2\n3", "times.csv:2: a quotation mark is not closed"},
    {"column: 2", "a;1.234,5", "times.csv:1: '1.234,5' is not a number: write no thousands"},
    {"column: 2", "a,1\nb,\nc,3", "times.csv:2: no value in column 2"},
    {"column: 0", "1\n2", "column must be a whole number from 1"},
    {"column: time", "id,time\n1,2,5", "times.csv:2: more cells than headings"},
    {"column: time", "id,duration\n1,2", "no column is headed 'time'"},
    {"column: time", "time,time\n1,2", "times.csv:1: two columns are headed 'time'"},
};

START_TEST(a_bad_row_is_named_and_never_skipped)
{
    refused(replaying(mistakes[_i].options, mistakes[_i].trace), mistakes[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_same_values_are_read_from_every_layout, 0, COUNT(alike));
    tcase_add_loop_test(tests, a_bad_row_is_named_and_never_skipped, 0, COUNT(mistakes));
}
