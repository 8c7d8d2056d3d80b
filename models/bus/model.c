/* `pdes bus` and `pdes solve bus`: their options and results. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bus/bus.h"

enum method { APPROXIMATE, EXACT };

struct parameters {
    pdes_app_texts groups;
    unsigned method;
    bool compare;
};

static const pdes_app_option options[] = {
    {.name = "group",
     .value_name = "COUNT:RATE[:HOLD]",
     .help = "COUNT processors that request the bus at RATE while they compute, and keep it for "
             "HOLD, or for 1; repeat it for each group",
     .type = PDES_APP_TEXTS,
     .offset = offsetof(struct parameters, groups)},
    {.name = "method",
     .help = "for `pdes solve` and --compare: the paper's approximation, or the Markov chain",
     .fallback = "approx",
     .type = PDES_APP_CHOICE,
     .choices = (const char *const[]){[APPROXIMATE] = "approx", [EXACT] = "exact", NULL},
     .offset = offsetof(struct parameters, method)},
    {.name = "compare",
     .help = "put the analytic value and its error beside each simulated one",
     .type = PDES_APP_FLAG,
     .offset = offsetof(struct parameters, compare)},
    {0}};

/* ---- Reading the groups ---- */

static bool read_group(pdes_app *app, const char *text, struct bus_group *group)
{
    static const pdes_app_option parts[] = {
        {.name = "group COUNT", .type = PDES_APP_COUNT, .low = 1, .high = BUS_MAX_PROCESSORS},
        {.name = "group RATE", .type = PDES_APP_REAL, .low = 1e-15, .high = 1e15},
        {.name = "group HOLD", .type = PDES_APP_REAL, .low = 1e-15, .high = 1e15}};
    size_t colons = 0;
    for (const char *place = text; *place; place++)
        colons += *place == ':';
    if (colons < 1 || colons > 2)
        return pdes_app_fail(app, PDES_INVALID,
                             "--group must be COUNT:RATE or COUNT:RATE:HOLD, such as 4:0.075, not "
                             "'%.200s'",
                             text);

    char *const copy = strdup(text);
    if (!copy)
        return app_out_of_memory(app);
    uint64_t processors = 0;
    group->hold = 1;
    void *const fields[] = {&processors, &group->rate, &group->hold};
    bool good = true;
    char *rest = copy;
    for (size_t part = 0; good && part <= colons; part++)
        good = pdes_app_read(app, &parts[part], strsep(&rest, ":"), fields[part]);
    free(copy);
    group->processors = (uint32_t)processors;
    return good;
}

static bool read_bus(pdes_app *app, const pdes_app_texts *texts, struct bus *bus)
{
    static const struct bus_group example[] = {{4, 0.075, 1}, {2, 0.75, 1}};
    if (texts->count == 0) {
        pdes_app_note(app, "Without --group, this is --group 4:0.075 --group 2:0.75.");
        *bus = (struct bus){example, sizeof example / sizeof *example};
        return true;
    }
    if (texts->count > BUS_MAX_GROUPS)
        return pdes_app_fail(app, PDES_INVALID, "there are %zu groups, and the limit is %d",
                             texts->count, BUS_MAX_GROUPS);

    struct bus_group *const groups = pdes_app_allocate(app, texts->count, sizeof *groups);
    size_t processors = 0;
    for (size_t index = 0; index < texts->count; index++) {
        if (!groups || !read_group(app, texts->items[index], &groups[index]))
            return false;
        processors += groups[index].processors;
    }
    *bus = (struct bus){groups, texts->count};
    return processors <= BUS_MAX_PROCESSORS ||
           pdes_app_fail(app, PDES_INVALID, "the groups have %zu processors, and the limit is %d",
                         processors, BUS_MAX_PROCESSORS);
}

/* ---- Results ---- */

struct bus_row bus_row(const struct bus *bus, size_t row)
{
    static const char *const measures[] = {[BUS_RESPONSE] = "response",
                                           [BUS_WAIT] = "wait",
                                           [BUS_UTILIZATION] = "utilization",
                                           [BUS_THROUGHPUT] = "throughput"};
    struct bus_row names = {.measure = measures[row % BUS_MEASURES]};
    if (row / BUS_MEASURES < bus->group_count)
        snprintf(names.group, sizeof names.group, "%zu", row / BUS_MEASURES + 1);
    return names;
}

/* `values` may be NULL. */
static void write_rows(pdes_app *app, const struct bus *bus, const double *values,
                       app_writer *write)
{
    for (size_t i = 0; values && i < bus_row_count(bus); i++) {
        const struct bus_row row = bus_row(bus, i);
        write(app, "bus", bus_class(&row), row.measure, values[i]);
    }
}

static void tabulate(const struct bus *bus, const struct bus_answer *answers, double *values)
{
    double *const all = values + bus->group_count * BUS_MEASURES;
    for (size_t group = 0; group < bus->group_count; group++) {
        double *const own = values + group * BUS_MEASURES;
        own[BUS_RESPONSE] = answers[group].wait + bus->groups[group].hold;
        own[BUS_WAIT] = answers[group].wait;
        own[BUS_UTILIZATION] = answers[group].throughput * bus->groups[group].hold;
        own[BUS_THROUGHPUT] = answers[group].throughput;
        all[BUS_RESPONSE] += own[BUS_THROUGHPUT] * own[BUS_RESPONSE];
        all[BUS_WAIT] += own[BUS_THROUGHPUT] * own[BUS_WAIT];
        all[BUS_UTILIZATION] += own[BUS_UTILIZATION];
        all[BUS_THROUGHPUT] += own[BUS_THROUGHPUT];
    }
    all[BUS_RESPONSE] /= all[BUS_THROUGHPUT];
    all[BUS_WAIT] /= all[BUS_THROUGHPUT];
}

static void span_holds(const struct bus *bus, double *shortest, double *longest)
{
    *shortest = INFINITY;
    *longest = 0;
    for (size_t group = 0; group < bus->group_count; group++) {
        *shortest = fmin(*shortest, bus->groups[group].hold);
        *longest = fmax(*longest, bus->groups[group].hold);
    }
}

/* With equal holding times the approximation's error is up to half the utilization. With unequal
 * ones, many short requests can pile up behind a long one at any load. */
static void warn_of_error(pdes_app *app, const struct bus *bus, double utilization)
{
    static const double TRUSTED = 0.2, HIGH = 0.3;
    static const char advice[] = "Check them with --method exact or --compare.";
    double shortest, longest;
    span_holds(bus, &shortest, &longest);
    if (utilization > TRUSTED)
        pdes_app_note(
            app,
            "Above a utilization of %g the approximation's waits can be off by a tenth and "
            "more, and at high load by half. %s",
            utilization > HIGH ? HIGH : TRUSTED, advice);
    else if (utilization * longest > TRUSTED * shortest)
        pdes_app_note(app,
                      "With holding times this far apart the approximation's waits can be off by a "
                      "tenth and more, even severalfold. %s",
                      advice);
}

/* A long access weighs on the results as many times more than on the embedded chain as it is longer
 * than a short one, and so does the rounding error of its probability. */
static bool check_holds(pdes_app *app, const struct bus *bus)
{
    double shortest, longest;
    span_holds(bus, &shortest, &longest);
    return longest <= BUS_MAX_HOLD_RATIO * shortest ||
           pdes_app_fail(
               app, PDES_INVALID,
               "the holding times %g and %g are more than a factor of %.0f apart, which the "
               "solvers cannot resolve; simulate it with `pdes bus`",
               shortest, longest, BUS_MAX_HOLD_RATIO);
}

/* The value of each row, or NULL after a failure. */
static const double *analyse(pdes_app *app, const struct bus *bus, enum method method)
{
    struct bus_answer *const answers = pdes_app_allocate(app, bus->group_count, sizeof *answers);
    double *const values = pdes_app_allocate(app, bus_row_count(bus), sizeof *values);
    if (!answers || !values || !check_holds(app, bus))
        return NULL;
    struct computation work = app_start_computation(app);
    const bool solved =
        (method == EXACT ? bus_solve_exactly : bus_approximate)(&work, bus, answers);
    app_end_computation(app, &work);
    if (!solved)
        return NULL;
    tabulate(bus, answers, values);
    if (method == APPROXIMATE && bus->group_count > 1)
        warn_of_error(app, bus, values[bus->group_count * BUS_MEASURES + BUS_UTILIZATION]);
    return values;
}

static void solve(pdes_app *app)
{
    const struct parameters *const parameters = pdes_app_current(app)->parameters;
    if (parameters->compare) {
        pdes_app_fail(app, PDES_INVALID, "--compare needs a simulation: use `pdes bus --compare`");
        return;
    }
    struct bus bus = {0};
    if (read_bus(app, &parameters->groups, &bus))
        write_rows(app, &bus, analyse(app, &bus, parameters->method), pdes_app_value);
}

struct context {
    struct bus bus;
    const double *analytic; /* NULL without --compare */
};

static void prepare(pdes_app *app, pdes_app_run *run)
{
    const struct parameters *const parameters = run->parameters;
    if (!parameters->compare && pdes_app_given(app, "method")) {
        pdes_app_fail(app, PDES_INVALID, "--method needs --compare, or `pdes solve bus`");
        return;
    }
    struct context *const context = run->context = pdes_app_allocate(app, 1, sizeof *context);
    if (!context || !read_bus(app, &parameters->groups, &context->bus))
        return;
    run->time_scale = INFINITY;
    for (size_t group = 0; group < context->bus.group_count; group++)
        run->time_scale = fmin(run->time_scale, context->bus.groups[group].hold);
    /* Solve first, so that a problem too large for it is refused before a long run. */
    if (parameters->compare)
        context->analytic = analyse(app, &context->bus, parameters->method);
}

static void conclude(pdes_app *app)
{
    const struct context *const context = pdes_app_current(app)->context;
    write_rows(app, &context->bus, context->analytic, app_compare);
}

const pdes_app_command bus_model = {.size = sizeof(pdes_app_command),
                                    .name = "bus",
                                    .summary = "groups of processors that contend for one bus",
                                    .options = options,
                                    .option_size = sizeof(pdes_app_option),
                                    .parameters_size = sizeof(struct parameters),
                                    .flags = PDES_APP_STEADY | PDES_APP_SERIES |
                                             PDES_APP_CONCLUDES_EARLY,
                                    .build = bus_build,
                                    .measure = bus_measure,
                                    .prepare = prepare,
                                    .conclude = conclude,
                                    .solve = solve};
