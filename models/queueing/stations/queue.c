/* Queues and delays. At any one instant departures come before arrivals, and jobs blocked
 * elsewhere come before new ones. */
#include "queueing/stations/crew.h"
#include "queueing/stations/details.h"
#include "queueing/stations/engine.h"
#include "queueing/stations/impatience.h"
#include "queueing/stations/job_log.h"
#include "queueing/stations/wiring.h"

#include <math.h>

void queue_send_on(pdes_lp *lp, struct node *node, const struct held_job *job, double time)
{
    if (node->impatience)
        impatience_end(lp, node, job->order);
    if (outlet_send(lp, node, job)) {
        node_leave(lp, node, job, time);
    } else {
        node->classes[job->ticket.class_index].blocked++;
        node->blocked++;
    }
}

/* ---- The engine for SENDS_ON_ARRIVAL ---- */

/* Every job in the list has been sent on already, by Lindley's recursion. The list is kept only to
 * measure, so a visit takes one event and no timer. */
static void fifo_admit(pdes_lp *lp, struct node *node, struct held_job *job)
{
    struct class_state *const class_state = &node->classes[job->ticket.class_index];
    const double start = node->free_at > job->arrived ? node->free_at : job->arrived;
    job->waited = start - job->arrived;
    job->key = node->free_at = outlet_send_ahead(lp, node, &job->ticket, start);
    class_state->busy += node->waiting.count == 0;
    class_update(class_state, job->arrived);
    if (!job_list_append(&node->waiting, job))
        node_out_of_memory(lp, node);
}

static double fifo_next_end(const struct node *node)
{
    return node->waiting.count > 0 ? job_list_at(&node->waiting, 0)->key : INFINITY;
}

static void fifo_advance(pdes_lp *lp, struct node *node, double time)
{
    while (fifo_next_end(node) <= time) {
        const struct held_job *const job = job_list_at(&node->waiting, 0);
        struct class_state *const class_state = &node->classes[job->ticket.class_index];
        job_list_drop_first(&node->waiting);
        if (class_state->stage.ends_cycle)
            node_complete(lp, node, &job->ticket, job->key);
        node_leave(lp, node, job, job->key);

        struct class_state *const next =
            node->waiting.count > 0
                ? &node->classes[job_list_at(&node->waiting, 0)->ticket.class_index]
                : class_state;
        class_state->busy = 0;
        next->busy = node->waiting.count > 0;
        class_update(class_state, job->key);
        if (next != class_state)
            class_update(next, job->key);
    }
}

static const struct engine fifo_engine = {fifo_admit, fifo_advance, fifo_next_end,
                                          NULL,       NULL,         NULL};

/* ---- Arrivals ---- */

static struct held_job enter(pdes_lp *lp, struct node *node, const struct ticket *ticket)
{
    node_enter(node, &node->classes[ticket->class_index]);
    return (struct held_job){.ticket = *ticket, .arrived = pdes_now(lp), .work = -1};
}

static ALWAYS_INLINE void admit(pdes_lp *lp, struct node *node, const struct ticket *ticket)
{
    struct held_job job = enter(lp, node, ticket);
    if (node->impatience)
        impatience_begin(lp, node, ticket->class_index, node->serial);
    node->engine->admit(lp, node, &job);
    if (node->watch && node->timing == SENDS_ON_ARRIVAL)
        job_log_ahead(lp, node, &job);
}

static uint32_t places_taken(const struct node *node)
{
    return node->held - (node->blocked_outside ? node->blocked : 0);
}

static void admit_or_drop(pdes_lp *lp, struct node *node, const struct ticket *ticket)
{
    const bool balks = node->impatience && node->held >= node->servers &&
                       impatience_balks(lp, node, ticket->class_index);
    if (!balks && places_taken(node) < node->capacity)
        admit(lp, node, ticket);
    else
        node_discard(lp, node, &(struct held_job){.ticket = *ticket, .arrived = pdes_now(lp)},
                     balks ? FATE_BALKED : FATE_DROPPED);
}

static APART void abandon(pdes_lp *lp, struct node *node, const pdes_event *deadline)
{
    const uint64_t order = *(const uint64_t *)deadline->data;
    struct held_job job;
    impatience_end(lp, node, order);
    if (!node->engine->withdraw(node, deadline->time, subject_of(deadline), order, &job))
        return;
    node_discard(lp, node, &job, FATE_ABANDONED);
    class_update(&node->classes[subject_of(deadline)], deadline->time);
    node->engine->staff(lp, node, node->servers, 0);
}

/* A job that is accepted has its place from then on, also while it travels. The first
 * `invited` are accepted whatever the room. */
static APART void accept_offers(pdes_lp *lp, struct node *node, uint32_t invited)
{
    while (node->offers.count > 0 &&
           (invited > 0 || node->held + node->expected < node->capacity) && !node->broken) {
        invited -= invited > 0;
        const struct held_job offer = job_list_take(&node->offers, 0);
        const double delay = node->layout->network->routes[offer.route].delay;
        pdes_send(lp, offer.reply, 0, message_about(MESSAGE_ACCEPTED, offer.route), NULL, 0);
        if (node->details)
            details_admit(node, offer.ticket.class_index, pdes_now(lp), offer.arrived);
        if (delay > 0) {
            node->expected++;
            pdes_schedule(lp, delay, MESSAGE_EXPECTED, &offer.ticket, sizeof offer.ticket);
        } else {
            admit(lp, node, &offer.ticket);
        }
    }
}

/* ---- Events ---- */

/* A timer is set only if something must happen when the next service ends. */
static ALWAYS_INLINE void set_timer(pdes_lp *lp, struct node *node)
{
    const bool needed = node->timing == SENDS_AT_END || node->offers.count > 0 ||
                        (node->timing == SENDS_AT_START && node->waiting.count > 0);
    const double wake = needed ? node->engine->next_end(node) : INFINITY;
    const double first = node->crew ? fmin(wake, crew_next_change(node)) : wake;
    if (first != node->wake)
        node_set_timer(lp, node, first);
}

static void release(pdes_lp *lp, struct node *node, const struct held_job *job)
{
    struct class_state *const class_state = &node->classes[job->ticket.class_index];
    class_state->blocked--;
    node->blocked--;
    node_leave(lp, node, job, pdes_now(lp));
    class_update(class_state, pdes_now(lp));
    if (node->engine->resume)
        node->engine->resume(lp, node);
}

static void answer_poll(pdes_lp *lp, const struct node *node, const pdes_event *poll)
{
    const struct standing standing = standing_of(node, *(const struct question *)poll->data, 0);
    pdes_send(lp, wiring_reply_channel(lp, poll), 0,
              message_about(MESSAGE_LENGTH, subject_of(poll)), &standing, sizeof standing);
}

static void handle(pdes_lp *lp, struct node *node, const pdes_event *event)
{
    const struct ticket *const ticket = event->data;
    struct held_job job;
    switch (message_of(event)) {
    case MESSAGE_JOB:
        admit_or_drop(lp, node, ticket);
        break;
    case MESSAGE_EXPECTED:
        node->expected--;
        admit(lp, node, ticket);
        break;
    case MESSAGE_OFFER:
        job = (struct held_job){.ticket = *ticket,
                                .arrived = event->time,
                                .route = subject_of(event),
                                .reply = wiring_reply_channel(lp, event)};
        if (!job_list_append(&node->offers, &job))
            node_out_of_memory(lp, node);
        break;
    case MESSAGE_POLL:
        answer_poll(lp, node, event);
        break;
    case MESSAGE_DEADLINE:
        abandon(lp, node, event);
        break;
    case MESSAGE_WAKE:
        node->wake = NAN;
        break;
    default:
        if (outlet_hear(lp, node, event, &job))
            release(lp, node, &job);
    }
}

/* Where blocked jobs take no room: one for each job that has left since there were `held`, or for
 * one that has just been `offered` and finds a place. */
static uint32_t invitations(const struct node *node, uint32_t held, bool offered)
{
    if (!node->blocked_outside)
        return 0;
    if (offered)
        return node->offers.count == 1 && places_taken(node) + node->expected < node->capacity;
    return held > node->held ? held - node->held : 0;
}

void queue_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct node *const node = state;
    if (node->crew)
        crew_update(lp, node);
    uint32_t held = node->held;
    node->engine->advance(lp, node, event->time);
    if (node->offers.count > 0)
        accept_offers(lp, node, invitations(node, held, false));
    held = node->held;
    if (!node->broken)
        handle(lp, node, event);
    if (node->offers.count > 0)
        accept_offers(lp, node, invitations(node, held, message_of(event) == MESSAGE_OFFER));
    set_timer(lp, node);
}

/* As queue_event(), in fewer steps, for an unlimited queue that sends on arrival. */
void queue_plain_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct node *const node = state;
    if (event->kind != MESSAGE_JOB) {
        queue_event(lp, state, event);
        return;
    }
    /* In a large network these are all out of the cache. Asked for together, they come together. */
    FETCH(&node->classes[0]);
    FETCH(&node->classes[0].meter);
    FETCH(&node->first_levels->jobs);
    FETCH(&node->first_levels->busy);
    if (node->waiting.count > 0) {
        FETCH(job_list_at(&node->waiting, 1));
        FETCH(job_list_at(&node->waiting, node->waiting.count));
    }
    if (fifo_next_end(node) <= event->time)
        fifo_advance(lp, node, event->time);
    struct held_job job = enter(lp, node, event->data);
    fifo_admit(lp, node, &job);
}

static void equip(struct node *node)
{
    const struct network_station *const station = node->station;
    const bool is_queue = station->kind == NETWORK_QUEUE;
    node->timing = node->classes[0].stage.timing;
    node->servers = is_queue ? station->servers : UINT32_MAX;
    node->blocked_outside = network_trait_value(node->layout->network, node_visits(node),
                                                NETWORK_BLOCKED_OUTSIDE, 0) != 0;
    node->capacity = station->capacity > 0 ? station->capacity : UINT32_MAX;
    node->first_levels = node->classes[0].meter.levels;
    node->waiting.tie = station->order;
    if (node->timing == SENDS_ON_ARRIVAL)
        node->engine = &fifo_engine;
    else if (is_queue && station->weighting != NETWORK_EQUAL)
        node->engine = &weighted_engine;
    else if (is_queue && station->discipline == NETWORK_SHARING)
        node->engine = &sharing_engine;
    else
        node->engine = &servers_engine;
}

void queue_start(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (!node_start(lp, node) || node->class_count == 0)
        return;
    equip(node);
    if (!weighted_start(lp, node))
        return;
    node->wake = INFINITY;
    outlet_start(lp, node);
    if (node->crew)
        crew_update(lp, node);
    node_populate(lp, node, admit);
    set_timer(lp, node);
}

void queue_carry(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (!node_carry(lp, node) || node->class_count == 0)
        return;
    equip(node);
    if (node->crew)
        crew_carry(lp, node);
    PDES_CARRY(lp, node->free_at);
    PDES_CARRY(lp, node->blocked);
    PDES_CARRY(lp, node->expected);
    PDES_CARRY(lp, node->timer);
    PDES_CARRY(lp, node->wake);
    PDES_CARRY(lp, node->updated);
    PDES_CARRY(lp, node->attained);
    PDES_CARRY(lp, node->lag);
    if (!job_list_carry(lp, &node->waiting) || !job_list_carry(lp, &node->serving) ||
        !job_list_carry(lp, &node->offers) || !weighted_carry(lp, node))
        node_out_of_memory(lp, node);
}

void queue_catch_up_at_end(pdes_lp *lp, struct node *node)
{
    /* A run that is interrupted has not handled the events of now, and one of them may be due here.
     */
    if (node->engine && node->timing != SENDS_AT_END && node->wake > pdes_now(lp))
        node->engine->advance(lp, node, pdes_now(lp));
}

void queue_catch_up(pdes_lp *lp, struct node *node)
{
    /* Where an end would send a message or start a service, a timer has seen to it already. */
    if (node->engine && node->timing != SENDS_AT_END)
        node->engine->advance(lp, node, nextafter(pdes_now(lp), -INFINITY));
}
