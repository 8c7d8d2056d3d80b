#include "queueing/description/calendar.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Schedules with more changes than this get so many even periods instead. */
enum { MOST_CHANGES = 1000, EVEN_PERIODS = 48, PERIODS_OF_A_SOURCE = 10, PERIODS_WITHOUT_END = 20 };
enum { MOST_ROUNDS = 1000 };
static const double ROUNDING = 1e-9;

static bool is_source(const struct network *network, const struct network_visit *visit)
{
    return network->stations[visit->station].kind == NETWORK_SOURCE;
}

double calendar_last_arrival(const struct network *network, const struct network_visit *visit)
{
    const struct curve *const rates = network_trait_curve(network, visit, NETWORK_RATES);
    double last = network_trait_value(network, visit, NETWORK_CLOSING, INFINITY);
    if (rates && curve_mean(rates) == 0)
        last = fmin(last, rates->steps[rates->count - 1].from);
    if (!network_trait(network, visit->station, visit->job_class, NETWORK_QUOTA))
        return last;
    const double batches =
        network_trait_value(network, visit, NETWORK_QUOTA, 0) / network_mean_batch(network, visit);
    const double gap = distribution_mean(&network->distributions[visit->distribution]);
    /* Gaps without a finite mean still end. */
    return fmin(last, rates ? curve_reach(rates, 0, batches) : batches * (isinf(gap) ? 1 : gap));
}

static double expected_jobs(const struct network *network, double end)
{
    double jobs = 0;
    for (uint32_t i = 0; i < network->population_count; i++)
        jobs += network->populations[i].count;
    for (uint32_t i = 0; i < network->visit_count; i++) {
        const struct network_visit *const visit = &network->visits[i];
        if (!is_source(network, visit))
            continue;
        const struct curve *const rates = network_trait_curve(network, visit, NETWORK_RATES);
        const double last = fmin(end, calendar_last_arrival(network, visit));
        jobs += network_mean_batch(network, visit) *
                (rates ? curve_area(rates, last)
                       : last / distribution_mean(&network->distributions[visit->distribution]));
    }
    return jobs;
}

/* INFINITY if jobs keep coming, or stay. */
static double end_of_arrivals(const struct network *network)
{
    double end = 0;
    for (uint32_t i = 0; i < network->visit_count && end < INFINITY; i++) {
        const struct network_visit *const visit = &network->visits[i];
        if (network->classes[visit->job_class].closed ||
            network->stations[visit->station].kind == NETWORK_DRIVER)
            end = INFINITY;
        else if (is_source(network, visit))
            end = fmax(end, calendar_last_arrival(network, visit));
    }
    return end;
}

static bool leads_out(const struct network *network, uint32_t number, const bool *can_leave)
{
    const struct network_visit *const visit = &network->visits[number];
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const uint32_t next =
            network_next_visit(network, visit, &network->routes[visit->first_route + i]);
        if (next != PDES_NONE && can_leave[next])
            return true;
    }
    return visit->route_count == 0;
}

/* Sweeps both ways, so that a line is cleared at once whichever way it is numbered. */
static bool all_can_leave(const struct network *network, bool *can_leave)
{
    const uint32_t count = network->visit_count;
    uint32_t left = count;
    for (uint32_t before = 0; left > 0 && left != before;) {
        before = left;
        for (uint32_t step = 0; step < 2 * count; step++) {
            const uint32_t visit = step < count ? count - 1 - step : step - count;
            if (!can_leave[visit] && leads_out(network, visit, can_leave)) {
                can_leave[visit] = true;
                left--;
            }
        }
    }
    return left == 0;
}

static const struct curve *schedule_of(const struct network *network, uint32_t trait)
{
    const enum network_trait_kind kind = network->traits[trait].kind;
    const struct curve *const curve = kind == NETWORK_RATES || kind == NETWORK_SHIFTS
                                          ? &network->curves[network->traits[trait].part]
                                          : NULL;
    return curve && curve->count > 1 ? curve : NULL;
}

/* The least that both divide; without a small one, the longer. */
static double common_cycle(double a, double b)
{
    const double longer = fmax(a, b), shorter = fmin(a, b);
    for (int rounds = 1; shorter > 0 && rounds <= MOST_ROUNDS; rounds++)
        if (fabs(remainder(rounds * longer, shorter)) <= ROUNDING * shorter)
            return rounds * longer;
    return longer;
}

/* A schedule that does not repeat is given as long for its last step as for the one before. */
static void survey_schedules(struct calendar *calendar, const struct network *network)
{
    for (uint32_t i = 0; i < network->trait_count; i++) {
        const struct curve *const schedule = schedule_of(network, i);
        if (schedule && schedule->cycle > 0) {
            calendar->cycle = common_cycle(calendar->cycle, schedule->cycle);
        } else if (schedule) {
            const struct step *const last = &schedule->steps[schedule->count - 1];
            calendar->horizon = fmax(calendar->horizon, 2 * last->from - last[-1].from);
            calendar->transient = true;
        }
    }
}

/* Keeps `starts` in order, and without two that differ by rounding alone. False if it is full. */
static bool add_start(struct step *starts, uint32_t *count, double time)
{
    const struct curve sorted = {starts, *count, 0, 0};
    const uint32_t before =
        (uint32_t)(curve_step_at(&sorted, time * (1 + ROUNDING), NULL) - starts);
    if (starts[before].from >= time * (1 - ROUNDING))
        return true;
    if (*count == MOST_CHANGES)
        return false;
    for (uint32_t i = (*count)++; i > before + 1; i--)
        starts[i] = starts[i - 1];
    starts[before + 1].from = time;
    return true;
}

/* Returns how many periods the schedules' changes make, or 0 if they are too many. */
static uint32_t start_at_changes(const struct network *network, double end, struct step *starts)
{
    uint32_t count = 1;
    const struct curve *previous = NULL;
    for (uint32_t i = 0; i < network->trait_count; i++) {
        const struct curve *const schedule = schedule_of(network, i);
        if (!schedule || schedule == previous)
            continue;
        previous = schedule;
        uint32_t changes = 0;
        for (double time = 0; time < end * (1 - ROUNDING); curve_step_at(schedule, time, &time))
            if (++changes > MOST_CHANGES || !add_start(starts, &count, time))
                return 0;
    }
    return count;
}

/* 1, 2 or 5 times a power of ten. */
static double round_length(double least)
{
    const double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static bool cut_periods(struct calendar *calendar, const struct network *network, double end)
{
    struct step *const starts = calloc(CALENDAR_MAX_PERIODS + 1, sizeof *starts);
    calendar->periods = (struct curve){starts, .cycle = calendar->cycle};
    if (!starts)
        return false;
    double length = network->periods.length;
    uint32_t count = length > 0 ? 0 : start_at_changes(network, end, starts);
    if (count <= 1) {
        if (length == 0)
            length = count == 0 ? end / EVEN_PERIODS : round_length(end / PERIODS_OF_A_SOURCE);
        const double wanted = fmax(1, ceil(end / length * (1 - ROUNDING)));
        if (!(wanted <= CALENDAR_MAX_PERIODS)) {
            calendar->fault = network->periods.length > 0
                                  ? "there can be at most 10000 periods; make them longer"
                                  : NULL;
            return true;
        }
        count = (uint32_t)wanted;
        for (uint32_t i = 0; i < count; i++)
            starts[i].from = i * length;
        if (calendar->drains && network->periods.end == 0)
            end = count * length;
    }
    starts[count].from = end;
    double shortest = fmin(end, 1);
    for (uint32_t i = 1; i <= count; i++) {
        starts[i].value = i;
        shortest = fmin(shortest, starts[i].from - starts[i - 1].from);
    }
    calendar->digits = (int)fmin(ceil(log10(end / shortest)) + 2, DBL_DECIMAL_DIG);
    calendar->periods.count = calendar->cycle > 0 ? count : count + 1;
    calendar->period_count = count;
    return true;
}

bool calendar_create(struct calendar *calendar, const struct network *network, double until)
{
    *calendar = (struct calendar){0};
    const double arrivals_end = end_of_arrivals(network);
    if (arrivals_end < INFINITY) {
        bool *const can_leave = calloc(network->visit_count, sizeof *can_leave);
        if (!can_leave)
            return false;
        calendar->drains = all_can_leave(network, can_leave);
        free(can_leave);
    }
    survey_schedules(calendar, network);
    const struct network_periods asked = network->periods;
    calendar->transient |=
        calendar->drains || asked.end > 0 || (asked.length > 0 && calendar->cycle == 0);
    if (!calendar->transient && calendar->cycle > 0 && until < INFINITY)
        calendar->jobs = expected_jobs(network, until);
    if (!calendar->transient)
        return calendar->cycle == 0 || cut_periods(calendar, network, calendar->cycle);

    double end = fmax(calendar->horizon, calendar->cycle);
    if (calendar->drains && arrivals_end > 0)
        end = arrivals_end;
    else if (until < INFINITY && (end > 0 || asked.length > 0))
        end = until;
    end = asked.end > 0 ? asked.end : end > 0 ? end : PERIODS_WITHOUT_END * asked.length;
    calendar->cycle = 0;
    calendar->horizon = end;
    calendar->jobs = expected_jobs(network, calendar->drains || until < INFINITY ? until : end);
    return !isnormal(end) || cut_periods(calendar, network, end);
}

void calendar_free(struct calendar *calendar)
{
    free((void *)calendar->periods.steps);
}

void calendar_spread(const struct calendar *calendar, double from, double to, double level,
                     double *areas)
{
    const double rounds = calendar->cycle > 0 ? floor((to - from) / calendar->cycle) : 0;
    if (level == 0)
        return;
    if (rounds > 0) {
        for (uint32_t i = 0; i < calendar->period_count; i++)
            areas[i] += rounds * level *
                        (calendar_period_end(calendar, i) - calendar->periods.steps[i].from);
        from += rounds * calendar->cycle;
    }
    while (from < to) {
        double end;
        const uint32_t period = (uint32_t)curve_step_at(&calendar->periods, from, &end)->value;
        if (period < calendar->period_count)
            areas[period] += level * (fmin(end, to) - from);
        from = end;
    }
}
