/* Running events: the innermost loop. */
#include "base/burn.h"
#include "base/hash.h"
#include "base/system.h"
#include "speculate/speculation.h"

enum { BURST = 16 };

/* A budget that suited cheap events may meet dear ones, so the clock is read after each slice. */
enum { SLICE = 32 };
static const double LONGEST_STEP = 5e-3;

static size_t at_most(size_t count, size_t limit)
{
    return count < limit ? count : limit;
}

static void prefetch_channels(const struct channels *channels, const struct entry *next,
                              size_t done, size_t left)
{
    for (size_t i = done; i < at_most(2 * (size_t)BURST, left); i++) {
        PREFETCH(&channels->to_fetch[next[i].event->target]);
        if (channels->first_port != NULL)
            PREFETCH(&channels->first_port[next[i].event->target]);
    }
    for (size_t i = 0; i < at_most(BURST, left); i++) {
        const struct channel_range range = channels->to_fetch[next[i].event->target];
        for (uint32_t line = range.first / 2; 2 * line < range.first + range.count; line++)
            PREFETCH(&channels->all[2 * (size_t)line]);
    }
}

/* Fetches events three bursts ahead, their LPs two, and their states one: each stage reads what the
 * one before has fetched. A prefetch that misses the TLB stalls the processor, so they are issued
 * in bursts, in which those misses overlap. */
static NOINLINE void prefetch_burst(struct rank *rank)
{
    const struct entry *const next = rank->list.next;
    const size_t left = (size_t)(rank->list.end - next);
    const size_t done = next == rank->list.run.data ? 0 : BURST;
    for (size_t i = 2 * done; i < at_most(3 * (size_t)BURST, left); i++)
        PREFETCH(next[i].event);
    for (size_t i = done; i < at_most(2 * (size_t)BURST, left); i++)
        PREFETCH(&rank->processes[next[i].event->target]);
    for (size_t i = 0; rank->has_states && i < at_most(BURST, left); i++)
        PREFETCH(rank->processes[next[i].event->target].state);
    if (rank->channels.to_fetch != NULL)
        prefetch_channels(&rank->channels, next, done, left);
    rank->list.prefetch_at = left > BURST ? next + BURST : NULL;
}

static ALWAYS_INLINE const struct entry *first_live(struct rank *rank)
{
    for (;;) {
        const struct entry *const first = list_first(&rank->list);
        if (first == NULL)
            return NULL;
        if (first == rank->list.prefetch_at)
            prefetch_burst(rank);
        struct event *const event = first->event;
        if (!UNLIKELY(event->traits & EVENT_CANCELLED))
            return first;
        list_remove(&rank->list, first);
        list_drop(&rank->list, &rank->store, event);
    }
}

struct event *pd_next_event(struct rank *rank)
{
    const struct entry *const first = first_live(rank);
    return first != NULL ? first->event : NULL;
}

struct key pd_next_key(struct rank *rank)
{
    const struct entry *const first = first_live(rank);
    if (rank->list.out_of_memory)
        pd_fail_memory(&rank->failure);
    if (first != NULL)
        return first->event->key;
    return rank->list.crowd_waits && rank->list.count > rank->list.cancelled
               ? key_at(time_of_bits(rank->list.open_limit), 0)
               : KEY_NEVER;
}

struct key pd_first_key(struct rank *rank)
{
    if (UNLIKELY(rank->speculation != NULL))
        return key_min(pd_next_key(rank), pd_first_attempt(rank));
    return pd_next_key(rank);
}

static ALWAYS_INLINE void call_handler(struct rank *rank, struct event *event)
{
    const struct key key = event->key;
    struct process *const process = &rank->processes[event->target];
    rank->lp.process = process;
    rank->lp.now = key;

    /* Each LP chains its own keys; the sum over LPs does not depend on where they are. */
    process->digest =
        hash_add(hash_add(hash_add(process->digest, key.tie), key.serial), time_bits(key.time));
    rank->counters.digest += process->digest;

    pdes_event view = {.time = key.time,
                       .depth = key_depth(key),
                       .sender = key_sender(key),
                       .serial = key.serial,
                       .channel = event->channel,
                       .kind = event->kind,
                       .data = event->payload.bytes,
                       .size = event_size(event)};
    if (UNLIKELY(event->traits > PDES_INLINE_PAYLOAD)) {
        if (event_is_large(event))
            view.data = event->payload.outside;
        if (event->traits & EVENT_HANDSHAKE)
            commitments_of(&rank->channels,
                           pd_paired_channel(&rank->channels, event->target, event))
                ->allowance++;
    }
    event->key.serial = SERIAL_HANDLED;
    type_of(rank, process)->event(&rank->lp, process->state, &view);
}

static ALWAYS_INLINE void handle(struct rank *rank, struct event *event)
{
    call_handler(rank, event);
    store_give(&rank->store, event);
}

static inline void pay_for_event(struct rank *rank)
{
    if (rank->transport->spend != NULL)
        rank->transport->spend(rank->transport, COST_EVENT);
    else if (rank->plan->options.work > 0)
        burn(&rank->work_owed, rank->plan->options.work, pd_wall_seconds);
}

static bool is_observed(const struct rank *rank)
{
    return rank->transport->spend != NULL || rank->plan->options.work > 0 || is_tracing(rank);
}

/* The same, for an event that has a cost or is traced. */
static NOINLINE void handle_observed(struct rank *rank, struct event *event)
{
    struct transport *const transport = rank->transport;
    const double begin = is_tracing(rank) ? transport->clock(transport) : 0;
    handle(rank, event);

    const struct process *const process = rank->lp.process;
    if (type_of(rank, process)->sends_first && rank->dirty != NULL) {
        pd_links_flush(rank, !pd_update_floor(rank));
        if (rank->held_links > 0)
            rank->limit = key_at(0, 0);
    }
    pay_for_event(rank);
    if (is_tracing(rank))
        pd_record_event(rank, begin, transport->clock(transport));
}

void pd_run_attempt(struct rank *rank)
{
    const struct transport *const transport = rank->transport;
    const double begin = is_tracing(rank) ? transport->clock(transport) : 0;
    const struct entry *const first = list_first(&rank->list);
    struct event *const event = first->event;
    list_remove(&rank->list, first);
    call_handler(rank, event);
    pay_for_event(rank);
    if (is_tracing(rank))
        pd_hold_span(rank, begin, transport->clock(transport));
}

/* The times alone nearly always tell. */
static ALWAYS_INLINE bool is_below_limit(const struct rank *rank, const struct event *event)
{
    return !UNLIKELY(event->key.time >= rank->limit.time) || key_before(event->key, rank->limit);
}

static ALWAYS_INLINE uint32_t run_slice(struct rank *rank, bool observed)
{
    uint32_t count = 0;
    for (; count < rank->slice && !has_failed(&rank->failure) && !rank->list.out_of_memory;
         count++) {
        const struct entry *const first = first_live(rank);
        if (first == NULL || !is_below_limit(rank, first->event))
            break;
        struct event *const event = first->event;
        list_remove(&rank->list, first);
        if (observed)
            handle_observed(rank, event);
        else
            handle(rank, event);
    }
    return count;
}

/* A function of its own, so that the loop has the registers to itself. */
static NOINLINE uint32_t run_plain_slice(struct rank *rank)
{
    return run_slice(rank, false);
}

bool pd_step_is_over(const struct rank *rank, double start)
{
    return rank->slice == 0 ||
           (rank->transport->spend == NULL && pd_coarse_seconds() > start + LONGEST_STEP);
}

uint32_t pd_run_events(struct rank *rank, uint32_t budget, double start)
{
    if (rank->phase != PHASE_RUNNING || rank->held_links > 0)
        return 0;
    const bool observed = is_observed(rank);
    uint32_t count = 0;
    for (uint32_t done = SLICE; done == SLICE && count < budget; count += done) {
        if (count > 0 && pd_step_is_over(rank, start))
            break;
        rank->slice = (uint32_t)at_most(SLICE, budget - count);
        done = observed ? run_slice(rank, true) : run_plain_slice(rank);
    }
    rank->counters.events += count;
    if (count > 0)
        rank->view.idle_nulls = 0;
    return count;
}
