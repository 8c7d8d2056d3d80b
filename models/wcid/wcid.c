/* Worst-case interruption delay: where an interrupt costs a program most, and how many cycles. */
#include <inttypes.h>

#include "wcid/findings.h"
#include "wcid/load.h"
#include "wcid/processor.h"

/* The delays of a range are one record, which PDES_MAX_RECORD limits. */
#define MAX_PROFILED_POINTS UINT32_C(250000000)

enum { SLICE = 1 << 20 };

/* An option that would have no effect without another. */
static bool check_companions(pdes_app *app)
{
    static const char *const pairs[][2] = {{"call", "function"},
                                           {"function", "program"},
                                           {"multiply-latency", "program"},
                                           {"divide-latency", "program"},
                                           {"float-latency", "program"},
                                           {"float-divide-latency", "program"}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        if (pdes_app_given(app, pairs[i][0]) && !pdes_app_given(app, pairs[i][1]))
            return pdes_app_fail(app, PDES_INVALID, "--%s needs --%s", pairs[i][0], pairs[i][1]);
    return true;
}

static bool check_options(pdes_app *app, const struct wcid_parameters *parameters)
{
    if (pdes_app_given(app, "until"))
        return pdes_app_fail(
            app, PDES_INVALID,
            "wcid takes no --until; choose points with --from and --to, or shorten "
            "the program with --instructions");
    if (!check_companions(app))
        return false;
    return parameters->to == 0 || parameters->from <= parameters->to ||
           pdes_app_fail(app, PDES_INVALID, "--from %" PRIu64 " is after --to %" PRIu64,
                         parameters->from, parameters->to);
}

static bool choose_points(pdes_app *app, const struct wcid_parameters *parameters,
                          struct study *study)
{
    const uint32_t length = study->program.length;
    const uint32_t from = (uint32_t)parameters->from;
    const uint32_t to = parameters->to == 0 ? length : (uint32_t)parameters->to;
    if (from > length || to > length)
        return pdes_app_fail(app, PDES_INVALID,
                             "--%s %" PRIu32 " is past the end: the program has %" PRIu32
                             " instructions",
                             from > length ? "from" : "to", from > length ? from : to, length);
    const uint32_t count = to - from + 1;
    if (study->profiled && count > MAX_PROFILED_POINTS)
        return pdes_app_fail(app, PDES_INVALID,
                             "--profile holds at most 250,000,000 points, not %" PRIu32
                             "; choose fewer with --from and --to",
                             count);
    study->points = (struct points){from, count};
    study->ranges = parameters->ranges < count ? (uint32_t)parameters->ranges : count;
    pdes_app_parameter(app, "instructions", length);
    pdes_app_parameter(app, "to", to);
    return true;
}

/* Stops at each point to note its cycles, and elsewhere now and then to heed a signal. */
static void run_undisturbed(pdes_app *app, struct study *study, struct processor *processor)
{
    const struct points points = study->points;
    for (uint32_t done = 0; done < study->program.length;) {
        const uint32_t goal = done < points.first                      ? points.first
                              : done + 1 < points.first + points.count ? done + 1
                                                                       : study->program.length;
        const uint32_t end = goal - done < SLICE ? goal : done + SLICE;
        study->cycles = processor_run(processor, &study->program, done, end);
        if (end >= points.first && end - points.first < points.count)
            study->cycles_before[end - points.first] = study->cycles;
        if (done / SLICE != end / SLICE && pdes_app_interrupted(app))
            return;
        done = end;
    }
}

static void time_program(pdes_app *app, struct study *study)
{
    study->cycles_before =
        pdes_app_allocate(app, study->points.count, sizeof *study->cycles_before);
    if (study->cycles_before == NULL)
        return;
    struct processor *const processor = processor_create(&study->machine);
    if (processor != NULL)
        run_undisturbed(app, study, processor);
    else
        app_out_of_memory(app);
    processor_destroy(processor);
}

static void prepare(pdes_app *app, pdes_app_run *run)
{
    const struct wcid_parameters *const parameters = run->parameters;
    struct study *const study = run->context = pdes_app_allocate(app, 1, sizeof *study);
    if (study == NULL || !check_options(app, parameters) ||
        !describe_machine(app, parameters, &study->machine))
        return;
    study->method = parameters->method == METHOD_NAIVE ? &naive_method : &differential_method;
    study->program.block_bits = study->machine.tables[TABLE_L1D].block_bits;
    study->ranked = parameters->top > 0 ? (uint32_t)parameters->top : 1;
    study->profiled = parameters->profile != NULL;

    if (!load_program(app, parameters, &study->origin, &study->program) ||
        !choose_points(app, parameters, study))
        return;
    time_program(app, study);
    run->until = study->ranges;
}

static void build(pdes_app *app, pdes_model *model)
{
    range_build(model, pdes_app_current(app)->context);
}

static void measure(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    report_findings(app, run->context, run->parameters);
}

static void release(void *context)
{
    struct study *const study = context;
    subject_close(&study->origin.subject);
    program_destroy(&study->program);
}

const pdes_app_command wcid_model = {.size = sizeof(pdes_app_command),
                                     .name = "wcid",
                                     .summary = "where an interrupt delays a traced program most",
                                     .options = wcid_options,
                                     .option_size = sizeof(pdes_app_option),
                                     .parameters_size = sizeof(struct wcid_parameters),
                                     .flags = PDES_APP_SINGLE,
                                     .build = build,
                                     .measure = measure,
                                     .prepare = prepare,
                                     .release = release};
