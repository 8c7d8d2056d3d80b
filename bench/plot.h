/* Plots: a gnuplot script that holds its data, and the SVG picture that gnuplot draws from it. */
#ifndef BENCH_PLOT_H
#define BENCH_PLOT_H

#include "spread.h"
#include "words.h"

enum { PLOT_MAX_CURVES = 12, PLOT_MAX_PANELS = 12 };

/* What the y axis shows. Values that span enough make it logarithmic, unless they are shares. */
enum plot_axis {
    PLOT_LEVEL,  /* anything */
    PLOT_AMOUNT, /* from 0 up */
    PLOT_RATIO,  /* an amount, with a dashed line at 1 */
    PLOT_SHARE   /* from 0 to 1 */
};

struct mark {
    struct spread y; /* NaN where there is nothing to draw */
    bool cut_off;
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
};

/* Shows the first PLOT_MAX_CURVES and PLOT_MAX_PANELS, and says so if there are more. */
bool plot_draw(struct bench *bench, const struct plot *plot);

/* `text` as part of a file's name, unlike those in `taken`, to which it is added. */
const char *plot_file_name(struct bench *bench, struct words *taken, const char *text);

/* Prints where the files are, and how to draw the plots if gnuplot is missing. */
void plot_tell_folder(const struct bench *bench);

/* The script alone. */
void plot_write_script(FILE *stream, const struct plot *plot);

#endif
