#include "transport/virtual.h"

#include <stdlib.h>

#include "base/id_map.h"

enum { BATCH_LINES = 1024 };

/* Far from any stream that a model would number. */
static const uint64_t EVENT_STREAM = UINT64_MAX, OTHER_STREAM = UINT64_MAX - 1;

/* A batch on its way. Its lines follow it. */
struct parcel {
    struct parcel *earlier, *later;
    double arrival;
    uint32_t sender;
    struct batch batch;
};

static struct endpoint *endpoint_of(struct transport *transport)
{
    return (struct endpoint *)transport;
}

double pd_virtual_jitter(struct virtual_machine *machine)
{
    if (!machine->shuffle)
        return 0;
    const double scale = machine->costs.event.high + machine->costs.latency;
    return (scale > 0 ? scale : 1) * pdes_random_unit(&machine->chance) *
           (pdes_random_below(&machine->chance, 16) == 0 ? 40 : 2);
}

/* A real rank can lose its processor in any call, while batches and sums go on arriving. */
static void dawdle(struct endpoint *endpoint)
{
    struct virtual_machine *const machine = endpoint->machine;
    if (!machine->shuffle)
        return;
    if (pdes_random_below(&machine->chance, 4) == 0)
        endpoint->clock += pd_virtual_jitter(machine);
    endpoint->step_start = endpoint->clock;
}

double pd_virtual_latest(const struct virtual_machine *machine)
{
    double latest = 0;
    for (uint32_t i = 0; i < machine->count; i++)
        latest = fmax(latest, machine->endpoints[i].clock);
    return latest;
}

void pd_virtual_gather(struct virtual_machine *machine, uint32_t count, double delay)
{
    const double clock = pd_virtual_latest(machine) + delay;
    machine->count = count;
    for (uint32_t i = 0; i < count; i++)
        machine->endpoints[i].clock = clock;
}

void pd_virtual_wake(struct endpoint *endpoint, double time)
{
    pd_agenda_add(&endpoint->machine->agenda,
                  (struct appointment){fmax(time, endpoint->clock), endpoint->number});
}

double pd_virtual_next_news(const struct endpoint *endpoint)
{
    return fmin(endpoint->first != NULL ? endpoint->first->arrival : INFINITY, endpoint->sum_time);
}

static struct batch *reserve(struct transport *self, uint32_t link, size_t lines)
{
    struct endpoint *const endpoint = endpoint_of(self);
    (void)link;
    dawdle(endpoint);
    if (endpoint->machine->shuffle && pdes_random_below(&endpoint->machine->chance, 4) == 0)
        return NULL;
    endpoint->reserved = malloc(offsetof(struct parcel, batch) + batch_size(lines));
    if (endpoint->reserved == NULL) {
        pd_fail_memory(endpoint->failure);
        return NULL;
    }
    return &endpoint->reserved->batch;
}

/* A parcel may overtake others, but none from its own sender. */
static void deliver(struct endpoint *receiver, struct parcel *parcel)
{
    struct parcel *earlier = receiver->last;
    while (earlier != NULL && earlier->arrival > parcel->arrival &&
           earlier->sender != parcel->sender)
        earlier = earlier->earlier;
    if (earlier != NULL)
        parcel->arrival = fmax(parcel->arrival, earlier->arrival);
    struct parcel **const forward = earlier != NULL ? &earlier->later : &receiver->first;
    parcel->earlier = earlier;
    parcel->later = *forward;
    *(parcel->later != NULL ? &parcel->later->earlier : &receiver->last) = parcel;
    *forward = parcel;
}

static void commit(struct transport *self, uint32_t link)
{
    struct endpoint *const endpoint = endpoint_of(self);
    struct virtual_machine *const machine = endpoint->machine;
    struct endpoint *const receiver = &machine->endpoints[endpoint->peers[link]];
    struct parcel *const parcel = endpoint->reserved;
    parcel->sender = endpoint->number;
    parcel->arrival = endpoint->clock + machine->costs.latency + pd_virtual_jitter(machine);
    deliver(receiver, parcel);
    machine->latest_arrival = fmax(machine->latest_arrival, parcel->arrival);
    pd_virtual_wake(receiver, parcel->arrival);
}

static const struct batch *receive(struct transport *self, uint32_t *link)
{
    struct endpoint *const endpoint = endpoint_of(self);
    free(endpoint->reading);
    endpoint->reading = NULL;
    dawdle(endpoint);
    struct parcel *const parcel = endpoint->first;
    if (parcel == NULL || parcel->arrival > endpoint->step_start)
        return NULL;
    endpoint->first = parcel->later;
    *(parcel->later != NULL ? &parcel->later->earlier : &endpoint->last) = NULL;
    endpoint->reading = parcel;
    const struct id_map links = {.count = endpoint->link_count, .ids = endpoint->peers};
    *link = pd_id_map_search(&links, parcel->sender);
    return &parcel->batch;
}

/* No rank contributes again before it has its sum, so one `sum` serves all. */
static void contribute(struct transport *self, const struct census *census)
{
    struct virtual_machine *const machine = endpoint_of(self)->machine;
    dawdle(endpoint_of(self));
    census_add(&machine->gathering, census);
    machine->latest_contribution = fmax(machine->latest_contribution, endpoint_of(self)->clock);
    if (++machine->contributions < machine->count)
        return;
    machine->sum = machine->gathering;
    machine->gathering = CENSUS_EMPTY;
    machine->contributions = 0;

    double time =
        machine->latest_contribution + machine->costs.latency * ceil(log2(machine->count));
    if (machine->shuffle && self->census_delivers)
        time = fmax(time, machine->latest_arrival);
    for (uint32_t i = 0; i < machine->count; i++) {
        machine->endpoints[i].sum_time = time + pd_virtual_jitter(machine);
        pd_virtual_wake(&machine->endpoints[i], machine->endpoints[i].sum_time);
    }
}

static bool poll(struct transport *self, struct census *sum)
{
    struct endpoint *const endpoint = endpoint_of(self);
    dawdle(endpoint);
    if (endpoint->sum_time > endpoint->step_start)
        return false;
    endpoint->sum_time = INFINITY;
    *sum = endpoint->machine->sum;
    return true;
}

double pd_virtual_busy(const struct endpoint *endpoint)
{
    const bool counts = endpoint->events_seen != endpoint->machine->events;
    return endpoint->busy + (counts ? endpoint->busy_since_event : 0);
}

static void occupy(struct transport *self, double time)
{
    struct endpoint *const endpoint = endpoint_of(self);
    if (endpoint->events_seen != endpoint->machine->events) {
        endpoint->busy += endpoint->busy_since_event;
        endpoint->busy_since_event = 0;
        endpoint->events_seen = endpoint->machine->events;
    }
    endpoint->clock += time;
    endpoint->busy_since_event += time;
}

static void spend(struct transport *self, enum cost kind)
{
    struct endpoint *const endpoint = endpoint_of(self);
    struct virtual_machine *const machine = endpoint->machine;
    const pdes_cost costs[] = {[COST_EVENT] = machine->costs.event,
                               [COST_NULL] = machine->costs.null,
                               [COST_MESSAGE] = machine->costs.message};
    pdes_random *const random =
        kind == COST_EVENT ? &endpoint->event_costs : &endpoint->other_costs;
    occupy(self, costs[kind].low + (costs[kind].high - costs[kind].low) * pdes_random_unit(random));
    if (kind == COST_EVENT) {
        machine->events++;
        machine->finish = fmax(machine->finish, endpoint->clock);
    }
}

static double read_clock(const struct transport *self)
{
    return ((const struct endpoint *)self)->clock;
}

bool pd_virtual_init(struct virtual_machine *machine, uint32_t count, const pdes_machine *costs,
                     const pdes_options *options)
{
    machine->costs = *costs;
    machine->costs.event.low += options->work;
    machine->costs.event.high += options->work;
    machine->shuffle = options->shuffle;
    machine->chance = pdes_random_seed(options->shuffle_seed, PDES_NONE, 0);
    machine->gathering = CENSUS_EMPTY;
    machine->endpoints = calloc(count, sizeof *machine->endpoints);
    if (machine->endpoints == NULL || !pd_agenda_init(&machine->agenda, count))
        return false;
    machine->size = machine->count = count;

    /* A shuffled machine stands for either kind of real transport. */
    const bool delivers = !options->shuffle || pdes_random_below(&machine->chance, 2) == 0;
    for (uint32_t i = 0; i < count; i++)
        machine->endpoints[i] =
            (struct endpoint){.transport = {.reserve = reserve,
                                            .commit = commit,
                                            .receive = receive,
                                            .contribute = contribute,
                                            .poll = poll,
                                            .spend = spend,
                                            .occupy = occupy,
                                            .clock = read_clock,
                                            .most_lines = options->shuffle ? 1 : BATCH_LINES,
                                            .census_delivers = delivers},
                              .machine = machine,
                              .number = i,
                              .sum_time = INFINITY,
                              .event_costs = pdes_random_seed(options->seed, i, EVENT_STREAM),
                              .other_costs = pdes_random_seed(options->seed, i, OTHER_STREAM)};
    return true;
}

/* A run ends with nothing under way, so there are no parcels to free. */
void pd_virtual_free(struct virtual_machine *machine)
{
    for (uint32_t i = 0; i < machine->size; i++)
        free(machine->endpoints[i].peers);
    free(machine->endpoints);
    pd_agenda_free(&machine->agenda);
}
