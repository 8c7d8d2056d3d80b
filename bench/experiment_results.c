/* What the model measures at each point of an experiment: a table, CSV, and a plot for each
 * measure. */
#include <math.h>
#include <string.h>

#include "experiment.h"

enum { MOST_PRINTED_ROWS = 200, MOST_PLOTS = 24 };

/* The results of one measure: a panel for each line of the grid, a curve for each place and class.
 * With one place and class, the lines are the curves of a single panel. */
struct view {
    const struct experiment *experiment;
    struct lines lines;
    const json_t *subjects[CHART_MAX_CURVES + 1]; /* one more shows that there are too many */
    struct words names;
};

static bool agree(const json_t *a, const json_t *b, const char *member)
{
    return strcmp(member_text(a, member), member_text(b, member)) == 0;
}

static bool same_subject(const json_t *a, const json_t *b)
{
    return agree(a, b, "measure") && agree(a, b, "at") && agree(a, b, "class");
}

/* A period is shown only where it is asked for by its place. */
static bool is_shown(const struct experiment *experiment, const json_t *result)
{
    const char *const measure = member_text(result, "measure");
    const bool whole = !json_is_true(json_object_get(result, "period"));
    for (size_t i = 0; i < experiment->shown.count; i++) {
        if (strncmp(experiment->shown.items[i], measure, strlen(measure)) != 0)
            continue;
        const char *const rest = experiment->shown.items[i] + strlen(measure);
        if ((!*rest && whole) || (*rest == '@' && strcmp(rest + 1, member_text(result, "at")) == 0))
            return true;
    }
    return experiment->shown.count == 0 && whole;
}

static const json_t *results_at(const struct experiment *experiment, size_t point)
{
    return launch_results(series_typical(experiment->points[point].series));
}

static bool is_unstable(const struct experiment *experiment, size_t point)
{
    return series_typical(experiment->points[point].series)->unstable;
}

/* In the order in which results are shown. */
enum rank { OF_SYSTEM, OF_SYSTEM_CLASS, OF_PLACE, OF_PLACE_CLASS, RANKS };

static enum rank rank_of(const json_t *result)
{
    const bool of_class = *member_text(result, "class") != '\0';
    if (strcmp(member_text(result, "at"), "system") == 0)
        return of_class ? OF_SYSTEM_CLASS : OF_SYSTEM;
    return of_class ? OF_PLACE_CLASS : OF_PLACE;
}

static struct mark result_mark(const void *context, size_t panel, size_t curve, size_t x)
{
    const struct view *const view = context;
    const struct experiment *const experiment = view->experiment;
    const bool lone = view->names.count == 1;
    const size_t point = view->lines.starts[lone ? curve : panel] +
                         x * experiment_stride(experiment, experiment->x_axis);
    const json_t *const results = results_at(experiment, point);
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *const result = json_array_get(results, i);
        if (same_subject(result, view->subjects[lone ? 0 : curve])) {
            const double mean = member_number(result, "mean");
            const double half = member_number(result, "ci95");
            return (struct mark){{mean, mean - half, mean + half},
                                 is_unstable(experiment, point) ? CHART_UNSTABLE : CHART_SOUND};
        }
    }
    return (struct mark){{NAN, NAN, NAN},
                         experiment->points[point].series->outcome == LAUNCH_CUT_OFF ? CHART_CUT_OFF
                                                                                     : CHART_SOUND};
}

static void add_subject(struct bench *bench, struct view *view, const json_t *result)
{
    for (size_t i = 0; i < view->names.count; i++)
        if (same_subject(view->subjects[i], result))
            return;
    if (view->names.count > CHART_MAX_CURVES)
        return;
    const char *const class_name = member_text(result, "class");
    view->subjects[view->names.count] = result;
    words_add(bench, &view->names,
              bench_format(bench, "%s%s%s", member_text(result, "at"),
                           *class_name ? ", class " : "", class_name));
}

static void add_subjects(struct bench *bench, struct view *view, const char *measure,
                         enum rank rank)
{
    const struct experiment *const experiment = view->experiment;
    for (size_t point = 0; point < experiment->point_count; point++) {
        const json_t *const results = results_at(experiment, point);
        for (size_t i = 0; i < json_array_size(results); i++) {
            const json_t *const result = json_array_get(results, i);
            if (strcmp(member_text(result, "measure"), measure) == 0 && rank_of(result) == rank &&
                is_shown(experiment, result))
                add_subject(bench, view, result);
        }
    }
}

/* Returns whether the classes at the places were left out, since they did not all fit. */
static bool draw_measure(struct bench *bench, const struct experiment *experiment,
                         const char *measure, const char *file)
{
    struct view view = {experiment, experiment_lines(bench, experiment, 0), .names = {0}};
    size_t totals = 0;
    for (enum rank rank = OF_SYSTEM; rank < RANKS; rank++) {
        totals = view.names.count;
        add_subjects(bench, &view, measure, rank);
    }
    const bool thinned =
        view.names.count > CHART_MAX_CURVES && totals > 0 && totals < view.names.count;
    if (thinned)
        view.names.count = totals;
    struct plot plot =
        experiment_plot(bench, experiment, bench_format(bench, "result-%s", file), measure);
    plot.panels = view.names.count == 1 ? view.names : view.lines.names;
    plot.curves = view.names.count == 1 ? view.lines.names : view.names;
    plot.mark = result_mark;
    plot.context = &view;
    plot_draw(bench, &plot);
    return thinned;
}

static void add_row(struct sheet *sheet, const struct experiment *experiment, size_t point,
                    const json_t *result)
{
    experiment_begin_row(sheet, experiment, point);
    sheet_text(sheet, member_text(result, "at"));
    sheet_text(sheet, member_text(result, "class"));
    sheet_text(sheet, member_text(result, "measure"));
    sheet_number(sheet, member_number(result, "mean"), 0);
    sheet_number(sheet, member_number(result, "ci95"), 2);
}

static const char HEADINGS[] = "at class measure mean ci95";

static bool save_results(struct bench *bench, const struct experiment *experiment, bool *any)
{
    struct sheet all = experiment_sheet(bench, experiment, HEADINGS);
    for (size_t point = 0; point < experiment->point_count; point++)
        for (size_t i = 0; i < json_array_size(results_at(experiment, point)); i++)
            add_row(&all, experiment, point, json_array_get(results_at(experiment, point), i));
    *any = all.count > 0;
    return sheet_save(&all, bench_format(bench, "%s-results.csv", experiment->name));
}

/* Returns the number of results that --show admits, and lists their measures. */
static size_t print_results(struct bench *bench, const struct experiment *experiment,
                            struct words *measures)
{
    struct sheet sheet = experiment_sheet(bench, experiment, HEADINGS);
    sheet.title = "Results";
    size_t rows = 0;
    for (size_t turn = 0; turn < RANKS * experiment->point_count; turn++) {
        const size_t point = turn % experiment->point_count;
        const json_t *const results = results_at(experiment, point);
        for (size_t i = 0; i < json_array_size(results); i++) {
            const json_t *const result = json_array_get(results, i);
            if (rank_of(result) != turn / experiment->point_count || !is_shown(experiment, result))
                continue;
            if (++rows <= MOST_PRINTED_ROWS) {
                add_row(&sheet, experiment, point, result);
                sheet_aside(&sheet, is_unstable(experiment, point) ? "unstable" : NULL);
            }
            if (!words_contain(measures, member_text(result, "measure")))
                words_add(bench, measures, member_text(result, "measure"));
        }
    }
    if (rows > 0) {
        putchar('\n');
        sheet_print(&sheet);
    }
    return rows;
}

bool experiment_report_results(struct bench *bench, const struct experiment *experiment)
{
    struct words measures = {0}, files = {0};
    bool any = false, thinned = false;
    if (!save_results(bench, experiment, &any))
        return false;
    const size_t rows = print_results(bench, experiment, &measures);
    if (rows == 0 && any) {
        putchar('\n');
        page_remark(bench, "No result matches --show; the CSV has them all.");
    }
    if (rows > MOST_PRINTED_ROWS)
        page_remark(bench,
                    bench_format(bench, "The CSV has %zu more rows; --show chooses among them.",
                                 rows - MOST_PRINTED_ROWS));
    if (measures.count > MOST_PLOTS)
        page_remark(bench, bench_format(bench, "%d of %zu measures are plotted; --show chooses.",
                                        MOST_PLOTS, measures.count));
    for (size_t i = 0; i < measures.count && i < MOST_PLOTS && bench_ok(bench); i++)
        thinned |= draw_measure(bench, experiment, measures.items[i],
                                plot_file_name(bench, &files, measures.items[i]));
    if (thinned)
        page_remark(bench, "Some plots leave out the classes at each place; --show MEASURE@PLACE "
                           "has room for them.");
    return bench_ok(bench);
}
