/* Everything at once: HCL's bounds and counters, and windows wherever null messages would be many.
 */
#include "policy/policies.h"

enum {
    MOST_LISTENERS = 6, /* beyond this a reduction is cheaper than a null to each */
    MOST_IDLE_NULLS = 2 /* more than this without an event is the start of a crawl */
};

static bool worth_nulls(const pdes_rank_view *rank, void *context)
{
    (void)context;
    return rank->listeners <= MOST_LISTENERS && rank->idle_nulls < MOST_IDLE_NULLS;
}

const pdes_policy pd_auto = {.size = sizeof(pdes_policy),
                             .name = "auto",
                             .bound = pd_net_bound,
                             .silent = pd_hcl_silent,
                             .worth_nulls = worth_nulls,
                             .windows = true};
