/* An experiment runs the program at every point of a grid, and once more on one processor to
 * compare. `policies` and `sweep` differ only in how they lay the grid out. */
#ifndef BENCH_EXPERIMENT_H
#define BENCH_EXPERIMENT_H

#include "launch.h"
#include "plot.h"
#include "sheet.h"

enum { EXPERIMENT_MAX_AXES = 4, EXPERIMENT_MAX_POINTS = 10000, EXPERIMENT_MAX_RANKS = 65536 };

/* `name` is model, ranks, an option of pdes or of the model, or a parameter of a network file. */
struct axis {
    const char *name;
    struct words values;
};

/* Where the points run, unless an axis says otherwise. */
struct experiment_settings {
    uint64_t ranks;
    const char *virtual_ranks;
    const char *machine;
    uint64_t repeats;
    double time_limit;
};

/* One command line, and its runs. Points with the same command share a series. */
struct series {
    struct words command;
    const char *label;
    bool is_virtual;
    enum launch_outcome outcome;
    struct launch *launches; /* those that were done, the fastest first */
    size_t count;
    struct spread time;
    double wall_seconds; /* of its latest launch */
};

struct point {
    const char *label;
    struct series *series;
    struct series *baseline; /* the same on one processor */
};

struct experiment {
    const char *name;          /* with which the names of its files begin */
    const char *model;         /* unless it is an axis */
    bool lone_model;           /* the program has only one, and takes no word for it */
    bool holds_lps;            /* where they were put */
    struct words tmin_options; /* tmin is the first of these that a model has */
    struct experiment_settings settings;
    const pdes_app_texts *passed;
    struct axis axes[EXPERIMENT_MAX_AXES]; /* the last changes fastest */
    size_t axis_count;
    const char *warning; /* to give before the first run; may be NULL */
    size_t x_axis;       /* of the plots */
    bool with_results;   /* report what the model measures too */
    struct words shown;  /* MEASURE or MEASURE@PLACE; all results if empty */

    struct point *points;
    size_t point_count;
    struct series *series;
    size_t series_count;
};

/* Rows for the options that fill the `settings` of a struct of this type. */
#define EXPERIMENT_FIELD(parameters, field) .offset = offsetof(parameters, settings.field)
// clang-format off
#define EXPERIMENT_OPTIONS(parameters, default_time_limit)                                         \
    {"ranks", "N", "run on this many real ranks", .type = PDES_APP_COUNT, .low = 1,                \
     .high = EXPERIMENT_MAX_RANKS, EXPERIMENT_FIELD(parameters, ranks)},                           \
    {"virtual", "N", "run on this many virtual ranks", .type = PDES_APP_TEXT,                      \
     EXPERIMENT_FIELD(parameters, virtual_ranks)},                                                 \
    {"machine", "MACHINE", "run on this virtual machine, as pdes does", .type = PDES_APP_TEXT,     \
     EXPERIMENT_FIELD(parameters, machine)},                                                       \
    {"repeats", "N", "runs of each point on real ranks", "3", .type = PDES_APP_COUNT, .low = 1,    \
     .high = SPREAD_MAX_REPEATS, EXPERIMENT_FIELD(parameters, repeats)},                           \
    {"time-limit", "SECONDS", "cut a run off after this long", default_time_limit,                 \
     .type = PDES_APP_REAL, .above_low = true, .high = 1e9,                                        \
     EXPERIMENT_FIELD(parameters, time_limit)}
// clang-format on

/* Adds an axis with the values of `list`, which the user gave to `option`. */
bool experiment_add_axis(struct bench *bench, struct experiment *experiment, const char *name,
                         const char *option, const char *list);
/* Plans, runs, and reports what could be measured. */
bool experiment_conduct(struct bench *bench, struct experiment *experiment);

/* ---- For its parts ---- */

bool experiment_plan(struct bench *bench, struct experiment *experiment);
bool experiment_write_tables(struct bench *bench, const struct experiment *experiment);
bool experiment_draw_plots(struct bench *bench, const struct experiment *experiment);
bool experiment_report_results(struct bench *bench, const struct experiment *experiment);
void experiment_tell_notes(struct bench *bench, const struct experiment *experiment);
/* On the page, if policies are compared. */
void experiment_name_winners(struct bench *bench, const struct experiment *experiment);

/* A sheet whose first columns are the axes, and those cells for a point. */
struct sheet experiment_sheet(struct bench *bench, const struct experiment *experiment,
                              const char *headings);
void experiment_begin_row(struct sheet *sheet, const struct experiment *experiment, size_t point);

/* Lines through the grid along the x axis: each one's first point, and a name made of the values
 * of the other axes but the first `skipped`. */
struct lines {
    size_t *starts;
    struct words names;
};

struct lines experiment_lines(struct bench *bench, const struct experiment *experiment,
                              size_t skipped);
/* A plot along the x axis, as yet without panels and curves. */
struct plot experiment_plot(struct bench *bench, const struct experiment *experiment,
                            const char *name, const char *y_label);

/* How far apart the points lie that differ by one step along `axis`. */
size_t experiment_stride(const struct experiment *experiment, size_t axis);
const char *experiment_value(const struct experiment *experiment, size_t point, size_t axis);
/* The run with the median time, whose counts stand for the point. Empty unless it was done. */
const struct launch *series_typical(const struct series *series);
struct spread point_speedup(const struct point *point);
double point_nulls_per_event(const struct point *point);
/* The mean over the ranks that have LPs. */
double point_efficiency(const struct point *point);

#endif
