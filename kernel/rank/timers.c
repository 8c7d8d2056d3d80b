#include "rank/timers.h"

#include <stdlib.h>

#include "base/hash.h"
#include "rank/violation.h"
#include "speculate/speculation.h"

void pd_old_timers_free(struct old_timers *timers)
{
    free(timers->first_new);
    free(timers->slots);
}

/* The slot of the event with this sender and serial, or else an empty one. */
static const struct event **slot_of(const struct old_timers *timers, pdes_lp_id lp, uint64_t serial)
{
    for (size_t i = hash_add(hash_add(1, lp), serial) % timers->slot_count;;
         i = (i + 1) % timers->slot_count) {
        const struct event *const event = timers->slots[i];
        if (event == NULL || (event->key.serial == serial && key_sender(event->key) == lp))
            return &timers->slots[i];
    }
}

/* Counts it, or once there are slots enters it. What an LP sends itself over a mesh looks the same.
 */
static bool note_if_old(struct event *event, void *context)
{
    struct rank *const rank = context;
    struct old_timers *const timers = &rank->old_timers;
    const pdes_lp_id sender = key_sender(event->key);
    if (event->channel != PDES_NONE || id_map_find(&rank->process_map, sender) != event->target ||
        event->key.serial >= timers->first_new[event->target])
        return true;
    if (timers->slots != NULL)
        *slot_of(timers, sender, event->key.serial) = event;
    else
        timers->slot_count++;
    return true;
}

void pd_index_old_timers(struct rank *rank)
{
    struct old_timers *const timers = &rank->old_timers;
    if (timers->first_new != NULL && timers->slots == NULL && !has_failed(&rank->failure)) {
        pd_list_walk(&rank->list, NULL, note_if_old, rank);
        timers->slot_count += timers->slot_count / 3 + 1;
        timers->slots = calloc(timers->slot_count, sizeof(const struct event *));
        if (timers->slots != NULL)
            pd_list_walk(&rank->list, NULL, note_if_old, rank);
        else
            pd_fail_memory(&rank->failure);
    }
}

static NOINLINE struct event *find_old(struct rank *rank, uint64_t serial)
{
    const struct old_timers *const timers = &rank->old_timers;
    pd_index_old_timers(rank);
    return timers->slots != NULL ? (struct event *)*slot_of(timers, rank->lp.process->id, serial)
                                 : NULL;
}

static struct event *event_of(struct rank *rank, pdes_timer timer)
{
    const uint64_t *const first_new = rank->old_timers.first_new;
    if (timer.private_event == NULL)
        return NULL;
    return first_new == NULL || timer.private_serial >= first_new[own_position(rank)]
               ? inverted(timer.private_event)
               : find_old(rank, timer.private_serial);
}

/* Events stay in their pool, so a stale timer leads to a free block or to another event. */
bool pdes_cancel(pdes_lp *lp, pdes_timer timer)
{
    struct rank *const rank = rank_of(lp);
    if (UNLIKELY(rank->report != NULL)) {
        pd_report_change_in_report(rank);
        return false;
    }
    struct event *const event = event_of(rank, timer);
    if (event == NULL || event->key.serial != timer.private_serial ||
        key_sender(event->key) != lp->process->id || (event->traits & EVENT_CANCELLED))
        return false;
    if (UNLIKELY(is_attempting(rank)))
        return pd_cancel_for_now(rank, event);
    list_cancel(&rank->list, &rank->store, event);
    return true;
}
