/* One attempt, from its start to its commit. */
#include "speculate/attempt.h"

void pd_attempt_free(struct rank *rank, struct attempt *attempt)
{
    const struct block state = attempt->saved.state;
    if (state.size > 0)
        pd_store_give_block(&rank->store, state.data, state.size);
    rank->speculation->history.weight -= attempt->weight;
    pool_give(&rank->speculation->attempts, attempt);
}

/* NULL if the LP cannot be saved. */
static struct attempt *begin(struct rank *rank, struct event *event)
{
    struct speculation *const speculation = rank->speculation;
    struct track *const track = &speculation->tracks[event->target];
    pd_index_old_timers(rank); /* while none is away from the list */
    struct attempt *const attempt = pool_take(&speculation->attempts);
    if (attempt == NULL) {
        pd_fail_memory(&rank->failure);
        return NULL;
    }
    attempt->key = event->key;
    attempt->event = event;
    attempt->earlier = track->latest;
    attempt->effects = NULL;
    if (!pd_save_lp(rank, &rank->processes[event->target], attempt) ||
        !(pd_history_add(&speculation->history, attempt) || pd_fail_memory(&rank->failure))) {
        pool_give(&speculation->attempts, attempt);
        track->waits = true;
        return NULL;
    }
    attempt->weight = (uint32_t)(ATTEMPT_BYTES + attempt->saved.state.size);
    track->latest = attempt;
    track->count++;
    speculation->lead.attempts++;
    return attempt;
}

/* What a handler changes in the rank itself, and so must be as before when an attempt is over. */
struct traces {
    struct key now;
    uint64_t digest, lost_delays, instant_events;
    double instant, end;
    size_t notes;
};

static struct traces traces_of(const struct rank *rank)
{
    return (struct traces){.now = rank->lp.now,
                           .digest = rank->counters.digest,
                           .lost_delays = rank->counters.lost_delays,
                           .instant_events = rank->instant_events,
                           .instant = rank->instant,
                           .end = rank->end,
                           .notes = rank->journal.notes.size};
}

/* A failure, an end and a delay that is lost to rounding are rare, and hard to keep in suspense. So
 * such an event is undone at once, and does the same again when it is safe, if it still does. */
static COLD void give_up(struct rank *rank, const struct attempt *attempt,
                         const struct traces *before)
{
    rank->failure.status = PDES_OK;
    rank->counters.lost_delays = before->lost_delays;
    rank->end = before->end;
    pd_update_stop(rank);
    pd_update_limit(rank);
    rank->speculation->shunned = attempt->key;
    pd_undo_from(rank, attempt->event->target, attempt->key);
}

void pd_attempt(struct rank *rank, struct event *event)
{
    struct attempt *const attempt = begin(rank, event);
    if (attempt == NULL)
        return;
    const struct traces before = traces_of(rank);
    rank->attempt = attempt;
    rank->end_of_time = 0;
    rank->instant_events = 0;
    pd_run_attempt(rank);
    if (rank->journal.notes.size > before.notes)
        pd_hold_lines(rank, before.notes);
    rank->attempt = NULL;
    rank->end_of_time = INFINITY;

    rank->speculation->history.weight += attempt->weight;
    attempt->digest = rank->counters.digest - before.digest;
    attempt->instant_events = (uint32_t)rank->instant_events; /* its weight limits them */
    rank->lp.now = before.now;
    rank->counters.digest = before.digest;
    rank->instant = before.instant;
    rank->instant_events = before.instant_events;
    if (UNLIKELY(has_failed(&rank->failure) || rank->end < before.end ||
                 rank->counters.lost_delays > before.lost_delays))
        give_up(rank, attempt, &before);
}

void pd_commit_attempt(struct rank *rank)
{
    struct speculation *const speculation = rank->speculation;
    struct attempt *const attempt = history_at(&speculation->history, 0);
    const uint32_t position = attempt->event->target;
    speculation->history.committed++;
    speculation->tracks[position].count--;

    rank->lp = (struct pdes_lp){&rank->processes[position], attempt->key};
    rank->counters.events++;
    rank->counters.digest += attempt->digest;
    for (uint32_t i = 0; i < attempt->instant_events; i++)
        pd_add_to_instant(rank);
    pd_commit_effects(rank, attempt);
    store_give(&rank->store, attempt->event);
    pd_attempt_free(rank, attempt);
}
