/* What a JMT file wants to know about its network. */
#ifndef QUEUEING_FILES_INQUIRY_H
#define QUEUEING_FILES_INQUIRY_H

#include "pdes.h"

#define INQUIRY_MAX_STEPS 10000
#define INQUIRY_MAX_QUERIES 100000

enum query_kind {
    /* At a station or a region. */
    QUERY_JOBS,
    QUERY_WAITING,
    QUERY_WAIT,
    QUERY_RESPONSE,
    QUERY_RESIDENCE,
    QUERY_UTILIZATION,
    QUERY_THROUGHPUT,
    QUERY_ARRIVALS,
    QUERY_DROPS,
    QUERY_ABANDONS,
    QUERY_BALKS,
    QUERY_SINK_RESPONSE,
    QUERY_UNITS,
    QUERY_FORKED,
    QUERY_FORK_RESPONSE,
    /* Of the whole system. */
    QUERY_SYSTEM_JOBS,
    QUERY_SYSTEM_RESPONSE,
    QUERY_SYSTEM_THROUGHPUT,
    QUERY_SYSTEM_DROPS,
    QUERY_SYSTEM_ABANDONS,
    QUERY_SYSTEM_BALKS,
    QUERY_SYSTEM_POWER,
    /* Anywhere. */
    QUERY_NEVER,  /* of something that no network here does, such as retrials */
    QUERY_UNKNOWN /* or of a station or class that is not there */
};

struct query {
    char *type, *at, *class_name; /* as the file has them; the last two may be NULL */
    enum query_kind kind;
    uint32_t station;
    uint32_t job_class; /* PDES_NONE for all */
};

/* Zeroed means that the file is of a kind that asks nothing. */
struct inquiry {
    bool asks;
    struct query *queries;
    size_t count;
    uint32_t room;
    bool switches_complete; /* a switch out of a class counts as a completion of it */
    bool rates_follow_load; /* a load level holds at once for all jobs, not as each begins */

    /* Of the step of a what-if analysis that was read. */
    uint32_t steps;
    char varied[PDES_MESSAGE_SIZE / 2];
    double value;
};

void inquiry_free(struct inquiry *inquiry);

#endif
