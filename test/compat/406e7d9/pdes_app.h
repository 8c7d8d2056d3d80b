/* pdes-app: makes a model a command.
 *
 * Describe the model in a pdes_app_command: its options, a function that builds it and one that
 * measures it. pdes_app_main() is the rest of the program. It reads the command line, runs as many
 * simulations as the warm-up, precision and replications need, and writes the report.
 *
 * The conventions of pdes.h hold, but this library owns the process: it prints, and catches
 * signals. Call its functions only from those of the command, except where a handler is named.
 * None of them is collective. The first failure is kept, and ends the command on all ranks once the
 * function in hand returns; until then, further calls are harmless. No C++ exception or longjmp()
 * may leave a function of the command, or a handler.
 *
 * SPDX-License-Identifier: MIT */
#ifndef PDES_APP_H
#define PDES_APP_H

#include <pdes.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The running command. */
typedef struct pdes_app pdes_app;

/* ---- Options -------------------------------------------------------------------------------- */

/* The type of an option's field in the model's struct of parameters. */
typedef enum pdes_app_type {
    PDES_APP_REAL,   /* double, finite */
    PDES_APP_COUNT,  /* uint64_t */
    PDES_APP_FLAG,   /* bool; takes no value */
    PDES_APP_CHOICE, /* unsigned: an index into `choices` */
    PDES_APP_TEXT,   /* const char * */
    PDES_APP_TEXTS   /* pdes_app_texts; the option may be repeated */
} pdes_app_type;

typedef struct pdes_app_texts {
    const char **items;
    size_t count;
} pdes_app_texts;

#define PDES_APP_MAX_OPTIONS 512

/* A row of a table, which gives the parsing, the checks, --help and the report's `parameters`. A
 * row without a name ends the table. An option hides a shared one of the same name, so that those
 * of later versions cannot clash with it. */
typedef struct pdes_app_option {
    const char *name;       /* without the dashes */
    const char *value_name; /* for --help, such as "T"; may be NULL */
    const char *help;
    const char *fallback; /* the default, as a user would type it; NULL leaves the field zero */
    size_t offset;        /* of the field, which no other option shares */
    double low, high;     /* the limits of a number; a `high` of 0 is none, unless low < 0 */
    pdes_app_type type;
    bool above_low;             /* `low` itself is refused */
    bool bytes;                 /* a count that may end in K, M or G, for 2^10, 2^20 or 2^30 */
    bool input;                 /* text that names files to read: see pdes_app_input() */
    bool output;                /* a text that names a file to write: see pdes_app_output() */
    const char *const *choices; /* ends with NULL */
} pdes_app_option;

/* Whether the command line has this option, the model's or a shared one. */
PDES_API bool pdes_app_given(const pdes_app *app, const char *name);

/* Reads `text` into `field` as the value of `option`, which need not be in the table and is no
 * PDES_APP_TEXTS: for the parts of a compound value. A bad one fails the command. */
PDES_API bool pdes_app_read(pdes_app *app, const pdes_app_option *option, const char *text,
                            void *field);

/* ---- The command ---------------------------------------------------------------------------- */

/* One simulation. It outlives its LPs, so it can be their context. */
typedef struct pdes_app_run {
    const void *parameters; /* as the options have filled them */
    const char *file;       /* of a model with `suffixes` */
    uint64_t seed;
    double warmup; /* restart tallies and averages at this time */
    bool pilot;    /* it only looks for the end of the warm-up: see PDES_APP_SERIES */

    /* `prepare` may set these three. */
    void *context;
    double until; /* no run goes further: --until, else the model's, else INFINITY */
    /* A short time, such as the least mean of the model. If it is above 0, `measure` is also called
     * as the events mount up, and can fail a run that has gone wrong, or cut it short. */
    double time_scale;

    /* For `measure`, `review` and `conclude`; not for handlers. */
    double time;                 /* that it has reached; with replications, the least */
    bool ended;                  /* by pdes_end(); with replications, any of them */
    bool cut_short;              /* by pdes_app_cut_short() */
    const pdes_summary *summary; /* in `measure` alone */
    /* A signal or --time-limit has paused it for good, and this is for a partial report. */
    bool incomplete;
} pdes_app_run;

/* Without these, a model runs to --until, or until no event is left. It takes --replications, and
 * --precision adds replications until the intervals are tight. */
enum {
    /* Its LPs honour pdes_app_run.warmup, so it takes --warmup T. */
    PDES_APP_WARMUP = 1,
    /* The same, and it has a steady state: it also takes --warmup auto, and --precision lengthens
     * the run. With no time to run to, it does both unasked. */
    PDES_APP_STEADY = 2,
    /* The automatic warm-up rests on the LPs' pdes_app_series, not on the results. */
    PDES_APP_SERIES = 4,
    /* Without a steady state: it refuses --replications and --precision. */
    PDES_APP_SINGLE = 8,
    /* Its `conclude` is also called for a partial report: see pdes_app_run.incomplete. */
    PDES_APP_CONCLUDES_EARLY = 16
};

/* Zero is the default of every field. A model needs `build` and `measure`. */
typedef struct pdes_app_command {
    size_t size;
    const char *name;    /* default, for the program itself: the name that it was started by */
    const char *summary; /* one line, for --help */

    const pdes_app_option *options;
    size_t option_size;     /* sizeof(pdes_app_option), so that rows too can grow */
    size_t parameters_size; /* of the struct that the options fill */
    double until;           /* the default of --until; 0 for none */
    unsigned flags;         /* a sum of those above */

    /* On each rank that takes part, for each simulation: fills the empty `model`. It starts afresh
     * each time, and builds the same on all ranks. */
    void (*build)(pdes_app *app, pdes_model *model);
    /* On one rank, at a pause or at the end: gives the results so far, in place of any earlier
     * ones, and changes nothing that the run depends on. */
    void (*measure)(pdes_app *app);
    /* For pdes_app_reduce(), on any rank: as in pdes_sim_reduce(). `run` is that of `measure`. */
    void (*add)(void *total, const pdes_record *record, const pdes_app_run *run);
    void (*merge)(void *total, const void *later, const pdes_app_run *run);

    /* Once on each rank, before any simulation: checks the options against each other, reads the
     * inputs, and keeps what `build` needs in `run->context`. */
    void (*prepare)(pdes_app *app, pdes_app_run *run);
    /* On each rank, after the last simulation or a failure, unless the context is NULL. */
    void (*release)(void *context);
    /* On rank 0, with results of a steady state in hand, pooled if there are replications: returns
     * how many times as long the run must measure, however tight its intervals are. If that is
     * above 1, `why` is a sentence for the user in case the run ends here. */
    double (*review)(pdes_app *app, char why[PDES_MESSAGE_SIZE]);
    /* Once on rank 0, with the final results in hand: may add to them, and to the notes. */
    void (*conclude)(pdes_app *app);
    /* On each rank, for `PROGRAM solve`, in place of all the above: gives the analytic results. */
    void (*solve)(pdes_app *app);

    /* For a model that is read from a file: the endings that select it, such as ".yaml", then NULL.
     * The file takes the place of the model's name on the command line, and is an input. */
    const char *const *suffixes;
    /* For a program of several models: they, each with a name, then NULL. The first argument
     * chooses one. Of the program's own fields, only `name`, `summary` and `version` then count. */
    const struct pdes_app_command *const *models;
    const char *version; /* for --version */
} pdes_app_command;

/* Carries out the command line, and returns the exit status: 0, 1 if the run failed, or 2 for bad
 * usage or input. Call it once, on every rank. */
PDES_API int pdes_app_main(const pdes_app_command *command, int argc, char **argv);

/* The simulation being built or measured; in the command's other functions, the run as a whole. */
PDES_API const pdes_app_run *pdes_app_current(const pdes_app *app);

/* Fails the command with one line, and returns false. PDES_INVALID gives the exit status 2. */
PDES_API bool pdes_app_fail(pdes_app *app, pdes_status status, const char *format, ...)
    PDES_PRINTF(3, 4);

/* Whether a signal or --time-limit can wait no longer for the work in hand. Poll it in a long loop,
 * and return; that work is then thrown away. */
PDES_API bool pdes_app_interrupted(const pdes_app *app);

/* Zeroed memory that the library frees: that of `build` after the simulation, that of `measure` and
 * `review` after they return, and the rest after `release`. NULL, and a failure, if it is short. */
PDES_API void *pdes_app_allocate(pdes_app *app, size_t count, size_t size);

/* ---- Results; all text is copied ------------------------------------------------------------ */

/* In `measure`: as pdes_sim_collect(), but the records stream to this rank alone. */
PDES_API bool pdes_app_collect(pdes_app *app,
                               void (*visit)(const pdes_record *record, void *context),
                               void *context);
/* In `measure`: as pdes_sim_reduce(), with the command's `add` and `merge`. Quicker for many LPs,
 * since each rank adds up its own. */
PDES_API bool pdes_app_reduce(pdes_app *app, void *total, size_t size);

/* A row of the report's `results`. Replications are pooled by its three names. */
typedef struct pdes_app_row {
    const char *at;         /* a place, or "system" */
    const char *class_name; /* NULL for all classes together */
    const char *measure;
    pdes_estimate estimate;

    /* The model may set these, until it next adds a row or returns. */
    double analytic; /* shown beside the mean, with its error; NaN for none */
    bool exact;      /* one run gives it no interval: it bears on neither warm-up nor run length */
    bool unstable;   /* it has no steady state: the same, and any interval is withheld */
    bool part;  /* of the row before, as a wait is of a response: if tiny, it may be less precise */
    bool minor; /* it cannot happen, or adds little: the table leaves it out unless asked */
    bool load;  /* a utilization, from 0 to 1, of which the highest is named as the bottleneck */
} pdes_app_row;

/* Both add a row and return it, never NULL: a mean over the time since the warm-up, such as that of
 * a tally; or an `exact` value, such as a count or a percentile. NaN means that nothing was
 * observed. Not for `build`. */
PDES_API pdes_app_row *pdes_app_result(pdes_app *app, const char *at, const char *class_name,
                                       const char *measure, pdes_estimate estimate);
PDES_API pdes_app_row *pdes_app_value(pdes_app *app, const char *at, const char *class_name,
                                      const char *measure, double value);
/* The row in hand with these names, or NULL. Quick if rows are sought in their order. The pointer
 * lasts until the model adds a row or returns, or has found PDES_APP_MAX_FOUND more. */
#define PDES_APP_MAX_FOUND 1024
PDES_API pdes_app_row *pdes_app_find(pdes_app *app, const char *at, const char *class_name,
                                     const char *measure);

/* A sentence that qualifies the results. Of replications, the first that has notes is quoted. */
PDES_API void pdes_app_note(pdes_app *app, const char *format, ...) PDES_PRINTF(2, 3);

/* A value under the report's `parameters`, such as one that was read or chosen; and one under
 * `run`, for what may depend on the ranks or the clock. Each replaces any of the same name. In a
 * replication they do nothing. */
PDES_API void pdes_app_parameter(pdes_app *app, const char *name, double value);
PDES_API void pdes_app_figure(pdes_app *app, const char *name, double value);

/* In `measure`, at a pause: the run has gone wrong and goes no further, and these are its results.
 * A model that knows when it is done calls pdes_end() in a handler instead. */
PDES_API void pdes_app_cut_short(pdes_app *app);

/* ---- Pictures, for --format html; all text is copied, and stays text ------------------------ */

/* Whether the report is a page. The same on all ranks, so a model can ask it in `prepare`, and
 * gather what only its pictures need. That must not change its events or results. */
PDES_API bool pdes_app_draws(const pdes_app *app);

/* A plot or a diagram. It may be filled until the function that began it returns. The functions
 * that fill one ignore NULL, and a lack of memory in them fails the command later. */
typedef struct pdes_app_picture pdes_app_picture;

#define PDES_APP_MAX_PICTURES 32

/* Without these, each curve is a line. */
enum {
    PDES_APP_PLOT_STACKED = 1, /* areas, each on top of those before; give them the same x */
    PDES_APP_PLOT_BARS = 2,    /* the same as bars, for evenly spaced x */
    PDES_APP_PLOT_PEAKS = 4,   /* for lines: of merged points the highest is kept, not the mean */
    PDES_APP_PLOT_LOG_X = 8,   /* a logarithmic axis, if the values span a factor of 20 */
    PDES_APP_PLOT_LOG_Y = 16
};

/* Both begin a picture, in place of any of the same title. Call them in `measure`, `conclude`,
 * `solve` or `prepare`. They return NULL where no picture is wanted: in other formats, on ranks
 * other than 0, in pilots and checks, and in replications after the first. */
PDES_API pdes_app_picture *pdes_app_plot(pdes_app *app, const char *title, const char *x_label,
                                         const char *y_label, unsigned flags);
PDES_API pdes_app_picture *pdes_app_diagram(pdes_app *app, const char *title);

/* Adds to the curve of this name, which may be NULL; a plot has up to 12. Give its points by rising
 * x, and as many as you like: beyond 400, neighbours are merged. */
PDES_API void pdes_app_plot_point(pdes_app_picture *plot, const char *curve, double x, double y);
/* Rules a line at x; a plot has up to 8. */
PDES_API void pdes_app_plot_mark(pdes_app_picture *plot, const char *label, double x);

/* A diagram has up to 100 nodes and 300 arrows. `details` are lines below the name. `shape` is one
 * of Graphviz's, by default a box. `shade` goes from 0, pale, to 1, red; NaN is none. An arrow adds
 * the nodes that are new. `details`, `shape` and `label` may be NULL. */
PDES_API void pdes_app_diagram_node(pdes_app_picture *diagram, const char *name,
                                    const char *details, const char *shape, double shade);
PDES_API void pdes_app_diagram_arrow(pdes_app_picture *diagram, const char *from, const char *to,
                                     const char *label);

/* Adds a sentence below the picture. */
PDES_API void pdes_app_caption(pdes_app_picture *picture, const char *format, ...)
    PDES_PRINTF(2, 3);

/* ---- Files ---------------------------------------------------------------------------------- */

/* In `prepare` or `solve`: names a file that the model reads, as an `input` option does. The
 * command fails if an output would replace it, or if the ranks' copies differ. Copies are compared
 * by `checksum`, of what the model has read; if that is 0, by their bytes, which leaves pipes out.
 */
PDES_API bool pdes_app_input(pdes_app *app, const char *path, uint64_t checksum);

/* The file of this `output` option. The library opens it before `prepare`, and puts it in place if
 * all goes well. NULL if the option has no value, on ranks other than 0, and where the call may be
 * repeated: in `build`, in `review`, and in a `measure` that is not known to be the only one.
 * With a NULL `name`, in `prepare` or `solve`: the model writes in place of the
 * report, and is not run. */
PDES_API FILE *pdes_app_output(pdes_app *app, const char *name);

/* ---- The warm-up, from inside the LPs ------------------------------------------------------- */

/* The automatic warm-up is found in the results, at pauses of a pilot run. With PDES_APP_SERIES it
 * is found in single observations, which is sharper and needs no pauses. In a pilot, an LP then
 * adds what it observes to a series in its state, and passes that on in its `report`, `carry` and
 * `destroy` handlers. NULL is an empty series. The record has the kind PDES_NONE, and is kept from
 * `visit` and `add`. */
typedef struct pdes_app_series pdes_app_series;

/* Fails the run if memory is short. */
PDES_API void pdes_app_series_add(pdes_lp *lp, pdes_app_series **series, double time, double value);
PDES_API void pdes_app_series_report(pdes_lp *lp, const pdes_app_series *series);
PDES_API void pdes_app_series_carry(pdes_lp *lp, pdes_app_series **series);
PDES_API void pdes_app_series_destroy(pdes_app_series *series);

#ifdef __cplusplus
}
#endif

#endif
