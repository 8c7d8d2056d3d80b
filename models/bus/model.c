/* `pdes bus` and `pdes solve bus`: their options and results. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bus/bus.h"

enum method { APPROXIMATE, EXACT };

struct parameters {
    struct option_texts groups;
    unsigned method;
    bool compare;
};

static const struct option_row options[] = {
    {.name = "group",
     .value_name = "COUNT:RATE[:HOLD]",
     .help = "COUNT processors that request the bus at RATE while they compute, and keep it for "
             "HOLD, or for 1; repeat it for each group",
     .type = OPTION_TEXTS,
     .offset = offsetof(struct parameters, groups)},
    {.name = "method",
     .help = "for `pdes solve` and --compare: the paper's approximation, or the Markov chain",
     .fallback = "approx",
     .type = OPTION_CHOICE,
     .choices = (const char *const[]){[APPROXIMATE] = "approx", [EXACT] = "exact", NULL},
     .offset = offsetof(struct parameters, method)},
    {.name = "compare",
     .help = "put the analytic value and its error beside each simulated one",
     .type = OPTION_FLAG,
     .offset = offsetof(struct parameters, compare)},
    {0}};

/* ---- Reading the groups ---- */

static bool read_group(struct job *job, const char *text, struct bus_group *group)
{
    static const struct option_row parts[] = {
        {.name = "group COUNT", .type = OPTION_COUNT, .low = 1, .high = BUS_MAX_PROCESSORS},
        {.name = "group RATE", .type = OPTION_REAL, .low = 1e-15, .high = 1e15},
        {.name = "group HOLD", .type = OPTION_REAL, .low = 1e-15, .high = 1e15}};
    size_t colons = 0;
    for (const char *place = text; *place; place++)
        colons += *place == ':';
    if (colons < 1 || colons > 2)
        return job_fail(job, PDES_INVALID,
                        "--group must be COUNT:RATE or COUNT:RATE:HOLD, such as 4:0.075, not "
                        "'%.200s'",
                        text);

    char *const copy = strdup(text);
    if (!copy)
        return job_out_of_memory(job);
    uint64_t processors = 0;
    group->hold = 1;
    void *const fields[] = {&processors, &group->rate, &group->hold};
    bool good = true;
    char *rest = copy;
    for (size_t part = 0; good && part <= colons; part++)
        good = job_read_option(job, &parts[part], strsep(&rest, ":"), fields[part]);
    free(copy);
    group->processors = (uint32_t)processors;
    return good;
}

static bool read_bus(struct job *job, const struct option_texts *texts, struct bus *bus)
{
    static const struct bus_group example[] = {{4, 0.075, 1}, {2, 0.75, 1}};
    if (texts->count == 0) {
        job_note(job, "Without --group, this is --group 4:0.075 --group 2:0.75.");
        *bus = (struct bus){example, sizeof example / sizeof *example};
        return true;
    }
    if (texts->count > BUS_MAX_GROUPS)
        return job_fail(job, PDES_INVALID, "there are %zu groups, and the limit is %d",
                        texts->count, BUS_MAX_GROUPS);

    struct bus_group *const groups = job_allocate(job, texts->count, sizeof *groups);
    size_t processors = 0;
    for (size_t index = 0; index < texts->count; index++) {
        if (!groups || !read_group(job, texts->items[index], &groups[index]))
            return false;
        processors += groups[index].processors;
    }
    *bus = (struct bus){groups, texts->count};
    return processors <= BUS_MAX_PROCESSORS ||
           job_fail(job, PDES_INVALID, "the groups have %zu processors, and the limit is %d",
                    processors, BUS_MAX_PROCESSORS);
}

/* ---- Results ---- */

static const struct study_row *name_rows(struct job *job, const struct bus *bus)
{
    static const char *const measures[] = {[BUS_RESPONSE] = "response",
                                           [BUS_WAIT] = "wait",
                                           [BUS_UTILIZATION] = "utilization",
                                           [BUS_THROUGHPUT] = "throughput"};
    struct study_row *const rows = job_allocate(job, bus_row_count(bus), sizeof *rows);
    char(*const names)[24] = job_allocate(job, bus->group_count, sizeof *names);
    if (!rows || !names)
        return NULL;
    for (size_t group = 0; group < bus->group_count; group++)
        snprintf(names[group], sizeof *names, "%zu", group + 1);
    for (size_t row = 0; row < bus_row_count(bus); row++) {
        const size_t group = row / BUS_MEASURES, measure = row % BUS_MEASURES;
        rows[row] =
            (struct study_row){.at = "bus",
                               .class_name = group < bus->group_count ? names[group] : NULL,
                               .measure = measures[measure],
                               .part_of = measure == BUS_WAIT ? BUS_WAIT - BUS_RESPONSE : 0};
    }
    return rows;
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

/* A long access weighs on the results as many times more than on the embedded chain as it is longer
 * than a short one, and so does the rounding error of its probability. */
static bool check_holds(struct job *job, const struct bus *bus)
{
    double shortest = INFINITY, longest = 0;
    for (size_t group = 0; group < bus->group_count; group++) {
        shortest = fmin(shortest, bus->groups[group].hold);
        longest = fmax(longest, bus->groups[group].hold);
    }
    return longest <= BUS_MAX_HOLD_RATIO * shortest ||
           job_fail(job, PDES_INVALID,
                    "the holding times %g and %g are more than a factor of %.0f apart, which the "
                    "solvers cannot resolve; simulate it with `pdes bus`",
                    shortest, longest, BUS_MAX_HOLD_RATIO);
}

/* The value of each row, or NULL after a failure. */
static const double *analyse(struct job *job, const struct bus *bus, enum method method)
{
    static const double TRUSTED_UTILIZATION = 0.3;
    struct bus_answer *const answers = job_allocate(job, bus->group_count, sizeof *answers);
    double *const values = job_allocate(job, bus_row_count(bus), sizeof *values);
    if (!answers || !values || !check_holds(job, bus) ||
        !(method == EXACT ? bus_solve_exactly : bus_approximate)(job, bus, answers))
        return NULL;
    tabulate(bus, answers, values);
    if (method == APPROXIMATE && bus->group_count > 1 &&
        values[bus->group_count * BUS_MEASURES + BUS_UTILIZATION] > TRUSTED_UTILIZATION)
        job_note(job,
                 "Above a utilization of %g the approximation's waits can be off by a tenth and "
                 "more, and at high load by half. Check them with --method exact or --compare.",
                 TRUSTED_UTILIZATION);
    return values;
}

static bool solve(struct job *job, const void *given)
{
    const struct parameters *const parameters = given;
    if (parameters->compare)
        return job_fail(job, PDES_INVALID,
                        "--compare needs a simulation: use `pdes bus --compare`");
    struct bus bus = {0};
    const struct study_row *const rows =
        read_bus(job, &parameters->groups, &bus) ? name_rows(job, &bus) : NULL;
    const double *const values = rows ? analyse(job, &bus, parameters->method) : NULL;
    for (size_t row = 0; values && row < bus_row_count(&bus); row++)
        job_exact(job, rows[row].at, rows[row].class_name, rows[row].measure, values[row]);
    return values != NULL;
}

static bool simulate(struct job *job, const void *given)
{
    const struct parameters *const parameters = given;
    if (!parameters->compare && job_given(job, "method"))
        return job_fail(job, PDES_INVALID, "--method needs --compare, or `pdes solve bus`");
    struct bus *const bus = job_allocate(job, 1, sizeof *bus);
    const struct study_row *const rows =
        bus && read_bus(job, &parameters->groups, bus) ? name_rows(job, bus) : NULL;
    /* Solve first, so that a problem too large for it is refused before a long run. */
    const double *const values =
        rows && parameters->compare ? analyse(job, bus, parameters->method) : NULL;
    if (!rows || (parameters->compare && !values) || !bus_simulate(job, bus, rows))
        return false;
    for (size_t row = 0; values && row < bus_row_count(bus); row++)
        job_compare(job, rows[row].at, rows[row].class_name, rows[row].measure, values[row]);
    return true;
}

const struct model bus_model = {.name = "bus",
                                .summary = "groups of processors that contend for one bus",
                                .options = options,
                                .parameters_size = sizeof(struct parameters),
                                .takes = STUDY_TAKES,
                                .simulate = simulate,
                                .solve = solve};
