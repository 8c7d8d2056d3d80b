/* NET, the next event time: a process that has drawn its next interval in advance stamps its null
 * messages with that interval in place of tmin. Without a promise this is MET. */
#include "policy/policies.h"

static double later(double a, double b)
{
    return a > b ? a : b;
}

double pd_net_bound(const pdes_channel_view *channel, double now, void *context)
{
    (void)context;
    return later(now + later(channel->min_delay, channel->promised_delay), channel->promised_time);
}

const pdes_policy pd_net = {.size = sizeof(pdes_policy), .name = "net", .bound = pd_net_bound};
