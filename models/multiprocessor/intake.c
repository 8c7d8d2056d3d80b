#include "multiprocessor/intake.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LINES_BETWEEN_POLLS = 1 << 16, CHECKSUM_PRIME = 1000003 };

/* A program while its file is read. */
struct recording {
    struct program program;
    struct track track;
    uint64_t cycles; /* of the instructions since its last step */
    bool has_instructions;
};

struct intake {
    struct workload *workload;
    pdes_app *app;
    struct intake_findings *findings;
    uint32_t block_bits;
    bool warned;        /* one such note is enough for many files */
    struct track order; /* closed unless the file's order is wanted */

    uint32_t file;
    uint64_t checksum; /* of its steps */
    struct trace *trace;
    struct map recordings;       /* by processor number */
    struct recording *recording; /* that of the latest reference */
};

static bool fail_at_line(const struct intake *intake, const char *cause)
{
    const char *const path = intake->workload->parameters->inputs.items[intake->file];
    return pdes_app_fail(intake->app, PDES_INVALID, "%s:%" PRIu64 ": %s", trace_name(path),
                         trace_line(intake->trace), cause);
}

static bool change_recording(struct intake *intake, uint32_t number)
{
    struct workload *const workload = intake->workload;
    struct recording *const recording = intake->recording = map_insert(&intake->recordings, number);
    if (recording == NULL)
        return app_out_of_memory(intake->app);
    if (recording->track.chunk != NULL)
        return true;
    if (workload->program_count + intake->recordings.count > TRACE_MAX_PROCESSORS)
        return fail_at_line(intake, "the files hold more than 65536 processors");
    recording->program = (struct program){.file = intake->file, .number = number};
    recording->has_instructions = trace_format(intake->trace) == TRACE_CS4223;
    return track_create(&recording->track, &workload->spool, &recording->program.start) ||
           workload_fail(intake->app);
}

static bool add_step(struct intake *intake, const struct step *step)
{
    struct spool *const spool = &intake->workload->spool;
    struct recording *const recording = intake->recording;
    recording->program.steps += step_touches_block(step);
    intake->checksum = intake->checksum * CHECKSUM_PRIME + (step->target << 3 | step->kind) +
                       (step->cycles << 32) + recording->program.number;
    if (intake->order.chunk != NULL &&
        !track_write(&intake->order, spool, &(struct step){.target = recording->program.number}))
        return workload_fail(intake->app);
    return track_write(&recording->track, spool, step) || workload_fail(intake->app);
}

static bool add_data_reference(struct intake *intake, const struct trace_reference *reference)
{
    static const enum step_kind kinds[] = {[TRACE_READ] = STEP_READ,
                                           [TRACE_WRITE] = STEP_WRITE,
                                           [TRACE_MODIFY] = STEP_MODIFY,
                                           [TRACE_HOLD] = STEP_HOLD,
                                           [TRACE_RELEASE] = STEP_RELEASE};
    struct recording *const recording = intake->recording;
    struct step step = {.kind = kinds[reference->kind],
                        .cycles = recording->has_instructions
                                      ? recording->cycles
                                      : intake->workload->parameters->cycles.think};
    recording->cycles = 0;
    const uint64_t last_byte = reference->address + (reference->size - 1U);
    if (last_byte > intake->findings->highest_address)
        intake->findings->highest_address = last_byte;

    if (!step_touches_block(&step)) {
        if (reference->address == UINT64_MAX)
            return fail_at_line(intake, "a lock's address must be below 0xffffffffffffffff");
        step.target = reference->address;
        step.line = trace_line(intake->trace);
        return add_step(intake, &step);
    }
    for (step.target = reference->address >> intake->block_bits;
         step.target <= last_byte >> intake->block_bits; step.target++) {
        if (!add_step(intake, &step))
            return false;
        step.cycles = 0;
        step.continued = true;
    }
    return true;
}

static bool read_references(struct intake *intake)
{
    const uint64_t instruction_cycles = intake->workload->parameters->cycles.instruction;
    struct trace_reference reference = {0};
    for (uint64_t count = 0; trace_next(intake->trace, &reference); count++) {
        if (count % LINES_BETWEEN_POLLS == 0 && pdes_app_interrupted(intake->app))
            return false;
        if ((intake->recording == NULL ||
             intake->recording->program.number != reference.processor) &&
            !change_recording(intake, reference.processor))
            return false;
        if (reference.kind == TRACE_FETCH) {
            intake->recording->cycles += instruction_cycles;
            intake->recording->has_instructions = true;
        } else if (reference.kind == TRACE_COMPUTE) {
            intake->recording->cycles += reference.address;
        } else if (!add_data_reference(intake, &reference)) {
            return false;
        }
    }
    /* A signal also ends a read from a pipe, and is the better message. */
    if (pdes_app_interrupted(intake->app))
        return false;
    return trace_status(intake->trace) == PDES_OK ||
           pdes_app_fail(intake->app, trace_status(intake->trace), "%s",
                         trace_error(intake->trace));
}

static bool keep_programs(struct intake *intake)
{
    struct workload *const workload = intake->workload;
    struct program *const programs = reallocarray(
        workload->programs, workload->program_count + intake->recordings.count, sizeof *programs);
    if (programs == NULL)
        return app_out_of_memory(intake->app);
    workload->programs = programs;

    size_t position = 0;
    uint64_t number;
    for (struct recording *recording;
         (recording = map_next(&intake->recordings, &position, &number)) != NULL;) {
        if (!track_finish(&recording->track, &workload->spool, recording->cycles))
            return workload_fail(intake->app);
        programs[workload->program_count++] = recording->program;
    }
    return true;
}

static bool read_file(struct intake *intake, const char *path)
{
    intake->trace = trace_open(path);
    trace_expect(intake->trace, intake->workload->parameters->trace);
    intake->recording = NULL;
    intake->checksum = 1;
    const bool done = read_references(intake) && keep_programs(intake) &&
                      pdes_app_input(intake->app, path, intake->checksum);
    const enum trace_format format = trace_format(intake->trace);
    intake->findings->only_processes &= format == TRACE_LACKEY || format == TRACE_PIN;
    if (done && trace_unfinished(intake->trace))
        pdes_app_note(intake->app, "%s ends before valgrind's closing lines; it may be cut off.",
                      trace_name(path));
    if (done && trace_caveat(intake->trace) != NULL && !intake->warned) {
        pdes_app_note(intake->app, "%s %s", trace_name(path), trace_caveat(intake->trace));
        intake->warned = true;
    }

    size_t position = 0;
    uint64_t number;
    for (struct recording *recording;
         (recording = map_next(&intake->recordings, &position, &number)) != NULL;)
        track_close(&recording->track);
    map_free(&intake->recordings);
    trace_close(intake->trace);
    return done;
}

static bool read_files(struct intake *intake)
{
    struct workload *const workload = intake->workload;
    const pdes_app_texts *const inputs = &workload->parameters->inputs;
    const bool ordered = workload->parameters->order == ORDER_FILE && inputs->count == 1;
    if (!spool_open(&workload->spool) ||
        (ordered && !track_create(&intake->order, &workload->spool, &workload->order_start)))
        return workload_fail(intake->app);
    for (intake->file = 0; intake->file < inputs->count; intake->file++)
        if (!read_file(intake, inputs->items[intake->file]))
            return false;
    return !ordered || track_finish(&intake->order, &workload->spool, 0) ||
           workload_fail(intake->app);
}

bool intake_read(struct workload *workload, pdes_app *app, uint32_t block_bits,
                 struct intake_findings *findings)
{
    *findings = (struct intake_findings){.only_processes = true};
    struct intake intake = {.workload = workload,
                            .app = app,
                            .findings = findings,
                            .block_bits = block_bits,
                            .recordings = map_make(sizeof(struct recording))};
    const bool done = read_files(&intake);
    track_close(&intake.order);
    return done;
}
