/* Joins. A job is at its join from its first task's arrival until enough have come; any later task
 * ends there. One that was never forked is a family of one. */
#include "queueing/stations/details.h"
#include "queueing/stations/outlet.h"

#include <search.h>
#include <stdlib.h>

struct family {
    struct notice notice;
    uint32_t arrived, needed;
    double forked, first_arrival;
    double lateness; /* of its tasks after the first, summed */
};

static int by_number(const void *left, const void *right)
{
    const uint64_t a = ((const struct notice *)left)->number;
    const uint64_t b = ((const struct notice *)right)->number;
    return (a > b) - (a < b);
}

static void add_family(pdes_lp *lp, struct node *node, struct family added)
{
    struct family *const family = malloc(sizeof *family);
    if (family)
        *family = added;
    if (!family || !tsearch(family, &node->families, by_number)) {
        free(family);
        node_out_of_memory(lp, node);
    }
}

void join_hear(pdes_lp *lp, struct node *node, const struct notice *notice)
{
    const double quorum =
        network_trait_value(node->layout->network, node_visit(lp, node, notice->class_index),
                            NETWORK_QUORUM, notice->tasks);
    const uint32_t needed = quorum < notice->tasks ? (uint32_t)quorum : notice->tasks;
    add_family(lp, node, (struct family){*notice, .needed = needed, .forked = pdes_now(lp)});
    if (node->details)
        details_fork(node, notice->class_index, pdes_now(lp));
}

static void let_go(pdes_lp *lp, struct node *node, const struct family *family, struct ticket job)
{
    const double now = pdes_now(lp), waited = now - family->first_arrival;
    job.family = family->notice.parent;
    node_leave(
        lp, node,
        &(struct held_job){.ticket = job, .arrived = family->first_arrival, .waited = waited}, now);
    if (node->details)
        details_join(node, job.class_index, now,
                     (struct reunion){family->needed, waited - family->lateness / family->needed,
                                      family->notice.number > 0 ? now - family->forked : -1});
    outlet_pass(lp, node, &job);
}

void join_task(pdes_lp *lp, struct node *node, struct ticket task)
{
    struct class_state *const class_state = &node->classes[task.class_index];
    const double now = pdes_now(lp);
    const struct notice key = {.number = task.family};
    struct family *const *const found = tfind(&key, &node->families, by_number);
    struct family alone = {.notice.tasks = 1, .needed = 1};
    struct family *const family = found ? *found : &alone;
    if (family->arrived++ == 0) {
        family->first_arrival = now;
        node_enter(node, class_state);
    }
    family->lateness += now - family->first_arrival;
    if (node->details)
        details_task(node, task.class_index, now, family->arrived <= family->needed);
    if (family->arrived == family->needed)
        let_go(lp, node, family, task);
    if (family->arrived == family->notice.tasks && family != &alone) {
        tdelete(&key, &node->families, by_number);
        free(family);
    }
    class_update(class_state, now);
}

static void carry_family(const void *entry, VISIT visit, void *lp)
{
    struct family *const family = *(struct family *const *)entry;
    if (visit == postorder || visit == leaf)
        PDES_CARRY(lp, *family);
}

/* A family of no tasks ends the row. */
void join_carry(pdes_lp *lp, struct node *node)
{
    twalk_r(node->families, carry_family, lp);
    struct family family = {0};
    for (PDES_CARRY(lp, family); family.notice.tasks > 0; PDES_CARRY(lp, family))
        add_family(lp, node, family);
}
