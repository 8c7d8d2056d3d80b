#include "queueing/results/caveats.h"

#include <inttypes.h>
#include <math.h>

enum { NAMED_STATIONS = 5 };

/* The mean wait rests on the service time's second moment, and so its error on the fourth. */
static const double MOMENTS_FOR_A_WAIT = 4;

static const struct network_station *station_of(const struct network *network, uint32_t visit)
{
    return &network->stations[network->visits[visit].station];
}

static const struct distribution *distribution_of(const struct network *network, uint32_t visit)
{
    const uint32_t number = network->visits[visit].distribution;
    return number == PDES_NONE ? NULL : &network->distributions[number];
}

static void note_unreachable(pdes_app *app, const struct network *network)
{
    for (uint32_t i = 0; i < network->station_count; i++) {
        if (network->first_visit[i] == network->first_visit[i + 1]) {
            pdes_app_note(app, "No job can reach '%s'.", network->stations[i].name);
            return;
        }
    }
}

static void note_lone_fork(pdes_app *app, const struct network *network)
{
    for (uint32_t i = 0; i < network->visit_count; i++) {
        if (station_of(network, i)->kind == NETWORK_FORK && network->visits[i].join == PDES_NONE) {
            pdes_app_note(app, "Fork '%s' has no join, so each of its tasks counts as a job.",
                          station_of(network, i)->name);
            return;
        }
    }
}

static void note_lone_join(pdes_app *app, const struct network *network)
{
    bool *const paired = pdes_app_allocate(app, network->station_count, sizeof *paired);
    for (uint32_t i = 0; paired && i < network->visit_count; i++)
        if (network->visits[i].join != PDES_NONE)
            paired[network->visits[network->visits[i].join].station] = true;
    for (uint32_t i = 0; paired && i < network->visit_count; i++) {
        if (station_of(network, i)->kind == NETWORK_JOIN && !paired[network->visits[i].station]) {
            pdes_app_note(
                app,
                "Join '%s' has no fork, so jobs pass straight through it. For a thread, a "
                "connection or a bed that a job must wait for, add a station of type pool "
                "and name it under `holds`.",
                station_of(network, i)->name);
            return;
        }
    }
}

/* Of jobs that come only for a while, in a network that is measured as if it went on for ever. */
static void note_passing_source(pdes_app *app, const struct layout *layout)
{
    const struct network *const network = layout->network;
    for (uint32_t i = 0;
         !layout->calendar.transient && network->trait_count > 0 && i < network->visit_count; i++) {
        if (station_of(network, i)->kind == NETWORK_SOURCE &&
            calendar_last_arrival(network, &network->visits[i]) < INFINITY) {
            pdes_app_note(app,
                          "Source '%s' stops while the rest of the network goes on, so its jobs "
                          "fade from the "
                          "results of a long run. To see them, give `periods` and --until.",
                          station_of(network, i)->name);
            return;
        }
    }
}

static void note_leftovers(pdes_app *app, const struct layout *layout)
{
    const pdes_app_row *const inside = layout->runs_dry && !pdes_app_current(app)->incomplete
                                           ? pdes_app_find(app, "system", NULL, "inside")
                                           : NULL;
    if (inside && inside->estimate.mean > 0)
        pdes_app_note(app,
                      "%.4g jobs never left, since a schedule ends without servers or units for "
                      "them. They are in no mean of times.",
                      inside->estimate.mean);
}

static void note_heavy_tail(pdes_app *app, const struct layout *layout)
{
    const struct network *const network = layout->network;
    for (uint32_t i = 0; i < network->visit_count; i++) {
        const struct distribution *const times = distribution_of(network, i);
        const struct network_station *const station = station_of(network, i);
        if (times && isinf(layout->moments[network->visits[i].distribution].variance)) {
            pdes_app_note(
                app,
                "Times at '%s' have an infinite variance: means settle slowly or never, and "
                "intervals may be too narrow.",
                station->name);
            return;
        }
        if (times && station->kind == NETWORK_QUEUE && times->kind == DISTRIBUTION_PARETO &&
            times->values[0] <= MOMENTS_FOR_A_WAIT) {
            pdes_app_note(
                app,
                "Service at '%s' has a heavy tail: waits hang on rare long jobs, so their "
                "means tend to come out low and their intervals too narrow.",
                station->name);
            return;
        }
    }
}

static void note_late_warmup(pdes_app *app, const struct layout *layout)
{
    const pdes_app_run *const run = pdes_app_current(app);
    if (layout->runs_dry && !run->incomplete && run->warmup > 0 && run->warmup >= run->time)
        pdes_app_note(app, "The network had drained at time %g, within the warm-up. It needs none.",
                      run->time);
}

void caveats_note(pdes_app *app, const struct layout *layout)
{
    note_unreachable(app, layout->network);
    note_lone_fork(app, layout->network);
    note_lone_join(app, layout->network);
    note_passing_source(app, layout);
    note_leftovers(app, layout);
    note_late_warmup(app, layout);
    note_heavy_tail(app, layout);
    if (layout->calendar.period_count > 0 && !layout->station_periods)
        pdes_app_note(app, "There are too many stations and periods for each to have results by "
                           "period, so only `system` has.");
}

void caveats_note_unstable(pdes_app *app, const struct rows *rows)
{
    const struct network *const network = rows->network;
    uint32_t count = 0;
    for (uint32_t i = 0; i < network->station_count; i++) {
        const struct network_station *const station = &network->stations[i];
        const pdes_app_row *const jobs = network_serves(station) || network_has_line(station)
                                             ? rows_find(app, rows, i, PDES_NONE, MEASURE_JOBS)
                                             : NULL;
        if (!jobs || !jobs->unstable)
            continue;
        pdes_app_value(app, station->name, NULL, "unstable", 1)->minor = true;
        const bool blocked = station_can_be_blocked(network, i);
        if (++count <= NAMED_STATIONS)
            pdes_app_note(app,
                          "%s '%s' is unstable: it%s cannot keep up with its arrivals. Its results "
                          "depend on the length of the run, and have no interval.",
                          station->kind == NETWORK_QUEUE  ? "Queue"
                          : station->kind == NETWORK_POOL ? "Pool"
                                                          : "Delay",
                          station->name, blocked ? ", or a full queue that blocks it," : "");
    }
    if (count > NAMED_STATIONS)
        pdes_app_note(app, "%" PRIu32 " more queues are unstable.", count - NAMED_STATIONS);
}

/* Whether a stable visit has let no job through. */
static bool is_unseen(struct throughput measured)
{
    return !(measured.mean > 0) && !measured.unstable;
}

/* A visit that jobs are sure to get through in time, and none has; else PDES_NONE. Those that only
 * the first jobs pass are not, since nothing flows before them either. */
static uint32_t find_unseen(const struct network *network, const struct throughput *measured)
{
    for (uint32_t i = 0; i < network->visit_count; i++) {
        const struct network_visit *const visit = &network->visits[i];
        if (station_of(network, i)->kind == NETWORK_SOURCE && is_unseen(measured[i]) &&
            calendar_last_arrival(network, visit) == INFINITY)
            return i;
        const bool flows = measured[i].mean > 0;
        for (uint32_t k = 0; flows && k < visit->route_count; k++) {
            const struct network_route *const route = &network->routes[visit->first_route + k];
            const uint32_t next = network_next_visit(network, visit, route);
            if (network_share(network, visit, route) > 0 && is_unseen(measured[next]))
                return next;
        }
    }
    return PDES_NONE;
}

double caveats_find_gap(const struct network *network, const struct throughput *measured,
                        double span, char why[PDES_MESSAGE_SIZE])
{
    double growth = 1;
    const uint32_t unseen = find_unseen(network, measured);
    if (unseen != PDES_NONE) {
        const char *const name = network->classes[network->visits[unseen].job_class].name;
        growth = INFINITY;
        snprintf(why, PDES_MESSAGE_SIZE,
                 "No job%s%s%s has yet come through '%s', so the results leave out what it does.",
                 name ? " of class '" : "", name ? name : "", name ? "'" : "",
                 station_of(network, unseen)->name);
    }
    for (uint32_t i = 0; i < network->visit_count; i++) {
        const struct distribution *const times = distribution_of(network, i);
        const double used = round(measured[i].mean * span);
        if (!times || times->kind != DISTRIBUTION_REPLAY || !(used > 0) ||
            (double)times->count <= growth * used)
            continue;
        growth = (double)times->count / used;
        snprintf(why, PDES_MESSAGE_SIZE,
                 "The results cover only %.0f of the %zu values that '%s' replays.", used,
                 times->count, station_of(network, i)->name);
    }
    return growth;
}
