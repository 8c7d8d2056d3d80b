/* A whole simulation, saved and restored: what checkpoints and pdes_carry_sim() have in common. */
#include <inttypes.h>
#include <stdio.h>

#include "move/arrival.h"

bool pd_check_movable(const pdes_sim *sim, struct failure *failure)
{
    const char *const name = pdes_model_immovable(sim->plan.model);
    return name == NULL ||
           pd_fail(failure, PDES_INVALID,
                   "the simulation cannot be saved, since the type of '%.200s' is not movable: set "
                   "its `movable`, or give it a `carry` handler",
                   name);
}

bool pd_check_restorable(pdes_sim *sim)
{
    pd_finish_abandoned(sim);
    if (!has_failed(&sim->failure) && sim->started)
        pd_fail(&sim->failure, PDES_INVALID, "restore a simulation before anything else runs it");
    return !has_failed(&sim->failure) && pd_check_movable(sim, &sim->failure);
}

bool pd_pack_hosted(pdes_sim *sim, struct packer *packer)
{
    packer->time = sim->summary.time;
    bool packed = true;
    for (uint32_t i = 0; packed && i < sim->hosted; i++)
        packed = pd_pack(&sim->ranks[i], packer);
    pd_buffer_free(&packer->bytes);
    return packed;
}

static uint64_t shape_of(const pdes_sim *sim)
{
    return pd_model_shape(sim->plan.model) + sim->rules_hash;
}

struct standing pd_standing_of(const pdes_sim *sim)
{
    const pdes_summary *const summary = &sim->summary;
    const struct key last = sim->last_event;
    struct key first_note =
        key_max(sim->first_note, (struct key){summary->time, TIE_SAMPLE, UINT64_MAX});
    if (summary->events > 0)
        first_note =
            key_max(first_note, (struct key){last.time, last.tie + TIE_EVENTS, last.serial + 1});
    return (struct standing){.seed = sim->plan.options.seed,
                             .shape = shape_of(sim),
                             .layout = pd_model_layout(sim->plan.model),
                             .time = summary->time,
                             .end = sim->end,
                             .ended = summary->ended,
                             .injections = sim->injections,
                             .last_event = last,
                             .first_note = first_note,
                             .past = {summary->events, sim->digest, summary->remote_events,
                                      summary->nulls, summary->seconds, summary->virtual_time}};
}

static bool check_standing(pdes_sim *sim, const struct standing *standing, const char *origin)
{
    struct failure *const failure = &sim->failure;
    if (standing->seed != sim->plan.options.seed)
        return pd_fail(failure, PDES_MISMATCH, "%s was saved with seed %" PRIu64 ", not %" PRIu64,
                       origin, standing->seed, sim->plan.options.seed);
    if (standing->shape != shape_of(sim))
        return pd_fail(failure, PDES_MISMATCH, "%s is of a model with other LPs or channels",
                       origin);
    const double last = standing->last_event.time;
    return (last >= 0 && !signbit(standing->time) && last <= standing->time &&
            standing->time < INFINITY && standing->end >= standing->time) ||
           pd_fail(failure, PDES_INVALID, "%s is damaged: its times are out of order", origin);
}

static void agree(pdes_sim *sim)
{
    sim->unfinished = NULL;
    pd_world_agree(sim->world, &sim->failure);
}

/* Runs repeat exactly, so this migration fits any change of layout. */
static void run_again(pdes_sim *sim, const struct standing *standing, const char *origin)
{
    if (standing->injections > 0) {
        pd_fail(&sim->failure, PDES_MISMATCH,
                "%s holds states of another version, and cannot be made again, since events had "
                "been injected",
                origin);
        return;
    }
    sim->unfinished = agree;
    if (sim->plan.options.warning != NULL && pdes_world_rank(sim->world) == 0) {
        char message[PDES_MESSAGE_SIZE];
        (void)snprintf(message, sizeof message,
                       "%.700s holds states of another version; running from the start to its "
                       "time, %s",
                       origin, pd_number(standing->time).text);
        sim->plan.options.warning(message, sim->plan.options.context);
    }
    agree(sim);
    const bool ran_out = standing->past.events > 0 && standing->last_event.time == standing->time;
    pdes_sim_run(sim, standing->ended || ran_out ? INFINITY : standing->time);
}

void pd_restore(pdes_sim *sim, const struct standing *standing, const char *origin,
                void (*fill)(pdes_sim *sim, const void *source), const void *source)
{
    pd_summarise(sim);
    if (!check_standing(sim, standing, origin))
        return;
    sim->first_note = standing->first_note;
    if (standing->layout != pd_model_layout(sim->plan.model)) {
        run_again(sim, standing, origin);
        return;
    }
    sim->started = true;
    sim->summary.time = standing->time;
    sim->summary.ended = standing->ended != 0;
    sim->injections = standing->injections;
    sim->last_event = standing->last_event;
    sim->past = standing->past;

    /* Bound, so that the memory is first touched where it will be used. */
    pd_team_bind(sim->team, true);
    pd_resume_journals(sim, standing->time);
    pd_begin_arrival(sim, standing->time, standing->end);
    fill(sim, source);
    pd_end_arrival(sim);
    pd_team_bind(sim->team, false);
    pd_summarise(sim);

    const struct failure cause = sim->failure;
    if (cause.status == PDES_INVALID) {
        sim->failure.status = PDES_OK;
        pd_fail(&sim->failure, PDES_INVALID, "%s cannot be restored: %s", origin, cause.message);
    } else if (cause.status == PDES_OK) {
        pd_tell_caveats(sim);
    }
}
