/* The engine for processor sharing. All jobs in service progress alike, so one clock of attained
 * service stands for all of them, and a job's key is the reading at which it will be done. */
#include "queueing/stations/engine.h"

#include <math.h>

/* The part of a server that each job gets. */
static double speed(const struct node *node)
{
    return node->serving.count <= node->servers ? 1 : (double)node->servers / node->serving.count;
}

static void move_clock(struct node *node, double time)
{
    const double elapsed = time - node->updated;
    node->attained += elapsed * speed(node);
    node->lag += elapsed * (1 - speed(node));
    node->updated = time;
    /* Starting over keeps the readings small, and so precise. */
    if (node->serving.count == 0)
        node->attained = node->lag = 0;
}

static void share_out(struct node *node, const struct class_state *changed)
{
    const double each = speed(node);
    for (struct class_state *class_state = node->classes;
         class_state < node->classes + node->class_count; class_state++) {
        if (class_state->held > 0 || class_state == changed) {
            class_state->busy = (class_state->held - class_state->blocked) * each;
            class_update(class_state, node->updated);
        }
    }
}

static void admit(pdes_lp *lp, struct node *node, struct held_job *job)
{
    struct class_state *const class_state = &node->classes[job->ticket.class_index];
    move_clock(node, job->arrived);
    job->order = node->serial++;
    job->key = node->attained + node_draw(lp, node, class_state);
    job->waited = -node->lag;
    if (!job_heap_push(&node->serving, job))
        node_out_of_memory(lp, node);
    share_out(node, class_state);
}

static double next_end(const struct node *node)
{
    if (node->serving.count == 0)
        return INFINITY;
    const double left = node->serving.jobs[0].key - node->attained;
    return left > 0 ? node->updated + left / speed(node) : node->updated;
}

static void advance(pdes_lp *lp, struct node *node, double time)
{
    while (next_end(node) <= time) {
        move_clock(node, next_end(node));
        struct held_job job = job_heap_take(&node->serving, 0);
        job.waited += node->lag;
        queue_finish(lp, node, &job, node->updated);
        share_out(node, &node->classes[job.ticket.class_index]);
    }
}

static bool withdraw(struct node *node, double time, uint32_t class_index, uint64_t order,
                     struct held_job *job)
{
    const uint32_t place = job_list_find(&node->serving, order);
    if (place == PDES_NONE)
        return false;
    move_clock(node, time);
    *job = job_heap_take(&node->serving, place);
    node->classes[class_index].busy = 0;
    return true;
}

static void staff(pdes_lp *lp, struct node *node, uint32_t servers, uint32_t failed)
{
    (void)failed;
    advance(lp, node, pdes_now(lp));
    move_clock(node, pdes_now(lp));
    node->servers = servers;
    share_out(node, NULL);
}

const struct engine sharing_engine = {admit, advance, next_end, NULL, withdraw, staff};
