/* The loop of a rank that speculates. */
#include <stdlib.h>

#include "speculate/attempt.h"

void pd_speculation_free(struct rank *rank)
{
    struct speculation *const speculation = rank->speculation;
    if (speculation == NULL)
        return;
    pd_buffer_free(&speculation->history.all);
    pd_buffer_free(&speculation->packed);
    pd_pool_free(&speculation->attempts);
    pd_pool_free(&speculation->effects);
    free(speculation->tracks);
    free(speculation);
    rank->speculation = NULL;
}

static void prepare(struct rank *rank)
{
    struct track *const tracks = calloc((size_t)rank->process_map.count + 1, sizeof *tracks);
    rank->speculation = tracks != NULL ? malloc(sizeof *rank->speculation) : NULL;
    if (rank->speculation == NULL) {
        free(tracks);
        pd_fail_memory(&rank->failure);
        return;
    }
    for (uint32_t i = 0; i < rank->process_map.count; i++)
        tracks[i].waits = !type_of(rank, &rank->processes[i])->speculative;
    *rank->speculation =
        (struct speculation){.history.first_held = KEY_NEVER,
                             .tracks = tracks,
                             .lead = {.length = FIRST_LEAD, .stride = SHORTEST_STRIDE},
                             .shunned = KEY_NEVER,
                             .attempts.block_size = ATTEMPT_BYTES,
                             .effects.block_size = EFFECT_BYTES};
}

void pd_speculation_switch(struct rank *rank, bool on)
{
    if (on == (rank->speculation != NULL))
        return;
    const struct plan *const plan = rank->plan;
    rank->race =
        (struct race){.by_windows = on || (plan->races && plan->most_links > RACE_MOST_LINKS)};
    pd_speculation_free(rank);
    if (on)
        prepare(rank);
}

static bool may_attempt(struct rank *rank, const struct event *event)
{
    struct speculation *const speculation = rank->speculation;
    if (event->key.time >= rank->stop || speculation->tracks[event->target].waits ||
        (event->key.time == speculation->shunned.time &&
         !key_before(event->key, speculation->shunned)))
        return false;
    const struct history *const history = &speculation->history;
    const size_t count = history_count(history);
    const size_t room = history->weight < MOST_KEPT ? speculation->lead.length : count;
    if (count < room || key_before(event->key, history_at(history, room - 1)->key))
        return true;
    speculation->lead.length_reached = true;
    return false;
}

static bool may_run(const struct rank *rank)
{
    return rank->phase == PHASE_RUNNING && rank->held_links == 0 && !has_failed(&rank->failure) &&
           !rank->list.out_of_memory;
}

bool pd_can_run_ahead(struct rank *rank)
{
    const struct event *const event = may_run(rank) ? pd_next_event(rank) : NULL;
    return event != NULL && may_attempt(rank, event);
}

/* An event that comes late is attempted even if there is no room, since the horizon of other ranks
 * waits for it. The latest attempts make way. */
static void make_room(struct rank *rank)
{
    const struct history *const history = &rank->speculation->history;
    while (history->weight > MOST_KEPT + MOST_KEPT_BY_ONE ||
           history_count(history) > 2 * (size_t)rank->speculation->lead.length + FIRST_LEAD) {
        const struct attempt *const last = history_at(history, history_count(history) - 1);
        pd_undo_from(rank, last->event->target, last->key);
    }
}

/* Up to the first event of the list. Like a send, a commit may lower the limit. */
static void commit_safe(struct rank *rank)
{
    const struct history *const history = &rank->speculation->history;
    if (history_count(history) == 0 || !key_before(history_at(history, 0)->key, rank->limit))
        return;
    const struct key next = pd_next_key(rank);
    while (history_count(history) > 0 && !has_failed(&rank->failure) &&
           key_before(history_at(history, 0)->key, key_min(next, rank->limit)))
        pd_commit_attempt(rank);
}

/* The first event of the list, once its LP has been brought back to it; NULL if there is none. */
static struct event *ready_event(struct rank *rank)
{
    struct event *const event = pd_next_event(rank);
    if (event == NULL)
        return NULL;
    const struct track *const track = &rank->speculation->tracks[event->target];
    if (track->count == 0 || key_before(track->latest->key, event->key))
        return event;
    pd_undo_from(rank, event->target, event->key);
    return pd_next_event(rank); /* the same, unless the list has made a waiting crowd of it */
}

/* Runs that event, and perhaps more that are safe. Returns how many. */
static uint32_t run_next(struct rank *rank, uint32_t most, double start)
{
    const struct speculation *const speculation = rank->speculation;
    struct event *const event = ready_event(rank);
    if (event == NULL || !may_run(rank))
        return 0;
    /* Steps are short, so their cache misses count. They can pass during the last event. */
    if (most == 1 && rank->transport->anticipate != NULL)
        rank->transport->anticipate(rank->transport);
    if (key_before(event->key, rank->limit))
        return pd_run_events(
            rank, most > 1 && history_count(&speculation->history) == 0 ? most - 1 : 1, start);
    if (!may_attempt(rank, event) || !pd_attempt(rank, event))
        return 0;
    make_room(rank);
    return 1;
}

uint32_t pd_run_ahead(struct rank *rank, uint32_t budget, double start)
{
    const uint32_t stride = lead_stride(&rank->speculation->lead, budget);
    uint32_t count = 0;
    rank->slice = 1;
    for (uint32_t run = 1; run > 0 && may_run(rank); count += run) {
        commit_safe(rank);
        const bool is_over = count == stride || (count > 0 && pd_step_is_over(rank, start));
        run = is_over ? 0 : run_next(rank, stride - count, start);
    }
    pd_lead_adjust(&rank->speculation->lead, count);
    return count;
}
