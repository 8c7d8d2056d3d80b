/* Small models with known answers, and with the mistakes that --verify is there to find. */
#include <math.h>
#include <pdes_app.h>
#include <stdlib.h>

enum mistake {
    NONE,
    LAZY_TABLE,   /* no mistake: a static table that is filled on first use */
    NEVER_RESET,  /* a static counter numbers the events */
    RESET,        /* the same, but `build` resets it */
    TOTAL,        /* it reaches the results only as a total */
    MAXIMUM,      /* a static maximum, which a second run does not raise */
    START,        /* it numbers the LPs as they start */
    LOCAL,        /* it is local to a function, and reaches no result */
    CONTEXT,      /* the total is in memory from pdes_app_allocate() */
    HEAP,         /* the numbering is in memory from malloc() */
    LATE_HEAP,    /* the same, in the second half of the run alone */
    MEASURE_KEEPS /* `measure` adds to a static sum */
};

static const char *const mistakes[] = {
    "none",  "lazy-table", "never-reset", "reset",     "total",         "maximum", "start",
    "local", "context",    "heap",        "late-heap", "measure-keeps", NULL};

/* Slips of a model that is being written, which the library points out. */
enum slip { NO_SLIP, NO_REPORT, NO_ROWS, ROW_IN_BUILD, NESTED };

static const char *const slips[] = {"none", "no-report", "no-rows", "row-in-build", "nested", NULL};

struct parameters {
    unsigned mistake, slip;
    double ticks, backlog, fail_above;
    const char *log, *data;
    uint64_t limit;
};

#define AT(field) .offset = offsetof(struct parameters, field)

static const pdes_app_option options[] = {
    {.name = "mistake", AT(mistake), .type = PDES_APP_CHOICE, .choices = mistakes},
    {.name = "slip", AT(slip), .type = PDES_APP_CHOICE, .choices = slips},
    {.name = "ticks", .fallback = "200", AT(ticks)},
    {.name = "backlog", AT(backlog)},
    {.name = "fail-above", .fallback = "1", AT(fail_above)},
    {.name = "log", AT(log), .type = PDES_APP_TEXT, .output = true},
    {.name = "data", AT(data), .type = PDES_APP_TEXT, .input = true},
    {.name = "trace-limit", AT(limit), .type = PDES_APP_COUNT}, /* hides the shared one */
    {0}};

static const struct parameters *parameters_of(const pdes_app_run *run)
{
    return run->parameters;
}

/* ---- clocks: each of 6 LPs ticks 200 times, at exponential intervals of mean 1, and ends ---- */

enum { CLOCKS = 6 };

static double counter, table[8];

struct shared {
    const pdes_app_run *run;
    double total;
    double *on_heap;
};

struct clock {
    double ticks, last, numbers;
};

static void start_clock(pdes_lp *lp, void *state)
{
    const struct shared *const shared = pdes_context(lp);
    if (parameters_of(shared->run)->mistake == START)
        ((struct clock *)state)->numbers = ++counter;
    pdes_schedule(lp, pdes_random_exponential(pdes_stream(lp), 1), 0, NULL, 0);
}

static void tick(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct shared *const shared = (struct shared *)pdes_context(lp);
    struct clock *const clock = state;
    const double ticks = parameters_of(shared->run)->ticks;
    const size_t slot = (size_t)(clock->ticks * 8 / ticks);
    switch (parameters_of(shared->run)->mistake) {
    case LAZY_TABLE:
        clock->numbers += table[slot] > 0 ? table[slot] : (table[slot] = exp((double)slot));
        break;
    case NEVER_RESET:
    case RESET:
        clock->numbers += ++counter;
        break;
    case TOTAL:
        counter++;
        break;
    case MAXIMUM:
        counter = fmax(counter, event->time);
        break;
    case LOCAL: {
        static volatile unsigned calls;
        calls = calls + 1;
        break;
    }
    case CONTEXT:
        shared->total++;
        break;
    case HEAP:
        clock->numbers += ++*shared->on_heap;
        break;
    case LATE_HEAP:
        clock->numbers += 2 * clock->ticks > ticks ? ++*shared->on_heap : 0;
        break;
    default:
        break;
    }
    clock->last = event->time;
    if (++clock->ticks < ticks)
        pdes_schedule(lp, pdes_random_exponential(pdes_stream(lp), 1), 0, NULL, 0);
}

static void report_clock(pdes_lp *lp, const void *state)
{
    if (pdes_self(lp) == 0)
        pdes_report(lp, 0, state, sizeof(struct clock));
}

static void prepare_clocks(pdes_app *app, pdes_app_run *run)
{
    if (!(run->context = malloc(sizeof(double))))
        pdes_app_fail(app, PDES_NO_MEMORY, "out of memory");
}

static void build_clocks(pdes_app *app, pdes_model *model)
{
    static const pdes_lp_type type = {sizeof type, sizeof(struct clock), start_clock, tick,
                                      .report = report_clock};
    const pdes_app_run *const run = pdes_app_current(app);
    const unsigned mistake = parameters_of(run)->mistake;
    struct shared *const shared = pdes_app_allocate(app, 1, sizeof *shared);
    if (!shared)
        return;
    *shared = (struct shared){run, 0, run->context};
    *shared->on_heap = 0;
    if (mistake == RESET || mistake == TOTAL || mistake == START)
        counter = 0;
    pdes_model_add_lps(model, &type, CLOCKS, "clock", shared);
}

static void keep_clock(const pdes_record *record, void *clock)
{
    *(struct clock *)clock = *(const struct clock *)record->data;
}

/* What the seed decides is uniform on [0, 1), and `rare` is reported only above a half. */
static void measure_clocks(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct parameters *const parameters = parameters_of(run);
    struct clock first = {0};
    pdes_app_collect(app, keep_clock, &first);
    pdes_random random = pdes_random_seed(run->seed, 0, 9);
    const double draw = pdes_random_unit(&random);
    if (draw > parameters->fail_above)
        pdes_app_fail(app, PDES_FAILED, "drew %g", draw);
    if (draw > 0.5) {
        pdes_app_value(app, "system", NULL, "rare", draw);
        pdes_app_note(app, "It drew %g.", draw);
    }
    counter += parameters->mistake == MEASURE_KEEPS;
    pdes_app_value(app, "clock", "0", "last", first.last)->analytic = parameters->ticks;
    pdes_app_value(app, "clock", "0", "numbers", first.numbers);
    pdes_app_value(app, "system", NULL, "counter", counter);
    pdes_app_value(app, "system", NULL, "end", run->time);
    FILE *const log = pdes_app_output(app, "log");
    if (log)
        fputs("measured\n", log);
}

/* ---- drain: a level that is 100 more than uniform on [0, 1) up to the time `backlog` ---- */

static void start_drain(pdes_lp *lp, void *state)
{
    pdes_average_restart(state, ((const pdes_app_run *)pdes_context(lp))->warmup);
    pdes_schedule(lp, 0, 0, NULL, 0);
}

static void drain(pdes_lp *lp, void *state, const pdes_event *event)
{
    const double excess = event->time < parameters_of(pdes_context(lp))->backlog ? 100 : 0;
    pdes_average_set(state, event->time, excess + pdes_random_unit(pdes_stream(lp)));
    pdes_schedule(lp, 1, 0, NULL, 0);
}

static void report_drain(pdes_lp *lp, const void *state)
{
    const pdes_estimate level = pdes_average_mean(state, pdes_now(lp));
    pdes_report(lp, 0, &level, sizeof level);
}

static void build_drain(pdes_app *app, pdes_model *model)
{
    static const pdes_lp_type type = {sizeof type, sizeof(pdes_average), start_drain, drain,
                                      .report = report_drain};
    pdes_model_add_lps(model, &type, 1, "tank", pdes_app_current(app));
}

static void give_level(const pdes_record *record, void *app)
{
    pdes_app_result(app, "tank", NULL, "level", *(const pdes_estimate *)record->data);
}

static void measure_drain(pdes_app *app)
{
    pdes_app_collect(app, give_level, app);
    pdes_app_value(app, "system", NULL, "events", (double)pdes_app_current(app)->summary->events);
}

/* ---- crowd: LP i of 1000 has the share 1 / (i + 1), so they add up to a harmonic number ---- */

static void start_crowd(pdes_lp *lp, void *state)
{
    *(double *)state = 1.0 / (pdes_self(lp) + 1);
}

static void report_share(pdes_lp *lp, const void *state)
{
    pdes_report(lp, 0, state, sizeof(double));
}

static bool has_slip(const pdes_app *app, enum slip slip)
{
    return parameters_of(pdes_app_current(app))->slip == slip;
}

static void build_crowd(pdes_app *app, pdes_model *model)
{
    static const pdes_lp_type type = {sizeof type, sizeof(double), start_crowd, drain,
                                      .report = report_share};
    pdes_lp_type used = type;
    used.report = has_slip(app, NO_REPORT) ? NULL : type.report;
    pdes_model_add_lps(model, &used, 1000, "member", pdes_app_current(app));
    if (has_slip(app, ROW_IN_BUILD))
        pdes_app_value(app, "system", NULL, "members", 1000);
}

struct shares {
    double sum, time;
};

static void add_share(void *total, const pdes_record *record, const pdes_app_run *run)
{
    ((struct shares *)total)->sum += *(const double *)record->data;
    ((struct shares *)total)->time += run->time;
}

static void merge_shares(void *total, const void *later, const pdes_app_run *run)
{
    (void)run;
    ((struct shares *)total)->sum += ((const struct shares *)later)->sum;
    ((struct shares *)total)->time += ((const struct shares *)later)->time;
}

static void collect_again(const pdes_record *record, void *app)
{
    (void)record;
    pdes_app_collect(app, collect_again, app);
}

static void measure_crowd(pdes_app *app)
{
    if (has_slip(app, NESTED))
        collect_again(NULL, app);
    if (has_slip(app, NO_ROWS))
        return;
    struct shares shares = {0};
    pdes_app_reduce(app, &shares, sizeof shares);
    pdes_app_value(app, "system", NULL, "sum", shares.sum);
    pdes_app_value(app, "system", NULL, "time", shares.sum > 0 ? shares.time : NAN);
}

#define SAMPLE                                                                                     \
    .size = sizeof(pdes_app_command), .options = options, .option_size = sizeof *options,          \
    .parameters_size = sizeof(struct parameters)

int main(int argc, char **argv)
{
    const pdes_app_command clocks = {SAMPLE,
                                     .name = "clocks",
                                     .build = build_clocks,
                                     .measure = measure_clocks,
                                     .prepare = prepare_clocks,
                                     .release = free};
    const pdes_app_command tank = {SAMPLE, .name = "drain", .flags = PDES_APP_STEADY,
                                   .build = build_drain, .measure = measure_drain};
    const pdes_app_command crowd = {SAMPLE,
                                    .name = "crowd",
                                    .flags = PDES_APP_STEADY,
                                    .build = build_crowd,
                                    .measure = measure_crowd,
                                    .add = add_share,
                                    .merge = merge_shares};
    const pdes_app_command *const models[] = {&clocks, &tank, &crowd, NULL};
    const pdes_app_command program = {
        .size = sizeof program, .name = "pdes-samples", .models = models};
    return pdes_app_main(&program, argc, argv);
}
