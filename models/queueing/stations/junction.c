/* Stations without servers: routers, forks, joins and sinks. */
#include "queueing/stations/outlet.h"

#include <search.h>
#include <stdlib.h>

/* A family's number is its fork's, and a serial number that starts at 1. */
enum { SERIAL_BITS = 44 };
_Static_assert(NETWORK_MAX_STATIONS < UINT64_C(1) << (64 - SERIAL_BITS), "a fork must fit");

/* What a fork tells its join. It is sent before the tasks and takes no time, so it comes first. */
struct notice {
    uint64_t number;
    uint64_t parent; /* the job's own family, if it is a task too */
    uint32_t tasks;
};

struct family {
    struct notice notice;
    uint32_t arrived;
    double first_arrival;
};

static void fork_job(pdes_lp *lp, struct node *node, struct ticket task)
{
    struct class_state *const class_state = &node->classes[task.class_index];
    const uint32_t tasks = class_state->stage.link_count * node->station->tasks;
    if (class_state->meter.passes)
        pdes_tally_add(class_state->meter.passes, pdes_now(lp), 0);
    if (class_state->stage.ends_cycle) {
        node_complete(lp, node, &task, pdes_now(lp));
        task.born = pdes_now(lp);
    }
    if (class_state->stage.notice == PDES_NONE) {
        class_state->balance += tasks - 1;
    } else {
        const struct notice notice = {(uint64_t)pdes_self(lp) << SERIAL_BITS | ++node->serial,
                                      task.family, tasks};
        pdes_send(lp, class_state->stage.notice, 0, MESSAGE_NOTICE, &notice, sizeof notice);
        task.family = notice.number;
    }
    for (uint32_t i = 0; i < tasks; i++)
        outlet_send_along(lp, &class_state->stage.links[i % class_state->stage.link_count], task);
}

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

/* A job is at its join from its first task's arrival to its last's. One that was never forked is a
 * family of one. */
static void join_task(pdes_lp *lp, struct node *node, struct ticket task)
{
    struct class_state *const class_state = &node->classes[task.class_index];
    const double now = pdes_now(lp);
    const struct notice key = {.number = task.family};
    struct family *const *const found = tfind(&key, &node->families, by_number);
    struct family alone = {.notice.tasks = 1};
    struct family *const family = found ? *found : &alone;
    if (family->arrived++ == 0) {
        family->first_arrival = now;
        node_enter(node, class_state);
    }
    if (family->arrived == family->notice.tasks) {
        task.family = family->notice.parent;
        const struct held_job job = {.ticket = task,
                                     .arrived = family->first_arrival,
                                     .waited = now - family->first_arrival};
        node_leave(lp, node, &job, now);
        outlet_pass(lp, node, &task);
        if (family != &alone) {
            tdelete(&key, &node->families, by_number);
            free(family);
        }
    }
    class_update(class_state, now);
}

static void arrive(pdes_lp *lp, struct node *node, const struct ticket *ticket)
{
    if (node->station->kind == NETWORK_FORK)
        fork_job(lp, node, *ticket);
    else if (node->station->kind == NETWORK_JOIN)
        join_task(lp, node, *ticket);
    else
        outlet_pass(lp, node, ticket);
}

void junction_start(pdes_lp *lp, void *state)
{
    if (node_start(lp, state))
        node_populate(lp, state, arrive);
}

void junction_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    if (message_of(event) == MESSAGE_JOB)
        arrive(lp, state, event->data);
    else if (message_of(event) == MESSAGE_NOTICE)
        add_family(lp, state, (struct family){.notice = *(const struct notice *)event->data});
    else
        outlet_hear(lp, state, event, &(struct held_job){0});
}

static void carry_family(const void *entry, VISIT visit, void *lp)
{
    struct family *const family = *(struct family *const *)entry;
    if (visit == postorder || visit == leaf)
        PDES_CARRY(lp, *family);
}

/* A family of no tasks ends the row. */
void junction_carry(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (!node_carry(lp, node))
        return;
    twalk_r(node->families, carry_family, lp);
    struct family family = {0};
    for (PDES_CARRY(lp, family); family.notice.tasks > 0; PDES_CARRY(lp, family))
        add_family(lp, node, family);
}

void sink_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct node *const node = state;
    const struct ticket *const ticket = event->data;
    node->classes[ticket->class_index].balance--;
    node_complete(lp, node, ticket, event->time);
}
