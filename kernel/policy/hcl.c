/* HCL, the handshake counter: a requester that is owed no reply ignores the reply channel (the
 * paper's S = 0), and a responder that holds all the requests allowed ignores the request channel.
 * Either way the other end cannot send until this one has, so handshakes need no null messages.
 * Other channels are treated as by NET. */
#include "policy/policies.h"

bool pd_hcl_silent(const pdes_channel_view *channel, void *context)
{
    (void)context;
    return channel->expected == 0;
}

const pdes_policy pd_hcl = {
    .size = sizeof(pdes_policy), .name = "hcl", .bound = pd_net_bound, .silent = pd_hcl_silent};
