#include "queueing/description/discipline.h"

#include <string.h>

const char *const routing_names[] = {
    "probability",       "round-robin", "shortest-queue", "shortest-response", "fastest-service",
    "least-utilization", NULL};

const char *const discipline_names[] = {"fcfs",
                                        "lcfs",
                                        "random",
                                        "ps",
                                        "priority",
                                        "preemptive-priority",
                                        "preemptive-lcfs",
                                        "sjf",
                                        "ljf",
                                        "sept",
                                        "lept",
                                        "srpt",
                                        "dps",
                                        "gps",
                                        "priority-lcfs",
                                        "priority-sjf",
                                        "priority-ljf",
                                        "priority-sept",
                                        "priority-lept",
                                        "priority-srpt",
                                        "preemptive-priority-lcfs",
                                        NULL};

/* In the order of the names. */
static const struct meaning {
    enum network_discipline discipline;
    enum network_order order;
    enum network_weighting weighting;
} meanings[] = {
    {NETWORK_FCFS, NETWORK_EARLIEST, NETWORK_EQUAL},
    {NETWORK_LCFS, NETWORK_EARLIEST, NETWORK_EQUAL},
    {NETWORK_RANDOM_ORDER, NETWORK_EARLIEST, NETWORK_EQUAL},
    {NETWORK_SHARING, NETWORK_EARLIEST, NETWORK_EQUAL},
    {NETWORK_PRIORITY, NETWORK_EARLIEST, NETWORK_EQUAL},
    {NETWORK_PREEMPTIVE, NETWORK_EARLIEST, NETWORK_EQUAL},
    {NETWORK_LCFS_PREEMPTIVE, NETWORK_EARLIEST, NETWORK_EQUAL},
    {NETWORK_ORDERED, NETWORK_SHORTEST, NETWORK_EQUAL},
    {NETWORK_ORDERED, NETWORK_LONGEST, NETWORK_EQUAL},
    {NETWORK_ORDERED, NETWORK_SHORTEST_MEAN, NETWORK_EQUAL},
    {NETWORK_ORDERED, NETWORK_LONGEST_MEAN, NETWORK_EQUAL},
    {NETWORK_ORDERED_PREEMPTIVE, NETWORK_SHORTEST, NETWORK_EQUAL},
    {NETWORK_SHARING, NETWORK_EARLIEST, NETWORK_JOB_WEIGHTS},
    {NETWORK_SHARING, NETWORK_EARLIEST, NETWORK_CLASS_WEIGHTS},
    {NETWORK_PRIORITY, NETWORK_LATEST, NETWORK_EQUAL},
    {NETWORK_PRIORITY, NETWORK_SHORTEST, NETWORK_EQUAL},
    {NETWORK_PRIORITY, NETWORK_LONGEST, NETWORK_EQUAL},
    {NETWORK_PRIORITY, NETWORK_SHORTEST_MEAN, NETWORK_EQUAL},
    {NETWORK_PRIORITY, NETWORK_LONGEST_MEAN, NETWORK_EQUAL},
    {NETWORK_PREEMPTIVE, NETWORK_SHORTEST, NETWORK_EQUAL},
    {NETWORK_PREEMPTIVE, NETWORK_LATEST, NETWORK_EQUAL},
};

_Static_assert(sizeof discipline_names / sizeof *discipline_names ==
                   sizeof meanings / sizeof *meanings + 1,
               "each name needs a meaning");

void discipline_apply(struct network_station *station, unsigned number)
{
    station->discipline = meanings[number].discipline;
    station->order = (uint8_t)meanings[number].order;
    station->weighting = (uint8_t)meanings[number].weighting;
}

bool discipline_apply_named(struct network_station *station, const char *name)
{
    for (unsigned i = 0; discipline_names[i]; i++) {
        if (strcmp(discipline_names[i], name) == 0) {
            discipline_apply(station, i);
            return true;
        }
    }
    return false;
}

const char *discipline_name(const struct network_station *station)
{
    unsigned i = 0;
    while (discipline_names[i] &&
           (meanings[i].discipline != station->discipline || meanings[i].order != station->order ||
            meanings[i].weighting != station->weighting))
        i++;
    return discipline_names[i];
}
