/* A router and its terminals: virtual cut-through, with credits.
 *
 * A packet holds a place in the buffer of its input until its tail has left; a credit then goes
 * back. It waits with the others for its own output, so it blocks none that go elsewhere. Once it
 * has a credit, nothing can change when it will leave. So it is sent at once, stamped with that
 * time, and only packets without a credit are kept here. */
#include <assert.h>

#include "queue.h"
#include "results.h"

static_assert(sizeof(struct packet) <= PDES_INLINE_PAYLOAD, "a packet travels inside its event");

struct virtual_channel {
    uint32_t credits; /* free places at the far end; 0 while any packet waits */
    struct queue waiting;
};

struct output {
    double free_at;
    struct virtual_channel channels[MOST_VIRTUAL_CHANNELS];
};

/* The pool follows the last output. */
struct router {
    struct readings readings;
    struct output outputs[];
};

static struct pool *pool_of(const struct dragonfly *net, struct router *router)
{
    return (struct pool *)&router->outputs[first_port(net, LINK_KINDS)];
}

static double later(double one, double other)
{
    return one > other ? one : other;
}

/* A terminal draws a packet only when the one before has left, with the time at which it would have
 * been born. So its queue has no limit, and takes no memory. Its port is its number here. */
static void await_birth(pdes_lp *lp, uint32_t port, double previous, double not_before)
{
    const struct dragonfly *const net = pdes_context(lp);
    const uint32_t terminal = pdes_self(lp) * net->p + port;
    struct packet packet = dragonfly_draw_packet(net, terminal, previous, pdes_stream(lp));
    packet.entry_port = (uint16_t)port;
    pdes_schedule_at(lp, later(packet.born, not_before), BIRTH, &packet, sizeof packet);
}

/* The packet takes the link's next free turn, and gives up its place when that ends. */
static void transmit(pdes_lp *lp, struct router *router, uint32_t port, const struct packet *packet)
{
    const struct dragonfly *const net = pdes_context(lp);
    const enum link_kind kind = kind_of_port(net, port);
    const double begin = later(pdes_now(lp), router->outputs[port].free_at);
    const double end = router->outputs[port].free_at = begin + 1;

    /* A router acts on a packet's head, and a terminal waits for its tail. */
    const double arrival = (kind == EJECTION ? end : begin) + net->delay[kind];
    pdes_send_at(lp, PDES_PORT(port), arrival, ARRIVAL, packet, sizeof *packet);

    const uint32_t entry = packet->entry_port;
    if (kind == INJECTION)
        await_birth(lp, entry, packet->born, end);
    else
        pdes_send_at(lp, PDES_PORT(entry), end + net->delay[kind_of_port(net, entry)], CREDIT,
                     &packet->entry_channel, sizeof packet->entry_channel);
}

static void forward(pdes_lp *lp, struct router *router, uint32_t port, const struct packet *packet)
{
    const struct dragonfly *const net = pdes_context(lp);
    struct virtual_channel *const channel = &router->outputs[port].channels[packet->global_hops];
    if (channel->credits == 0) {
        queue_push(&channel->waiting, pool_of(net, router), packet);
        return;
    }
    if (kind_of_port(net, port) != EJECTION) /* a terminal always has room */
        channel->credits--;
    transmit(lp, router, port, packet);
}

static void take_credit(pdes_lp *lp, struct router *router, uint32_t port, uint16_t number)
{
    struct virtual_channel *const channel = &router->outputs[port].channels[number];
    if (queue_is_empty(&channel->waiting)) {
        channel->credits++;
        return;
    }
    const struct packet packet = queue_pop(&channel->waiting, pool_of(pdes_context(lp), router));
    transmit(lp, router, port, &packet);
}

static void take_packet(pdes_lp *lp, struct router *router, uint32_t port, struct packet packet)
{
    const struct dragonfly *const net = pdes_context(lp);
    const enum link_kind kind = kind_of_port(net, port);
    dragonfly_observe(&router->readings, pdes_now(lp), kind, &packet);
    if (kind == EJECTION)
        return;
    packet.entry_port = (uint16_t)port;
    packet.entry_channel = packet.global_hops;
    if (kind == LOCAL)
        packet.local_hops++;
    if (kind == GLOBAL)
        packet.global_hops++;
    forward(lp, router, dragonfly_route(net, pdes_self(lp), &packet), &packet);
}

/* Links work both ways, so each is known by this router's own port on it. */
static uint32_t port_of(pdes_lp *lp, const pdes_event *event)
{
    return pdes_way_back(lp, pdes_input(lp, event)) - PDES_PORT(0);
}

static void handle(pdes_lp *lp, void *router, const pdes_event *event)
{
    const struct packet *const packet = event->data;
    switch ((enum router_event)event->kind) {
    case BIRTH:
        forward(lp, router, packet->entry_port, packet);
        break;
    case ARRIVAL:
        take_packet(lp, router, port_of(lp, event), *packet);
        break;
    case CREDIT:
        take_credit(lp, router, port_of(lp, event), *(const uint16_t *)event->data);
        break;
    }
}

static void start(pdes_lp *lp, void *state)
{
    const struct dragonfly *const net = pdes_context(lp);
    struct router *const router = state;
    dragonfly_restart(&router->readings, net->warmup);
    for (uint32_t port = 0; port < pdes_port_count(lp); port++)
        for (uint32_t number = 0; number < MOST_VIRTUAL_CHANNELS; number++)
            router->outputs[port].channels[number].credits = net->buffer;
    for (uint32_t port = 0; port < net->p; port++)
        await_birth(lp, port, 0, 0);
}

static void report(pdes_lp *lp, const void *state)
{
    pdes_report(lp, 0, &((const struct router *)state)->readings, sizeof(struct readings));
}

/* Most of the pool has never been used. */
static void carry(pdes_lp *lp, void *state)
{
    struct pool *const pool = pool_of(pdes_context(lp), state);
    pdes_carry(lp, state, (size_t)((char *)pool->cells - (char *)state));
    pdes_carry(lp, pool->cells, pool->ever_used * sizeof *pool->cells);
}

/* All the buffers can be full, and each terminal can have one more packet. */
static size_t most_waiting(const struct dragonfly *net)
{
    const size_t local_channels = most_global_hops(net) + 1;
    const size_t global_channels = most_global_hops(net);
    const size_t buffers = net->p + (net->a - 1) * local_channels + net->h * global_channels;
    return buffers * net->buffer + net->p;
}

pdes_lp_type dragonfly_router_type(const struct dragonfly *net)
{
    const size_t outputs = first_port(net, LINK_KINDS) * sizeof(struct output);
    const size_t pool = sizeof(struct pool) + most_waiting(net) * sizeof(struct cell);
    return (pdes_lp_type){.size = sizeof(pdes_lp_type),
                          .state_size = sizeof(struct router) + outputs + pool,
                          .start = start,
                          .event = handle,
                          .report = report,
                          .carry = carry,
                          .speculative = true};
}
