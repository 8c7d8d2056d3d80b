/* The sending side of links: batches of events, the bounds that ride on them or go alone as null
 * messages, and flow control. */
#include "rank/rank.h"

enum {
    FEWEST_UNMARKED = 1024, /* lines between marks; more for a rank with many events */
    FEW_LINKS = 64          /* a rank with more keeps no empty outboxes */
};

static void make_dirty(struct rank *rank, struct link *link)
{
    if (link->dirty)
        return;
    link->dirty = true;
    link->next_dirty = rank->dirty;
    rank->dirty = link;
}

void pd_link_expect(struct rank *rank, struct link *link, struct key key)
{
    link->earliest = key;
    make_dirty(rank, link);
    pd_expect_echo(rank, link, key);
}

/* Events count as they enter the outbox, which grows while the transport is full. Null messages
 * count too: a rank with no inputs could send them without end. */
static void add_mark(struct rank *rank, struct link *link)
{
    const uint64_t interval =
        rank->plan->options.shuffle ? 1 : FEWEST_UNMARKED + rank->list.count / 16;
    link->unmarked += 1 + (link->outbox.size - link->outbox_counted) / CACHE_LINE;
    link->outbox_counted = link->outbox.size;
    if (link->unmarked < interval || link->marks_out == LINK_MARKS)
        return;
    const struct event mark = {.key = rank->floor, .traits = EVENT_MARK};
    if (!pd_buffer_append(&link->outbox, &mark, sizeof mark)) {
        pd_fail_memory(&rank->failure);
        return;
    }
    link->unmarked = 0;
    if (++link->marks_out == LINK_MARKS)
        rank->held_links++;
}

static void grant_credits(struct rank *rank)
{
    for (struct link **place = &rank->marked; *place != NULL;) {
        struct link *const link = *place;
        for (; link->marks_in > 0 && link->mark_times[0] <= rank->floor.time; link->marks_in--) {
            memmove(link->mark_times, link->mark_times + 1,
                    (LINK_MARKS - 1) * sizeof *link->mark_times);
            link->credits_owed++;
            make_dirty(rank, link);
        }
        if (link->marks_in == 0)
            *place = link->next_marked;
        else
            place = &link->next_marked;
    }
}

/* Sends the outbox in batches. Bounds speak of what is sent after them, so they go in the last. */
static bool send_batches(struct rank *rank, struct link *link, const struct bounds *bounds)
{
    struct transport *const transport = rank->transport;
    const uint32_t number = (uint32_t)(link - rank->links);
    size_t left = (link->outbox.size - link->outbox_sent) / CACHE_LINE;
    do {
        const size_t lines = left < transport->most_lines ? left : transport->most_lines;
        struct batch *const batch = transport->reserve(transport, number, lines);
        if (batch == NULL)
            return false;
        left -= lines;
        const struct batch header = {.bounds = bounds != NULL ? *bounds : link->told,
                                     .epoch = rank->backstop.epoch,
                                     .lines = (uint16_t)lines,
                                     .credits = link->credits_owed,
                                     .has_bounds = bounds != NULL && left == 0};
        if (lines > 0)
            memcpy(batch + 1, (const char *)link->outbox.data + link->outbox_sent,
                   lines * CACHE_LINE);
        *batch = header; /* last, since the peer is polling its cache line */
        transport->commit(transport, number);
        pd_backstop_count(rank, &header, +1);
        rank->counters.batches++;
        link->outbox_sent += lines * CACHE_LINE;
        link->credits_owed = 0;
    } while (left > 0);

    if (bounds != NULL)
        link->told = *bounds;
    link->outbox.size = link->outbox_sent = link->outbox_counted = 0;
    link->earliest = KEY_NEVER;
    if (rank->link_map.count > FEW_LINKS)
        pd_buffer_free(&link->outbox);
    return true;
}

/* What holds for all links in one flush. */
struct occasion {
    bool blocked, busy_now, nulls;
};

/* Under windows a bound would let some ranks slip out of step. But where a lone event goes round,
 * the bound that rides on it saves a reduction, which on over two ranks is slower than a message.
 * Under speculation it saves attempts, if it can say more than a window: on ordered channels. It
 * must not rest on terms that may be undone. */
static bool bounds_help_windows(const struct rank *rank, const struct link *link)
{
    if (rank->speculation != NULL)
        return link->outputs != NULL && link->unsettled == 0;
    return rank->list.count <= 1 && rank->plan->placement.ranks > 2;
}

static bool bounds_are_due(const struct rank *rank, const struct link *link, bool blocked)
{
    return rank->plan->policy.bound != NULL &&
           (!rank->race.by_windows || bounds_help_windows(rank, link)) &&
           (blocked || pd_link_bounds_are_cheap(rank, link));
}

/* The last mark bore a time no later than the bound sent with it, so its credit needs no more. */
static bool wants_null(const struct rank *rank, const struct link *link)
{
    return link->told.plain.time < rank->until && link->marks_out < LINK_MARKS;
}

/* Under `auto` a busy rank saves its nulls until the peer may have used up half of the last. */
static bool is_worth_a_null(const struct rank *rank, const struct link *link, struct key bound,
                            bool blocked)
{
    return key_before(link->told.plain, bound) &&
           (blocked || !rank->plan->races ||
            link->told.plain.time - rank->floor.time <= bound.time - link->told.plain.time);
}

static bool flush_link(struct rank *rank, struct link *link, struct occasion occasion)
{
    const bool loaded = link->earliest.time < INFINITY;
    struct bounds bounds;
    bool bounded = (loaded || (occasion.nulls && wants_null(rank, link))) &&
                   bounds_are_due(rank, link, occasion.blocked);
    if (bounded) {
        bounds = pd_link_bounds(rank, link, occasion.busy_now);
        bounded = loaded || is_worth_a_null(rank, link, bounds.plain, occasion.blocked);
    }
    if (loaded || bounded)
        add_mark(rank, link);
    else if (link->outbox.size == 0 && link->credits_owed == 0)
        return true;
    if (!send_batches(rank, link, bounded ? &bounds : NULL))
        return false;
    rank->counters.nulls += bounded && !loaded;
    return true;
}

static bool nulls_are_wanted(const struct rank *rank)
{
    const pdes_policy *const policy = &rank->plan->policy;
    return rank->phase == PHASE_RUNNING && policy->bound != NULL && !rank->race.by_windows &&
           (rank->plan->races || policy->worth_nulls == NULL ||
            policy->worth_nulls(&rank->view, policy->context));
}

/* Follows the lower quartile of the cost, so that an interruption does not count. */
static void dispatch(struct rank *rank)
{
    const double seconds = rank->transport->dispatch(rank->transport);
    if (seconds > 0)
        rank->flush_seconds = seconds > rank->flush_seconds ? 1.05 * rank->flush_seconds + 1e-8
                                                            : 0.85 * rank->flush_seconds;
}

bool pd_links_flush(struct rank *rank, bool blocked)
{
    if (rank->link_map.count == 0 || has_failed(&rank->failure))
        return true;
    if (rank->phase == PHASE_RUNNING)
        grant_credits(rank);
    const struct occasion occasion = {.blocked = blocked,
                                      .busy_now = pd_first_key(rank).time == rank->floor.time,
                                      .nulls = nulls_are_wanted(rank)};
    for (uint32_t i = 0; occasion.nulls && i < rank->link_map.count; i++)
        if (wants_null(rank, &rank->links[i]))
            make_dirty(rank, &rank->links[i]);

    const uint64_t nulls = rank->counters.nulls;
    for (struct link **place = &rank->dirty; *place != NULL;) {
        struct link *const link = *place;
        if (flush_link(rank, link, occasion)) {
            link->dirty = false;
            *place = link->next_dirty;
        } else {
            place = &link->next_dirty;
        }
    }
    if (rank->transport->dispatch != NULL)
        dispatch(rank);
    if (rank->counters.nulls > nulls && rank->view.idle_nulls < UINT32_MAX)
        rank->view.idle_nulls++;
    return rank->dirty == NULL;
}
