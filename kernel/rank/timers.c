#include "rank/timers.h"

#include <stdlib.h>

#include "rank/violation.h"

static int compare_timers(const void *left, const void *right)
{
    const struct old_timer *const a = left;
    const struct old_timer *const b = right;
    return a->position != b->position ? (a->position > b->position) - (a->position < b->position)
                                      : (a->serial > b->serial) - (a->serial < b->serial);
}

void pd_old_timers_sort(struct old_timers *timers)
{
    if (timers->all.size > 0)
        qsort(timers->all.data, timers->all.size / sizeof(struct old_timer),
              sizeof(struct old_timer), compare_timers);
}

void pd_old_timers_free(struct old_timers *timers)
{
    free(timers->first_new);
    pd_buffer_free(&timers->all);
}

static NOINLINE struct event *find_old(const struct old_timers *timers, struct old_timer wanted)
{
    const struct old_timer *const found =
        timers->all.size > 0 ? bsearch(&wanted, timers->all.data, timers->all.size / sizeof wanted,
                                       sizeof wanted, compare_timers)
                             : NULL;
    return found != NULL ? found->event : NULL;
}

static struct event *event_of(const struct rank *rank, pdes_timer timer)
{
    const uint64_t *const first_new = rank->old_timers.first_new;
    if (timer.private_event == NULL)
        return NULL;
    if (first_new == NULL || timer.private_serial >= first_new[own_position(rank)])
        return inverted(timer.private_event);
    return find_old(&rank->old_timers, (struct old_timer){.serial = timer.private_serial,
                                                          .position = own_position(rank)});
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
    pd_list_cancel(&rank->list, &rank->store, event);
    return true;
}
