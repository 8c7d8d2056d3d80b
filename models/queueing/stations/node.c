#include "queueing/stations/node.h"

#include "queueing/stations/crew.h"
#include "queueing/stations/details.h"
#include "queueing/stations/engine.h"
#include "queueing/stations/holding.h"
#include "queueing/stations/impatience.h"
#include "queueing/stations/records.h"
#include "queueing/stations/watch.h"
#include "queueing/stations/wiring.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>

static void destroy(void *state)
{
    struct node *const node = state;
    for (uint32_t i = 0; i < node->class_count; i++)
        meter_free(&node->classes[i].meter);
    free(node->waiting.jobs);
    free(node->serving.jobs);
    free(node->offers.jobs);
    free(node->outlet.undecided.jobs);
    free(node->outlet.offered.jobs);
    free(node->own);
    free(node->details);
    weighted_free(node);
    watch_free(node);
    pool_free(node);
    impatience_free(node->impatience);
    crew_free(node->crew);
    tdestroy(node->families, free);
    pdes_app_series_destroy(node->series);
}

/* The node is followed by its classes, and they by their links and what they keep for each. */
static size_t state_size(const struct network *network, uint32_t station, enum timing timing)
{
    size_t size = sizeof(struct node);
    for (uint32_t i = network->first_visit[station]; i < network->first_visit[station + 1]; i++) {
        const struct stage stage = stage_of(network, i, timing);
        size += sizeof(struct class_state) + stage.link_count * sizeof(struct link);
        if (network_polls(stage.routing))
            size += stage.link_count * sizeof(uint64_t);
        if (stage.draws_ahead)
            size += stage.link_count * sizeof(double);
    }
    return size;
}

pdes_lp_type node_type(const struct layout *layout, uint32_t station)
{
    static const struct {
        void (*start)(pdes_lp *lp, void *state);
        void (*event)(pdes_lp *lp, void *state, const pdes_event *event);
        void (*carry)(pdes_lp *lp, void *state);
    } by_kind[] = {[NETWORK_QUEUE] = {queue_start, queue_event, queue_carry},
                   [NETWORK_DELAY] = {queue_start, queue_event, queue_carry},
                   [NETWORK_SOURCE] = {source_start, source_event, source_carry},
                   [NETWORK_SINK] = {junction_start, sink_event, junction_carry},
                   [NETWORK_ROUTER] = {junction_start, junction_event, junction_carry},
                   [NETWORK_FORK] = {junction_start, junction_event, junction_carry},
                   [NETWORK_JOIN] = {junction_start, junction_event, junction_carry},
                   [NETWORK_DRIVER] = {driver_start, driver_event, driver_carry},
                   [NETWORK_POOL] = {pool_start, pool_event, pool_carry}};
    const struct network_station *const described = &layout->network->stations[station];
    const enum timing timing = station_timing(layout->network, station);
    const bool plain =
        described->capacity == 0 && timing == SENDS_ON_ARRIVAL && !layout->first_numbers;
    return (pdes_lp_type){.size = sizeof(pdes_lp_type),
                          .state_size = state_size(layout->network, station, timing),
                          .start = by_kind[described->kind].start,
                          .event = plain ? queue_plain_event : by_kind[described->kind].event,
                          .report = records_report,
                          .sample = network_serves(described) || described->kind == NETWORK_POOL
                                        ? records_sample
                                        : NULL,
                          .destroy = destroy,
                          .carry = by_kind[described->kind].carry,
                          .version = 2,
                          .speculative = true};
}

unsigned node_meter_parts(const struct layout *layout, uint32_t number)
{
    const struct network_station *const station = &layout->network->stations[number];
    if (station->kind == NETWORK_FORK && !layout->levels_only &&
        station_may_fork_nothing(layout->network, number))
        return METER_PASSES | METER_DROPS;
    if (station->kind == NETWORK_POOL)
        return METER_LEVELS | METER_STAYS | METER_DROPS;
    if (station->kind == NETWORK_SOURCE && station_can_be_blocked(layout->network, number))
        return METER_LEVELS | METER_PASSES;
    if (!network_serves(station) && station->kind != NETWORK_JOIN)
        return layout->levels_only || station->kind == NETWORK_SINK ? 0 : METER_PASSES;
    if (layout->levels_only)
        return METER_LEVELS;
    return METER_LEVELS | METER_STAYS | (network_drops(station) ? METER_DROPS : 0U) |
           (station_can_be_blocked(layout->network, number) ? METER_BLOCKED : 0U);
}

bool node_out_of_memory(pdes_lp *lp, struct node *node)
{
    node->broken = true;
    pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
    return false;
}

bool node_start(pdes_lp *lp, struct node *node)
{
    const pdes_app_run *const run = pdes_context(lp);
    const struct layout *const layout = run->context;
    const uint32_t *const first_visit = &layout->network->first_visit[pdes_self(lp)];
    node->layout = layout;
    node->station = &layout->network->stations[pdes_self(lp)];
    node->warmup = run->warmup;
    node->pilot = run->pilot;
    node->class_count = first_visit[1] - first_visit[0];

    const unsigned parts = node_meter_parts(layout, pdes_self(lp));
    const enum timing timing = station_timing(layout->network, pdes_self(lp));
    uint32_t port = 0;
    void *tail = node->classes + node->class_count;
    for (uint32_t i = 0; i < node->class_count; i++) {
        struct class_state *const class_state = &node->classes[i];
        class_state->stage = stage_of(layout->network, first_visit[0] + i, timing);
        port = wiring_lay(layout->network, first_visit[0] + i, &class_state->stage, tail, port);
        tail = (struct link *)tail + class_state->stage.link_count;
        if (class_state->stage.draws_ahead) {
            class_state->drawn = tail;
            tail = class_state->drawn + class_state->stage.link_count;
        } else if (network_polls(class_state->stage.routing)) {
            class_state->chosen = tail;
            tail = class_state->chosen + class_state->stage.link_count;
        }
        const unsigned system = class_state->stage.completes ? METER_SYSTEM : 0;
        if (!meter_open(&class_state->meter, parts | system, run->warmup))
            return node_out_of_memory(lp, node);
        if (layout->first_numbers) {
            class_state->next_number = layout->first_numbers[first_visit[0] + i];
            class_state->number_step = class_state->stage.starts_jobs ? layout->stream_count : 1;
        }
    }
    const bool opened =
        details_open(node) && (node->class_count == 0 ||
                               (watch_open(node) && impatience_open(node) && crew_open(lp, node)));
    node->observed = run->pilot || node->station->watched || node->watch;
    return opened || node_out_of_memory(lp, node);
}

void node_populate(pdes_lp *lp, struct node *node,
                   void (*arrive)(pdes_lp *lp, struct node *node, const struct ticket *ticket))
{
    const struct network *const network = node->layout->network;
    const uint32_t self = pdes_self(lp);
    const struct network_span own = network_populations_at(network, self);
    for (uint32_t i = own.first; i < own.first + own.count; i++) {
        const struct network_population *const population = &network->populations[i];
        const uint32_t visit = network_find_visit(network, self, population->job_class);
        struct claim job = {{.class_index = visit - network->first_visit[self]},
                            {PDES_NONE, visit}};
        for (uint32_t k = 0; k < population->count && !node->broken; k++) {
            struct class_state *const class_state = &node->classes[job.ticket.class_index];
            class_state->balance++;
            class_state->initial++;
            job.ticket.tag = class_number_job(class_state);
            if (class_state->watch)
                watch_levels(class_state, 0);
            if (network->trait_count == 0 ||
                !holding_claim_next(lp, node->layout, &job, PDES_NONE, 0))
                arrive(lp, node, &job.ticket);
        }
    }
}

APART void class_update_watch(struct class_state *class_state, double time)
{
    watch_levels(class_state, time);
}

void node_set_timer(pdes_lp *lp, struct node *node, double wake)
{
    if (wake == node->wake)
        return;
    pdes_cancel(lp, node->timer);
    node->wake = wake;
    node->timer =
        wake < INFINITY ? pdes_schedule_at(lp, wake, MESSAGE_WAKE, NULL, 0) : (pdes_timer){0};
}

static void count_out(struct node *node, struct class_state *class_state, double time)
{
    node->held--;
    class_state->held--;
    class_state->emptied = class_state->held == 0 ? time : class_state->emptied;
}

void node_lose(pdes_lp *lp, struct node *node, const struct held_job *job, enum fate fate)
{
    struct class_state *const class_state = &node->classes[job->ticket.class_index];
    class_state->balance--;
    if (fate == FATE_ABANDONED)
        count_out(node, class_state, pdes_now(lp));
    if (fate == FATE_DROPPED && class_state->meter.drops)
        pdes_tally_add(class_state->meter.drops, pdes_now(lp), 0);
    if (node->watch)
        watch_loss(lp, node, job, fate);
}

APART void node_discard(pdes_lp *lp, struct node *node, const struct held_job *job, enum fate fate)
{
    const uint32_t first = node->layout->network->first_visit[pdes_self(lp)];
    holding_leave(lp, node->layout, (struct move){first + job->ticket.class_index, PDES_NONE});
    node_lose(lp, node, job, fate);
}

static APART void observe_stay(pdes_lp *lp, struct node *node, const struct held_job *job,
                               double time)
{
    struct class_state *const class_state = &node->classes[job->ticket.class_index];
    const double response = time - job->arrived;
    class_state->last_response = response;
    class_state->last_service = response - job->waited;
    if (node->watch)
        watch_stay(lp, node, job, time);
    if (node->pilot)
        pdes_app_series_add(lp, &node->series, time, response);
}

void node_leave(pdes_lp *lp, struct node *node, const struct held_job *job, double time)
{
    struct class_state *const class_state = &node->classes[job->ticket.class_index];
    count_out(node, class_state, time);

    const double response = time - job->arrived;
    struct stays *const stays = class_state->meter.stays;
    if (stays) {
        pdes_tally_add(&stays->wait, time, job->waited);
        if (!passage_add(&stays->response, time, response, node->warmup))
            node_out_of_memory(lp, node);
    }
    if (node->observed)
        observe_stay(lp, node, job, time);
}

static APART void observe_completion(pdes_lp *lp, struct node *node, const struct ticket *ticket,
                                     double time)
{
    if (node->watch)
        watch_completion(lp, node, ticket, time);
    /* A station that holds jobs has their response times in its series. */
    if (node->pilot && !node->classes[ticket->class_index].meter.levels)
        pdes_app_series_add(lp, &node->series, time, time - ticket->born);
}

void node_complete(pdes_lp *lp, struct node *node, const struct ticket *ticket, double time)
{
    const double response = time - ticket->born;
    if (!passage_add(node->classes[ticket->class_index].meter.system, time, response, node->warmup))
        node_out_of_memory(lp, node);
    if (node->observed)
        observe_completion(lp, node, ticket, time);
}
