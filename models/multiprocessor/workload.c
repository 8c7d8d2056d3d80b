#include "multiprocessor/workload.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "multiprocessor/carry.h"
#include "multiprocessor/intake.h"

enum { SYNTHETIC_PROCESSORS = 16, MOST_THREADS = 1 << 22 };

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
    workload->keeps_numbers =
        workload->processors == workload->program_count && !workload->scheduled;
    qsort(programs, workload->program_count, sizeof *programs, by_number);
    for (uint32_t i = 1; i < workload->program_count; i++)
        if (programs[i].number == programs[i - 1].number)
            workload->keeps_numbers = false;
    if (!workload->keeps_numbers)
        qsort(programs, workload->program_count, sizeof *programs, by_file_and_number);
}

/* Numbers the slots of all files from 0, and returns how many there are; 0 if memory is short. */
static uint32_t number_slots(struct workload *workload)
{
    qsort(workload->programs, workload->program_count, sizeof *workload->programs,
          by_file_and_number);
    struct map slots = map_make(sizeof(uint32_t));
    uint32_t count = 0;
    for (uint32_t i = 0; i < workload->program_count; i++) {
        struct program *const program = &workload->programs[i];
        uint32_t *const slot = map_insert(&slots, (uint64_t)program->file << 32 | program->slot);
        if (slot == NULL) {
            count = 0;
            break;
        }
        if (*slot == 0)
            *slot = ++count;
        program->slot = *slot - 1;
    }
    map_free(&slots);
    return count;
}

/* `needed` processors let all threads of the input run when they can. */
static bool share_out(struct workload *workload, pdes_app *app,
                      const struct intake_findings *findings, uint32_t needed)
{
    const bool timed = workload->parameters->order == ORDER_TIME;
    const uint32_t wanted = (uint32_t)workload->parameters->processors;
    const uint32_t processors = workload->processors = wanted != 0 ? wanted : needed;
    const uint64_t copies = processors % needed == 0 ? processors / needed : 1;
    workload->folded = processors < needed;
    workload->scheduled = timed && (findings->threaded || workload->folded);
    if (workload->folded && findings->spins)
        return pdes_app_fail(app, PDES_INVALID,
                             "--processors %" PRIu32 " is fewer than the input's %" PRIu32
                             ", which cannot take turns, since a hold spins until it succeeds",
                             processors, needed);
    if (processors > copies * needed && !workload->scheduled)
        return pdes_app_fail(app, PDES_INVALID,
                             "--processors %" PRIu32 " is no multiple of the %" PRIu32
                             " processors in the input",
                             processors, needed);
    if (copies * workload->program_count > MOST_THREADS)
        return pdes_app_fail(app, PDES_INVALID,
                             "%" PRIu64 " copies of %" PRIu32 " threads are more than %d threads",
                             copies, workload->program_count, MOST_THREADS);
    workload->threads = (uint32_t)copies * workload->program_count;
    if (workload->scheduled && processors > needed)
        pdes_app_note(app,
                      "The input has at most %" PRIu32 " threads at a time, so %" PRIu32
                      " processors run %" PRIu64 " %s.",
                      needed, processors, copies,
                      copies > 1 ? "copies of it" : "copy of it, and the rest stay idle");
    return true;
}

static bool choose_spaces(struct workload *workload, pdes_app *app,
                          const struct intake_findings *findings)
{
    const struct multiprocessor_parameters *const parameters = workload->parameters;
    const bool copied = workload->threads > workload->program_count;
    const bool wanted = parameters->addresses == ADDRESSES_SEPARATE ||
                        (parameters->addresses == ADDRESSES_AUTO && findings->only_processes);
    workload->separate = wanted && (copied || parameters->inputs.count > 1);
    workload->any_shared = workload->all_shared = copied && !workload->separate;
    if (workload->separate && findings->highest_address >> SPACE_ADDRESS_BITS != 0)
        return pdes_app_fail(app, PDES_INVALID,
                             "separate address spaces end at 2^48, but the input reaches 0x%" PRIx64
                             "; use --addresses shared",
                             findings->highest_address);
    if (workload->separate && parameters->addresses == ADDRESSES_AUTO)
        pdes_app_note(app,
                      "Each %s file, and each copy of one, runs in memory of its own; "
                      "--addresses shared joins them.",
                      findings->any_pin ? "lackey or Pin" : "lackey");
    return true;
}

bool workload_load(struct workload *workload, pdes_app *app,
                   const struct multiprocessor_parameters *parameters, uint32_t block_bits)
{
    workload->parameters = parameters;
    workload->seed = pdes_app_current(app)->seed;
    workload->shared = map_make(sizeof(uint64_t));
    if (parameters->inputs.count == 0) {
        const uint32_t wanted = (uint32_t)parameters->processors;
        workload->threads = workload->processors = wanted != 0 ? wanted : SYNTHETIC_PROCESSORS;
        workload->any_shared = workload->processors > 1;
        return true;
    }

    struct intake_findings findings;
    if (!intake_read(workload, app, block_bits, &findings))
        return false;
    const uint32_t slots = number_slots(workload);
    if (slots == 0)
        return app_out_of_memory(app);
    if (!share_out(workload, app, &findings,
                   parameters->order == ORDER_TIME ? slots : workload->program_count))
        return false;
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

/* The first thread of this copy whose program is not before that of `file` and `number`. */
static uint32_t find_thread(const struct workload *workload, uint32_t thread, uint32_t file,
                            uint32_t number)
{
    const struct program sought = {.file = file, .number = number};
    uint32_t low = 0;
    for (uint32_t high = workload->program_count; low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (by_file_and_number(&workload->programs[middle], &sought) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return thread - thread % workload->program_count + low;
}

uint32_t workload_sibling(const struct workload *workload, uint32_t thread, uint32_t number)
{
    const uint32_t file = workload->programs[thread % workload->program_count].file;
    return find_thread(workload, thread, file, number);
}

void workload_siblings(const struct workload *workload, uint32_t thread, uint32_t *first,
                       uint32_t *end)
{
    *first = workload_sibling(workload, thread, 0);
    *end = workload_sibling(workload, thread, UINT32_MAX);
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

void workload_fail_run(pdes_lp *lp)
{
    char message[PDES_MESSAGE_SIZE];
    const pdes_status status = workload_explain(message);
    pdes_fail(lp, status, "%s", message);
}

bool cursor_open(struct cursor *cursor, const struct workload *workload, uint32_t thread)
{
    *cursor = (struct cursor){.workload = workload};
    if (workload->program_count == 0) {
        synthetic_start(&cursor->synthetic, workload->parameters, workload->seed, thread);
        return true;
    }
    const struct program *const program = &workload->programs[thread % workload->program_count];
    if (workload->separate) {
        cursor->first_space = program->file;
        cursor->space = workload_process(workload, thread);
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
    while (step->kind == STEP_SYNC && !workload->scheduled) {
        const uint64_t cycles = step->cycles;
        if (!track_read(&cursor->track, &workload->spool, step))
            return false;
        step->cycles += cycles;
    }
    if (step_touches_block(step)) {
        step->shared = is_shared(workload, step->target | cursor->first_space << SPACE_BLOCK_BITS);
        step->target |= cursor->space << SPACE_BLOCK_BITS;
    } else if (step->kind != STEP_SYNC) {
        step->target |= cursor->space << SPACE_ADDRESS_BITS;
    }
    return true;
}

void cursor_close(struct cursor *cursor)
{
    track_close(&cursor->track);
}

void workload_carry_track(pdes_lp *lp, const struct workload *workload, struct track *track)
{
    struct place place = track_place(track);
    PDES_CARRY(lp, place);
    if (pdes_arriving(lp) && !pdes_failed(lp) && track->chunk != NULL &&
        !track_seek(track, &workload->spool, place))
        workload_fail_run(lp);
}

void cursor_carry(pdes_lp *lp, struct cursor *cursor)
{
    workload_carry_track(lp, cursor->workload, &cursor->track);
    struct synthetic synthetic = cursor->synthetic;
    synthetic.parameters = NULL;
    PDES_CARRY(lp, synthetic);
    synthetic.parameters = cursor->synthetic.parameters;
    cursor->synthetic = synthetic;
}
