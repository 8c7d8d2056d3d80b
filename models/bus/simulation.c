/* One LP for the bus, and one for each processor, in a handshake with it. Both ends look ahead: a
 * processor stamps its request with the end of its computing, and the bus, which serves in order
 * and for constant times, can answer at once with the time of release. */
#include <math.h>

#include "bus/bus.h"

enum { BUS_LP = 0 };

/* The clock must tell this share of a holding time from none. */
static const double RESOLUTION = 1e-4;

/* The context of a group's processors. */
struct member {
    double mean_computing;
    uint32_t group;
};

/* The handshakes are the only channels, and are added in the order of the processors. */
static pdes_handshake handshake_of(pdes_lp_id processor)
{
    return (pdes_handshake){.request = 2 * (processor - 1), .reply = 2 * (processor - 1) + 1};
}

/* ---- A processor ---- */

/* The kind of a request is its group. */
static void compute(pdes_lp *lp, void *state)
{
    (void)state;
    const struct member *const member = pdes_context(lp);
    pdes_send(lp, handshake_of(pdes_self(lp)).request,
              pdes_random_exponential(pdes_stream(lp), member->mean_computing), member->group, NULL,
              0);
}

static void on_release(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)event;
    compute(lp, state);
}

/* ---- The bus ---- */

struct usage {
    pdes_tally wait, response;
    pdes_average busy;
};

struct arbiter {
    double booked_until; /* when all requests so far will have been served */
    double held_until;   /* the end of the latest holding to have begun, */
    uint32_t holder;     /* whose group still counts as busy */
    pdes_app_series *responses;
    struct usage groups[];
};

static const struct bus *bus_of(const pdes_lp *lp)
{
    const pdes_app_run *const run = pdes_context(lp);
    return run->context;
}

static void start_bus(pdes_lp *lp, void *state)
{
    struct arbiter *const arbiter = state;
    const pdes_app_run *const run = pdes_context(lp);
    for (size_t group = 0; group < bus_of(lp)->group_count; group++) {
        pdes_tally_restart(&arbiter->groups[group].wait, run->warmup);
        pdes_tally_restart(&arbiter->groups[group].response, run->warmup);
        pdes_average_restart(&arbiter->groups[group].busy, run->warmup);
    }
}

static void grant(pdes_lp *lp, struct arbiter *arbiter, uint32_t group, double wait)
{
    const double now = pdes_now(lp), hold = bus_of(lp)->groups[group].hold;
    struct usage *const usage = &arbiter->groups[group];
    pdes_average_set(&arbiter->groups[arbiter->holder].busy, arbiter->held_until, 0);
    pdes_average_set(&usage->busy, now, 1);
    arbiter->holder = group;
    arbiter->held_until = now + hold;

    pdes_tally_add(&usage->wait, now, wait);
    pdes_tally_add(&usage->response, now, wait + hold);
    const pdes_app_run *const run = pdes_context(lp);
    if (run->pilot)
        pdes_app_series_add(lp, &arbiter->responses, now, wait + hold);
}

static void book(pdes_lp *lp, struct arbiter *arbiter, pdes_lp_id processor, uint32_t group)
{
    const double now = pdes_now(lp), hold = bus_of(lp)->groups[group].hold;
    const double begin = fmax(now, arbiter->booked_until), wait = begin - now;
    if (begin + RESOLUTION * hold == begin) {
        pdes_fail(lp, PDES_FAILED,
                  "at time %g the clock is too coarse for group %u's holding time of %g; use a "
                  "smaller --until, or `pdes solve bus`",
                  begin, group + 1, hold);
        return;
    }
    arbiter->booked_until = begin + hold;
    pdes_send_at(lp, handshake_of(processor).reply, arbiter->booked_until, 0, NULL, 0);
    if (wait > 0)
        pdes_schedule_at(lp, begin, group, &wait, sizeof wait);
    else
        grant(lp, arbiter, group, 0);
}

static void on_bus_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    if (event->sender == BUS_LP)
        grant(lp, state, event->kind, *(const double *)event->data);
    else
        book(lp, state, event->sender, event->kind);
}

/* The kind of a record is its first row. */
static void report_usage(pdes_lp *lp, size_t place, const struct usage *usage)
{
    const pdes_estimate estimates[BUS_MEASURES] = {
        [BUS_RESPONSE] = pdes_tally_mean(&usage->response),
        [BUS_WAIT] = pdes_tally_mean(&usage->wait),
        [BUS_UTILIZATION] = pdes_average_mean(&usage->busy, pdes_now(lp)),
        [BUS_THROUGHPUT] = pdes_tally_rate(&usage->wait, pdes_now(lp))};
    pdes_report(lp, (uint32_t)(place * BUS_MEASURES), estimates, sizeof estimates);
}

static void report_bus(pdes_lp *lp, const void *state)
{
    const struct arbiter *const arbiter = state;
    const size_t groups = bus_of(lp)->group_count;
    struct usage all = {0};
    for (size_t group = 0; group < groups; group++) {
        struct usage usage = arbiter->groups[group];
        if (group == arbiter->holder && arbiter->held_until < pdes_now(lp))
            pdes_average_set(&usage.busy, arbiter->held_until, 0);
        report_usage(lp, group, &usage);
        pdes_tally_merge(&all.wait, &usage.wait);
        pdes_tally_merge(&all.response, &usage.response);
        pdes_average_merge(&all.busy, &usage.busy, pdes_now(lp));
    }
    report_usage(lp, groups, &all);
    pdes_app_series_report(lp, arbiter->responses);
}

static void destroy_bus(void *state)
{
    pdes_app_series_destroy(((struct arbiter *)state)->responses);
}

static void carry_bus(pdes_lp *lp, void *state)
{
    struct arbiter *const arbiter = state;
    PDES_CARRY(lp, arbiter->booked_until);
    PDES_CARRY(lp, arbiter->held_until);
    PDES_CARRY(lp, arbiter->holder);
    pdes_app_series_carry(lp, &arbiter->responses);
    pdes_carry(lp, arbiter->groups, bus_of(lp)->group_count * sizeof *arbiter->groups);
}

/* ---- The model ---- */

void bus_build(pdes_app *app, pdes_model *model)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct bus *const bus = run->context;
    struct member *const members = pdes_app_allocate(app, bus->group_count, sizeof *members);
    if (!members)
        return;
    const pdes_lp_type bus_type = {.size = sizeof bus_type,
                                   .state_size = sizeof(struct arbiter) +
                                                 bus->group_count * sizeof(struct usage),
                                   .start = start_bus,
                                   .event = on_bus_event,
                                   .report = report_bus,
                                   .destroy = destroy_bus,
                                   .carry = carry_bus,
                                   .speculative = true};
    const pdes_lp_type processor_type = {.size = sizeof processor_type,
                                         .start = compute,
                                         .event = on_release,
                                         .movable = true,
                                         .speculative = true};

    pdes_model_add_lps(model, &bus_type, 1, "bus", run);
    for (size_t index = 0; index < bus->group_count; index++) {
        const struct bus_group *const group = &bus->groups[index];
        members[index] = (struct member){1 / group->rate, (uint32_t)index};
        char name[32];
        snprintf(name, sizeof name, "group%zu", index + 1);
        const pdes_lp_id first =
            pdes_model_add_lps(model, &processor_type, group->processors, name, &members[index]);
        for (uint32_t i = 0; i < group->processors; i++)
            pdes_model_add_handshake(model, first + i, BUS_LP, 0, group->hold, 1);
    }
}

static void give_rows(const pdes_record *record, void *app)
{
    const struct bus *const bus = pdes_app_current(app)->context;
    const pdes_estimate *const estimates = record->data;
    for (size_t measure = 0; measure < BUS_MEASURES; measure++) {
        const struct bus_row row = bus_row(bus, record->kind + measure);
        pdes_app_result(app, "bus", bus_class(&row), row.measure, estimates[measure])->part =
            measure == BUS_WAIT;
    }
}

void bus_measure(pdes_app *app)
{
    pdes_app_collect(app, give_rows, app);
}
