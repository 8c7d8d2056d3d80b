/* The checks of network_finish(), in order. Each returns false after a failure. */
#ifndef NETWORK_FINISH_H
#define NETWORK_FINISH_H

#include "network/network.h"

/* Each part by itself. */
bool finish_check_parts(struct network *network);
/* What each class meets on its way. */
bool finish_check_visits(struct network *network);
bool finish_pair_forks(struct network *network);

/* For messages. */
static inline const char *finish_class_name(const struct network *network, uint32_t job_class)
{
    const char *const name = network->classes[job_class].name;
    return name ? name : "default";
}

/* Numbers that are still to be looked at. Zeroed means empty; free `items`. */
struct worklist {
    uint32_t *items;
    size_t count, room;
};

bool worklist_push(struct network *network, struct worklist *list, uint32_t item);

#endif
