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

/* The event waits until it is safe. If it still has cause to, it then fails again. */
static COLD void shun(struct rank *rank, struct key key)
{
    rank->failure.status = PDES_OK;
    rank->speculation->shunned = key;
}

/* NULL if the LP cannot be saved. */
static struct attempt *begin(struct rank *rank, struct event *event)
{
    struct speculation *const speculation = rank->speculation;
    struct track *const track = &speculation->tracks[event->target];
    struct attempt *const attempt = pool_take(&speculation->attempts);
    if (attempt == NULL) {
        shun(rank, event->key);
        return NULL;
    }
    attempt->key = event->key;
    attempt->event = event;
    attempt->earlier = track->latest;
    attempt->effects = NULL;
    pd_index_old_timers(rank); /* while none is away from the list */
    if (!pd_save_lp(rank, &rank->processes[event->target], attempt)) {
        pool_give(&speculation->attempts, attempt);
        track->waits = !has_failed(&rank->failure);
        shun(rank, event->key);
        return NULL;
    }
    /* So that what `carry` leaves out shows at once. No move comes within an instant, as this can.
     */
    if (rank->plan->options.shuffle)
        pd_restore_lp(rank, &rank->processes[event->target], attempt);
    if (has_failed(&rank->failure) || !pd_history_add(&speculation->history, attempt)) {
        pd_fail_memory(&rank->failure);
        return NULL;
    }
    attempt->weight = (uint32_t)(ATTEMPT_BYTES + attempt->saved.state.size);
    track->latest = attempt;
    track->count++;
    speculation->lead.attempts++;
    return attempt;
}

static void enter_handler(struct rank *rank, struct attempt *attempt)
{
    rank->speculation->before = (struct traces){.now = rank->lp.now,
                                                .digest = rank->counters.digest,
                                                .lost_delays = rank->counters.lost_delays,
                                                .instant_events = rank->instant_events,
                                                .instant = rank->instant,
                                                .end = rank->end,
                                                .notes = rank->journal.notes.size};
    rank->attempt = attempt;
    rank->end_of_time = 0;
    rank->instant_events = 0;
}

void pd_leave_attempt(struct rank *rank)
{
    const struct traces *const before = &rank->speculation->before;
    rank->attempt = NULL;
    rank->end_of_time = INFINITY;
    rank->lp.now = before->now;
    rank->counters.digest = before->digest;
    rank->counters.lost_delays = before->lost_delays;
    rank->instant = before->instant;
    rank->instant_events = before->instant_events;
    rank->journal.notes.size = before->notes;
    if (UNLIKELY(rank->end < before->end)) {
        rank->end = before->end;
        pd_update_stop(rank);
        pd_update_limit(rank);
    }
}

/* These are rare, and hard to keep in suspense. */
static bool must_be_given_up(const struct rank *rank, const struct attempt *attempt)
{
    const struct traces *const before = &rank->speculation->before;
    return has_failed(&rank->failure) || rank->end < before->end ||
           rank->counters.lost_delays > before->lost_delays || attempt->weight > MOST_KEPT_BY_ONE;
}

bool pd_attempt(struct rank *rank, struct event *event)
{
    struct speculation *const speculation = rank->speculation;
    struct attempt *const attempt = begin(rank, event);
    if (attempt == NULL)
        return false;
    enter_handler(rank, attempt);
    pd_run_attempt(rank);
    if (rank->journal.notes.size > speculation->before.notes)
        pd_hold_lines(rank, speculation->before.notes);
    attempt->digest = rank->counters.digest - speculation->before.digest;
    attempt->instant_events = (uint32_t)rank->instant_events; /* its weight limits them */
    speculation->history.weight += attempt->weight;
    const bool given_up = must_be_given_up(rank, attempt);
    pd_leave_attempt(rank);
    if (UNLIKELY(given_up)) {
        shun(rank, attempt->key);
        pd_undo_from(rank, event->target, attempt->key);
    }
    return true;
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
