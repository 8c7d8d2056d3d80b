/* pdes_sim_run(): one stretch of a simulation. */
#include <inttypes.h>

#include "base/system.h"
#include "sim/sim.h"
#include "speculate/speculation.h"

static bool check_until(pdes_sim *sim, double until)
{
    const bool valid = until >= sim->summary.time;
    if (pd_world_is_unanimous(sim->world, valid ? until : -1) && valid)
        return true;
    double first = until;
    pdes_world_broadcast(sim->world, &first, sizeof first);
    if (!valid)
        pd_fail(&sim->failure, PDES_INVALID, "cannot run until %s: the simulation is at time %s",
                pd_number(until).text, pd_number(sim->summary.time).text);
    else if (until != first)
        pd_fail(&sim->failure, PDES_MISMATCH,
                "rank %" PRIu32 " was told to run until %s, and rank 0 until %s",
                pdes_world_rank(sim->world), pd_number(until).text, pd_number(first).text);
    return pd_world_agree(sim->world, &sim->failure);
}

/* The parts of a run, from last to first. Each ends by calling the next, so that a run which was
 * abandoned can be taken up in the middle. */

static void settle(pdes_sim *sim)
{
    sim->unfinished = NULL;
    pd_adopt_failure(sim);
    pd_summarise(sim); /* spare ranks sleep here */
}

static void conclude(pdes_sim *sim)
{
    pdes_summary *const summary = &sim->summary;
    sim->started = true;
    sim->earliest_injected = KEY_NEVER;
    settle(sim);
    /* Spare ranks have yet to hear of a pause. */
    const struct account *const first = sim->accounts;
    summary->paused = first->paused_at < INFINITY && !has_failed(&sim->failure);
    sim->until = fmin(sim->until, first->paused_at);
    const double reached = has_failed(&sim->failure) ? INFINITY : fmin(sim->until, sim->end);
    summary->ended = reached < INFINITY && reached < sim->until;
    summary->time = reached < INFINITY ? reached : fmax(summary->time, summary->last_event_time);
    if (sim->plan.keeps_journals) {
        sim->unfinished = settle;
        pd_deliver_last_notes(sim);
        settle(sim);
    }
    pd_warn_of_rounding(sim);
}

static void end_run(pdes_sim *sim)
{
    const double began = sim->origin + sim->seconds;
    sim->seconds = pd_wall_seconds() - sim->origin;
    pd_trace_end_run(sim, began);
    pd_team_bind(sim->team, false);
    conclude(sim);
}

static void wind_down(pdes_sim *sim);
static void go_on(pdes_sim *sim);
static void confer_and_go_on(pdes_sim *sim);

/* Where the ranks meet on the way, unless the run ends first. */
static double next_halt(const pdes_sim *sim)
{
    if (sim->balancer == NULL)
        return sim->halt;
    /* The last run may have handled a part of the events of its time. */
    return fmin(sim->halt, fmax(sim->balancer->until, just_after(sim->summary.time)));
}

static void wake_ranks(pdes_sim *sim)
{
    sim->unfinished = wind_down;
    for (uint32_t i = 0; i < sim->hosted; i++)
        pd_rank_resume(&sim->ranks[i], fmin(sim->until, next_halt(sim)));
}

static void withdraw_halt(pdes_sim *sim)
{
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++) {
        rank->pause = rank->halting ? INFINITY : rank->pause;
        rank->halting = false;
    }
}

/* The ranks have stopped wherever they were. They will meet just after the latest event or sample
 * of any. */
static void agree_on_halt(pdes_sim *sim)
{
    double latest = sim->last_event.time;
    for (uint32_t i = 0; i < sim->hosted; i++)
        latest = fmax(latest, fmax(sim->ranks[i].lp.now.time, sim->ranks[i].journal.latest));
    if (sim->team != NULL)
        pd_team_greatest(sim->team, &latest, 1);
    sim->halt = just_after(latest);
    withdraw_halt(sim);
}

/* Collective over the working ranks, which have halted: whether that is to end the run. */
static bool is_pause_wanted(pdes_sim *sim)
{
    double wanted = sim->pause_wanted;
    if (sim->team != NULL)
        pd_team_greatest(sim->team, &wanted, 1);
    return wanted > 0;
}

/* What all ranks of the world do next, as this one knows it. */
enum sequel { SEQUEL_GO_ON, SEQUEL_DISMISS, SEQUEL_END };

static bool has_halted(const pdes_sim *sim)
{
    return sim->ranks->backstop.last.pending.time >= next_halt(sim);
}

/* What the working ranks do together once their notes are delivered. */
static enum sequel confer(pdes_sim *sim)
{
    const double next = sim->ranks->backstop.last.pending.time;
    sim->unfinished = go_on;
    if (has_halted(sim)) {
        sim->halt = INFINITY;
        withdraw_halt(sim);
        if (!(sim->balancer != NULL ? pd_review(sim, next) : pd_shuffle_lps(sim, next)))
            return SEQUEL_END;
    }
    pd_advise(sim);
    if (sim->hosted > 0)
        pd_watch(sim, pd_wall_seconds());
    return SEQUEL_GO_ON;
}

/* Ranks also stop on the way: to be rid of their notes, to be looked at, or for a halt. The last
 * sum tells them all alike why they have. */
static enum sequel attend(pdes_sim *sim)
{
    const struct census last = sim->ranks->backstop.last;
    const double next = last.pending.time;
    if (last.failed || next >= fmin(sim->until, just_after(last.end)))
        return SEQUEL_DISMISS;
    if (last.halting && sim->halt == INFINITY)
        agree_on_halt(sim);
    if (has_halted(sim) && is_pause_wanted(sim)) {
        sim->paused_at = next;
        return SEQUEL_DISMISS;
    }
    sim->unfinished = confer_and_go_on;
    pd_deliver_notes_before(sim, next);
    return confer(sim);
}

static enum sequel take_turn(pdes_sim *sim)
{
    if (sim->hosted == 0) {
        sim->unfinished = go_on;
        return pd_sleep(sim) ? SEQUEL_GO_ON : SEQUEL_END;
    }
    if (is_virtual(sim))
        pd_drive_virtual(sim);
    else
        pd_drive_real(sim);
    return attend(sim);
}

static void proceed(pdes_sim *sim, enum sequel sequel)
{
    for (; sequel == SEQUEL_GO_ON; sequel = take_turn(sim))
        wake_ranks(sim);
    if (sequel == SEQUEL_DISMISS)
        pd_dismiss_sleepers(sim);
    end_run(sim);
}

static void confer_and_go_on(pdes_sim *sim)
{
    proceed(sim, confer(sim));
}

static void go_on(pdes_sim *sim)
{
    proceed(sim, SEQUEL_GO_ON);
}

/* Finishes the step that was cut short. A rank that has failed runs no more events, and pauses as
 * soon as its peers know. */
static void wind_down(pdes_sim *sim)
{
    for (uint32_t i = 0; i < sim->hosted; i++)
        sim->ranks[i].passive = false;
    proceed(sim, take_turn(sim));
}

static void resume(pdes_sim *sim)
{
    for (uint32_t i = 0; sim->earliest_injected.time < INFINITY && i < sim->hosted; i++)
        pd_lower_all(&sim->ranks[i], sim->earliest_injected);
    pd_trace_begin_run(sim);
    sim->origin = pd_wall_seconds() - sim->seconds;
    go_on(sim);
}

static void begin_run(pdes_sim *sim)
{
    pd_team_bind(sim->team, true);
    if (!sim->started) {
        sim->unfinished = resume;
        pd_tell_caveats(sim);
        for (uint32_t i = 0; i < sim->hosted; i++) {
            pd_journal_open(&sim->ranks[i], sim->hosted);
            pd_rank_start(&sim->ranks[i]);
        }
    }
    resume(sim);
}

void pd_finish_abandoned(pdes_sim *sim)
{
    if (sim->unfinished == NULL)
        return;
    const char *remark = "";
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++) {
        if (is_attempting(rank)) {
            pd_leave_attempt(rank);
            remark = ", in an event that was run ahead and might never have happened; in a "
                     "speculative type, call pdes_fail() instead";
        }
    }
    pd_fail(&sim->failure, PDES_FAILED,
            "a handler or callback on rank %" PRIu32
            " did not return: it threw an exception, or called longjmp%s",
            pdes_world_rank(sim->world), remark);
    for (uint32_t i = 0; i < sim->hosted; i++) {
        pd_fail(&sim->ranks[i].failure, sim->failure.status, "%s", sim->failure.message);
        pd_end_inspection(&sim->ranks[i]);
    }
    /* Each might throw again. */
    sim->plan.options.progress = NULL;
    sim->plan.options.should_pause = NULL;
    sim->plan.options.warning = NULL;
    sim->plan.options.log = NULL;
    sim->plan.options.sample = NULL;
    sim->merge.failure = sim->failure;
    pd_merge_abandon(&sim->merge);
    sim->unfinished(sim);
}

bool pd_ensure_started(pdes_sim *sim)
{
    if (sim == NULL)
        return false;
    pd_finish_abandoned(sim);
    return !has_failed(&sim->failure) && (sim->started || pdes_sim_run(sim, 0) == PDES_OK);
}

pdes_status pdes_sim_run(pdes_sim *sim, double until)
{
    if (sim == NULL)
        return PDES_NO_MEMORY;
    pd_finish_abandoned(sim);
    if (has_failed(&sim->failure) || !check_until(sim, until) || sim->summary.ended)
        return sim->failure.status;
    sim->until = until;
    sim->halt = sim->paused_at = INFINITY;
    sim->pause_wanted = false;
    withdraw_halt(sim);
    if (sim->hosted > 0 || sim->balancer != NULL)
        begin_run(sim);
    else
        conclude(sim);
    return sim->failure.status;
}

const char *pdes_sim_error(const pdes_sim *sim)
{
    return sim != NULL ? sim->failure.message : "out of memory";
}
