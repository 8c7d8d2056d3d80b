/* The engine for servers that each work on one job: every discipline but processor sharing. */
#include "queueing/stations/engine.h"
#include "queueing/stations/impatience.h"
#include "queueing/stations/job_log.h"

#include <math.h>

static struct class_state *class_of(struct node *node, const struct held_job *job)
{
    return &node->classes[job->ticket.class_index];
}

static double key_in_line(struct node *node, const struct held_job *job)
{
    return network_ranks(node->station) ? -(double)class_of(node, job)->stage.priority : 0;
}

/* Gives a job the size by which it waits. Being negative, a mean leaves its time to be drawn. */
static void size_up(pdes_lp *lp, struct node *node, struct held_job *job)
{
    const uint32_t times = node_visit(lp, node, job->ticket.class_index)->distribution;
    job->work = node->station->order >= NETWORK_SHORTEST_MEAN ? -node->layout->moments[times].mean
                                                              : class_draw(lp, class_of(node, job));
}

static bool is_sorted(const struct node *node)
{
    return network_ranks(node->station) || node->station->order != NETWORK_EARLIEST;
}

/* An interrupted job keeps its order, and so returns to the head of its priority. */
static void put_in_line(pdes_lp *lp, struct node *node, struct held_job *job, bool returns)
{
    job->waited -= pdes_now(lp);
    job->key = key_in_line(node, job);
    const bool in_front = returns && node->station->discipline == NETWORK_FCFS;
    if (!(is_sorted(node) ? job_heap_push(&node->waiting, job)
          : in_front      ? job_list_prepend(&node->waiting, job)
                          : job_list_append(&node->waiting, job)))
        node_out_of_memory(lp, node);
}

static struct held_job take_from_line(pdes_lp *lp, struct node *node)
{
    struct job_list *const line = &node->waiting;
    switch (node->station->discipline) {
    case NETWORK_FCFS:
        return job_list_take(line, 0);
    case NETWORK_LCFS:
    case NETWORK_LCFS_PREEMPTIVE:
        return job_list_swap_out(line, line->count - 1);
    case NETWORK_RANDOM_ORDER:
        return job_list_swap_out(line, (uint32_t)pdes_random_below(pdes_stream(lp), line->count));
    default:
        return job_heap_take(line, 0);
    }
}

static void serve(pdes_lp *lp, struct node *node, struct held_job *job)
{
    struct class_state *const class_state = class_of(node, job);
    const double now = pdes_now(lp);
    if (node->timing == SENDS_AT_START) {
        job->key = outlet_send_ahead(lp, node, &job->ticket, now);
        if (node->watch)
            job_log_ahead(lp, node, job);
    } else {
        job->key = now + (job->work < 0 ? node_draw(lp, node, class_state) : job->work);
        if (node->impatience)
            impatience_end(lp, node, job->order);
    }
    class_state->busy++;
    if (!job_heap_push(&node->serving, job))
        node_out_of_memory(lp, node);
}

static bool has_free_server(const struct node *node)
{
    return node->serving.count + node->blocked < node->servers;
}

static void resume(pdes_lp *lp, struct node *node)
{
    while (node->waiting.count > 0 && has_free_server(node)) {
        struct held_job job = take_from_line(lp, node);
        job.waited += pdes_now(lp);
        serve(lp, node, &job);
        class_update(class_of(node, &job), pdes_now(lp));
    }
}

/* A job in service, as it would stand in line now. */
static struct held_job interrupted(pdes_lp *lp, struct node *node, struct held_job job)
{
    job.work = job.key - pdes_now(lp);
    job.key = key_in_line(node, &job);
    return job;
}

/* Whether the discipline would rather serve `a` than `b`, which are both as in line. */
static bool outranks(const struct node *node, const struct held_job *a, const struct held_job *b)
{
    return node->station->discipline == NETWORK_LCFS_PREEMPTIVE
               ? a->order > b->order
               : job_heap_prefers(&node->waiting, a, b);
}

static void interrupt(pdes_lp *lp, struct node *node, uint32_t place)
{
    struct held_job loser = interrupted(lp, node, job_heap_take(&node->serving, place));
    class_of(node, &loser)->busy--;
    class_update(class_of(node, &loser), pdes_now(lp));
    put_in_line(lp, node, &loser, true);
}

static uint32_t newest_in_service(const struct node *node)
{
    uint32_t newest = 0;
    for (uint32_t place = 1; place < node->serving.count; place++)
        if (node->serving.jobs[place].order > node->serving.jobs[newest].order)
            newest = place;
    return newest;
}

/* The place of the job in service that the discipline would rather do without. */
static uint32_t lowest_in_service(pdes_lp *lp, struct node *node)
{
    if (!network_preempts(node->station) ||
        network_trait_value(node->layout->network, node_visits(node), NETWORK_INTERRUPTS_NEWEST,
                            0) != 0)
        return newest_in_service(node);
    uint32_t lowest = 0;
    struct held_job loser = interrupted(lp, node, node->serving.jobs[0]);
    for (uint32_t place = 1; place < node->serving.count; place++) {
        const struct held_job other = interrupted(lp, node, node->serving.jobs[place]);
        if (outranks(node, &loser, &other)) {
            lowest = place;
            loser = other;
        }
    }
    return lowest;
}

/* Frees the server of the lowest job in service, if the discipline lets `job` take it. */
static void try_to_interrupt(pdes_lp *lp, struct node *node, struct held_job *job)
{
    if (!network_preempts(node->station) || node->serving.count == 0 ||
        node->serving.count + node->blocked > node->servers)
        return;
    const uint32_t lowest = lowest_in_service(lp, node);
    const struct held_job loser = interrupted(lp, node, node->serving.jobs[lowest]);
    job->key = key_in_line(node, job);
    if (outranks(node, job, &loser))
        interrupt(lp, node, lowest);
}

static void admit(pdes_lp *lp, struct node *node, struct held_job *job)
{
    job->order = node->serial++;
    if (node->waiting.tie >= NETWORK_SHORTEST)
        size_up(lp, node, job);
    if (!has_free_server(node))
        try_to_interrupt(lp, node, job);
    if (has_free_server(node))
        serve(lp, node, job);
    else
        put_in_line(lp, node, job, false);
    class_update(class_of(node, job), pdes_now(lp));
}

static double next_end(const struct node *node)
{
    return node->serving.count > 0 ? node->serving.jobs[0].key : INFINITY;
}

/* While jobs wait a timer is set, so an end that lets one start is never found late. */
static void advance(pdes_lp *lp, struct node *node, double time)
{
    while (next_end(node) <= time) {
        const struct held_job job = job_heap_take(&node->serving, 0);
        class_of(node, &job)->busy--;
        queue_finish(lp, node, &job, job.key);
        class_update(class_of(node, &job), job.key);
        resume(lp, node);
    }
}

static bool withdraw(struct node *node, double time, uint32_t class_index, uint64_t order,
                     struct held_job *job)
{
    (void)time;
    (void)class_index;
    const uint32_t place = job_list_find(&node->waiting, order);
    if (place != PDES_NONE)
        *job = (is_sorted(node) ? job_heap_take : job_list_take)(&node->waiting, place);
    return place != PDES_NONE;
}

/* A service that ends now is over before a failure, and is followed by another only if its server
 * stays. */
static void staff(pdes_lp *lp, struct node *node, uint32_t servers, uint32_t failed)
{
    node->servers = servers;
    advance(lp, node, pdes_now(lp));
    for (; failed > 0 && node->serving.count > 0 && node->serving.count + node->blocked > servers;
         failed--)
        interrupt(lp, node, lowest_in_service(lp, node));
    resume(lp, node);
}

const struct engine servers_engine = {admit, advance, next_end, resume, withdraw, staff};
