/* `pdes multiprocessor`: the simulator of Omori, Joe, Fukuda and Araki, "A Parametric Simulator for
 * Multiprocessor Using Address Trace". */
#include <inttypes.h>
#include <math.h>
#include <strings.h>
#include <time.h>

#include "multiprocessor/results.h"
#include "multiprocessor/source.h"
#include "multiprocessor/survey.h"
#include "multiprocessor/wiring.h"
#include "support/app.h"

/* NaN asks for the ratio to be measured. */
static bool parse_ratio(pdes_app *app, enum mode mode, const char *option, const char *text,
                        double *ratio)
{
    *ratio = NAN;
    if (strcasecmp(text, "measured") == 0)
        return true;
    const pdes_app_option row = {.name = option, .type = PDES_APP_REAL, .high = 1};
    if (!pdes_app_read(app, &row, text, ratio))
        return false;
    return mode != MODE_TRACE ||
           pdes_app_fail(app, PDES_INVALID, "--%s needs --mode hybrid or --mode probabilistic",
                         option);
}

static bool parse_odds(pdes_app *app, const struct multiprocessor_parameters *parameters,
                       struct odds *odds)
{
    const enum mode mode = (enum mode)parameters->mode;
    return parse_ratio(app, mode, "hit-ratio", parameters->hit_ratio, &odds->hit) &&
           parse_ratio(app, mode, "read-ratio", parameters->read_ratio, &odds->read) &&
           parse_ratio(app, mode, "dirty-ratio", parameters->dirty_ratio, &odds->dirty);
}

/* NULL, or why the options do not go together. */
static const char *find_conflict(const struct multiprocessor_parameters *parameters,
                                 bool until_given)
{
    if (parameters->interval != 0 && parameters->timeline == NULL)
        return "--interval needs --timeline";
    if (parameters->inputs.count == 0 && parameters->addresses == ADDRESSES_SEPARATE)
        return "--addresses separate needs --input; for the synthetic workload use --sharing 0";
    if (parameters->inputs.count == 0 && (parameters->skip != 0 || parameters->instructions != 0))
        return "--skip and --instructions need --input; the synthetic workload has --references";
    if (parameters->order == ORDER_TIME)
        return NULL;
    if (parameters->mode != MODE_TRACE)
        return "--order file needs --mode trace";
    if (parameters->timeline != NULL || until_given)
        return "--order file has no time, so it takes neither --timeline nor --until";
    return NULL;
}

/* An option of the synthetic workload would be ignored beside a trace, so it is not listed either.
 */
static bool check_synthetic_options(pdes_app *app,
                                    const struct multiprocessor_parameters *parameters)
{
    const size_t first = offsetof(struct multiprocessor_parameters, synthetic);
    for (const pdes_app_option *row = multiprocessor_options; row->name != NULL; row++) {
        if (parameters->inputs.count == 0 || row->offset < first ||
            row->offset >= first + sizeof parameters->synthetic)
            continue;
        if (pdes_app_given(app, row->name))
            return pdes_app_fail(app, PDES_INVALID,
                                 "--%s shapes the synthetic workload, which --input replaces",
                                 row->name);
        pdes_app_parameter(app, row->name, NAN);
    }
    return true;
}

static bool configure(struct machine *machine, pdes_app *app)
{
    const struct multiprocessor_parameters *const parameters = machine->parameters;
    const char *const conflict = find_conflict(parameters, pdes_app_given(app, "until"));
    if (conflict != NULL)
        return pdes_app_fail(app, PDES_INVALID, "%s", conflict);
    const char *const flaw = cache_shape_init(&machine->shape, parameters->cache_size,
                                              parameters->ways, parameters->block_size);
    if (flaw != NULL)
        return pdes_app_fail(app, PDES_INVALID,
                             "no cache has --cache-size %" PRIu64 ", --ways %" PRIu64
                             " and --block-size %" PRIu64 ": %s",
                             parameters->cache_size, parameters->ways, parameters->block_size,
                             flaw);
    machine->until = (uint64_t)fmin(ceil(pdes_app_current(app)->until), (double)LAST_CYCLE);
    machine->keeps_timeline = parameters->timeline != NULL || pdes_app_draws(app);
    return check_synthetic_options(app, parameters);
}

static bool load(struct machine *machine, pdes_app *app, struct odds given)
{
    const struct multiprocessor_parameters *const parameters = machine->parameters;
    struct workload *const workload = &machine->workload;
    if (!workload_load(workload, app, parameters, machine->shape.block_bits))
        return false;
    pdes_app_parameter(app, "processors", workload->processors);
    if (workload->scheduled)
        pdes_app_parameter(app, "threads", workload->threads);
    if (parameters->order == ORDER_FILE)
        return true;
    struct computation work = app_start_computation(app);
    const bool surveyed = survey_sharing(workload, &work) &&
                          (parameters->mode == MODE_TRACE || survey_habits(machine, &work, given));
    app_end_computation(app, &work);
    return surveyed;
}

struct context {
    struct machine machine;
    double preparing; /* seconds */
};

static void prepare(pdes_app *app, pdes_app_run *run)
{
    struct context *const context = run->context = pdes_app_allocate(app, 1, sizeof *context);
    if (context == NULL)
        return;
    struct machine *const machine = &context->machine;
    machine->parameters = run->parameters;
    struct odds given;
    struct timespec began, ended;
    clock_gettime(CLOCK_MONOTONIC, &began);
    if (!configure(machine, app) || !parse_odds(app, run->parameters, &given) ||
        !load(machine, app, given))
        return;
    clock_gettime(CLOCK_MONOTONIC, &ended);
    context->preparing =
        (double)(ended.tv_sec - began.tv_sec) + (double)(ended.tv_nsec - began.tv_nsec) * 1e-9;
}

static void build(pdes_app *app, pdes_model *model)
{
    const struct context *const context = pdes_app_current(app)->context;
    /* To undo a step that it has read, a processor would have to open its trace and seek again. */
    pdes_lp_type processor = processor_type;
    processor.speculative = source_makes_up(&context->machine);
    wiring_build(model, &context->machine, &processor);
}

static void measure(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct context *const context = run->context;
    double references;
    if (!results_report(app, &context->machine, pdes_app_output(app, "timeline"), &references))
        return;
    pdes_app_figure(app, "preparation_seconds", context->preparing);
    pdes_app_figure(app, "references_per_second",
                    references / (context->preparing + run->summary->seconds));
}

static void release(void *kept)
{
    struct context *const context = kept;
    survey_free_habits(&context->machine);
    workload_free(&context->machine.workload);
}

const pdes_app_command multiprocessor_model = {
    .size = sizeof(pdes_app_command),
    .name = "multiprocessor",
    .summary = "processors with coherent caches on a bus, driven by address traces",
    .options = multiprocessor_options,
    .option_size = sizeof(pdes_app_option),
    .parameters_size = sizeof(struct multiprocessor_parameters),
    .flags = PDES_APP_SINGLE,
    .build = build,
    .measure = measure,
    .prepare = prepare,
    .release = release};
