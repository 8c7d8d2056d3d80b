/* A study's plots. Each is an SVG file, a gnuplot script that draws it again, and a part of the
 * page.
 */
#ifndef BENCH_PLOT_H
#define BENCH_PLOT_H

#include "picture/chart.h"
#include "spread.h"
#include "words.h"

/* As in a chart. Values that span enough make the axis logarithmic, unless they are shares. */
enum plot_axis {
    PLOT_LEVEL = CHART_LEVEL,
    PLOT_AMOUNT = CHART_AMOUNT,
    PLOT_RATIO = CHART_RATIO,
    PLOT_SHARE = CHART_SHARE
};

struct mark {
    struct spread y; /* NaN where there is nothing to draw */
    enum chart_flaw flaw;
};

/* Panels side by side. All have the same axes, and a curve of each name. */
struct plot {
    const char *name; /* of its files, without the ending */
    const char *x_label, *y_label;
    struct words x; /* if all are numbers, lines join the marks */
    struct words panels, curves;
    struct mark (*mark)(const void *context, size_t panel, size_t curve, size_t x);
    const void *context;
    enum plot_axis axis;
    bool off_page; /* it is of too little interest */
};

/* Shows the first CHART_MAX_CURVES and CHART_MAX_PANELS, and says so if there are more. */
bool plot_draw(struct bench *bench, const struct plot *plot);

/* `text` as part of a file's name, unlike those in `taken`, to which it is added. */
const char *plot_file_name(struct bench *bench, struct words *taken, const char *text);

/* Saves the page. Prints where the files are, and how to draw the plots if gnuplot is missing. */
void plot_tell_folder(struct bench *bench);

#endif
