/* What all formats share, and the results as CSV. */
#include "report/report.h"

#include <math.h>

enum field { AT, CLASS, MEASURE, MEAN, CI95, ANALYTIC, ERROR, FIELDS };

const char *report_title(const struct report *report)
{
    const struct request *const request = report->request;
    return request->settings.file ? request->settings.file : request->model->name;
}

double report_error(const pdes_app_row *result)
{
    const double mean = result->estimate.mean;
    if (mean == 0 && result->analytic != 0)
        return NAN;
    return result->analytic == mean ? 0 : (result->analytic - mean) / mean;
}

void report_free(struct report *report)
{
    results_free(&report->results);
    list_free(&report->answers.items);
    list_free(&report->answers.values);
    list_free(&report->parameters);
    list_free(&report->figures);
    for (size_t i = 0; i < report->picture_count; i++)
        picture_free(report->pictures[i]);
    trends_free(&report->trends);
}

static struct cell result_cell(const void *results, size_t row, size_t column)
{
    const pdes_app_row result = results_row(results, row);
    switch (column) {
    case AT:
        return (struct cell){.text = result.at};
    case CLASS:
        return (struct cell){.text = result.class_name ? result.class_name : ""};
    case MEASURE:
        return (struct cell){.text = result.measure};
    case MEAN:
        return (struct cell){.number = result.estimate.mean};
    case CI95:
        return (struct cell){.number = result.estimate.ci95};
    case ANALYTIC:
        return (struct cell){.number = result.analytic};
    default:
        return (struct cell){.number = report_error(&result)};
    }
}

void report_write_csv(const struct report *report, FILE *stream)
{
    static const char *const names[FIELDS] = {"at",   "class",    "measure", "mean",
                                              "ci95", "analytic", "error"};
    const struct results *const results = &report->results;
    bool compares = false;
    for (size_t i = 0; !compares && i < results_count(results); i++)
        compares = !isnan(results_row(results, i).analytic);
    if (report->answers.varied)
        answers_write_csv(&report->answers, stream);
    else
        table_write_csv(stream,
                        &(struct table){names, compares ? FIELDS : ANALYTIC, results_count(results),
                                        result_cell, .context = results});
    for (size_t i = 0; i < results->notes.count; i++)
        text_line(stderr, "note: ", ((const char *const *)results->notes.items)[i]);
    if (report->explanation)
        text_lines(stderr, report->explanation);
}
