/* Windows that speculation widens. A rank runs on beyond its window and holds back what it sends,
 * so it can tell the reduction its next message, where `window` knows only the earliest that is
 * possible. That takes the kernel's help, in speculate/, which knows this policy by its function.
 */
#include "policy/policies.h"

/* HCL's bounds only ride on events: reductions follow each other without a break anyway. */
static bool worth_nulls(const pdes_rank_view *rank, void *context)
{
    (void)rank;
    (void)context;
    return false;
}

const pdes_policy pd_speculate = {.size = sizeof(pdes_policy),
                                  .name = "speculate",
                                  .bound = pd_net_bound,
                                  .silent = pd_hcl_silent,
                                  .worth_nulls = worth_nulls,
                                  .windows = true};
