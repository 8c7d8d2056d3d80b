/* A study's times and counts, as a table and as CSV. */
#include <math.h>
#include <string.h>

#include "study.h"

enum { MOST_LISTED_RANKS = 8 };

struct sheet study_sheet(struct bench *bench, const struct study *study, const char *headings)
{
    struct sheet sheet = {.bench = bench};
    const char *const taken = bench_format(bench, " %s ", headings);
    for (size_t axis = 0; axis < study->axis_count; axis++) {
        const char *const name = study->axes[axis].name;
        const bool clashes = strstr(taken, bench_format(bench, " %s ", name)) != NULL;
        words_add(bench, &sheet.headings, clashes ? bench_format(bench, "option_%s", name) : name);
    }
    sheet_head(&sheet, headings);
    return sheet;
}

void study_begin_row(struct sheet *sheet, const struct study *study, size_t point)
{
    for (size_t axis = 0; axis < study->axis_count; axis++) {
        const char *const value = study_value(study, point, axis);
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
    static const char *const names[] = {[TRIAL_NOT_RUN] = "not run",
                                        [TRIAL_DONE] = "done",
                                        [TRIAL_CUT_OFF] = "cut off",
                                        [TRIAL_REFUSED] = "failed",
                                        [TRIAL_FAILED] = "failed"};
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

static void print_points(struct bench *bench, const struct study *study)
{
    const bool is_virtual = study->series[0].is_virtual;
    struct sheet sheet = study_sheet(bench, study,
                                     is_virtual ? "time speed-up nulls/event rescues efficiency"
                                                : "seconds low high speed-up nulls/event rescues "
                                                  "efficiency");
    bool any_cut_off = false;
    for (size_t i = 0; i < study->point_count; i++) {
        const struct point *const point = &study->points[i];
        const struct series *const series = point->series;
        const struct trial *const trial = series_typical(series);
        study_begin_row(&sheet, study, i);
        if (is_virtual)
            sheet_number(&sheet, series->time.median, 4);
        else
            sheet_spread(&sheet, series->time, 3);
        sheet_number(&sheet, point_speedup(point).median, 3);
        sheet_number(&sheet, point_nulls_per_event(point), 3);
        sheet_number(&sheet, trial_figure(trial, "rescues"), 0);
        sheet_text(&sheet, series->outcome == TRIAL_DONE ? efficiencies(bench, trial_ranks(trial))
                                                         : status_of(series));
        any_cut_off |=
            series->outcome == TRIAL_CUT_OFF || point->baseline->outcome == TRIAL_CUT_OFF;
    }
    sheet_print(&sheet);
    if (any_cut_off)
        printf("\nRuns were cut off after %g s; --time-limit changes that.\n",
               study->settings.time_limit);
}

static bool save_points(struct bench *bench, const struct study *study)
{
    struct sheet sheet = study_sheet(bench, study,
                                     "status runs clock time time_low time_high one_processor_time "
                                     "speedup events nulls nulls_per_event rescues efficiency "
                                     "digest");
    for (size_t i = 0; i < study->point_count; i++) {
        const struct point *const point = &study->points[i];
        const struct trial *const trial = series_typical(point->series);
        study_begin_row(&sheet, study, i);
        sheet_text(&sheet, status_of(point->series));
        sheet_number(&sheet, (double)point->series->count, 0);
        sheet_text(&sheet, point->series->is_virtual ? "virtual" : "wall");
        sheet_spread(&sheet, point->series->time, 0);
        sheet_number(&sheet, point->baseline->time.median, 0);
        sheet_number(&sheet, point_speedup(point).median, 0);
        sheet_number(&sheet, trial_figure(trial, "events"), 0);
        sheet_number(&sheet, trial_figure(trial, "nulls"), 0);
        sheet_number(&sheet, point_nulls_per_event(point), 0);
        sheet_number(&sheet, trial_figure(trial, "rescues"), 0);
        sheet_number(&sheet, point_efficiency(point), 0);
        sheet_text(&sheet, member_text(trial->report, "digest"));
    }
    return sheet_save(&sheet, bench_format(bench, "%s.csv", study->name));
}

static bool save_ranks(struct bench *bench, const struct study *study)
{
    static const char *const members[] = {"lps", "events", "nulls", "efficiency"};
    struct sheet sheet = study_sheet(bench, study, "rank lps events nulls efficiency");
    for (size_t i = 0; i < study->point_count; i++) {
        const json_t *const ranks = trial_ranks(series_typical(study->points[i].series));
        for (size_t rank = 0; rank < json_array_size(ranks); rank++) {
            study_begin_row(&sheet, study, i);
            sheet_number(&sheet, (double)rank, 0);
            for (size_t member = 0; member < sizeof members / sizeof *members; member++)
                sheet_number(&sheet, member_number(json_array_get(ranks, rank), members[member]),
                             0);
        }
    }
    return sheet_save(&sheet, bench_format(bench, "%s-ranks.csv", study->name));
}

bool study_write_tables(struct bench *bench, const struct study *study)
{
    print_points(bench, study);
    return save_points(bench, study) && save_ranks(bench, study);
}
