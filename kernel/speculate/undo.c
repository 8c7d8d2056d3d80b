/* Undoing. It spreads from an attempt to the later ones of its LP, and to those of the events that
 * it has made. None of them is on another rank, since no message of an attempt has left. */
#include "speculate/attempt.h"

/* The event of an attempt goes back into the list, as if it had never come up. */
static void put_back(struct rank *rank, const struct attempt *attempt)
{
    struct event *const event = attempt->event;
    event->key = attempt->key;
    if (event->traits & EVENT_HANDSHAKE)
        commitments_of(&rank->channels, pd_paired_channel(&rank->channels, event->target, event))
            ->allowance--;
    list_add(&rank->list, event);
}

/* Undoes an LP's attempts, from the latest back to `oldest`, but for the events that they have
 * made. For those it adds them to `undone`. */
static void rewind_lp(struct rank *rank, const struct attempt *oldest, struct attempt **undone)
{
    struct speculation *const speculation = rank->speculation;
    const uint32_t position = oldest->event->target;
    struct track *const track = &speculation->tracks[position];
    while (*undone != oldest) {
        struct attempt *const attempt = track->latest;
        track->latest = attempt->earlier;
        track->count--;
        pd_history_remove(&speculation->history, attempt);
        pd_take_back_effects(rank, attempt);
        put_back(rank, attempt);
        attempt->earlier = *undone;
        *undone = attempt;
        rank->counters.undone++;
        speculation->lead.undone++;
    }
    pd_restore_lp(rank, &rank->processes[position], oldest);
}

/* NULL if the LP has attempted none but earlier events. */
static const struct attempt *oldest_from(const struct track *track, struct key key)
{
    const struct attempt *oldest = NULL;
    const struct attempt *attempt = track->latest;
    for (uint32_t left = track->count; left > 0 && !key_before(attempt->key, key); left--) {
        oldest = attempt;
        attempt = attempt->earlier;
    }
    return oldest;
}

/* NULL if the event is in the list. */
static const struct attempt *attempt_of(const struct rank *rank, const struct event *event)
{
    if (event->key.serial != SERIAL_HANDLED)
        return NULL;
    const struct attempt *attempt = rank->speculation->tracks[event->target].latest;
    while (attempt->event != event)
        attempt = attempt->earlier;
    return attempt;
}

/* The list keeps a cancelled event for as long as it has more others, however large that is. */
static void discard(struct rank *rank, struct event *event)
{
    if (event_is_large(event))
        pd_store_give_payload(&rank->store, event);
    event->traits &= ~(uint32_t)EVENT_SIZE_MASK;
    list_cancel(&rank->list, &rank->store, event);
}

void pd_undo_from(struct rank *rank, uint32_t position, struct key key)
{
    struct speculation *const speculation = rank->speculation;
    const struct attempt *const oldest = oldest_from(&speculation->tracks[position], key);
    struct attempt *undone = NULL;
    if (oldest != NULL)
        rewind_lp(rank, oldest, &undone);
    for (struct attempt *attempt; (attempt = undone) != NULL;) {
        undone = attempt->earlier;
        for (struct effect *made; (made = attempt->effects) != NULL;) {
            const struct attempt *const consequence = attempt_of(rank, made->event);
            if (consequence != NULL)
                rewind_lp(rank, consequence, &undone);
            discard(rank, made->event);
            attempt->effects = made->next;
            pool_give(&speculation->effects, made);
        }
        pd_attempt_free(rank, attempt);
    }
}

/* The states of a rank that has failed are only ever destroyed. */
void pd_undo_all(struct rank *rank)
{
    const struct history *const history = &rank->speculation->history;
    while (history_count(history) > 0 && !pdes_failed(&rank->lp)) {
        const struct attempt *const first = history_at(history, 0);
        pd_undo_from(rank, first->event->target, first->key);
    }
    if (rank->list.out_of_memory)
        pd_fail_memory(&rank->failure);
}
