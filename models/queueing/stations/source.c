/* Sources. Each class is a stream of its own. One that needs no answers and has no traits is sent
 * in bursts, ahead of time, which saves most of its timers. */
#include "queueing/stations/outlet.h"
#include "queueing/stations/watch.h"

#include <math.h>
#include <stdlib.h>

enum { BURST = 16 };

struct stream {
    /* In bursts: the arrivals last sent. The first `recorded` are in the meter. */
    double times[BURST];
    uint32_t recorded;
    /* One by one: the class holds the jobs of the latest batch that have yet to go. */
    uint32_t overdue; /* 1 if the next has come meanwhile */
    double born, made;
};

static struct stream *stream_of(const struct node *node, uint32_t class_index)
{
    return (struct stream *)node->own + class_index;
}

static void count_in(struct class_state *class_state, double time)
{
    class_state->balance++;
    if (class_state->meter.passes)
        pdes_tally_add(class_state->meter.passes, time, 0);
}

/* ---- In bursts ---- */

static void record_until(struct node *node, uint32_t class_index, double time)
{
    struct class_state *const class_state = &node->classes[class_index];
    struct stream *const stream = stream_of(node, class_index);
    uint32_t recorded = stream->recorded;
    for (; recorded < BURST && stream->times[recorded] <= time; recorded++) {
        count_in(class_state, stream->times[recorded]);
        if (class_state->watch)
            watch_births(class_state, stream->times[recorded], 1);
    }
    stream->recorded = recorded;
}

static void send_burst(pdes_lp *lp, struct node *node, uint32_t class_index)
{
    struct stream *const stream = stream_of(node, class_index);
    outlet_send_burst(lp, &node->classes[class_index], stream->times, BURST);
    stream->recorded = 0;
    pdes_schedule_at(lp, stream->times[BURST - 1], message_about(MESSAGE_WAKE, class_index), NULL,
                     0);
}

/* ---- One by one ---- */

static double trait_of(const struct node *node, uint32_t class_index, enum network_trait_kind kind,
                       double fallback)
{
    return network_trait_value(node->layout->network, &node_visits(node)[class_index], kind,
                               fallback);
}

static void await_next(pdes_lp *lp, struct node *node, uint32_t class_index)
{
    if (stream_of(node, class_index)->made >= trait_of(node, class_index, NETWORK_QUOTA, INFINITY))
        return;
    const struct curve *const rates =
        network_trait_curve(node->layout->network, &node_visits(node)[class_index], NETWORK_RATES);
    const double time =
        rates ? curve_reach(rates, pdes_now(lp), pdes_random_exponential(pdes_stream(lp), 1))
              : pdes_now(lp) + class_draw(lp, &node->classes[class_index]);
    if (time < trait_of(node, class_index, NETWORK_CLOSING, INFINITY))
        pdes_schedule_at(lp, time, message_about(MESSAGE_WAKE, class_index), NULL, 0);
}

static double draw_batch(pdes_lp *lp, const struct node *node, uint32_t class_index)
{
    const struct network *const network = node->layout->network;
    const struct network_trait *const batch = network_trait(
        network, pdes_self(lp), node_visits(node)[class_index].job_class, NETWORK_BATCH);
    if (!batch)
        return 1;
    if (batch->part != PDES_NONE)
        return curve_step_at(&network->curves[batch->part], pdes_random_unit(pdes_stream(lp)), NULL)
            ->value;
    /* The whole part of an exponential number is geometric. */
    const double more = pdes_random_exponential(pdes_stream(lp), 1) / -log1p(-1 / batch->value);
    return 1 + floor(more);
}

static void count_gone(struct class_state *class_state, double time)
{
    class_state->held--;
    count_in(class_state, time);
}

/* Sends the jobs that the class holds, up to one that has to wait for an answer. */
static void send_held(pdes_lp *lp, struct node *node, uint32_t class_index)
{
    struct class_state *const class_state = &node->classes[class_index];
    struct held_job job = {
        .ticket = {.born = stream_of(node, class_index)->born, .class_index = class_index}};
    while (class_state->held > 0 && !pdes_failed(lp)) {
        job.ticket.tag = class_number_job(class_state);
        if (!outlet_send(lp, node, &job))
            break;
        count_gone(class_state, pdes_now(lp));
    }
    if (class_state->meter.levels)
        pdes_average_set(&class_state->meter.levels->jobs, pdes_now(lp), class_state->held);
    if (class_state->watch)
        watch_levels(class_state, pdes_now(lp));
}

static bool runs_ahead(const struct node *node, uint32_t class_index)
{
    return trait_of(node, class_index, NETWORK_RUNS_AHEAD, 0) != 0;
}

static void make_batch(pdes_lp *lp, struct node *node, uint32_t class_index)
{
    struct class_state *const class_state = &node->classes[class_index];
    struct stream *const stream = stream_of(node, class_index);
    const double left = trait_of(node, class_index, NETWORK_QUOTA, INFINITY) - stream->made;
    class_state->held = (uint32_t)fmin(fmin(draw_batch(lp, node, class_index), left), INT32_MAX);
    stream->made += class_state->held;
    stream->born = pdes_now(lp);
    stream->overdue = false;
    if (class_state->watch)
        watch_births(class_state, pdes_now(lp), class_state->held);
    send_held(lp, node, class_index);
    if (class_state->held == 0 || runs_ahead(node, class_index))
        await_next(lp, node, class_index);
}

static void go_on(pdes_lp *lp, struct node *node, uint32_t class_index)
{
    count_gone(&node->classes[class_index], pdes_now(lp));
    send_held(lp, node, class_index);
    if (node->classes[class_index].held > 0)
        return;
    if (stream_of(node, class_index)->overdue)
        make_batch(lp, node, class_index);
    else if (!runs_ahead(node, class_index))
        await_next(lp, node, class_index);
}

/* ---- Handlers ---- */

static bool sends_ahead(const struct node *node, uint32_t class_index)
{
    return node->classes[class_index].stage.timing != SENDS_AT_END;
}

void source_start(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (!node_start(lp, node) || node->class_count == 0)
        return;
    node->own = calloc(node->class_count, sizeof(struct stream));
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
    const uint32_t class_index = subject_of(event);
    struct held_job job;
    if (message_of(event) != MESSAGE_WAKE) {
        if (outlet_hear(lp, node, event, &job))
            go_on(lp, node, job.ticket.class_index);
    } else if (sends_ahead(node, class_index)) {
        record_until(node, class_index, event->time);
        send_burst(lp, node, class_index);
    } else if (node->classes[class_index].held > 0) {
        stream_of(node, class_index)->overdue = true;
    } else {
        make_batch(lp, node, class_index);
    }
}

void source_carry(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (node_carry(lp, node))
        node->own = pdes_carry_block(lp, node->own, node->class_count * sizeof(struct stream));
}

void source_catch_up(pdes_lp *lp, struct node *node)
{
    for (uint32_t class_index = 0; class_index < node->class_count; class_index++)
        if (sends_ahead(node, class_index))
            record_until(node, class_index, nextafter(pdes_now(lp), -INFINITY));
}
