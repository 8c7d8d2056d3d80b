/* From the policy's bound on each channel to the two bounds of a link. */
#include "rank/rank.h"

struct bounds pd_link_bounds(const struct rank *rank, const struct link *link, bool busy_now)
{
    const pdes_policy *const policy = &rank->plan->policy;
    const double now = rank->floor.time;
    /* A message with no delay lies one depth above its cause. Saying so on behalf of an event that
     * is merely possible would let null messages count depths round a cycle for ever. */
    const struct key soonest = key_at(now, key_depth(rank->floor) + (busy_now ? 1 : 0));

    struct bounds bounds = {KEY_NEVER, KEY_NEVER};
    if (link->mesh_delay < INFINITY) {
        const pdes_channel_view mesh = {.min_delay = link->mesh_delay};
        const double time = policy->bound(&mesh, now, policy->context);
        bounds.plain = time > now ? key_at(time, 0) : soonest;
    }
    for (uint32_t i = 0; i < link->output_count; i++) {
        const struct channel *const channel =
            &rank->channels[rank->outputs[link->first_output + i]];
        const double time = policy->bound(&channel->view, now, policy->context);
        const struct key key = key_max(time > now ? key_at(time, 0) : soonest, channel->earliest);
        struct key *const bound = channel->counted ? &bounds.counted : &bounds.plain;
        *bound = key_min(*bound, key);
    }
    return (struct bounds){key_max(bounds.plain, link->told.plain),
                           key_max(bounds.counted, link->told.counted)};
}
