#include "wcid/load.h"

#include <inttypes.h>

#include "wcid/code/dependences.h"

#define HOW_TO_TRACE "make one with valgrind --tool=lackey --trace-mem=yes"

enum { POLL_MASK = 0xffff, CHECKSUM_PRIME = 1000003 };

struct loader {
    pdes_app *app;
    const struct wcid_parameters *parameters;
    const char *name; /* of the trace */
    struct trace *trace;
    struct program *program;
    struct origin *origin;
    struct subject *subject; /* NULL without --program */
    struct dependences dependences;

    struct step step; /* the latest instruction */
    bool kept;        /* it is the program's latest too */
    uint64_t traced;  /* instructions */
    uint64_t chosen;  /* of those, the ones that --function leaves */
    uint32_t unknown; /* of the program's, the ones that are not decoded */
    bool sized;       /* some instruction has more than one byte */
    uint64_t checksum;
};

static bool refuse_line(const struct loader *loader, const char *cause)
{
    return pdes_app_fail(loader->app, PDES_INVALID, "%s:%" PRIu64 ": %s", loader->name,
                         trace_line(loader->trace), cause);
}

static bool is_full(const struct loader *loader)
{
    const uint64_t wanted = loader->parameters->instructions;
    return wanted != 0 && loader->program->length == wanted;
}

static bool has_all(const struct loader *loader)
{
    const struct subject *const subject = loader->subject;
    return subject == NULL ? is_full(loader)
                           : subject->listing.met && (is_full(loader) || subject_is_done(subject));
}

static bool keep_instruction(struct loader *loader)
{
    struct program *const program = loader->program;
    if (program->length == PROGRAM_MAX_INSTRUCTIONS)
        return refuse_line(loader, "more than 1,000,000,000 instructions; choose a part with "
                                   "--skip and --instructions");
    if (!program_add_instruction(program, loader->step.address, (uint8_t)loader->step.size))
        return app_out_of_memory(loader->app);
    program->instructions[program->length - 1].branch = loader->step.site.flow != FLOW_ON;
    return true;
}

static bool begin_instruction(struct loader *loader, struct trace_reference reference)
{
    if (reference.size > INSTRUCTION_MAX_SIZE)
        return refuse_line(loader, "an instruction is longer than 255 bytes");
    if ((++loader->traced & POLL_MASK) == 0 && pdes_app_interrupted(loader->app))
        return false;
    loader->sized |= reference.size > 1;
    loader->origin->below_loader |= reference.address < VALGRIND_LOADER;

    struct step *const step = &loader->step;
    step->address = reference.address;
    step->size = reference.size;
    step->thread = reference.processor;
    step->access_count = 0;
    bool chosen = true;
    if (loader->subject != NULL &&
        !subject_before(loader->subject, step, trace_line(loader->trace), &chosen))
        return false;
    loader->kept = chosen && ++loader->chosen > loader->parameters->skip && !is_full(loader);
    return !loader->kept || keep_instruction(loader);
}

static bool add_data(struct loader *loader, struct trace_reference reference)
{
    step_add_access(&loader->step, (struct access){.first = reference.address,
                                                   .last = reference.address + reference.size - 1,
                                                   .reads = reference.kind != TRACE_WRITE,
                                                   .writes = reference.kind != TRACE_READ});
    if (!loader->kept)
        return true;
    struct program *const program = loader->program;
    if (!program_add_data(program, reference.address, reference.size))
        return app_out_of_memory(loader->app);
    if (program->block_count > PROGRAM_MAX_BLOCKS)
        return refuse_line(loader, "more than 2,000,000,000 data accesses; choose a part with "
                                   "--skip and --instructions");
    const uint32_t first = program->instructions[program->length - 1].first_block;
    return program->block_count - first <= INSTRUCTION_MAX_BLOCKS ||
           refuse_line(loader, "one instruction uses more than 16,384 blocks of data; "
                               "are the trace's I lines missing?");
}

/* `next` is the address of the instruction after it. */
static bool end_instruction(struct loader *loader, uint64_t next)
{
    if (loader->subject == NULL || loader->traced == 0)
        return true;
    if (loader->kept) {
        const struct operation operation = dependences_add(&loader->dependences, &loader->step);
        loader->unknown += loader->step.site.size == 0;
        if (!program_add_operation(loader->program, operation))
            return app_out_of_memory(loader->app);
    }
    return subject_after(loader->subject, &loader->step, next);
}

static bool refuse_format(const struct loader *loader)
{
    static const char *const descriptions[] = {
        [TRACE_DIN] = "Dinero din", [TRACE_PROCESSORS] = "multiprocessor", [TRACE_PIN] = "Pin"};
    const size_t format = trace_format(loader->trace);
    const bool described =
        format < sizeof descriptions / sizeof *descriptions && descriptions[format] != NULL;
    return pdes_app_fail(loader->app, PDES_INVALID,
                         "%s is a %s trace without instructions and their sizes, which wcid "
                         "needs; " HOW_TO_TRACE,
                         loader->name,
                         described ? descriptions[format] : trace_format_names[format]);
}

/* `whole` says that the trace was read to its end. */
static bool conclude(const struct loader *loader, bool whole)
{
    pdes_app *const app = loader->app;
    const char *const function = loader->parameters->function;
    if (trace_status(loader->trace) != PDES_OK)
        return pdes_app_fail(app, trace_status(loader->trace), "%s", trace_error(loader->trace));
    if (trace_format(loader->trace) == TRACE_DIN && !loader->sized)
        return refuse_format(loader);
    if (loader->traced == 0)
        return pdes_app_fail(app, PDES_INVALID,
                             "%s: the trace has no instructions (I lines); " HOW_TO_TRACE,
                             loader->name);
    if (loader->subject != NULL && !subject_conclude(loader->subject, whole))
        return false;
    if (loader->program->length == 0)
        return pdes_app_fail(
            app, PDES_INVALID, "--skip %" PRIu64 " leaves nothing: %s has %" PRIu64 " instructions",
            loader->parameters->skip, function != NULL ? function : loader->name, loader->chosen);
    if (whole && trace_unfinished(loader->trace))
        pdes_app_note(
            app,
            "%s is cut off: valgrind's closing lines are missing. The program is taken to "
            "end after %" PRIu64 " instructions.",
            loader->name, loader->traced);
    if (loader->unknown > 0)
        pdes_app_note(app,
                      "%" PRIu32 " of the %" PRIu32 " instructions lie outside %s or cannot be "
                      "decoded. Their misses overlap no others, which errs on the safe side.%s",
                      loader->unknown, loader->program->length, loader->parameters->program,
                      loader->subject->listing.executable.dynamic
                          ? " Link with -static to have the libraries decoded too."
                          : "");
    return true;
}

static bool read_references(struct loader *loader)
{
    struct trace_reference reference;
    while (trace_next(loader->trace, &reference)) {
        const enum trace_format format = trace_format(loader->trace);
        if (format != TRACE_LACKEY && format != TRACE_DIN)
            return refuse_format(loader);
        loader->checksum = loader->checksum * CHECKSUM_PRIME + reference.address +
                           ((uint64_t)reference.size << 48 | (uint64_t)reference.kind << 40);
        if (reference.kind == TRACE_FETCH) {
            if (!end_instruction(loader, reference.address))
                return false;
            if (has_all(loader))
                return conclude(loader, false);
            if (!begin_instruction(loader, reference))
                return false;
        } else if (reference.kind <= TRACE_MODIFY && !add_data(loader, reference)) {
            return false;
        }
    }
    return end_instruction(loader, loader->step.address) && conclude(loader, true);
}

static bool read_trace(struct loader *loader)
{
    const struct wcid_parameters *const parameters = loader->parameters;
    loader->trace = trace_open(parameters->input);
    trace_expect(loader->trace, parameters->trace);
    const bool read =
        read_references(loader) && pdes_app_input(loader->app, parameters->input, loader->checksum);
    if (read && trace_caveat(loader->trace) != NULL)
        pdes_app_note(loader->app, "%s %s", loader->name, trace_caveat(loader->trace));
    trace_close(loader->trace);
    return read && (program_finish(loader->program) || app_out_of_memory(loader->app));
}

bool load_program(pdes_app *app, const struct wcid_parameters *parameters, struct origin *origin,
                  struct program *program)
{
    if (parameters->input == NULL)
        return pdes_app_fail(app, PDES_INVALID, "wcid needs --input TRACE; " HOW_TO_TRACE);
    struct loader loader = {.app = app,
                            .parameters = parameters,
                            .name = trace_name(parameters->input),
                            .program = program,
                            .origin = origin};
    if (parameters->program == NULL)
        return read_trace(&loader);

    loader.subject = &origin->subject;
    const bool read = subject_open(loader.subject, app, parameters) &&
                      (dependences_create(&loader.dependences, (uint32_t)parameters->window,
                                          program->block_bits) ||
                       app_out_of_memory(app)) &&
                      read_trace(&loader);
    dependences_destroy(&loader.dependences);
    return read;
}
