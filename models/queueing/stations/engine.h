/* An engine decides which jobs of a queue or delay are served, and when they finish. It keeps each
 * class's `busy`, and updates the classes that it changes. */
#ifndef QUEUEING_STATIONS_ENGINE_H
#define QUEUEING_STATIONS_ENGINE_H

#include "queueing/stations/outlet.h"

struct engine {
    /* Takes a job that has entered now. */
    void (*admit)(pdes_lp *lp, struct node *node, struct held_job *job);
    /* Finishes the services that end at `time` or before. */
    void (*advance)(pdes_lp *lp, struct node *node, double time);
    /* When the next service ends; INFINITY if none is under way. */
    double (*next_end)(const struct node *node);
    /* Uses a server that a blocked job has freed now. NULL if blocked jobs hold none. */
    void (*resume)(pdes_lp *lp, struct node *node);
    /* The last two are for SENDS_AT_END. Hands over the job of this class and order, which has run
     * out of patience; false if it is too late for that. The caller counts it out, and then calls
     * `staff` for the same servers, which updates the classes that still have jobs. */
    bool (*withdraw)(struct node *node, double time, uint32_t class_index, uint64_t order,
                     struct held_job *job);
    /* From now on there are so many servers. Of the jobs beyond them, up to `failed` are
     * interrupted, and the rest finish their service. */
    void (*staff)(pdes_lp *lp, struct node *node, uint32_t servers, uint32_t failed);
};

extern const struct engine servers_engine;  /* any number of servers, in any order */
extern const struct engine sharing_engine;  /* processor sharing */
extern const struct engine weighted_engine; /* the same, with weights */

/* These do nothing at a station without weights. False after failing the run. */
bool weighted_start(pdes_lp *lp, struct node *node);
bool weighted_carry(pdes_lp *lp, struct node *node);
void weighted_free(struct node *node);

void queue_send_on(pdes_lp *lp, struct node *node, const struct held_job *job, double time);

/* For engines: the job's service has ended at `time`. It leaves, or is counted as blocked. */
static inline void queue_finish(pdes_lp *lp, struct node *node, const struct held_job *job,
                                double time)
{
    if (node->classes[job->ticket.class_index].stage.ends_cycle)
        node_complete(lp, node, &job->ticket, time);
    if (node->timing == SENDS_AT_END)
        queue_send_on(lp, node, job, time);
    else
        node_leave(lp, node, job, time);
}

#endif
