#include "paper/process.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 16 };

/* The paper's equation 4. */
static double draw_interval(pdes_lp *lp)
{
    const struct role *const role = pdes_context(lp);
    return role->parameters->tmin + pdes_random_exponential(pdes_stream(lp), role->mean);
}

/* ---- P1 ---- */

struct source {
    double interval;
    uint64_t sent;
};

static void prepare_customer(pdes_lp *lp, struct source *source, double time)
{
    const struct role *const role = pdes_context(lp);
    source->interval = draw_interval(lp);
    pdes_promise_delay(lp, role->onward[0], source->interval);
    pdes_schedule_at(lp, time, CUSTOMER, NULL, 0);
}

static void source_start(pdes_lp *lp, void *state)
{
    prepare_customer(lp, state, 0);
}

/* At time 0 and at each arrival but the last: sends the next customer ahead. */
static void source_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    const struct role *const role = pdes_context(lp);
    struct source *const source = state;
    const double arrival = event->time + source->interval;
    pdes_send_at(lp, role->onward[0], arrival, CUSTOMER, &arrival, sizeof arrival);
    if (++source->sent < role->parameters->customers)
        prepare_customer(lp, source, arrival);
    else
        pdes_promise_time(lp, role->onward[0], INFINITY);
}

const pdes_lp_type source_type = {.size = sizeof(pdes_lp_type),
                                  .state_size = sizeof(struct source),
                                  .start = source_start,
                                  .event = source_event,
                                  .sends_first = true,
                                  .movable = true,
                                  .speculative = true};

/* ---- Stages ---- */

void stage_start(pdes_lp *lp, void *state)
{
    const struct role *const role = pdes_context(lp);
    struct process *const stage = state;
    stage->interval = draw_interval(lp);
    pdes_average_restart(&stage->measures.busy, role->run->warmup);
    pdes_tally_restart(&stage->measures.sojourn, role->run->warmup);
}

void stage_promise(pdes_lp *lp, const struct process *stage)
{
    const struct role *const role = pdes_context(lp);
    if (role->branches > 0)
        pdes_promise_delay(lp, role->onward[0], stage->interval);
    if (role->back != PDES_NONE)
        pdes_promise_delay(lp, role->back, stage->interval);
}

void stage_start_promising(pdes_lp *lp, void *state)
{
    stage_start(lp, state);
    stage_promise(lp, state);
}

void stage_report(pdes_lp *lp, const void *state)
{
    const struct process *const stage = state;
    pdes_report(lp, 0, &stage->measures, sizeof stage->measures);
}

void stage_destroy(void *state)
{
    const struct process *const stage = state;
    free(stage->buffer.customers);
}

static double *customer_at(const struct buffer *buffer, size_t place)
{
    return &buffer->customers[(buffer->first + place) & (buffer->capacity - 1)];
}

void stage_carry(pdes_lp *lp, void *state)
{
    struct process *const stage = state;
    struct buffer *const buffer = &stage->buffer;
    PDES_CARRY(lp, stage->interval);
    PDES_CARRY(lp, stage->done);
    PDES_CARRY(lp, stage->blocked);
    PDES_CARRY(lp, stage->measures);
    PDES_CARRY(lp, buffer->capacity);
    PDES_CARRY(lp, buffer->first);
    PDES_CARRY(lp, buffer->count);
    if (pdes_arriving(lp) && buffer->capacity > 0 &&
        !(buffer->customers = calloc(buffer->capacity, sizeof *buffer->customers)))
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory for %zu waiting customers", buffer->count);
    for (size_t place = 0; buffer->customers && place < buffer->count; place++)
        PDES_CARRY(lp, *customer_at(buffer, place));
}

static void count_first(struct measures *measures, double warmup)
{
    const struct service service = measures->planned[0];
    pdes_average_set(&measures->busy, service.begin, 1);
    pdes_average_set(&measures->busy, service.done, 0);
    measures->served += service.done >= warmup;
    if (!isnan(service.arrival))
        pdes_tally_add(&measures->sojourn, service.done, service.done - service.arrival);
    measures->planned[0] = measures->planned[--measures->planned_count];
}

void measures_settle(struct measures *measures, double end, double warmup)
{
    while (measures->planned_count > 0 && measures->planned[0].done < end)
        count_first(measures, warmup);
    if (measures->planned_count > 0 && measures->planned[0].begin < end)
        pdes_average_set(&measures->busy, measures->planned[0].begin, 1);
}

/* Each branch takes one customer at a time, so of two planned services the first is over by now. */
double stage_serve(pdes_lp *lp, struct process *stage, double arrival)
{
    const double begin = pdes_now(lp) > stage->done ? pdes_now(lp) : stage->done;
    stage->done = begin + stage->interval;
    stage->interval = draw_interval(lp);

    struct measures *const measures = &stage->measures;
    if (measures->planned_count == MAX_BRANCHES)
        count_first(measures, ((const struct role *)pdes_context(lp))->run->warmup);
    measures->planned[measures->planned_count++] = (struct service){begin, stage->done, arrival};
    return stage->done;
}

void stage_forward(pdes_lp *lp, struct process *stage, unsigned branch)
{
    const struct role *const role = pdes_context(lp);
    struct buffer *const buffer = &stage->buffer;
    const double customer = *customer_at(buffer, 0);
    buffer->first = (buffer->first + 1) & (buffer->capacity - 1);
    buffer->count--;
    stage->blocked[branch] = true;
    pdes_send_at(lp, role->onward[branch], stage_serve(lp, stage, NAN), CUSTOMER, &customer,
                 sizeof customer);
}

/* Of a full buffer. */
static bool grow(struct buffer *buffer)
{
    const size_t capacity = buffer->capacity ? 2 * buffer->capacity : FIRST_CAPACITY;
    double *const customers = realloc(buffer->customers, capacity * sizeof *customers);
    if (!customers)
        return false;
    /* Those that had wrapped round follow the others again. */
    memcpy(customers + buffer->capacity, customers, buffer->first * sizeof *customers);
    buffer->customers = customers;
    buffer->capacity = capacity;
    return true;
}

void stage_admit(pdes_lp *lp, struct process *stage, const pdes_event *event)
{
    struct buffer *const buffer = &stage->buffer;
    if (buffer->count == buffer->capacity && !grow(buffer)) {
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory for %zu waiting customers", buffer->count + 1);
        return;
    }
    *customer_at(buffer, buffer->count++) = *(const double *)event->data;
}
