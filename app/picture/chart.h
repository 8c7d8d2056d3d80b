/* A plot, and its script for gnuplot. The caller keeps the data and hands out a point at a time. */
#ifndef APP_CHART_H
#define APP_CHART_H

#include "pdes_app.h"

enum { CHART_MAX_CURVES = 12, CHART_MAX_PANELS = 12 };

/* What the y axis shows. */
enum chart_axis {
    CHART_LEVEL,  /* anything */
    CHART_AMOUNT, /* from 0 up */
    CHART_RATIO,  /* an amount, with a dashed line at 1 */
    CHART_SHARE   /* from 0 to 1 */
};

enum chart_style {
    CHART_POINTS, /* with a bar from `low` to `high`; lines join them, unless x is `named` */
    CHART_LINES,
    CHART_AREAS, /* these two reach from `low` up to `y` */
    CHART_BARS
};

enum chart_flaw { CHART_SOUND, CHART_CUT_OFF, CHART_UNSTABLE, CHART_FLAWS };

struct chart_point {
    double x, y, low, high; /* all but x may be NaN */
    enum chart_flaw flaw;
};

/* A stretch of the x axis that is shaded, or a place on it that is ruled. */
struct chart_span {
    const char *label;
    double from, to;
};

/* Panels with the same axes, and in each a curve of each name. */
struct chart {
    const char *x_label, *y_label;
    pdes_app_texts panels, curves;
    pdes_app_texts tics; /* if any: the x of each point of a curve, in words */
    bool named;          /* they are no numbers, so x only counts them */

    size_t (*count)(const void *context, size_t curve);
    struct chart_point (*point)(const void *context, size_t panel, size_t curve, size_t index);
    const void *context;
    const struct chart_span *spans;
    size_t span_count;

    enum chart_axis axis;
    enum chart_style style;
    bool may_log_x, may_log_y; /* if the values span a factor of 20 */

    /* A page takes one panel at a time, narrow enough for a phone; a file all, side by side. */
    bool for_page;
    size_t panel;
    const char *file; /* to which the script draws; NULL for standard output */
};

/* A script_writer, whose subject is a chart. */
void chart_write_script(FILE *stream, const void *subject);

#endif
