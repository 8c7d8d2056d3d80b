/* Stations without servers: routers and sinks, and the handlers of forks and joins. */
#include "queueing/stations/outlet.h"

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
        join_hear(lp, state, event->data);
    else
        outlet_hear(lp, state, event, &(struct held_job){0});
}

void junction_carry(pdes_lp *lp, void *state)
{
    if (node_carry(lp, state))
        join_carry(lp, state);
}

void sink_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct node *const node = state;
    const struct ticket *const ticket = event->data;
    node->classes[ticket->class_index].balance--;
    node_complete(lp, node, ticket, event->time);
}
