#include "queueing/stations/watch.h"

#include "queueing/stations/job_log.h"

#include <math.h>
#include <stdlib.h>

static size_t sum_count(const struct calendar *calendar)
{
    return (size_t)SUM_COUNT * calendar->period_count;
}

static void restart_fates(struct fates *fates, double warmup)
{
    pdes_tally *const tallies[] = {&fates->waited,      &fates->in_time,  &fates->abandoned,
                                   &fates->lost,        &fates->abandons, &fates->balks,
                                   &fates->time_to_loss};
    for (size_t i = 0; i < sizeof tallies / sizeof(pdes_tally *); i++)
        pdes_tally_restart(tallies[i], warmup);
}

static bool open_class(struct node *node, uint32_t index)
{
    const struct network *const network = node->layout->network;
    const struct network_visit *const visit = &node_visits(node)[index];
    struct class_watch *const watch = node->classes[index].watch = calloc(1, sizeof *watch);
    if (!watch)
        return false;
    const double system_target = network->classes[visit->job_class].target;
    watch->watch = node->watch;
    watch->target = network_trait_value(network, visit, NETWORK_TARGET, NAN);
    watch->system_target = system_target > 0 ? system_target : NAN;
    watch->marks.since = node->warmup;
    pdes_average_restart(&watch->present, node->warmup);
    node->classes[index].meter.has_more |= node->watch->here != NULL;
    if (!node->layout->counts_fates ||
        !(network_has_line(node->station) || node->station->kind == NETWORK_FORK ||
          node->classes[index].stage.completes))
        return true;
    if (!(watch->outcomes = calloc(1, sizeof *watch->outcomes)))
        return false;
    restart_fates(&watch->outcomes->here, node->warmup);
    restart_fates(&watch->outcomes->system, node->warmup);
    pdes_average_restart(&watch->outcomes->holders, node->warmup);
    return true;
}

/* Whether jobs can enter or leave the system at the station. */
static bool is_at_the_edge(const struct node *node)
{
    const struct network *const network = node->layout->network;
    const struct network_visit *const visits = node_visits(node);
    bool edge = node->station->kind == NETWORK_SOURCE || network_drops(node->station) ||
                network_populations_at(network, visits->station).count > 0;
    for (uint32_t i = 0; !edge && i < node->class_count; i++)
        edge = node->classes[i].stage.completes || network_can_lose(network, &visits[i]) ||
               (node->station->kind == NETWORK_FORK &&
                (visits[i].join == PDES_NONE || network_may_fork_nothing(network, &visits[i])));
    return edge;
}

bool watch_open(struct node *node)
{
    const struct layout *const layout = node->layout;
    if (!layout->counts_fates && !layout->first_numbers &&
        !(layout->counts_entries && is_at_the_edge(node)))
        return true;
    struct watch *const watch = node->watch = calloc(1, sizeof *watch);
    if (!watch)
        return false;
    *watch = (struct watch){&layout->calendar, node->warmup,
                            .is_source = node->station->kind == NETWORK_SOURCE};
    const size_t count = sum_count(watch->calendar);
    if (count > 0 && layout_has_periods_at(layout, node->station) &&
        !(watch->here = calloc(count, sizeof(double))))
        return false;
    if (count > 0 && is_at_the_edge(node) && !(watch->system = calloc(count, sizeof(double))))
        return false;
    for (uint32_t i = 0; i < node->class_count; i++)
        if (!open_class(node, i))
            return false;
    return true;
}

void watch_free(struct node *node)
{
    if (!node->watch)
        return;
    for (uint32_t i = 0; i < node->class_count; i++) {
        struct class_watch *const watch = node->classes[i].watch;
        if (watch && watch->outcomes) {
            free(watch->outcomes->waits.bins);
            free(watch->outcomes);
        }
        free(watch);
    }
    free(node->watch->here);
    free(node->watch->system);
    free(node->watch);
}

void watch_carry(pdes_lp *lp, struct node *node)
{
    const size_t size = sum_count(node->watch->calendar) * sizeof(double);
    if (node->watch->here)
        pdes_carry(lp, node->watch->here, size);
    if (node->watch->system)
        pdes_carry(lp, node->watch->system, size);
    for (uint32_t i = 0; i < node->class_count; i++) {
        struct class_watch *const watch = node->classes[i].watch;
        PDES_CARRY(lp, watch->present);
        PDES_CARRY(lp, watch->marks);
        if (!watch->outcomes)
            continue;
        PDES_CARRY(lp, watch->outcomes->here);
        PDES_CARRY(lp, watch->outcomes->system);
        PDES_CARRY(lp, watch->outcomes->holders);
        histogram_carry(lp, &watch->outcomes->waits);
    }
}

/* ---- Periods ---- */

/* The sums of one period; `sums` is NULL if there is none to add to. */
struct column {
    double *sums;
    size_t stride;
};

static struct column column_at(const struct watch *watch, double *sums, double time)
{
    const uint32_t count = watch->calendar->period_count;
    const uint32_t period =
        sums && time >= watch->warmup ? calendar_period_at(watch->calendar, time) : count;
    return (struct column){period < count ? sums + period : NULL, count};
}

static void add(struct column column, enum period_sum sum, double value)
{
    if (column.sums)
        column.sums[sum * column.stride] += value;
}

static void spread_marks(const struct class_watch *watch, double *here, double *system, double end)
{
    const struct calendar *const calendar = watch->watch->calendar;
    const struct marks *const marks = &watch->marks;
    const size_t stride = calendar->period_count;
    if (here) {
        calendar_spread(calendar, marks->since, end, marks->jobs, here + SUM_JOBS * stride);
        calendar_spread(calendar, marks->since, end, marks->busy, here + SUM_BUSY * stride);
    }
    if (system)
        calendar_spread(calendar, marks->since, end, marks->present, system + SUM_JOBS * stride);
}

void watch_close_periods(const struct node *node, double *here, double *system, double end)
{
    for (uint32_t i = 0; i < node->class_count; i++)
        spread_marks(node->classes[i].watch, here, system, end);
}

void watch_levels(struct class_state *class_state, double time)
{
    struct class_watch *const own = class_state->watch;
    const struct watch *const watch = own->watch;
    const double present =
        (double)class_state->balance + (watch->is_source ? class_state->held : 0);
    if (present != own->marks.present)
        pdes_average_set(&own->present, time, present);
    if (!watch->here && !watch->system) {
        own->marks.present = present;
        return;
    }
    spread_marks(own, watch->here, watch->system, time);
    if (class_state->arrivals > own->marks.arrivals)
        add(column_at(watch, watch->here, time), SUM_ARRIVALS,
            (double)(class_state->arrivals - own->marks.arrivals));
    own->marks = (struct marks){fmax(time, own->marks.since), class_state->held, class_state->busy,
                                present, class_state->arrivals};
}

void watch_births(struct class_state *class_state, double time, uint32_t count)
{
    const struct watch *const watch = class_state->watch->watch;
    add(column_at(watch, watch->system, time), SUM_ARRIVALS, count);
    watch_levels(class_state, time);
}

/* ---- Fates ---- */

/* One job's, at a station or in the system. */
struct ending {
    enum fate fate;
    double time, wait, response;
    double lateness; /* beyond the target; NaN without one */
};

static void tally_fate(struct fates *fates, const struct ending *ending)
{
    const double time = ending->time;
    const enum fate fate = ending->fate;
    pdes_tally_add(&fates->waited, time, ending->wait > 0);
    pdes_tally_add(&fates->abandoned, time, fate == FATE_ABANDONED);
    pdes_tally_add(&fates->lost, time, fate == FATE_DROPPED || fate == FATE_BALKED);
    if (!isnan(ending->lateness))
        pdes_tally_add(&fates->in_time, time, fate == FATE_SERVED && ending->lateness <= 0);
    if (fate == FATE_ABANDONED || fate == FATE_BALKED)
        pdes_tally_add(fate == FATE_BALKED ? &fates->balks : &fates->abandons, time, 0);
    if (fate != FATE_SERVED)
        pdes_tally_add(&fates->time_to_loss, time, ending->response);
}

static void sum_fate(struct column column, const struct ending *ending)
{
    const bool served = ending->fate == FATE_SERVED;
    if (!column.sums)
        return;
    add(column, served ? SUM_SERVED : ending->fate == FATE_ABANDONED ? SUM_ABANDONED : SUM_LOST, 1);
    add(column, SUM_WAIT, served ? ending->wait : 0);
    add(column, SUM_RESPONSE, served ? ending->response : 0);
    add(column, SUM_WAITED, ending->wait > 0);
    add(column, SUM_JUDGED, !isnan(ending->lateness));
    add(column, SUM_IN_TIME, served && ending->lateness <= 0);
}

static void end_here(struct class_watch *own, const struct held_job *job, enum fate fate,
                     double time)
{
    const double response = time - job->arrived;
    const double wait = fate == FATE_SERVED ? job->waited : response;
    const struct ending ending = {fate, time, wait, response, wait - own->target};
    if (own->outcomes)
        tally_fate(&own->outcomes->here, &ending);
    sum_fate(column_at(own->watch, own->watch->here, job->arrived), &ending);
}

static void end_in_system(struct class_watch *own, double born, enum fate fate, double time)
{
    const struct ending ending = {fate, time, 0, time - born, time - born - own->system_target};
    if (own->outcomes)
        tally_fate(&own->outcomes->system, &ending);
    sum_fate(column_at(own->watch, own->watch->system, born), &ending);
}

void watch_stay(pdes_lp *lp, struct node *node, const struct held_job *job, double time)
{
    const struct class_state *const class_state = &node->classes[job->ticket.class_index];
    struct class_watch *const own = class_state->watch;
    end_here(own, job, FATE_SERVED, time);
    if (own->outcomes && time >= node->warmup && !histogram_add(&own->outcomes->waits, job->waited))
        node_out_of_memory(lp, node);
    if (class_state->stage.timing == SENDS_AT_END)
        job_log_stay(lp, node, job, time, FATE_SERVED);
}

void watch_completion(pdes_lp *lp, struct node *node, const struct ticket *ticket, double time)
{
    struct class_state *const class_state = &node->classes[ticket->class_index];
    if (node->layout->counts_fates)
        end_in_system(class_state->watch, ticket->born, FATE_SERVED, time);
    if (!class_state->stage.ends_cycle)
        watch_levels(class_state, time);
    if (class_state->stage.timing == SENDS_AT_END)
        job_log_passage(lp, node, ticket, time, FATE_SERVED);
}

void watch_loss(pdes_lp *lp, struct node *node, const struct held_job *job, enum fate fate)
{
    struct class_state *const class_state = &node->classes[job->ticket.class_index];
    const double now = pdes_now(lp);
    end_here(class_state->watch, job, fate, now);
    end_in_system(class_state->watch, job->ticket.born, fate, now);
    if (fate != FATE_ABANDONED)
        add(column_at(node->watch, node->watch->here, now), SUM_ARRIVALS, 1);
    watch_levels(class_state, now);
    job_log_stay(lp, node, job, now, fate);
    job_log_passage(lp, node, &job->ticket, now, fate);
}
