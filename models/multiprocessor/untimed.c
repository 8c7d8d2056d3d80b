/* The whole machine as one logical process, for --order file. Each step is over, in every cache,
 * before the next begins. Steps come in the order of the file; where no one file holds them all,
 * the threads take turns. Starts, joins and the tracer's locks play no part. */
#include <stdlib.h>
#include <string.h>

#include "multiprocessor/carry.h"
#include "multiprocessor/main_memory.h"
#include "multiprocessor/results.h"
#include "multiprocessor/wiring.h"

/* Keeps an event short, so that the run can be interrupted. */
enum { STEPS_PER_EVENT = 4096 };

struct player {
    struct cursor cursor;
    struct step step;
    bool refused; /* `step` is to be tried again */
    bool finished;
};

struct untimed {
    const struct workload *workload;
    struct player *players;    /* one for each thread */
    struct controller *caches; /* one for each processor */
    uint32_t playing;          /* how many have not finished */
    uint32_t turn;
    struct track order; /* closed if the threads take turns */
    struct bus_record record;
    struct main_memory memory;
};

static bool use_bus(pdes_lp *lp, struct untimed *untimed, struct player *player, uint32_t processor)
{
    const struct request request = controller_request(&untimed->caches[processor], &player->step);
    struct reply reply;
    struct snoops snoops;
    const pdes_status status =
        main_memory_serve(&untimed->memory, processor, &request, &reply, &snoops);
    if (status != PDES_OK) {
        pdes_fail(lp, status, "%s", untimed->memory.error);
        return false;
    }
    for (uint32_t i = 0; i < snoops.count; i++)
        controller_snoop(&untimed->caches[snoops.caches[i]], request.target, snoops.state);
    player->refused = reply.service == SERVICE_REFUSAL;
    player->finished = reply.service == SERVICE_NONE;
    untimed->playing -= player->finished;
    untimed->record.transactions += !player->finished;
    /* A cache that has every set needs no more memory. */
    return controller_complete(&untimed->caches[processor], &player->step, &request, &reply);
}

static bool play(pdes_lp *lp, struct untimed *untimed, uint32_t thread)
{
    const struct workload *const workload = untimed->workload;
    const uint32_t processor =
        workload->folded ? workload->programs[thread].slot % workload->processors : thread;
    struct player *const player = &untimed->players[thread];
    if (player->finished)
        return true;
    if (!player->refused && !cursor_next(&player->cursor, &player->step)) {
        workload_fail_run(lp);
        return false;
    }
    return controller_hit(&untimed->caches[processor], &player->step) ||
           use_bus(lp, untimed, player, processor);
}

static int compare_number(const void *number, const void *program)
{
    const uint64_t a = *(const uint64_t *)number, b = ((const struct program *)program)->number;
    return (a > b) - (a < b);
}

static bool play_next(pdes_lp *lp, struct untimed *untimed)
{
    const struct workload *const workload = untimed->workload;
    if (untimed->order.chunk == NULL) {
        const uint32_t thread = untimed->turn;
        untimed->turn = thread + 1 < workload->threads ? thread + 1 : 0;
        return play(lp, untimed, thread);
    }

    struct step entry;
    if (!track_read(&untimed->order, &workload->spool, &entry)) {
        workload_fail_run(lp);
        return false;
    }
    if (entry.kind == STEP_END)
        return false;
    const struct program *const program =
        bsearch(&entry.target, workload->programs, workload->program_count, sizeof *program,
                compare_number);
    return play(lp, untimed, (uint32_t)(program - workload->programs));
}

static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)event;
    struct untimed *const untimed = state;
    for (unsigned steps = 0; steps < STEPS_PER_EVENT; steps++)
        if (untimed->playing == 0 || !play_next(lp, untimed))
            return;
    pdes_schedule(lp, 1, 0, NULL, 0);
}

static bool follows_one_file(const struct workload *workload)
{
    return workload->order_start != 0 && workload->threads == workload->program_count;
}

/* Opens the tracks at their starts, and makes room for the caches. */
static bool open_tracks(struct untimed *untimed, const struct machine *machine)
{
    const struct workload *const workload = untimed->workload = &machine->workload;
    untimed->players = calloc(workload->threads, sizeof *untimed->players);
    untimed->caches = calloc(workload->processors, sizeof *untimed->caches);
    if (untimed->players == NULL || untimed->caches == NULL)
        return false;
    for (uint32_t i = 0; i < workload->threads; i++)
        if (!cursor_open(&untimed->players[i].cursor, workload, i))
            return false;
    return !follows_one_file(workload) || track_open(&untimed->order, workload->order_start);
}

static bool set_up(struct untimed *untimed, const struct machine *machine)
{
    const struct workload *const workload = &machine->workload;
    if (!open_tracks(untimed, machine) || !main_memory_init(&untimed->memory, workload))
        return false;
    untimed->playing = workload->threads;
    untimed->memory.nobody_waits = follows_one_file(workload);
    for (uint32_t i = 0; i < workload->processors; i++)
        if (!controller_init(&untimed->caches[i], machine->shape, true))
            return false;
    return true;
}

static void start(pdes_lp *lp, void *state)
{
    if (set_up(state, pdes_context(lp)))
        pdes_schedule(lp, 0, 0, NULL, 0);
    else
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
}

static void report(pdes_lp *lp, const void *state)
{
    const struct untimed *const untimed = state;
    pdes_report(lp, RECORD_BUS, &untimed->record, sizeof untimed->record);
    for (uint32_t i = 0; i < untimed->workload->processors; i++) {
        struct processor_record record = {0};
        memcpy(record.counts, untimed->caches[i].counts, sizeof record.counts);
        pdes_report(lp, RECORD_PROCESSOR, &record, sizeof record);
    }
}

static void carry(pdes_lp *lp, void *state)
{
    struct untimed *const untimed = state;
    if (pdes_arriving(lp) && !open_tracks(untimed, pdes_context(lp))) {
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
        return;
    }
    const struct workload *const workload = untimed->workload;
    for (uint32_t i = 0; i < workload->threads; i++) {
        struct player *const player = &untimed->players[i];
        cursor_carry(lp, &player->cursor);
        PDES_CARRY(lp, player->step);
        PDES_CARRY(lp, player->refused);
        PDES_CARRY(lp, player->finished);
    }
    for (uint32_t i = 0; i < workload->processors; i++)
        controller_carry(lp, &untimed->caches[i]);
    PDES_CARRY(lp, untimed->playing);
    PDES_CARRY(lp, untimed->turn);
    workload_carry_track(lp, workload, &untimed->order);
    PDES_CARRY(lp, untimed->record);
    main_memory_carry(lp, &untimed->memory, workload);
}

static void destroy(void *state)
{
    struct untimed *const untimed = state;
    for (uint32_t i = 0; untimed->caches != NULL && i < untimed->workload->processors; i++)
        controller_free(&untimed->caches[i]);
    for (uint32_t i = 0; untimed->players != NULL && i < untimed->workload->threads; i++)
        cursor_close(&untimed->players[i].cursor);
    free(untimed->caches);
    free(untimed->players);
    track_close(&untimed->order);
    main_memory_free(&untimed->memory);
}

const pdes_lp_type untimed_type = {.size = sizeof(pdes_lp_type),
                                   .state_size = sizeof(struct untimed),
                                   .start = start,
                                   .event = handle,
                                   .report = report,
                                   .destroy = destroy,
                                   .carry = carry,
                                   .version = CARRY_VERSION};
