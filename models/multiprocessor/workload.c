#include "multiprocessor/workload.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "multiprocessor/intake.h"

enum { SYNTHETIC_PROCESSORS = 16 };

static int by_number(const void *left, const void *right)
{
    const struct program *const a = left, *const b = right;
    return (a->number > b->number) - (a->number < b->number);
}

static int by_file_and_number(const void *left, const void *right)
{
    const struct program *const a = left, *const b = right;
    return a->file != b->file ? (a->file > b->file) - (a->file < b->file) : by_number(a, b);
}

/* Processors keep the numbers that the files give them, unless two would have the same. */
static void number_processors(struct workload *workload)
{
    struct program *const programs = workload->programs;
    qsort(programs, workload->program_count, sizeof *programs, by_number);
    workload->keeps_numbers = workload->processors == workload->program_count;
    for (uint32_t i = 1; i < workload->program_count; i++)
        if (programs[i].number == programs[i - 1].number)
            workload->keeps_numbers = false;
    if (!workload->keeps_numbers)
        qsort(programs, workload->program_count, sizeof *programs, by_file_and_number);
}

static bool choose_spaces(struct workload *workload, pdes_app *app,
                          const struct intake_findings *findings)
{
    const struct multiprocessor_parameters *const parameters = workload->parameters;
    const bool copied = workload->processors > workload->program_count;
    const bool wanted = parameters->addresses == ADDRESSES_SEPARATE ||
                        (parameters->addresses == ADDRESSES_AUTO && findings->only_processes);
    workload->separate = wanted && (copied || parameters->inputs.count > 1);
    workload->any_shared = workload->all_shared = copied && !workload->separate;
    if (workload->separate && findings->highest_address >> SPACE_ADDRESS_BITS != 0)
        return pdes_app_fail(app, PDES_INVALID,
                             "separate address spaces end at 2^48, but the input reaches 0x%" PRIx64
                             "; use --addresses shared",
                             findings->highest_address);
    return true;
}

bool workload_load(struct workload *workload, pdes_app *app,
                   const struct multiprocessor_parameters *parameters, uint32_t block_bits)
{
    const uint32_t wanted = (uint32_t)parameters->processors;
    workload->parameters = parameters;
    workload->seed = pdes_app_current(app)->seed;
    workload->shared = map_make(sizeof(uint64_t));
    if (parameters->inputs.count == 0) {
        workload->processors = wanted != 0 ? wanted : SYNTHETIC_PROCESSORS;
        workload->any_shared = workload->processors > 1;
        return true;
    }

    struct intake_findings findings;
    if (!intake_read(workload, app, block_bits, &findings))
        return false;
    if (wanted % workload->program_count != 0)
        return pdes_app_fail(app, PDES_INVALID,
                             "--processors %" PRIu32 " is no multiple of the %" PRIu32
                             " processors in the input",
                             wanted, workload->program_count);
    workload->processors = wanted != 0 ? wanted : workload->program_count;
    number_processors(workload);
    return choose_spaces(workload, app, &findings);
}

void workload_free(struct workload *workload)
{
    free(workload->programs);
    spool_close(&workload->spool);
    map_free(&workload->shared);
}

uint32_t workload_label(const struct workload *workload, uint32_t processor)
{
    return workload->keeps_numbers ? workload->programs[processor].number : processor;
}

const char *workload_path(const struct workload *workload, uint32_t processor)
{
    if (workload->program_count == 0)
        return "the synthetic workload";
    const uint32_t file = workload->programs[processor % workload->program_count].file;
    return trace_name(workload->parameters->inputs.items[file]);
}

pdes_status workload_explain(char message[PDES_MESSAGE_SIZE])
{
    if (errno == ENOMEM) {
        snprintf(message, PDES_MESSAGE_SIZE, "out of memory");
        return PDES_NO_MEMORY;
    }
    snprintf(message, PDES_MESSAGE_SIZE,
             "cannot use a temporary file in %s: %s; set TMPDIR to another folder", spool_folder(),
             strerror(errno));
    return PDES_FAILED;
}

bool workload_fail(pdes_app *app)
{
    char message[PDES_MESSAGE_SIZE];
    const pdes_status status = workload_explain(message);
    return pdes_app_fail(app, status, "%s", message);
}

bool cursor_open(struct cursor *cursor, const struct workload *workload, uint32_t processor)
{
    *cursor = (struct cursor){.workload = workload};
    if (workload->program_count == 0) {
        synthetic_start(&cursor->synthetic, workload->parameters, workload->seed, processor);
        return true;
    }
    const struct program *const program = &workload->programs[processor % workload->program_count];
    if (workload->separate) {
        const uint64_t copy = processor / workload->program_count;
        cursor->first_space = program->file;
        cursor->space = copy * workload->parameters->inputs.count + program->file;
    }
    return track_open(&cursor->track, program->start);
}

static bool is_shared(const struct workload *workload, uint64_t block)
{
    const uint64_t *const bits = map_find(&workload->shared, block / GROUP_BLOCKS);
    return bits != NULL ? (*bits >> block % GROUP_BLOCKS & 1) != 0 : workload->all_shared;
}

bool cursor_next(struct cursor *cursor, struct step *step)
{
    const struct workload *const workload = cursor->workload;
    if (workload->program_count == 0) {
        synthetic_next(&cursor->synthetic, step);
        step->shared &= workload->any_shared;
        return true;
    }
    if (!track_read(&cursor->track, &workload->spool, step))
        return false;
    if (step_touches_block(step)) {
        step->shared = is_shared(workload, step->target | cursor->first_space << SPACE_BLOCK_BITS);
        step->target |= cursor->space << SPACE_BLOCK_BITS;
    } else {
        step->target |= cursor->space << SPACE_ADDRESS_BITS;
    }
    return true;
}

void cursor_close(struct cursor *cursor)
{
    track_close(&cursor->track);
}
