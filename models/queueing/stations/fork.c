/* Forks: the tasks that a job becomes. */
#include "queueing/stations/outlet.h"
#include "queueing/stations/watch.h"

/* A family's number is its fork's, and a serial number that starts at 1. */
enum { SERIAL_BITS = 44 };
_Static_assert(NETWORK_MAX_STATIONS < UINT64_C(1) << (64 - SERIAL_BITS), "a fork must fit");

/* All that the draws for one job change. They are made twice from equal copies, since the join
 * must hear how many tasks there are before the first is sent. */
struct chance {
    pdes_random random;
    size_t replayed;
};

static uint32_t draw_count(const struct network *network, uint32_t distribution,
                           struct chance *chance)
{
    return (uint32_t)distribution_draw(&network->distributions[distribution], &chance->random,
                                       &chance->replayed);
}

static uint32_t draw_tasks(const struct node *node, const struct link *link, struct chance *chance)
{
    const struct network *const network = node->layout->network;
    const struct network_route *const route = &network->routes[link->route];
    if (route->optional && pdes_random_unit(&chance->random) >= route->probability)
        return 0;
    return route->task_counts > 0 ? draw_count(network, route->task_counts - 1, chance)
                                  : node->station->tasks;
}

/* Returns the number of tasks, and sends them if there is a `task`. Routes that are no links come
 * last in the choice of a subset, where they need no draw. */
static uint32_t deal(pdes_lp *lp, const struct node *node, uint32_t class_index,
                     struct chance *chance, const struct ticket *task)
{
    const struct network *const network = node->layout->network;
    const struct network_visit *const visit = node_visit(lp, node, class_index);
    const struct network_trait *const subset =
        network_trait(network, visit->station, visit->job_class, NETWORK_SUBSET);
    const struct stage *const stage = &node->classes[class_index].stage;
    uint32_t wanted = subset ? draw_count(network, subset->part, chance) : stage->link_count;
    uint32_t total = 0;
    for (uint32_t i = 0; i < stage->link_count && wanted > 0; i++) {
        if (subset && pdes_random_below(&chance->random, visit->route_count - i) >= wanted)
            continue;
        wanted--;
        const uint32_t tasks = draw_tasks(node, &stage->links[i], chance);
        for (uint32_t k = 0; task && k < tasks; k++)
            outlet_send_along(lp, &stage->links[i], *task);
        total += tasks;
    }
    return total;
}

static void announce(pdes_lp *lp, struct node *node, struct ticket *job, uint32_t tasks)
{
    const struct network *const network = node->layout->network;
    const uint32_t join = node_visit(lp, node, job->class_index)->join;
    const struct notice notice = {(uint64_t)pdes_self(lp) << SERIAL_BITS | ++node->serial,
                                  job->family, tasks,
                                  join - network->first_visit[network->visits[join].station]};
    pdes_send(lp, node->classes[job->class_index].stage.notice, 0, MESSAGE_NOTICE, &notice,
              sizeof notice);
    job->family = notice.number;
}

void fork_job(pdes_lp *lp, struct node *node, struct ticket job)
{
    struct class_state *const class_state = &node->classes[job.class_index];
    const struct stage *const stage = &class_state->stage;
    struct chance first = {*pdes_stream(lp), class_state->replayed}, second = first;
    const uint32_t tasks = stage->forks_evenly ? stage->link_count * node->station->tasks
                                               : deal(lp, node, job.class_index, &first, NULL);
    *pdes_stream(lp) = first.random;
    class_state->replayed = first.replayed;

    if (tasks > 0 && class_state->meter.passes)
        pdes_tally_add(class_state->meter.passes, pdes_now(lp), 0);
    if (stage->ends_cycle) {
        node_complete(lp, node, &job, pdes_now(lp));
        job.born = pdes_now(lp);
    }
    if (tasks == 0) {
        node_discard(lp, node, &(struct held_job){.ticket = job, .arrived = pdes_now(lp)},
                     FATE_DROPPED);
    } else if (stage->notice != PDES_NONE) {
        announce(lp, node, &job, tasks);
    } else {
        class_state->balance += tasks - 1;
        if (node->watch)
            watch_levels(class_state, pdes_now(lp));
    }
    if (!stage->forks_evenly)
        deal(lp, node, job.class_index, &second, &job);
    for (uint32_t i = 0; stage->forks_evenly && i < tasks; i++)
        outlet_send_along(lp, &stage->links[i % stage->link_count], job);
}
