/* A report says what it lacks. */
#include <stdlib.h>
#include <string.h>

#include "report/report.h"
#include "support/suite.h"

static const pdes_app_command model = {.name = "example"};
static const struct request request = {.program = "example", .model = &model};

static void add_figure(struct report *report, const char *name, double value)
{
    const struct entry entry = {name, ENTRY_NUMBER, .number = value};
    ck_assert(list_append(&report->figures, &entry, 1, sizeof entry));
}

static bool says(const struct report *report, bool (*write)(const struct report *, FILE *),
                 const char *words)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&text, &size);
    ck_assert(stream && write(report, stream) && fclose(stream) == 0);
    const bool found = strstr(text, words) != NULL;
    free(text);
    return found;
}

START_TEST(an_early_end_is_told_above_the_results)
{
    struct report report = {.request = &request};
    add_figure(&report, "simulated_time", 12.5);
    ck_assert(!says(&report, report_write_table, "INCOMPLETE"));
    ck_assert(!says(&report, report_write_page, "INCOMPLETE"));
    report.incomplete = true;
    ck_assert(says(&report, report_write_table,
                   "example\nINCOMPLETE: the run was ended early, at simulated time 12.5.\n"));
    ck_assert(says(&report, report_write_page, "<p class=\"alert\">INCOMPLETE"));
    report_free(&report);
}
END_TEST

START_TEST(the_time_before_the_first_sample_is_marked)
{
    struct report report = {.request = &request};
    for (int time = 40; time < 50; time++)
        ck_assert(trends_add(&report.trends, &(pdes_note){time, 0, "desk", "jobs", 1}));
    add_figure(&report, "resumed_at", 39.5);
    ck_assert(says(&report, report_write_page, "from a checkpoint at time 39.5."));
    ck_assert(says(&report, report_write_page, "There are no samples from before time 40."));
    report_free(&report);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_early_end_is_told_above_the_results);
    tcase_add_test(tests, the_time_before_the_first_sample_is_marked);
}
