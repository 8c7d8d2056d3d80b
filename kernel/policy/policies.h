/* The built-in policies. Each is written against pdes.h alone, as a user's would be, and each
 * builds on the one before. */
#ifndef KERNEL_POLICIES_H
#define KERNEL_POLICIES_H

#include "pdes.h"

extern const pdes_policy pd_met, pd_net, pd_hcl, pd_window, pd_auto, pd_speculate;

double pd_met_bound(const pdes_channel_view *channel, double now, void *context);
double pd_net_bound(const pdes_channel_view *channel, double now, void *context);
bool pd_hcl_silent(const pdes_channel_view *channel, void *context);

#endif
