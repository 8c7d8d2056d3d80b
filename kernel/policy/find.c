#include <strings.h>

#include "policy/policies.h"

const pdes_policy *pdes_policy_find(const char *name)
{
    static const pdes_policy *const policies[] = {&pd_met,  &pd_net,       &pd_hcl, &pd_window,
                                                  &pd_auto, &pd_speculate, NULL};
    for (const pdes_policy *const *policy = policies; name != NULL && *policy != NULL; policy++)
        if (strcasecmp((*policy)->name, name) == 0)
            return *policy;
    return NULL;
}
