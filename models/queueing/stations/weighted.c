/* The engine for processor sharing with weights. The jobs of one class progress alike, so each
 * class has a clock of attained service, and a heap of the readings at which its jobs are done. */
#include "queueing/stations/engine.h"

#include <math.h>
#include <stdlib.h>

struct portion {
    struct job_list jobs;
    double weight;
    double speed;         /* the part of a server that each job gets */
    double attained, lag; /* as in the node */
};

bool weighted_start(pdes_lp *lp, struct node *node)
{
    if (node->engine != &weighted_engine)
        return true;
    node->portions = calloc(node->class_count, sizeof *node->portions);
    if (!node->portions)
        return node_out_of_memory(lp, node);
    for (uint32_t i = 0; i < node->class_count; i++) {
        node->portions[i].weight =
            network_trait_value(node->layout->network, node_visit(lp, node, i), NETWORK_WEIGHT, 1);
    }
    return true;
}

bool weighted_carry(pdes_lp *lp, struct node *node)
{
    if (pdes_arriving(lp) && !weighted_start(lp, node))
        return false;
    for (uint32_t i = 0; node->portions && i < node->class_count; i++) {
        struct portion *const portion = &node->portions[i];
        PDES_CARRY(lp, portion->speed);
        PDES_CARRY(lp, portion->attained);
        PDES_CARRY(lp, portion->lag);
        if (!job_list_carry(lp, &portion->jobs))
            return node_out_of_memory(lp, node);
    }
    return true;
}

void weighted_free(struct node *node)
{
    for (uint32_t i = 0; node->portions && i < node->class_count; i++)
        free(node->portions[i].jobs.jobs);
    free(node->portions);
}

static void move_clocks(struct node *node, double time)
{
    const double elapsed = time - node->updated;
    for (uint32_t i = 0; i < node->class_count; i++) {
        struct portion *const portion = &node->portions[i];
        portion->attained += elapsed * portion->speed;
        portion->lag += elapsed * (1 - portion->speed);
        if (portion->jobs.count == 0)
            portion->attained = portion->lag = 0;
    }
    node->updated = time;
}

static double weight_of_a_job(const struct node *node, const struct portion *portion)
{
    return node->station->weighting == NETWORK_JOB_WEIGHTS ? portion->weight
                                                           : portion->weight / portion->jobs.count;
}

/* Divides the servers that are left among the classes whose jobs have less than one each. True if
 * that fills up a class, so that the others may get more. */
static bool fill(struct node *node)
{
    double servers = node->servers, weights = 0;
    for (uint32_t i = 0; i < node->class_count; i++) {
        const struct portion *const portion = &node->portions[i];
        if (portion->speed == 1)
            servers -= portion->jobs.count;
        else if (portion->jobs.count > 0)
            weights += weight_of_a_job(node, portion) * portion->jobs.count;
    }
    bool filled = false;
    for (uint32_t i = 0; i < node->class_count; i++) {
        struct portion *const portion = &node->portions[i];
        if (portion->speed < 1 && portion->jobs.count > 0) {
            const double share = servers * weight_of_a_job(node, portion) / weights;
            portion->speed = fmin(1, fmax(share, 0));
            filled |= portion->speed == 1;
        }
    }
    return filled;
}

static void share_out(struct node *node, uint32_t changed)
{
    for (uint32_t i = 0; i < node->class_count; i++)
        node->portions[i].speed = 0;
    while (fill(node))
        continue;
    for (uint32_t i = 0; i < node->class_count; i++) {
        if (node->classes[i].held > 0 || i == changed) {
            node->classes[i].busy = node->portions[i].jobs.count * node->portions[i].speed;
            class_update(&node->classes[i], node->updated);
        }
    }
}

static void admit(pdes_lp *lp, struct node *node, struct held_job *job)
{
    struct portion *const portion = &node->portions[job->ticket.class_index];
    move_clocks(node, job->arrived);
    job->order = node->serial++;
    job->key = portion->attained + node_draw(lp, node, &node->classes[job->ticket.class_index]);
    job->waited = -portion->lag;
    if (!job_heap_push(&portion->jobs, job))
        node_out_of_memory(lp, node);
    share_out(node, job->ticket.class_index);
}

static double end_of(const struct node *node, const struct portion *portion)
{
    if (portion->jobs.count == 0)
        return INFINITY;
    const double left = portion->jobs.jobs[0].key - portion->attained;
    return left > 0 ? node->updated + left / portion->speed : node->updated;
}

static struct portion *first_to_end(const struct node *node)
{
    struct portion *first = node->portions;
    for (uint32_t i = 1; i < node->class_count; i++)
        if (end_of(node, &node->portions[i]) < end_of(node, first))
            first = &node->portions[i];
    return first;
}

static double next_end(const struct node *node)
{
    return end_of(node, first_to_end(node));
}

static void advance(pdes_lp *lp, struct node *node, double time)
{
    for (struct portion *first; end_of(node, first = first_to_end(node)) <= time;) {
        move_clocks(node, end_of(node, first));
        struct held_job job = job_heap_take(&first->jobs, 0);
        job.waited += first->lag;
        queue_finish(lp, node, &job, node->updated);
        share_out(node, job.ticket.class_index);
    }
}

static bool withdraw(struct node *node, double time, uint32_t class_index, uint64_t order,
                     struct held_job *job)
{
    struct job_list *const jobs = &node->portions[class_index].jobs;
    const uint32_t place = job_list_find(jobs, order);
    if (place == PDES_NONE)
        return false;
    move_clocks(node, time);
    *job = job_heap_take(jobs, place);
    node->classes[class_index].busy = 0;
    return true;
}

static void staff(pdes_lp *lp, struct node *node, uint32_t servers, uint32_t failed)
{
    (void)failed;
    advance(lp, node, pdes_now(lp));
    move_clocks(node, pdes_now(lp));
    node->servers = servers;
    share_out(node, PDES_NONE);
}

const struct engine weighted_engine = {admit, advance, next_end, NULL, withdraw, staff};
