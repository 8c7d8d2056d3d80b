/* Windows: ranks send no bounds to each other. A global reduction finds the earliest time at which
 * any other rank could send, and each rank runs up to it. One reduction serves any number of
 * neighbours, and jumps any stretch in which nothing happens. */
#include "policy/policies.h"

const pdes_policy pd_window = {.size = sizeof(pdes_policy), .name = "window", .windows = true};
