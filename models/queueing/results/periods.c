#include "queueing/results/periods.h"

#include "queueing/results/finding_rows.h"

#include <math.h>

enum { MOST_CURVES = 12, PLACE_SIZE = 512 };

struct place_name {
    char text[PLACE_SIZE];
};

static struct place_name name_of(const struct calendar *calendar, const char *at, uint32_t period)
{
    struct place_name name;
    snprintf(name.text, sizeof name.text, "%.400s@%.*g-%.*g", at, calendar->digits,
             calendar->periods.steps[period].from, calendar->digits,
             calendar_period_end(calendar, period));
    return name;
}

bool periods_open(struct periods *periods, pdes_app *app, const struct layout *layout)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct calendar *const calendar = &layout->calendar;
    const size_t count = calendar->period_count;
    *periods = (struct periods){app, layout, run->warmup, .to = run->time};
    if (count == 0)
        return true;
    for (uint32_t i = 0; i < layout->network->station_count; i++)
        periods->any_line |= network_has_line(&layout->network->stations[i]);
    /* A network that has drained stays empty. */
    if (layout->runs_dry && run->summary->pending == 0)
        periods->to = fmax(run->time, calendar_period_end(calendar, calendar->period_count - 1));
    periods->lengths = pdes_app_allocate(app, (2 + SUM_COUNT) * count, sizeof(double));
    if (!periods->lengths)
        return false;
    periods->servers = periods->lengths + count;
    periods->system = periods->servers + count;
    calendar_spread(calendar, periods->from, periods->to, 1, periods->lengths);
    return true;
}

static void spread_shifts(const struct periods *periods, const struct curve *shifts, double from,
                          double to, double weight)
{
    while (from < to) {
        double end;
        const double servers = curve_step_at(shifts, from, &end)->value;
        calendar_spread(&periods->layout->calendar, from, fmin(end, to), weight * servers,
                        periods->servers);
        from = end;
    }
}

/* Returns whether they follow a schedule. */
static bool count_servers(const struct periods *periods, uint32_t station)
{
    const struct network *const network = periods->layout->network;
    const struct calendar *const calendar = &periods->layout->calendar;
    const struct curve *const shifts = network_trait_curve(
        network, &(struct network_visit){station, .job_class = NETWORK_ALL}, NETWORK_SHIFTS);
    const double fixed = shifts ? 0 : network_mean_servers(network, station, 0, INFINITY);
    for (uint32_t i = 0; i < calendar->period_count; i++)
        periods->servers[i] = fixed * periods->lengths[i];
    if (!shifts)
        return false;
    /* All whole cycles are alike. */
    const double cycle = calendar->cycle;
    const double rounds = cycle > 0 ? fmax(0, floor((periods->to - periods->from) / cycle)) : 0;
    const double last =
        cycle > 0 ? periods->to
                  : fmin(periods->to, calendar_period_end(calendar, calendar->period_count - 1));
    spread_shifts(periods, shifts, 0, cycle, rounds);
    spread_shifts(periods, shifts, periods->from + rounds * cycle, last, 1);
    return true;
}

/* One period of one place. */
struct cell {
    pdes_app *app;
    struct place_name name;
    double length;
    double sums[SUM_COUNT];
    bool minor;
};

static struct cell cell_of(const struct periods *periods, const char *at, const double *sums,
                           uint32_t period)
{
    const struct calendar *const calendar = &periods->layout->calendar;
    struct cell cell = {periods->app, name_of(calendar, at, period),
                        .length = periods->lengths[period]};
    for (size_t sum = 0; sum < SUM_COUNT; sum++)
        cell.sums[sum] = sums[sum * calendar->period_count + period];
    return cell;
}

static void write_ratio(const struct cell *cell, const char *measure, double sum, double base,
                        bool minor)
{
    pdes_app_row *const row =
        pdes_app_value(cell->app, cell->name.text, NULL, measure, base > 0 ? sum / base : NAN);
    row->period = true;
    row->minor = minor || cell->minor;
}

static double fates_in(const struct cell *cell)
{
    return cell->sums[SUM_SERVED] + cell->sums[SUM_ABANDONED] + cell->sums[SUM_LOST];
}

static void write_levels(const struct cell *cell, bool has_line)
{
    write_ratio(cell, "arrivals", cell->sums[SUM_ARRIVALS], cell->length, false);
    /* The system's is a difference of large sums. */
    write_ratio(cell, "jobs", fmax(0, cell->sums[SUM_JOBS]), cell->length, has_line);
}

static void write_shares(const struct cell *cell, struct prospects can)
{
    const double *const sums = cell->sums;
    if (can.target)
        write_ratio(cell, finding_name(FINDING_SERVICE_LEVEL), sums[SUM_IN_TIME], sums[SUM_JUDGED],
                    false);
    if (can.abandons)
        write_ratio(cell, finding_name(FINDING_SHARE_ABANDONED), sums[SUM_ABANDONED],
                    fates_in(cell), false);
    if (can.balks || can.drops)
        write_ratio(cell, finding_name(FINDING_SHARE_LOST), sums[SUM_LOST], fates_in(cell), false);
}

void periods_write_station(struct periods *periods, uint32_t number, const double *sums)
{
    const struct network *const network = periods->layout->network;
    const struct network_station *const station = &network->stations[number];
    const struct prospects can = finding_prospects(network, number);
    periods->stations++;
    const bool scheduled = count_servers(periods, number), has_line = network_has_line(station);
    for (uint32_t i = 0; i < periods->layout->calendar.period_count; i++) {
        struct cell cell = cell_of(periods, station->name, sums, i);
        cell.minor = !has_line && periods->any_line;
        const double served = cell.sums[SUM_SERVED];
        write_levels(&cell, has_line);
        if (station->kind != NETWORK_POOL)
            write_ratio(&cell, "response", cell.sums[SUM_RESPONSE], served, has_line);
        if (!has_line)
            continue;
        write_ratio(&cell, "wait", cell.sums[SUM_WAIT], served, false);
        if (scheduled)
            write_ratio(&cell, finding_name(FINDING_SERVERS), periods->servers[i], cell.length,
                        false);
        write_ratio(&cell, "utilization", cell.sums[SUM_BUSY], periods->servers[i], false);
        write_ratio(&cell, finding_name(FINDING_SHARE_WAITED), cell.sums[SUM_WAITED],
                    fates_in(&cell), true);
        write_shares(&cell, can);
    }
}

void periods_add_to_system(struct periods *periods, const double *sums)
{
    for (size_t i = 0; i < (size_t)SUM_COUNT * periods->layout->calendar.period_count; i++)
        periods->system[i] += sums[i];
}

void periods_write_system(const struct periods *periods)
{
    const uint32_t count = periods->layout->calendar.period_count;
    const struct prospects can =
        count > 0 ? finding_prospects(periods->layout->network, PDES_NONE) : (struct prospects){0};
    for (uint32_t i = 0; i < count; i++) {
        struct cell cell = cell_of(periods, "system", periods->system, i);
        /* It would only repeat a lone station. */
        cell.minor = periods->stations == 1 && !can.target;
        write_levels(&cell, false);
        write_ratio(&cell, "response", cell.sums[SUM_RESPONSE], cell.sums[SUM_SERVED], false);
        write_shares(&cell, can);
    }
}

/* ---- Plots ---- */

struct chart {
    const char *measure, *title;
    pdes_app_picture *plot;
    unsigned curves;
};

static void add_curve(pdes_app *app, const struct calendar *calendar, const char *at,
                      struct chart *chart)
{
    const unsigned before = chart->curves;
    for (uint32_t i = 0; before < MOST_CURVES && i < calendar->period_count; i++) {
        const pdes_app_row *const row =
            pdes_app_find(app, name_of(calendar, at, i).text, NULL, chart->measure);
        if (!row)
            return;
        const double mean = row->estimate.mean;
        if (isnan(mean))
            continue;
        if (chart->curves == 0)
            chart->plot =
                pdes_app_plot(app, chart->title, calendar->cycle > 0 ? "time in the cycle" : "time",
                              chart->measure, 0);
        chart->curves = before + 1;
        pdes_app_plot_point(
            chart->plot, at,
            (calendar->periods.steps[i].from + calendar_period_end(calendar, i)) / 2, mean);
    }
}

void periods_draw(pdes_app *app, const struct layout *layout)
{
    struct chart charts[] = {{"jobs", .title = "Jobs by period"},
                             {"wait", .title = "Waits by period"},
                             {"utilization", .title = "Utilization by period"},
                             {"service_level", .title = "Service level by period"}};
    const struct network *const network = layout->network;
    if (!pdes_app_draws(app) || layout->calendar.period_count == 0)
        return;
    for (struct chart *chart = charts; chart < charts + sizeof charts / sizeof *charts; chart++) {
        add_curve(app, &layout->calendar, "system", chart);
        /* Each place that lacks the measure costs a search of all results. */
        for (uint32_t i = 0, tried = 0; i < network->station_count && tried < 2 * MOST_CURVES;
             i++) {
            if (layout_has_periods_at(layout, &network->stations[i])) {
                add_curve(app, &layout->calendar, network->stations[i].name, chart);
                tried++;
            }
        }
        pdes_app_caption(chart->plot, "Each point is the mean of a period, over all replications.");
    }
}
