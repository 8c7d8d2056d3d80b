/* A picture of curves. */
#include <math.h>
#include <string.h>

#include "picture/picture.h"

enum { PILED = PDES_APP_PLOT_STACKED | PDES_APP_PLOT_BARS, MOST_NAMED_BARS = 9 };

void plot_open(pdes_app_picture *plot, const char *title, const char *x_label, const char *y_label,
               unsigned flags)
{
    plot->title = picture_keep(plot, title);
    plot->x_label = picture_keep(plot, x_label);
    plot->y_label = picture_keep(plot, y_label);
    /* The peaks of different curves lie at different x, and do not add up. */
    plot->flags = flags & PILED ? flags & ~(unsigned)PDES_APP_PLOT_PEAKS : flags;
}

static struct curve *curve_named(pdes_app_picture *plot, const char *name)
{
    for (size_t i = 0; i < plot->curve_count; i++)
        if (strcmp(plot->curves[i].name, name) == 0)
            return &plot->curves[i];
    if (plot->curve_count == CHART_MAX_CURVES) {
        plot->overfull = true;
        return NULL;
    }
    struct curve *const curve = &plot->curves[plot->curve_count++];
    *curve = (struct curve){picture_keep(plot, name), .peaks = plot->flags & PDES_APP_PLOT_PEAKS};
    return curve;
}

void pdes_app_plot_point(pdes_app_picture *plot, const char *name, double x, double y)
{
    if (!plot || plot->is_diagram || !isfinite(x) || !(isfinite(y) || plot->flags & PILED))
        return;
    struct curve *const curve = curve_named(plot, name ? name : "");
    if (curve && !curve_add(curve, (struct xy){x, isfinite(y) ? y : 0}))
        plot->out_of_memory = true;
}

void plot_add_span(pdes_app_picture *plot, const char *label, double from, double to)
{
    if (plot->span_count == PLOT_MAX_SPANS)
        plot->overfull = true;
    else
        plot->spans[plot->span_count++] = (struct chart_span){picture_keep(plot, label), from, to};
}

void pdes_app_plot_mark(pdes_app_picture *plot, const char *label, double x)
{
    if (plot && !plot->is_diagram && isfinite(x))
        plot_add_span(plot, label, x, x);
}

static size_t count_points(const void *context, size_t curve)
{
    return ((const pdes_app_picture *)context)->curves[curve].points.count;
}

/* The height of a curve at x, on the straight line between its points; 0 where it has none. */
static double height_at(const struct curve *curve, double x)
{
    for (size_t i = 0; i < curve->points.count; i++) {
        const struct xy a = curve_at(curve, i > 0 ? i - 1 : 0), b = curve_at(curve, i);
        if (b.x == x)
            return b.y;
        if (a.x < x && x < b.x)
            return a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x);
    }
    return 0;
}

static struct chart_point point_at(const void *context, size_t panel, size_t curve, size_t index)
{
    (void)panel;
    const pdes_app_picture *const plot = context;
    const struct xy own = curve_at(&plot->curves[curve], index);
    if (!(plot->flags & PILED))
        return (struct chart_point){own.x, own.y, NAN, NAN, CHART_SOUND};
    double base = 0;
    for (size_t below = 0; below < curve; below++)
        base += height_at(&plot->curves[below], own.x);
    return (struct chart_point){own.x, base + own.y, base, NAN, CHART_SOUND};
}

/* A lone point makes no line and no area. */
static enum chart_style style_of(const pdes_app_picture *plot)
{
    bool lone = false;
    for (size_t i = 0; i < plot->curve_count; i++)
        lone |= plot->curves[i].points.count == 1;
    if (plot->flags & PILED)
        return lone || plot->flags & PDES_APP_PLOT_BARS ? CHART_BARS : CHART_AREAS;
    return lone ? CHART_POINTS : CHART_LINES;
}

void plot_write_script(FILE *stream, const void *subject)
{
    const pdes_app_picture *const plot = subject;
    const char *names[CHART_MAX_CURVES];
    for (size_t i = 0; i < plot->curve_count; i++)
        names[i] = plot->curves[i].name;
    struct chart chart = {.x_label = plot->x_label,
                          .y_label = plot->y_label,
                          .panels = {(const char *[]){""}, 1},
                          .curves = {names, plot->curve_count},
                          .count = count_points,
                          .point = point_at,
                          .context = plot,
                          .spans = plot->spans,
                          .span_count = plot->span_count,
                          .axis = CHART_AMOUNT,
                          .style = style_of(plot),
                          .may_log_x = plot->flags & PDES_APP_PLOT_LOG_X,
                          .may_log_y = plot->flags & PDES_APP_PLOT_LOG_Y,
                          .for_page = true};
    chart.may_log_x &= chart.style != CHART_BARS;

    /* A few bars are labelled one by one. */
    char texts[MOST_NAMED_BARS][16];
    const char *tics[MOST_NAMED_BARS];
    if (chart.style == CHART_BARS && count_points(plot, 0) <= MOST_NAMED_BARS)
        chart.tics = (pdes_app_texts){tics, count_points(plot, 0)};
    for (size_t i = 0; i < chart.tics.count; i++) {
        snprintf(texts[i], sizeof texts[i], "%g", curve_at(plot->curves, i).x);
        tics[i] = texts[i];
    }
    chart_write_script(stream, &chart);
}
