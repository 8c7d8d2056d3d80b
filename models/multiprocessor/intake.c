#include "multiprocessor/intake.h"

#include <inttypes.h>
#include <stdlib.h>

#include "multiprocessor/threads/threads.h"

/* Leaves room for all stalls below the last cycle that a double can count. */
#define MOST_COMPUTING (UINT64_C(1) << 50)

enum { LINES_BETWEEN_POLLS = 1 << 16, CHECKSUM_PRIME = 1000003 };

/* A program while its file is read. */
struct recording {
    struct program program;
    struct track track;
    uint64_t cycles; /* of the instructions since its last step */
    bool has_instructions;
    struct map held; /* by its holds within the window */
};

struct intake {
    struct workload *workload;
    pdes_app *app;
    struct intake_findings *findings;
    uint32_t block_bits;
    const char *caveat; /* the latest; one such note is enough for many files */
    uint64_t computing; /* in all lines of the kind TRACE_COMPUTE */
    struct track order; /* closed unless the file's order is wanted */

    uint32_t file;
    uint64_t checksum; /* of its steps */
    struct trace *trace;
    uint64_t instructions; /* so far, the skipped ones too */
    bool fetches;          /* it has had an instruction line */
    bool cut;              /* it goes on beyond the window */
    struct threads threads;
    struct map recordings;       /* by processor number */
    struct recording *recording; /* that of the latest reference */
};

static const char *name_of_file(const struct intake *intake)
{
    return trace_name(intake->workload->parameters->inputs.items[intake->file]);
}

static bool fail_at_line(const struct intake *intake, const char *cause)
{
    return pdes_app_fail(intake->app, PDES_INVALID, "%s:%" PRIu64 ": %s", name_of_file(intake),
                         trace_line(intake->trace), cause);
}

__attribute__((noinline)) static bool change_recording(struct intake *intake, uint32_t number)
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
    recording->held = map_make(0);
    intake->checksum = intake->checksum * CHECKSUM_PRIME + number; /* It decides the layout. */
    return track_create(&recording->track, &workload->spool, &recording->program.start) ||
           workload_fail(intake->app);
}

static bool choose_recording(struct intake *intake, uint32_t number)
{
    return (intake->recording != NULL && intake->recording->program.number == number) ||
           change_recording(intake, number);
}

static bool add_step(struct intake *intake, const struct step *step)
{
    struct spool *const spool = &intake->workload->spool;
    struct recording *const recording = intake->recording;
    recording->program.steps += step_touches_block(step);
    intake->checksum = intake->checksum * CHECKSUM_PRIME + (step->target << 3 | step->kind) +
                       (step->cycles << 32) + recording->program.number;
    if (step->kind == STEP_SYNC)
        intake->checksum += step->syncs * CHECKSUM_PRIME + step->operation;
    else if (intake->order.chunk != NULL &&
             !track_write(&intake->order, spool,
                          &(struct step){.target = recording->program.number}))
        return workload_fail(intake->app);
    return track_write(&recording->track, spool, step) || workload_fail(intake->app);
}

/* A critical section that began before the window is not entered. */
static bool add_lock_step(struct intake *intake, const struct step *step)
{
    if (step->target == UINT64_MAX)
        return fail_at_line(intake, "a lock's address must be below 0xffffffffffffffff");
    intake->findings->spins = true;
    struct map *const held = &intake->recording->held;
    if (step->kind == STEP_HOLD)
        return map_insert(held, step->target) != NULL ? add_step(intake, step)
                                                      : app_out_of_memory(intake->app);
    void *const entry = map_find(held, step->target);
    if (entry != NULL)
        map_remove(held, entry);
    return (entry == NULL && intake->workload->parameters->skip > 0) || add_step(intake, step);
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
        step.target = reference->address;
        step.line = trace_line(intake->trace);
        return add_lock_step(intake, &step);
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

static bool record(struct intake *intake, const struct trace_reference *reference)
{
    if (!choose_recording(intake, reference->processor))
        return false;
    struct recording *const recording = intake->recording;
    if (reference->kind == TRACE_FETCH) {
        recording->cycles += intake->workload->parameters->cycles.instruction;
        recording->has_instructions = true;
        return true;
    }
    if (reference->kind != TRACE_COMPUTE)
        return add_data_reference(intake, reference);
    recording->cycles += reference->address;
    intake->computing += reference->address;
    return intake->computing <= MOST_COMPUTING ||
           fail_at_line(intake, "the files compute for more than 2^50 cycles");
}

/* For the threads. */
static bool add_call(void *context, uint32_t thread, struct step step)
{
    struct intake *const intake = context;
    if (!choose_recording(intake, thread))
        return false;
    step.cycles = intake->recording->cycles;
    intake->recording->cycles = 0;
    return add_step(intake, &step);
}

/* Of two failures the first counts, so `add_call` can name another cause. */
static bool take_in(struct intake *intake, const struct trace_reference *reference)
{
    struct threads *const threads = &intake->threads;
    if (reference->kind == TRACE_SYNC) {
        threads->line = trace_line(intake->trace);
        return threads_sync(threads, reference) || app_out_of_memory(intake->app);
    }
    bool hidden = false;
    if (threads->all != NULL && !threads_watch(threads, reference, &hidden))
        return app_out_of_memory(intake->app);
    return hidden || !threads->recording || record(intake, reference);
}

/* Returns whether the reference lies beyond the window. Until a file has had an instruction line,
 * each of its references stands for one. */
static bool count_instruction(struct intake *intake, const struct trace_reference *reference)
{
    const struct multiprocessor_parameters *const parameters = intake->workload->parameters;
    if (reference->kind == TRACE_FETCH)
        intake->fetches = true;
    else if (intake->fetches || reference->kind == TRACE_SYNC)
        return false;
    if (intake->instructions++ == parameters->skip)
        intake->threads.recording = true;
    return parameters->instructions != 0 &&
           intake->instructions > parameters->skip + parameters->instructions;
}

static bool read_references(struct intake *intake)
{
    struct trace_reference reference = {0};
    for (uint64_t count = 0; trace_next(intake->trace, &reference); count++) {
        if (count % LINES_BETWEEN_POLLS == 0 && pdes_app_interrupted(intake->app))
            return false;
        intake->cut = count_instruction(intake, &reference);
        if (intake->cut)
            break;
        if (!take_in(intake, &reference))
            return false;
    }
    /* A signal also ends a read from a pipe, and is the better message. */
    if (pdes_app_interrupted(intake->app))
        return false;
    if (trace_status(intake->trace) != PDES_OK)
        return pdes_app_fail(intake->app, trace_status(intake->trace), "%s",
                             trace_error(intake->trace));
    if (intake->instructions <= intake->workload->parameters->skip)
        return pdes_app_fail(intake->app, PDES_INVALID,
                             "--skip %" PRIu64 " leaves nothing: %s has %" PRIu64 " instructions",
                             intake->workload->parameters->skip, name_of_file(intake),
                             intake->instructions);
    /* The window may hold nothing but the tracer's own instructions. */
    return (threads_finish(&intake->threads) || app_out_of_memory(intake->app)) &&
           (intake->recordings.count > 0 || choose_recording(intake, 0));
}

static bool finish_recording(struct intake *intake, struct recording *recording)
{
    intake->recording = recording;
    size_t position = 0;
    struct step release = {.kind = STEP_RELEASE, .line = trace_line(intake->trace)};
    while (intake->cut && map_next(&recording->held, &position, &release.target) != NULL)
        if (!add_step(intake, &release))
            return false;
    struct program *const program = &recording->program;
    threads_describe(&intake->threads, program->number, &program->begins, &program->slot);
    intake->checksum = intake->checksum * CHECKSUM_PRIME + recording->cycles + program->slot +
                       (program->begins.syncs << 32) + program->begins.thread;
    return track_finish(&recording->track, &intake->workload->spool, recording->cycles) ||
           workload_fail(intake->app);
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
        if (!finish_recording(intake, recording))
            return false;
        programs[workload->program_count++] = recording->program;
    }
    return true;
}

static void take_stock(struct intake *intake)
{
    const struct threads *const threads = &intake->threads;
    const enum trace_format format = trace_format(intake->trace);
    struct intake_findings *const findings = intake->findings;
    findings->only_processes &= format == TRACE_LACKEY || format == TRACE_PIN;
    findings->any_pin |= format == TRACE_PIN;
    findings->threaded |= threads->spawned || threads->objects.count > 0;

    if (!intake->cut && trace_unfinished(intake->trace))
        pdes_app_note(intake->app, "%s ends before valgrind's closing lines; it may be cut off.",
                      name_of_file(intake));
    const char *caveat = trace_caveat(intake->trace);
    if (caveat == NULL && threads->spawned && !threads->traced &&
        intake->workload->parameters->order == ORDER_TIME)
        caveat = "shows when threads start and are joined, but no locks, barriers or conditions. "
                 "For those, trace a dynamically linked program with pdes-trace.";
    if (caveat != NULL && caveat != intake->caveat)
        pdes_app_note(intake->app, "%s %s", name_of_file(intake), intake->caveat = caveat);
}

static bool read_file(struct intake *intake, const char *path)
{
    intake->trace = trace_open(path);
    trace_expect(intake->trace, intake->workload->parameters->trace);
    trace_follow_threads(intake->trace);
    intake->threads = (struct threads){.add_step = add_call, .context = intake};
    intake->recording = NULL;
    intake->instructions = 0;
    intake->fetches = false;
    intake->checksum = 1;
    const bool done = read_references(intake) && keep_programs(intake) &&
                      pdes_app_input(intake->app, path, intake->checksum);
    if (done)
        take_stock(intake);

    size_t position = 0;
    uint64_t number;
    for (struct recording *recording;
         (recording = map_next(&intake->recordings, &position, &number)) != NULL;) {
        track_close(&recording->track);
        map_free(&recording->held);
    }
    map_free(&intake->recordings);
    threads_free(&intake->threads);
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
