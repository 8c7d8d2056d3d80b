/* A plot or a diagram as it is filled, and then as a figure of a page. Its memory is bounded: what
 * does not fit is left out, and the caption says so. */
#ifndef APP_PICTURE_H
#define APP_PICTURE_H

#include "memory/arena.h"
#include "picture/chart.h"
#include "picture/curve.h"
#include "picture/easel.h"

enum { PLOT_MAX_SPANS = 8, DIAGRAM_MAX_NODES = 100, DIAGRAM_MAX_ARROWS = 300 };

struct pdes_app_picture {
    const char *title;
    char caption[PDES_MESSAGE_SIZE];
    struct arena texts;
    bool is_diagram;
    bool overfull, out_of_memory;

    const char *x_label, *y_label;
    unsigned flags;
    struct curve curves[CHART_MAX_CURVES];
    struct chart_span spans[PLOT_MAX_SPANS];
    size_t curve_count, span_count;

    struct list nodes, arrows;
};

/* Both take a zeroed picture. */
void plot_open(pdes_app_picture *plot, const char *title, const char *x_label, const char *y_label,
               unsigned flags);
void diagram_open(pdes_app_picture *diagram, const char *title);
/* Leaves it zeroed. */
void picture_free(pdes_app_picture *picture);

void plot_add_span(pdes_app_picture *plot, const char *label, double from, double to);

/* Nothing for an empty picture. */
void picture_write(const pdes_app_picture *picture, struct easel *easel, FILE *page);

/* ---- For its two kinds ---- */

/* A copy that lasts as long as the picture; "" for NULL, or if memory is short. */
const char *picture_keep(pdes_app_picture *picture, const char *text);
/* Both are a script_writer, whose subject is a picture. */
void plot_write_script(FILE *stream, const void *subject);
void diagram_write_script(FILE *stream, const void *subject);

#endif
