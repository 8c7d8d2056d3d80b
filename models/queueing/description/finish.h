/* The checks of network_finish(), in order. Each returns false after a failure. */
#ifndef QUEUEING_DESCRIPTION_FINISH_H
#define QUEUEING_DESCRIPTION_FINISH_H

#include "queueing/description/network.h"

/* Each part by itself. */
bool finish_check_parts(struct network *network);
bool finish_check_traits(struct network *network);
bool finish_sort_traits(struct network *network);
/* What each class meets on its way. */
bool finish_check_visits(struct network *network);
bool finish_pair_forks(struct network *network);
bool finish_check_pools(struct network *network);
/* Of one route from a fork, and of all that one class takes there. */
const char *finish_fork_route_fault(const struct network *network,
                                    const struct network_route *route);
bool finish_check_fork(struct network *network, const struct network_visit *visit);
/* For network_share(). */
double finish_mean_tasks(const struct network *network, const struct network_visit *from,
                         const struct network_route *route);

struct class_phrase {
    char text[PDES_MESSAGE_SIZE / 4];
};

/* For messages: a class by its name, or what stands for it where the user has named none. */
static inline struct class_phrase finish_jobs(const struct network *network, uint32_t number)
{
    const struct network_class *const job_class = &network->classes[number];
    struct class_phrase phrase;
    if (job_class->name)
        snprintf(phrase.text, sizeof phrase.text, "%sclass '%s'",
                 job_class->closed ? "closed " : "", job_class->name);
    else
        snprintf(phrase.text, sizeof phrase.text, job_class->closed ? "the population" : "a job");
    return phrase;
}

/* Numbers that are still to be looked at. Zeroed means empty; free `items`. */
struct worklist {
    uint32_t *items;
    size_t count;
    uint32_t room;
};

bool worklist_push(struct network *network, struct worklist *list, uint32_t item);

#endif
