/* How far a rank may run. Each of the three sources is a horizon by itself, so the best counts. */
#include "rank/rank.h"

struct key pd_horizon(const struct rank *rank)
{
    return key_max(key_max(rank->link_horizon, rank->window_horizon), rank->cleared);
}

static void set_limit(struct rank *rank)
{
    const struct key horizon = pd_horizon(rank);
    rank->limit = key_min(horizon, key_at(rank->stop, 0));
    rank->list.wanted_limit =
        time_bits(horizon.time) + key_before(key_at(horizon.time, 0), horizon);
}

static struct slots slots_of(const struct rank *rank)
{
    return (struct slots){(char *)&rank->links->slot, sizeof *rank->links};
}

bool pd_list_horizons(struct rank *rank)
{
    rank->horizons.size = 0;
    if (!pd_buffer_reserve(&rank->horizons, rank->link_map.count * sizeof(struct keyed)))
        return false;
    for (uint32_t i = 0; i < rank->link_map.count; i++)
        pd_key_heap_push(&rank->horizons, slots_of(rank),
                         (struct keyed){link_horizon(&rank->links[i]), i});
    return true;
}

/* A horizon that rises is left in its place until it comes to the top. */
void pd_update_limit(struct rank *rank)
{
    rank->link_horizon = KEY_NEVER;
    while (rank->horizons.size > 0) {
        const struct keyed top = key_heap_top(&rank->horizons);
        rank->link_horizon = link_horizon(&rank->links[top.number]);
        rank->limiting = rank->link_horizon.time < INFINITY ? &rank->links[top.number] : NULL;
        if (!key_before(top.key, rank->link_horizon))
            break;
        pd_key_heap_raise_top(&rank->horizons, slots_of(rank), rank->link_horizon);
    }
    set_limit(rank);
}

/* A window covers what the other ranks could do by themselves. What they do because of this event
 * is later than it, and has to come back over one of this rank's inputs. */
void pd_expect_echo(struct rank *rank, const struct link *link, struct key sent)
{
    struct census *const own = &rank->backstop.own;
    own->sent = stamp_min(own->sent, stamp_of(sent, rank->number));
    if (!rank->plan->policy.windows)
        return;
    census_add_output(own, stamp_of(key_after(sent, rank->plan->least_lookahead), link->peer));
    const struct key echo = key_after(sent, rank->input_lookahead);
    if (key_before(echo, rank->window_horizon)) {
        rank->window_horizon = echo;
        set_limit(rank);
    }
}

void pd_count_expected(struct rank *rank, const struct channel *channel, int64_t change)
{
    const pdes_policy *const policy = &rank->plan->policy;
    struct commitments *const kept = commitments_of(&rank->channels, channel);
    if (!kept->paired.counted)
        return;
    kept->paired.expected += (uint64_t)change;
    const pdes_channel_view view = {.min_delay = kept->paired.min_delay,
                                    .expected = kept->paired.expected};
    const bool silent = policy->silent(&view, policy->context);
    if (silent == kept->paired.silent)
        return;
    kept->paired.silent = silent;

    struct link *const link = &rank->links[channel->link];
    if (silent) {
        link->open_count--;
        return;
    }
    link->open_count++;
    const pdes_channel paired = is_port(kept->id)               ? kept->id ^ REPLY_BIT
                                : channel->role == ROLE_REQUEST ? kept->id + 1
                                                                : kept->id - 1;
    link->opened = (struct route){paired, channel->target, channel->from};
    pd_key_heap_lower(&rank->horizons, slots_of(rank), link->slot, link_horizon(link));
    if (key_before(link_horizon(link), rank->link_horizon)) {
        rank->link_horizon = link_horizon(link);
        rank->limiting = link;
        set_limit(rank);
    }
}

bool pd_update_floor(struct rank *rank)
{
    const struct key first = pd_first_key(rank);
    if (has_failed(&rank->failure))
        return false;
    rank->floor = key_max(key_max(rank->floor, rank->lp.now), key_min(first, pd_horizon(rank)));
    return rank->phase == PHASE_RUNNING && rank->held_links == 0 && key_before(first, rank->limit);
}

static struct bounds lowered(struct bounds bounds, struct key key)
{
    return (struct bounds){key_min(bounds.plain, key), key_min(bounds.counted, key)};
}

/* An event changes nothing below its key. So whatever bound held without it still holds, or else
 * its key does. Marks come down too, or a rank that has the earliest event could stay held. */
void pd_lower_all(struct rank *rank, struct key key)
{
    for (uint32_t number = 0; number < rank->link_map.count; number++) {
        struct link *const link = &rank->links[number];
        link->told = lowered(link->told, key);
        link->heard = lowered(link->heard, key);
        if (link->input.delay == INFINITY) /* nothing comes that way */
            link->heard.plain = KEY_NEVER;
        for (int i = 0; i < link->marks_in; i++)
            link->mark_times[i] = fmin(link->mark_times[i], key.time);
    }
    if (!pd_list_horizons(rank))
        pd_fail_memory(&rank->failure);
    rank->window_horizon = key_min(rank->window_horizon, key);
    rank->cleared = key_min(rank->cleared, key);
    rank->floor = key_min(rank->floor, key);
    rank->backstop.floor = key_min(rank->backstop.floor, key);
}

static struct bounds raised(struct bounds bounds, struct key key)
{
    return (struct bounds){key_max(bounds.plain, key), key_max(bounds.counted, key)};
}

void pd_raise_all(struct rank *rank, double time)
{
    const struct key key = key_at(time, 0);
    for (uint32_t number = 0; number < rank->link_map.count; number++) {
        struct link *const link = &rank->links[number];
        link->told = raised(link->told, key);
        link->heard = raised(link->heard, key);
    }
    rank->floor = rank->backstop.floor = key;
    rank->backstop.earliest.time = time;
    pd_note_earliest(rank, time);
}
