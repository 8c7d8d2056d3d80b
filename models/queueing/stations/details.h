/* What is measured only in a network that is `detailed`, because JMT's measures need it. */
#ifndef QUEUEING_STATIONS_DETAILS_H
#define QUEUEING_STATIONS_DETAILS_H

#include "queueing/stations/node.h"

enum detail {
    DETAIL_KEPT_OUT,      /* at a queue that blocks: jobs that wait elsewhere for room in it */
    DETAIL_TASKS,         /* at a join: tasks that wait there, */
    DETAIL_TASK_RESPONSE, /* for how long, */
    DETAIL_TASK_RATE,     /* how many come in a unit of time, */
    DETAIL_OCCUPIED,      /* and the share of the time that any does */
    DETAIL_FORKED,        /* at a join: jobs that have been forked and have not yet left it, */
    DETAIL_FORK_RESPONSE, /* and for how long */
    DETAIL_SINK_RESPONSE, /* at a sink: the time through the network of the jobs that end there */
    DETAIL_COUNT
};

/* The names of their rows. */
extern const char *const detail_names[DETAIL_COUNT];

/* A RECORD_DETAIL. */
struct detail_record {
    pdes_estimate estimate;
    uint32_t detail;
    uint32_t job_class; /* PDES_NONE for all together */
};

/* Sets the node's `details` where they are wanted. False if memory is short. */
bool details_open(struct node *node);
void details_carry(pdes_lp *lp, struct node *node);
void details_report(pdes_lp *lp, const struct node *node);

struct reunion {
    uint32_t tasks;
    double mean_stay;  /* of those, at the join */
    double since_fork; /* negative if the job was not forked */
};

/* These need `details`. A job that was offered has been accepted; a job has been forked; a task has
 * come to its join, and stays or is too late; a job leaves its join. */
void details_admit(struct node *node, uint32_t class_index, double now, double offered);
void details_fork(struct node *node, uint32_t class_index, double now);
void details_task(struct node *node, uint32_t class_index, double now, bool stays);
void details_join(struct node *node, uint32_t class_index, double now, struct reunion reunion);

#endif
