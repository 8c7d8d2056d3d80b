/* An experiment's times and counts, as a table and as CSV. */
#include <math.h>
#include <string.h>

#include "experiment.h"

enum { MOST_LISTED_RANKS = 8 };

struct sheet experiment_sheet(struct bench *bench, const struct experiment *experiment,
                              const char *headings)
{
    struct sheet sheet = {.bench = bench};
    const char *const taken = bench_format(bench, " %s ", headings);
    for (size_t axis = 0; axis < experiment->axis_count; axis++) {
        const char *const name = experiment->axes[axis].name;
        const bool clashes = strstr(taken, bench_format(bench, " %s ", name)) != NULL;
        words_add(bench, &sheet.headings, clashes ? bench_format(bench, "option_%s", name) : name);
    }
    sheet_head(&sheet, headings);
    return sheet;
}

void experiment_begin_row(struct sheet *sheet, const struct experiment *experiment, size_t point)
{
    for (size_t axis = 0; axis < experiment->axis_count; axis++) {
        const char *const value = experiment_value(experiment, point, axis);
        const double number = word_number(value);
        /* A double would round a large seed. */
        if (fabs(number) < 1e15)
            sheet_number(sheet, number, 15);
        else
            sheet_text(sheet, value);
    }
}

static const char *status_of(const struct series *series)
{
    static const char *const names[] = {[LAUNCH_NOT_RUN] = "not run",
                                        [LAUNCH_DONE] = "done",
                                        [LAUNCH_CUT_OFF] = "cut off",
                                        [LAUNCH_REFUSED] = "failed",
                                        [LAUNCH_FAILED] = "failed"};
    return names[series->outcome];
}

/* Those of the ranks with LPs, or their range if there are many. */
static const char *efficiencies(struct bench *bench, const json_t *ranks)
{
    const char *list = "";
    size_t count = 0;
    double low = INFINITY;
    double high = 0;
    for (size_t i = 0; i < json_array_size(ranks); i++) {
        const json_t *const rank = json_array_get(ranks, i);
        if (!(member_number(rank, "lps") > 0))
            continue;
        const double efficiency = member_number(rank, "efficiency");
        low = fmin(low, efficiency);
        high = fmax(high, efficiency);
        if (++count <= MOST_LISTED_RANKS)
            list = bench_format(bench, "%s%s%.2f", list, *list ? " " : "", efficiency);
    }
    return count <= MOST_LISTED_RANKS ? list : bench_format(bench, "%.2f to %.2f", low, high);
}

static void print_points(struct bench *bench, const struct experiment *experiment)
{
    const bool is_virtual = experiment->series[0].is_virtual;
    struct sheet sheet =
        experiment_sheet(bench, experiment,
                         is_virtual ? "time speed-up nulls/event rescues efficiency"
                                    : "seconds low high speed-up nulls/event rescues "
                                      "efficiency");
    sheet.title = "Times";
    bool any_cut_off = false;
    for (size_t i = 0; i < experiment->point_count; i++) {
        const struct point *const point = &experiment->points[i];
        const struct series *const series = point->series;
        const struct launch *const launch = series_typical(series);
        experiment_begin_row(&sheet, experiment, i);
        if (is_virtual)
            sheet_number(&sheet, series->time.median, 4);
        else
            sheet_spread(&sheet, series->time, 3);
        sheet_number(&sheet, point_speedup(point).median, 3);
        sheet_number(&sheet, point_nulls_per_event(point), 3);
        sheet_number(&sheet, launch_figure(launch, "rescues"), 0);
        sheet_text(&sheet, series->outcome == LAUNCH_DONE
                               ? efficiencies(bench, launch_ranks(launch))
                               : status_of(series));
        any_cut_off |=
            series->outcome == LAUNCH_CUT_OFF || point->baseline->outcome == LAUNCH_CUT_OFF;
    }
    sheet_print(&sheet);
    if (any_cut_off) {
        putchar('\n');
        page_remark(bench,
                    bench_format(bench, "Runs were cut off after %g s; --time-limit changes that.",
                                 experiment->settings.time_limit));
    }
}

static bool save_points(struct bench *bench, const struct experiment *experiment)
{
    struct sheet sheet =
        experiment_sheet(bench, experiment,
                         "status runs clock time time_low time_high one_processor_time "
                         "speedup events nulls nulls_per_event rescues efficiency "
                         "digest undone");
    for (size_t i = 0; i < experiment->point_count; i++) {
        const struct point *const point = &experiment->points[i];
        const struct launch *const launch = series_typical(point->series);
        experiment_begin_row(&sheet, experiment, i);
        sheet_text(&sheet, status_of(point->series));
        sheet_number(&sheet, (double)point->series->count, 0);
        sheet_text(&sheet, point->series->is_virtual ? "virtual" : "wall");
        sheet_spread(&sheet, point->series->time, 0);
        sheet_number(&sheet, point->baseline->time.median, 0);
        sheet_number(&sheet, point_speedup(point).median, 0);
        sheet_number(&sheet, launch_figure(launch, "events"), 0);
        sheet_number(&sheet, launch_figure(launch, "nulls"), 0);
        sheet_number(&sheet, point_nulls_per_event(point), 0);
        sheet_number(&sheet, launch_figure(launch, "rescues"), 0);
        sheet_number(&sheet, point_efficiency(point), 0);
        sheet_text(&sheet, member_text(launch->report, "digest"));
        sheet_number(&sheet, launch_figure(launch, "undone"), 0);
    }
    return sheet_save(&sheet, bench_format(bench, "%s.csv", experiment->name));
}

static bool save_ranks(struct bench *bench, const struct experiment *experiment)
{
    static const char *const members[] = {"lps", "events", "nulls", "efficiency"};
    struct sheet sheet = experiment_sheet(bench, experiment, "rank lps events nulls efficiency");
    for (size_t i = 0; i < experiment->point_count; i++) {
        const json_t *const ranks = launch_ranks(series_typical(experiment->points[i].series));
        for (size_t rank = 0; rank < json_array_size(ranks); rank++) {
            experiment_begin_row(&sheet, experiment, i);
            sheet_number(&sheet, (double)rank, 0);
            for (size_t member = 0; member < sizeof members / sizeof *members; member++)
                sheet_number(&sheet, member_number(json_array_get(ranks, rank), members[member]),
                             0);
        }
    }
    return sheet_save(&sheet, bench_format(bench, "%s-ranks.csv", experiment->name));
}

bool experiment_write_tables(struct bench *bench, const struct experiment *experiment)
{
    print_points(bench, experiment);
    return save_points(bench, experiment) && save_ranks(bench, experiment);
}
