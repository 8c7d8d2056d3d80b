/* The plots of an experiment's times and counts. If its first axis is not the x axis, as the models
 * of `policies` are not, each of its values gets a panel. */
#include <math.h>
#include <string.h>

#include "experiment.h"

struct view {
    const struct experiment *experiment;
    struct lines lines;
    size_t panel_stride;
    struct spread (*figure)(const struct point *point);
    size_t group; /* the panel whose ranks are plotted */
};

struct lines experiment_lines(struct bench *bench, const struct experiment *experiment,
                              size_t skipped)
{
    const size_t points =
        skipped ? experiment_stride(experiment, skipped - 1) : experiment->point_count;
    const size_t stride = experiment_stride(experiment, experiment->x_axis);
    struct lines lines = {.starts = bench_allocate(bench, points, sizeof(size_t))};
    for (size_t point = 0; point < points && bench_ok(bench); point++) {
        if (point / stride % experiment->axes[experiment->x_axis].values.count != 0)
            continue;
        const char *name = "";
        for (size_t axis = skipped; axis < experiment->axis_count; axis++) {
            const char *const value = experiment_value(experiment, point, axis);
            const bool speaks = isnan(word_number(value));
            if (axis != experiment->x_axis)
                name = bench_format(bench, "%s%s%s%s%s", name, *name ? ", " : "",
                                    speaks ? "" : experiment->axes[axis].name, speaks ? "" : " ",
                                    value);
        }
        lines.starts[lines.names.count] = point;
        words_add(bench, &lines.names, name);
    }
    return lines;
}

struct plot experiment_plot(struct bench *bench, const struct experiment *experiment,
                            const char *name, const char *y_label)
{
    const struct axis *const x = &experiment->axes[experiment->x_axis];
    return (struct plot){.name = bench_format(bench, "%s-%s", experiment->name, name),
                         .x_label = strcmp(x->name, "virtual") == 0 ? "virtual ranks" : x->name,
                         .y_label = y_label,
                         .x = x->values};
}

static struct spread exactly(double value)
{
    return (struct spread){value, value, value};
}

static struct spread time_of(const struct point *point)
{
    return point->series->time;
}

static struct spread nulls_of(const struct point *point)
{
    return exactly(point_nulls_per_event(point));
}

static struct spread rescues_of(const struct point *point)
{
    return exactly(launch_figure(series_typical(point->series), "rescues"));
}

static struct spread efficiency_of(const struct point *point)
{
    return exactly(point_efficiency(point));
}

static const struct point *point_at(const struct view *view, size_t group, size_t line, size_t x)
{
    const struct experiment *const experiment = view->experiment;
    return &experiment->points[group * view->panel_stride + view->lines.starts[line] +
                               x * experiment_stride(experiment, experiment->x_axis)];
}

static struct mark figure_mark(const void *context, size_t panel, size_t curve, size_t x)
{
    const struct view *const view = context;
    const struct point *const point = point_at(view, panel, curve, x);
    return (struct mark){view->figure(point),
                         point->series->outcome == LAUNCH_CUT_OFF ? CHART_CUT_OFF : CHART_SOUND};
}

static struct mark rank_mark(const void *context, size_t panel, size_t curve, size_t x)
{
    const struct view *const view = context;
    const struct series *const series = point_at(view, view->group, panel, x)->series;
    const json_t *const rank = json_array_get(launch_ranks(series_typical(series)), curve);
    const bool works = member_number(rank, "lps") > 0;
    return (struct mark){exactly(works ? member_number(rank, "efficiency") : NAN),
                         curve == 0 && series->outcome == LAUNCH_CUT_OFF ? CHART_CUT_OFF
                                                                         : CHART_SOUND};
}

/* A panel for each line, and a curve for each rank; nothing if there are too many ranks to see. */
static void draw_ranks(struct bench *bench, const struct view *view, const char *name)
{
    struct plot plot = experiment_plot(bench, view->experiment, name, "efficiency");
    size_t ranks = 0;
    for (size_t i = 0; i < view->lines.names.count * plot.x.count; i++) {
        const struct point *const point =
            point_at(view, view->group, i / plot.x.count, i % plot.x.count);
        const json_t *const list = launch_ranks(series_typical(point->series));
        for (size_t rank = ranks; rank < json_array_size(list); rank++)
            if (member_number(json_array_get(list, rank), "lps") > 0)
                ranks = rank + 1;
    }
    if (ranks < 2 || ranks > CHART_MAX_CURVES)
        return;
    for (size_t rank = 0; rank < ranks; rank++)
        words_add(bench, &plot.curves, bench_format(bench, "rank %zu", rank));
    plot.panels = view->lines.names;
    plot.mark = rank_mark;
    plot.context = view;
    plot.axis = PLOT_SHARE;
    plot.off_page = true;
    plot_draw(bench, &plot);
}

bool experiment_draw_plots(struct bench *bench, const struct experiment *experiment)
{
    const struct {
        const char *name, *label;
        struct spread (*figure)(const struct point *point);
        enum plot_axis axis;
    } figures[] = {
        {"time", experiment->series[0].is_virtual ? "time on the virtual machine" : "seconds",
         time_of, PLOT_AMOUNT},
        {"speedup", "speed-up over one processor", point_speedup, PLOT_RATIO},
        {"nulls", "nulls per event", nulls_of, PLOT_AMOUNT},
        {"rescues", "rescues", rescues_of, PLOT_AMOUNT},
        {"efficiency", "mean efficiency", efficiency_of, PLOT_SHARE},
    };
    const bool grouped = experiment->x_axis > 0;
    struct view view = {experiment, experiment_lines(bench, experiment, grouped),
                        experiment_stride(experiment, 0), NULL, 0};
    struct words panels = grouped ? experiment->axes[0].values : (struct words){0};
    if (!grouped)
        words_add(bench, &panels, experiment->model);

    for (size_t i = 0; i < sizeof figures / sizeof *figures && bench_ok(bench); i++) {
        struct plot plot = experiment_plot(bench, experiment, figures[i].name, figures[i].label);
        view.figure = figures[i].figure;
        plot.axis = figures[i].axis;
        plot.panels = panels;
        plot.curves = view.lines.names;
        plot.mark = figure_mark;
        plot.context = &view;
        plot_draw(bench, &plot);
    }
    struct words names = {0};
    for (; view.group < panels.count && bench_ok(bench); view.group++) {
        const char *const model = plot_file_name(bench, &names, panels.items[view.group]);
        draw_ranks(bench, &view, grouped ? bench_format(bench, "ranks-%s", model) : "ranks");
    }
    return bench_ok(bench);
}
