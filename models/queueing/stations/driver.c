#include "queueing/stations/driver.h"

#include "queueing/stations/outlet.h"
#include "queueing/stations/watch.h"

#include <inttypes.h>
#include <stdlib.h>

/* Handlers get the first member, from which driver_send() finds the rest. */
struct open_driver {
    struct driver driver;
    struct node *node;
};

static struct open_driver open_driver(pdes_lp *lp, struct node *node)
{
    return (struct open_driver){{lp, node->own, node->station->driver->context, node->warmup},
                                node};
}

void driver_send(const struct driver *driver, uint32_t job_class, uint32_t tag)
{
    struct node *const node = ((const struct open_driver *)driver)->node;
    const struct network *const network = node->layout->network;
    const uint32_t self = pdes_self(driver->lp);
    const uint32_t visit = network_find_visit(network, self, job_class);
    if (visit == PDES_NONE || network->visits[visit].route_count == 0) {
        pdes_fail(driver->lp, PDES_INVALID, "driver '%s' has no route for class number %" PRIu32,
                  node->station->name, job_class);
        return;
    }
    const struct ticket ticket = {.born = pdes_now(driver->lp),
                                  .class_index = visit - network->first_visit[self],
                                  .tag = tag};
    node->classes[ticket.class_index].balance++;
    if (node->watch)
        watch_births(&node->classes[ticket.class_index], pdes_now(driver->lp), 1);
    outlet_pass(driver->lp, node, &ticket);
}

void driver_start(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (!node_start(lp, node))
        return;
    node->own = calloc(1, node->station->driver->state_size + 1);
    if (!node->own) {
        node_out_of_memory(lp, node);
        return;
    }
    const struct open_driver open = open_driver(lp, node);
    node->station->driver->start(&open.driver);
}

void driver_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct node *const node = state;
    const struct open_driver open = open_driver(lp, node);
    if (event->kind == DRIVER_TIMER) {
        node->station->driver->timer(&open.driver, event);
    } else if (message_of(event) == MESSAGE_JOB) {
        const struct network *const network = node->layout->network;
        const struct ticket *const ticket = event->data;
        const uint32_t visit = network->first_visit[pdes_self(lp)] + ticket->class_index;
        sink_event(lp, node, event);
        node->station->driver->receive(&open.driver, network->visits[visit].job_class, ticket->tag);
    } else {
        outlet_hear(lp, node, event, &(struct held_job){0});
    }
}

void driver_carry(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (node_carry(lp, node))
        node->own = pdes_carry_block(lp, node->own, node->station->driver->state_size);
}

void driver_measure(pdes_lp *lp, struct node *node, pdes_estimate *estimates)
{
    const struct open_driver open = open_driver(lp, node);
    node->station->driver->measure(&open.driver, estimates);
}
