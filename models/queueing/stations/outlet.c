#include "queueing/stations/outlet.h"

#include "queueing/stations/holding.h"
#include "queueing/stations/wiring.h"

#include <math.h>

static uint32_t choose_link(pdes_lp *lp, struct class_state *class_state)
{
    const struct stage *const stage = &class_state->stage;
    if (stage->link_count == 1)
        return 0;
    if (stage->routing == NETWORK_ROUND_ROBIN) {
        const uint32_t turn = class_state->turn;
        class_state->turn = turn + 1 < stage->link_count ? turn + 1 : 0;
        return turn;
    }
    /* The last threshold is exactly 1, so one lies above `chance`. */
    const double chance = pdes_random_unit(pdes_stream(lp));
    uint32_t low = 0;
    for (uint32_t count = stage->link_count; count > 1; count -= count / 2)
        low += stage->links[low + count / 2 - 1].threshold <= chance ? count / 2 : 0;
    return low;
}

static void send_at(pdes_lp *lp, const struct link *link, struct ticket ticket, double time)
{
    ticket.class_index = link->class_index;
    if (link->channel == PDES_NONE)
        pdes_schedule_at(lp, time, MESSAGE_JOB, &ticket, sizeof ticket);
    else
        pdes_send_at(lp, link->channel, time, MESSAGE_JOB, &ticket, sizeof ticket);
}

/* Gives back the units that the job will not hold at the link's end. True if it has been sent to
 * take others. */
static APART bool pass_pools(pdes_lp *lp, const struct link *link, const struct ticket *ticket)
{
    const struct layout *const layout = ((const pdes_app_run *)pdes_context(lp))->context;
    const uint32_t *const first_visit = layout->network->first_visit;
    const struct claim claim = {
        *ticket,
        {first_visit[pdes_self(lp)] + ticket->class_index,
         first_visit[layout->network->routes[link->route].to] + link->class_index}};
    holding_leave(lp, layout, claim.move);
    return holding_claim_next(lp, layout, &claim, PDES_NONE, link->delay);
}

void outlet_send_along(pdes_lp *lp, const struct link *link, struct ticket ticket)
{
    if (!link->pooled || !pass_pools(lp, link, &ticket))
        send_at(lp, link, ticket, pdes_now(lp) + link->delay);
}

double class_draw_by_load(pdes_lp *lp, const struct node *node, struct class_state *class_state)
{
    const struct network *const network = node->layout->network;
    const struct network_trait *level = class_state->stage.levels;
    if (level->value > node->held)
        return class_draw(lp, class_state);
    for (uint32_t count = class_state->stage.level_count; count > 1; count -= count / 2)
        level += level[count / 2].value <= node->held ? count / 2 : 0;
    const struct distribution *const times = &network->distributions[level->part];
    return distribution_draw(times, pdes_stream(lp), &class_state->replayed);
}

/* ---- Sending ahead ---- */

/* Service times do not depend on routes, so each link may have its own next one. That job cannot
 * start before it arrives, nor before the one server is free. */
static void promise_next(pdes_lp *lp, const struct link *link, double work, double free_at)
{
    if (link->channel != PDES_NONE) {
        pdes_promise_delay(lp, link->channel, work + link->delay);
        pdes_promise_time(lp, link->channel, free_at + work + link->delay);
    }
}

void outlet_start(pdes_lp *lp, struct node *node)
{
    for (uint32_t i = 0; i < node->class_count; i++) {
        struct class_state *const class_state = &node->classes[i];
        for (uint32_t k = 0; class_state->drawn && k < class_state->stage.link_count; k++) {
            class_state->drawn[k] = class_draw(lp, class_state);
            promise_next(lp, &class_state->stage.links[k], class_state->drawn[k], 0);
        }
    }
}

static inline double send_ahead(pdes_lp *lp, struct class_state *class_state, struct ticket ticket,
                                double start, bool promises)
{
    const uint32_t choice = choose_link(lp, class_state);
    const struct link *const link = &class_state->stage.links[choice];
    const double work =
        class_state->drawn ? class_state->drawn[choice] : class_draw(lp, class_state);

    /* The channel was promised work + delay as one sum, which may round higher. */
    const double promised = pdes_now(lp) + (work + link->delay);
    double end = start + work;
    while (end + link->delay < promised)
        end = nextafter(end + (promised - (end + link->delay)), INFINITY);

    if (class_state->stage.ends_cycle || class_state->stage.starts_jobs)
        ticket.born = end;
    send_at(lp, link, ticket, end + link->delay);
    if (class_state->drawn) {
        class_state->drawn[choice] = class_draw(lp, class_state);
        if (promises)
            promise_next(lp, link, class_state->drawn[choice], end);
    }
    return end;
}

double outlet_send_ahead(pdes_lp *lp, struct node *node, const struct ticket *ticket, double start)
{
    return send_ahead(lp, &node->classes[ticket->class_index], *ticket, start, true);
}

void outlet_send_burst(pdes_lp *lp, struct class_state *class_state, double *times, uint32_t count)
{
    /* No other rank hears of a promise that the same handler goes on to renew. */
    const bool one_link = class_state->stage.link_count == 1;
    double time = pdes_now(lp);
    for (uint32_t i = 0; i < count; i++)
        times[i] = time =
            send_ahead(lp, class_state, (struct ticket){.tag = class_number_job(class_state)}, time,
                       !one_link || i + 1 == count);
}

/* ---- Sending at the end ---- */

/* True if the job has gone. */
static bool send_or_offer(pdes_lp *lp, struct node *node, struct held_job job, uint32_t choice)
{
    const struct stage *const stage = &node->classes[job.ticket.class_index].stage;
    const struct link *const link = &stage->links[choice];
    struct ticket ticket = job.ticket;
    if (stage->ends_cycle)
        ticket.born = pdes_now(lp);
    if (!link->blocks) {
        outlet_send_along(lp, link, ticket);
        return true;
    }
    ticket.class_index = link->class_index;
    if (link->channel == PDES_NONE) {
        /* A job that comes straight back keeps its place, or it could wait for itself. */
        node->expected++;
        pdes_schedule(lp, link->delay, MESSAGE_EXPECTED, &ticket, sizeof ticket);
        if (link->pooled)
            pass_pools(lp, link, &job.ticket);
        return true;
    }
    job.route = link->route;
    job.key = pdes_now(lp);
    if (!job_list_append(&node->outlet.offered, &job))
        return node_out_of_memory(lp, node);
    pdes_send(lp, link->channel, 0, message_about(MESSAGE_OFFER, job.route), &ticket,
              sizeof ticket);
    return false;
}

static struct question question_for(const struct node *node, uint32_t choice)
{
    const struct stage *const stage =
        &node->classes[job_list_at(&node->outlet.undecided, 0)->ticket.class_index].stage;
    return (struct question){stage->routing, stage->links[choice].class_index};
}

/* Asks every candidate for its standing at this instant. One job polls at a time, and its successor
 * asks only after it has been sent, so that it is counted. */
static void poll(pdes_lp *lp, struct node *node)
{
    const struct stage *const stage =
        &node->classes[job_list_at(&node->outlet.undecided, 0)->ticket.class_index].stage;
    node->outlet.unanswered = stage->link_count;
    node->outlet.best = (struct standing){INFINITY, 0};
    node->outlet.ties = 0;
    for (uint32_t i = 0; i < stage->link_count; i++) {
        const struct link *const link = &stage->links[i];
        const struct question question = question_for(node, i);
        if (link->channel == PDES_NONE)
            pdes_schedule(lp, 0, message_about(MESSAGE_LENGTH, i), NULL, 0);
        else
            pdes_send(lp, wiring_poll_channel(link), 0, message_about(MESSAGE_POLL, i), &question,
                      sizeof question);
    }
}

bool outlet_send(pdes_lp *lp, struct node *node, const struct held_job *job)
{
    struct class_state *const class_state = &node->classes[job->ticket.class_index];
    if (!network_polls(class_state->stage.routing))
        return send_or_offer(lp, node, *job, choose_link(lp, class_state));
    if (!job_list_append(&node->outlet.undecided, job))
        return node_out_of_memory(lp, node);
    if (node->outlet.undecided.count == 1)
        poll(lp, node);
    return false;
}

static bool hear_length(pdes_lp *lp, struct node *node, const pdes_event *event,
                        struct held_job *gone)
{
    struct outlet *const outlet = &node->outlet;
    /* The station's own length leaves out the job that is choosing. */
    const struct standing standing =
        event->size > 0 ? *(const struct standing *)event->data
                        : standing_of(node, question_for(node, subject_of(event)), 1);
    const int order = standing_compare(standing, outlet->best);
    if (order < 0) {
        outlet->best = standing;
        outlet->ties = 0;
    }
    if (order <= 0 && pdes_random_below(pdes_stream(lp), ++outlet->ties) == 0)
        outlet->choice = subject_of(event);
    if (--outlet->unanswered > 0)
        return false;

    *gone = job_list_take(&outlet->undecided, 0);
    node->classes[gone->ticket.class_index].chosen[outlet->choice]++;
    node->classes[gone->ticket.class_index].choices++;
    const bool has_gone = send_or_offer(lp, node, *gone, outlet->choice);
    if (outlet->undecided.count > 0)
        poll(lp, node);
    return has_gone;
}

bool outlet_hear(pdes_lp *lp, struct node *node, const pdes_event *event, struct held_job *gone)
{
    if (message_of(event) == MESSAGE_LENGTH)
        return hear_length(lp, node, event, gone);
    /* Offers along one route are accepted in order. */
    uint32_t place = 0;
    while (job_list_at(&node->outlet.offered, place)->route != subject_of(event))
        place++;
    *gone = job_list_take(&node->outlet.offered, place);
    /* No pool is taken on the way to a queue that blocks. */
    if (!node->layout->contacts.first)
        return true;
    const struct link *link = node->classes[gone->ticket.class_index].stage.links;
    while (link->route != gone->route)
        link++;
    if (link->pooled)
        pass_pools(lp, link, &gone->ticket);
    return true;
}

void outlet_pass(pdes_lp *lp, struct node *node, const struct ticket *ticket)
{
    const struct class_state *const class_state = &node->classes[ticket->class_index];
    if (class_state->meter.passes)
        pdes_tally_add(class_state->meter.passes, pdes_now(lp), 0);
    if (class_state->stage.ends_cycle)
        node_complete(lp, node, ticket, pdes_now(lp));
    outlet_send(lp, node, &(struct held_job){.ticket = *ticket});
}
