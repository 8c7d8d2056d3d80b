/* What a model reports comes out unchanged in each format, and its text stays text. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/capture.h"
#include "support/app.h"
#include "support/suite.h"

enum { RANDOM_NUMBERS = 2000 };

static struct request solving(void (*solve)(pdes_app *), enum report_format format)
{
    static pdes_app_command model = {.name = "example"};
    model.solve = solve;
    return (struct request){.model = &model, .solve = true, .format = format};
}

static void expect_start(struct request request, const char *expected)
{
    char *const text = capture_text(request);
    ck_assert_msg(strncmp(text, expected, strlen(expected)) == 0, "got\n%s", text);
    free(text);
}

static json_t *field(const json_t *report, size_t row, const char *key)
{
    return json_object_get(json_array_get(json_object_get(report, "results"), row), key);
}

static const char *const names[] = {"=1+1",       "+x",        "-x",      "@x",   " =x",    "a,b",
                                    "say \"\\\"", "two\nline", "\033[2J", "窓口", "caf\xe9"};

static void report_names(pdes_app *app)
{
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        pdes_app_value(app, names[i], NULL, "m", -1);
}

START_TEST(csv_quotes_fields_and_disarms_formulas_but_not_negative_numbers)
{
    expect_start(solving(report_names, REPORT_CSV), "at,class,measure,mean,ci95\n"
                                                    "'=1+1,,m,-1,\n"
                                                    "'+x,,m,-1,\n"
                                                    "'-x,,m,-1,\n"
                                                    "'@x,,m,-1,\n"
                                                    "' =x,,m,-1,\n"
                                                    "\"a,b\",,m,-1,\n"
                                                    "\"say \"\"\\\"\"\",,m,-1,\n"
                                                    "\"two\nline\",,m,-1,\n");
}
END_TEST

START_TEST(json_keeps_names_and_mends_bad_utf8)
{
    json_t *const report = capture_json(solving(report_names, REPORT_JSON));
    const size_t last = sizeof names / sizeof *names - 1;
    for (size_t i = 0; i < last; i++)
        ck_assert_str_eq(json_string_value(field(report, i, "at")), names[i]);
    ck_assert_str_eq(json_string_value(field(report, last, "at")), "caf\xef\xbf\xbd");
    json_decref(report);
}
END_TEST

START_TEST(the_table_escapes_control_characters_and_lines_up_wide_ones)
{
    char *const text = capture_text(solving(report_names, REPORT_TABLE));
    ck_assert_ptr_nonnull(strstr(text, "two\\x0aline  -1\n"
                                       "\\x1b[2J      -1\n"
                                       "窓口         -1\n"
                                       "caf\\xe9      -1\n"));
    free(text);
}
END_TEST

static double number_at(size_t index)
{
    static const double edges[] = {0.1,    0.1 + 0.2,  1.0 / 3, DBL_MAX,     DBL_MIN, DBL_TRUE_MIN,
                                   0x1p53, 0x1p53 + 2, -1e300,  1e14 + 0.25, 0};
    if (index < sizeof edges / sizeof *edges)
        return edges[index];
    pdes_random random = pdes_random_seed(1, 0, index);
    return ldexp(pdes_random_uniform(&random, -1, 1), (int)pdes_random_below(&random, 140) - 70);
}

static void report_numbers(pdes_app *app)
{
    for (size_t i = 0; i < RANDOM_NUMBERS; i++)
        pdes_app_value(app, "a", NULL, "m", number_at(i));
}

START_TEST(numbers_read_back_unchanged_and_have_no_needless_digits)
{
    json_t *const report = capture_json(solving(report_numbers, REPORT_JSON));
    char *const csv = capture_text(solving(report_numbers, REPORT_CSV));
    ck_assert_ptr_nonnull(strstr(csv, "\na,,m,0.1,\na,,m,0.30000000000000004,\n"));
    char *cursor = csv;
    for (size_t i = 0; i < RANDOM_NUMBERS; i++) {
        ck_assert(json_number_value(field(report, i, "mean")) == number_at(i));
        cursor = strstr(cursor, "\na,,m,");
        ck_assert(cursor && strtod(cursor + strlen("\na,,m,"), &cursor) == number_at(i));
    }
    free(csv);
    json_decref(report);
}
END_TEST

static void report_comparison(pdes_app *app)
{
    pdes_app_parameter(app, "load", 1);
    pdes_app_parameter(app, "load", 0.5);
    pdes_app_result(app, "bus", "1", "wait", (pdes_estimate){2, 0.25});
    pdes_app_result(app, "bus", NULL, "wait", (pdes_estimate){12.5, NAN});
    pdes_app_value(app, "bus", NULL, "jobs", INFINITY);
    app_compare(app, "bus", NULL, "wait", 10);
    app_compare(app, "bus", "1", "wait", 3);
    pdes_app_figure(app, "states", 12);
    pdes_app_note(app, "%d%% sure", 95);
}

START_TEST(a_comparison_adds_the_analytic_value_and_its_error)
{
    expect_start(solving(report_comparison, REPORT_TABLE), "example, load 0.5\n\n"
                                                           "at          class    wait        jobs\n"
                                                           "bus                 12.5          inf\n"
                                                           "  analytic          10\n"
                                                           "  error            -20.0%\n"
                                                           "bus         1        2.00 ±0.25\n"
                                                           "  analytic           3\n"
                                                           "  error            +50.0%\n");
    expect_start(solving(report_comparison, REPORT_CSV),
                 "at,class,measure,mean,ci95,analytic,error\n"
                 "bus,1,wait,2,0.25,3,0.5\n"
                 "bus,,wait,12.5,,10,-0.2\n"
                 "bus,,jobs,,,,\n");
}
END_TEST

START_TEST(json_holds_parameters_figures_notes_and_nulls)
{
    json_t *const report = capture_json(solving(report_comparison, REPORT_JSON));
    double load = 0, states = 0;
    const char *note = NULL;
    ck_assert_int_eq(json_unpack(report, "{s{sF!} s{sF} s[s!] sn sn}", "parameters", "load", &load,
                                 "run", "states", &states, "notes", &note, "seed", "digest"),
                     0);
    ck_assert(load == 0.5 && states == 12);
    ck_assert_str_eq(note, "95% sure");
    ck_assert(json_number_value(field(report, 1, "error")) == -0.2);
    ck_assert(json_is_null(field(report, 1, "class")) && json_is_null(field(report, 1, "ci95")));
    ck_assert(json_is_null(field(report, 2, "mean")) && !field(report, 2, "analytic"));
    json_decref(report);
}
END_TEST

enum { MANY_ROWS = 5 * PDES_APP_MAX_FOUND };

/* Row i has the mean i, and each seven share a place. */
static pdes_app_row *row_number(pdes_app *app, int i, bool adds)
{
    char at[16], class_name[16];
    snprintf(at, sizeof at, "p%d", i / 7);
    snprintf(class_name, sizeof class_name, "c%d", i % 100);
    return adds ? pdes_app_value(app, at, class_name, "m", i)
                : pdes_app_find(app, at, class_name, "m");
}

/* Counts in row 0, which is found again and again, and sets each other row as late as it may. */
static void change_found_rows(pdes_app *app)
{
    static pdes_app_row *held[MANY_ROWS];
    for (int i = 0; i < MANY_ROWS; i++)
        row_number(app, i, true)->analytic = i == 0 ? 0 : NAN;
    const int lag = PDES_APP_MAX_FOUND / 2 - 1;
    for (int i = 1; i < MANY_ROWS + lag; i++) {
        if (i < MANY_ROWS) {
            pdes_app_row *const first = row_number(app, 0, false);
            held[i] = row_number(app, i, false);
            first->analytic++;
        }
        if (i > lag)
            held[i - lag]->analytic = 2 * held[i - lag]->estimate.mean;
    }
    ck_assert_ptr_null(pdes_app_find(app, "p0", "c7", "m"));
}

START_TEST(changes_to_found_rows_reach_the_report)
{
    json_t *const report = capture_json(solving(change_found_rows, REPORT_JSON));
    ck_assert(json_number_value(field(report, 0, "analytic")) == MANY_ROWS - 1);
    for (size_t i = 1; i < MANY_ROWS; i++) {
        ck_assert(json_number_value(field(report, i, "analytic")) == 2 * (double)i);
        ck_assert_uint_eq(strtoul(json_string_value(field(report, i, "at")) + 1, NULL, 10), i / 7);
    }
    json_decref(report);
}
END_TEST

static void write_instead(pdes_app *app)
{
    fputs("digraph {}\n", pdes_app_output(app, NULL));
}

START_TEST(a_model_may_write_in_place_of_the_report)
{
    char *const text = capture_text(solving(write_instead, REPORT_JSON));
    ck_assert_str_eq(text, "digraph {}\n");
    free(text);
}
END_TEST

static void fail_twice(pdes_app *app)
{
    pdes_app_fail(app, PDES_INVALID, "line %d is bad", 3);
    app_out_of_memory(app);
}

START_TEST(the_first_failure_is_the_one_reported)
{
    const struct request request = solving(fail_twice, REPORT_TABLE);
    char message[PDES_MESSAGE_SIZE];
    ck_assert_int_eq(request_execute(NULL, &request, message), PDES_INVALID);
    ck_assert_str_eq(message, "line 3 is bad");
}
END_TEST

static void read_data(pdes_app *app)
{
    pdes_app_input(app, "data", 0);
}

START_TEST(an_output_never_replaces_an_input)
{
    struct request request = solving(read_data, REPORT_TABLE);
    request.output = "./data";
    char message[PDES_MESSAGE_SIZE];
    ck_assert_int_eq(request_execute(NULL, &request, message), PDES_INVALID);
    ck_assert_str_eq(message, "./data is an input; write to another file");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, csv_quotes_fields_and_disarms_formulas_but_not_negative_numbers);
    tcase_add_test(tests, json_keeps_names_and_mends_bad_utf8);
    tcase_add_test(tests, the_table_escapes_control_characters_and_lines_up_wide_ones);
    tcase_add_test(tests, numbers_read_back_unchanged_and_have_no_needless_digits);
    tcase_add_test(tests, a_comparison_adds_the_analytic_value_and_its_error);
    tcase_add_test(tests, json_holds_parameters_figures_notes_and_nulls);
    tcase_add_test(tests, changes_to_found_rows_reach_the_report);
    tcase_add_test(tests, a_model_may_write_in_place_of_the_report);
    tcase_add_test(tests, the_first_failure_is_the_one_reported);
    tcase_add_test(tests, an_output_never_replaces_an_input);
}
