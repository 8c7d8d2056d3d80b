/* Worst-case interruption delay: where an interrupt costs a program most, and how many cycles. */
#include <inttypes.h>

#include "wcid/findings.h"
#include "wcid/load.h"
#include "wcid/processor.h"

/* The ranks can report 2 GiB in all. */
#define MAX_PROFILED_POINTS UINT32_C(250000000)

enum { SLICE = 1 << 20 };

static bool check_options(struct job *job, const struct wcid_parameters *parameters)
{
    if (job_settings(job)->until_given)
        return job_fail(job, PDES_INVALID,
                        "wcid takes no --until; choose points with --from and --to, or shorten "
                        "the program with --instructions");
    return parameters->to == 0 || parameters->from <= parameters->to ||
           job_fail(job, PDES_INVALID, "--from %" PRIu64 " is after --to %" PRIu64,
                    parameters->from, parameters->to);
}

static bool choose_points(struct job *job, const struct wcid_parameters *parameters,
                          struct study *study)
{
    const uint32_t length = study->program.length;
    const uint32_t from = (uint32_t)parameters->from;
    const uint32_t to = parameters->to == 0 ? length : (uint32_t)parameters->to;
    if (from > length || to > length)
        return job_fail(job, PDES_INVALID,
                        "--%s %" PRIu32 " is past the end: the program has %" PRIu32
                        " instructions",
                        from > length ? "from" : "to", from > length ? from : to, length);
    const uint32_t count = to - from + 1;
    if (study->profiled && count > MAX_PROFILED_POINTS)
        return job_fail(job, PDES_INVALID,
                        "--profile holds at most 250,000,000 points, not %" PRIu32
                        "; choose fewer with --from and --to",
                        count);
    study->points = (struct points){from, count};
    study->ranges = parameters->ranges < count ? (uint32_t)parameters->ranges : count;
    job_parameter(job, "instructions", length);
    job_parameter(job, "to", to);
    return true;
}

/* Stops at each point to note its cycles, and elsewhere now and then to heed a signal. */
static bool run_undisturbed(struct job *job, struct study *study, struct processor *processor)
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
        if (done / SLICE != end / SLICE && job_interrupted(job))
            return false;
        done = end;
    }
    return true;
}

static bool time_program(struct job *job, struct study *study)
{
    study->cycles_before = job_allocate(job, study->points.count, sizeof *study->cycles_before);
    if (study->cycles_before == NULL)
        return false;
    struct processor *const processor = processor_create(&study->machine);
    const bool timed =
        processor != NULL ? run_undisturbed(job, study, processor) : job_out_of_memory(job);
    processor_destroy(processor);
    return timed;
}

static bool simulate(struct job *job, const void *values)
{
    const struct wcid_parameters *const parameters = values;
    struct study *const study = job_allocate(job, 1, sizeof *study);
    FILE *profile = NULL;
    if (study == NULL || !check_options(job, parameters) ||
        !describe_machine(job, parameters, &study->machine) ||
        (parameters->profile != NULL && !job_open_output(job, parameters->profile, &profile)))
        return false;
    study->method = parameters->method == METHOD_NAIVE ? &naive_method : &differential_method;
    study->program.block_bits = study->machine.l2.block_bits;
    study->ranked = parameters->top > 0 ? (uint32_t)parameters->top : 1;
    study->profiled = parameters->profile != NULL;

    const bool done = load_program(job, parameters, &study->program) &&
                      choose_points(job, parameters, study) && time_program(job, study) &&
                      job_start(job, range_model(study)) && job_run(job, study->ranges) &&
                      report_findings(job, study, (uint32_t)parameters->top, profile);
    program_destroy(&study->program);
    return done;
}

const struct model wcid_model = {.name = "wcid",
                                 .summary = "where an interrupt delays a traced program most",
                                 .options = wcid_options,
                                 .parameters_size = sizeof(struct wcid_parameters),
                                 .simulate = simulate};
