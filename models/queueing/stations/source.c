/* Sources. Each class is a stream of its own. One that needs no answers is sent in bursts, ahead of
 * time, which saves most of its timers. */
#include "queueing/stations/outlet.h"

#include <math.h>
#include <stdlib.h>

enum { BURST = 16 };

/* The arrivals last sent. The first `recorded` are in the meter. */
struct burst {
    double times[BURST];
    uint32_t recorded;
};

static void count_in(struct node *node, uint32_t class_index, double time)
{
    node->classes[class_index].balance++;
    if (node->classes[class_index].meter.passes)
        pdes_tally_add(node->classes[class_index].meter.passes, time, 0);
}

static void record_until(struct node *node, uint32_t class_index, double time)
{
    struct burst *const burst = (struct burst *)node->own + class_index;
    while (burst->recorded < BURST && burst->times[burst->recorded] <= time)
        count_in(node, class_index, burst->times[burst->recorded++]);
}

static void send_burst(pdes_lp *lp, struct node *node, uint32_t class_index)
{
    struct burst *const burst = (struct burst *)node->own + class_index;
    outlet_send_burst(lp, &node->classes[class_index], burst->times, BURST);
    burst->recorded = 0;
    pdes_schedule_at(lp, burst->times[BURST - 1], message_about(MESSAGE_WAKE, class_index), NULL,
                     0);
}

static void await_next(pdes_lp *lp, struct node *node, uint32_t class_index)
{
    pdes_schedule(lp, class_draw(lp, &node->classes[class_index]),
                  message_about(MESSAGE_WAKE, class_index), NULL, 0);
}

static bool sends_ahead(const struct node *node, uint32_t class_index)
{
    return node->classes[class_index].stage.timing != SENDS_AT_END;
}

void source_start(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (!node_start(lp, node) || node->class_count == 0)
        return;
    node->own = calloc(node->class_count, sizeof(struct burst));
    if (!node->own) {
        node_out_of_memory(lp, node);
        return;
    }
    outlet_start(lp, node);
    for (uint32_t class_index = 0; class_index < node->class_count; class_index++)
        (sends_ahead(node, class_index) ? send_burst : await_next)(lp, node, class_index);
}

void source_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct node *const node = state;
    const bool is_timer = message_of(event) == MESSAGE_WAKE;
    if (is_timer && sends_ahead(node, subject_of(event))) {
        record_until(node, subject_of(event), event->time);
        send_burst(lp, node, subject_of(event));
        return;
    }
    struct held_job job = {.ticket = {.born = event->time, .class_index = subject_of(event)}};
    if (is_timer ? outlet_send(lp, node, &job) : outlet_hear(lp, node, event, &job)) {
        count_in(node, job.ticket.class_index, event->time);
        await_next(lp, node, job.ticket.class_index);
    }
}

void source_carry(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (node_carry(lp, node))
        node->own = pdes_carry_block(lp, node->own, node->class_count * sizeof(struct burst));
}

void source_catch_up(pdes_lp *lp, struct node *node)
{
    for (uint32_t class_index = 0; class_index < node->class_count; class_index++)
        if (sends_ahead(node, class_index))
            record_until(node, class_index, nextafter(pdes_now(lp), -INFINITY));
}
