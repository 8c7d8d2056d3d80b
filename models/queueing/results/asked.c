/* However results are correlated, the interval of their sum or ratio is no wider than that given
 * here. A row that is not there is of something that does not happen. */
#include "queueing/results/asked.h"

#include <math.h>

#include "queueing/stations/details.h"
#include "queueing/stations/stage.h"

static const pdes_estimate ZERO = {0, 0}, NOTHING = {NAN, NAN};

struct source {
    pdes_app *app;
    const struct network *network;
    uint32_t *chains;         /* [class]: a lesser one that jobs switch with, or itself */
    pdes_estimate *switching; /* [class]: its rate of switching out, where that completes it */
};

static pdes_estimate sum(pdes_estimate a, pdes_estimate b)
{
    return (pdes_estimate){a.mean + b.mean, a.ci95 + b.ci95};
}

static pdes_estimate scaled(pdes_estimate a, double factor)
{
    return (pdes_estimate){a.mean * factor, a.ci95 * fabs(factor)};
}

static pdes_estimate ratio(pdes_estimate a, pdes_estimate b)
{
    return b.mean > 0
               ? (pdes_estimate){a.mean / b.mean, (a.ci95 + b.ci95 * a.mean / b.mean) / b.mean}
               : NOTHING;
}

/* `station` and `job_class` may be PDES_NONE, for the system and for all classes. */
static pdes_estimate row_or(const struct source *source, uint32_t station, uint32_t job_class,
                            const char *measure, pdes_estimate fallback)
{
    const struct network *const network = source->network;
    const pdes_app_row *const row = pdes_app_find(
        source->app, station == PDES_NONE ? "system" : network->stations[station].name,
        job_class == PDES_NONE ? NULL : network->classes[job_class].name, measure);
    if (!row)
        return fallback;
    return row->estimate.mean == 0 && isnan(row->estimate.ci95) ? ZERO : row->estimate;
}

static pdes_estimate row_of(const struct source *source, const struct query *query,
                            const char *measure)
{
    return row_or(source, query->station, query->job_class, measure, ZERO);
}

static pdes_estimate of_system(const struct source *source, uint32_t job_class, const char *measure)
{
    return row_or(source, PDES_NONE, job_class, measure, ZERO);
}

/* ---- Classes that switch ---- */

static uint32_t chain_of(const struct source *source, uint32_t job_class)
{
    while (source->chains[job_class] != job_class)
        job_class = source->chains[job_class] = source->chains[source->chains[job_class]];
    return job_class;
}

/* True if any job switches. */
static bool follow_switches(const struct source *source, bool switches_complete)
{
    const struct network *const network = source->network;
    bool any = false;
    for (uint32_t i = 0; i < network->class_count; i++)
        source->chains[i] = i;
    for (const struct network_visit *visit = network->visits;
         visit < network->visits + network->visit_count; visit++) {
        for (uint32_t i = visit->first_route; i < visit->first_route + visit->route_count; i++) {
            const struct network_route *const route = &network->routes[i];
            if (!route->switches || route->new_class == visit->job_class)
                continue;
            any = true;
            const uint32_t a = chain_of(source, visit->job_class),
                           b = chain_of(source, route->new_class);
            source->chains[a > b ? a : b] = a > b ? b : a;
            pdes_estimate *const rate = &source->switching[visit->job_class];
            if (switches_complete && network->stations[visit->station].kind == NETWORK_ROUTER)
                *rate =
                    sum(*rate,
                        scaled(row_or(source, visit->station, visit->job_class, "throughput", ZERO),
                               network_share(network, visit, route)));
        }
    }
    return any;
}

static pdes_estimate completions(const struct source *source, uint32_t job_class)
{
    return sum(of_system(source, job_class, "throughput"),
               job_class == PDES_NONE ? ZERO : source->switching[job_class]);
}

/* What a residence time is counted for: each completion in the class, or in any that it switches
 * with. */
static pdes_estimate rounds(const struct source *source, uint32_t job_class)
{
    if (job_class == PDES_NONE || source->switching[job_class].mean > 0)
        return completions(source, job_class);
    pdes_estimate total = ZERO;
    for (uint32_t i = 0; i < source->network->class_count; i++)
        if (chain_of(source, i) == chain_of(source, job_class))
            total = sum(total, of_system(source, i, "throughput"));
    return total;
}

static pdes_estimate system_response(const struct source *source, uint32_t job_class)
{
    if (job_class != PDES_NONE && source->switching[job_class].mean > 0)
        return ratio(of_system(source, job_class, "jobs"), completions(source, job_class));
    return row_or(source, PDES_NONE, job_class, "response", NOTHING);
}

/* ---- Stations ---- */

static const struct network_station *station_of(const struct source *source,
                                                const struct query *query)
{
    return &source->network->stations[query->station];
}

/* JMT counts a blocked job at the full queue, a task at its join, and a job inside a region at
 * that too. */
static pdes_estimate jobs(const struct source *source, const struct query *query)
{
    const struct network_station *const station = station_of(source, query);
    const pdes_estimate own = row_of(source, query, "jobs");
    if (station->kind == NETWORK_JOIN)
        return row_of(source, query, detail_names[DETAIL_TASKS]);
    if (station->kind == NETWORK_POOL)
        return sum(row_of(source, query, "waiting"), row_of(source, query, "holders"));
    if (!network_serves(station))
        return ZERO;
    const double servers = station->kind == NETWORK_QUEUE ? station->servers : 1;
    return sum(sum(own, scaled(row_of(source, query, "blocked"), -servers)),
               row_of(source, query, detail_names[DETAIL_KEPT_OUT]));
}

static pdes_estimate response(const struct source *source, const struct query *query)
{
    const struct network_station *const station = station_of(source, query);
    if (station->kind == NETWORK_JOIN)
        return row_or(source, query->station, query->job_class, detail_names[DETAIL_TASK_RESPONSE],
                      NOTHING);
    if (station->kind == NETWORK_POOL || network_blocks(station) ||
        (network_serves(station) && station_can_be_blocked(source->network, query->station)))
        return ratio(jobs(source, query), row_of(source, query, "throughput"));
    return row_or(source, query->station, query->job_class, "response",
                  network_serves(station) ? NOTHING : ZERO);
}

/* JMT multiplies the response time by the visits of whole jobs, also of those that abandon. Where
 * all stay, and are no tasks, that is Little's law. */
static pdes_estimate residence(const struct source *source, const struct query *query)
{
    const pdes_estimate abandons = row_of(source, query, "abandons");
    const pdes_estimate each = response(source, query);
    const pdes_estimate rate = sum(row_of(source, query, "throughput"), abandons);
    const pdes_estimate product = {each.mean * rate.mean,
                                   each.ci95 * rate.mean + each.mean * rate.ci95};
    const bool by_little = abandons.mean == 0 && station_of(source, query)->kind != NETWORK_JOIN;
    return ratio(by_little ? jobs(source, query) : product, rounds(source, query->job_class));
}

static pdes_estimate arrivals(const struct source *source, const struct query *query)
{
    static const char *const fates[] = {"throughput", "drops", "abandons", "balks"};
    if (station_of(source, query)->kind == NETWORK_JOIN)
        return row_of(source, query, detail_names[DETAIL_TASK_RATE]);
    pdes_estimate total = ZERO;
    for (size_t i = 0; i < sizeof fates / sizeof *fates; i++)
        total = sum(total, row_of(source, query, fates[i]));
    return total;
}

static pdes_estimate utilization(const struct source *source, const struct query *query)
{
    const enum network_kind kind = station_of(source, query)->kind;
    return kind == NETWORK_POOL
               ? ZERO
               : row_of(source, query,
                        kind == NETWORK_JOIN ? detail_names[DETAIL_OCCUPIED] : "utilization");
}

/* A join measures this for its fork, if it has but one, which has no other join. */
static pdes_estimate of_fork(const struct source *source, const struct query *query,
                             enum detail detail)
{
    const struct network *const network = source->network;
    uint32_t join = PDES_NONE;
    for (int pass = 0; pass < 2; pass++) {
        for (const struct network_visit *visit = network->visits;
             visit < network->visits + network->visit_count; visit++) {
            if (visit->join == PDES_NONE ||
                (query->job_class != PDES_NONE && visit->job_class != query->job_class))
                continue;
            const uint32_t its = network->visits[visit->join].station;
            if (visit->station == query->station && join == PDES_NONE)
                join = its;
            if (join != PDES_NONE && (visit->station == query->station) != (its == join))
                return NOTHING;
        }
    }
    return join == PDES_NONE
               ? NOTHING
               : row_or(source, join, query->job_class, detail_names[detail], NOTHING);
}

static pdes_estimate units_in_use(const struct source *source, const struct query *query)
{
    const struct network_trait *const units =
        network_trait(source->network, query->station, NETWORK_ALL, NETWORK_UNITS);
    return scaled(row_of(source, query, "utilization"), units ? units->value : 1);
}

/* The jobs of closed classes are known, unless they switch with others than those asked for. */
static pdes_estimate system_jobs(const struct source *source, uint32_t job_class)
{
    const struct network *const network = source->network;
    for (uint32_t i = 0; i < network->class_count; i++)
        if (job_class == PDES_NONE || i == job_class
                ? !network->classes[i].closed
                : chain_of(source, i) == chain_of(source, job_class))
            return of_system(source, job_class, "jobs");
    pdes_estimate count = ZERO;
    for (uint32_t i = 0; i < network->population_count; i++)
        if (job_class == PDES_NONE || network->populations[i].job_class == job_class)
            count.mean += network->populations[i].count;
    return count;
}

static pdes_estimate answer(const struct source *source, const struct query *query)
{
    switch (query->kind) {
    case QUERY_JOBS:
        return jobs(source, query);
    case QUERY_WAITING:
        return row_of(source, query, "waiting");
    case QUERY_WAIT:
        return station_of(source, query)->kind == NETWORK_JOIN ? ZERO
                                                               : row_of(source, query, "wait");
    case QUERY_RESPONSE:
        return response(source, query);
    case QUERY_RESIDENCE:
        return residence(source, query);
    case QUERY_UTILIZATION:
        return utilization(source, query);
    case QUERY_THROUGHPUT:
        return row_of(source, query, "throughput");
    case QUERY_ARRIVALS:
        return arrivals(source, query);
    case QUERY_DROPS:
        return row_of(source, query, "drops");
    case QUERY_ABANDONS:
        return row_of(source, query, "abandons");
    case QUERY_BALKS:
        return row_of(source, query, "balks");
    case QUERY_SINK_RESPONSE:
        return row_or(source, query->station, query->job_class, detail_names[DETAIL_SINK_RESPONSE],
                      NOTHING);
    case QUERY_UNITS:
        return units_in_use(source, query);
    case QUERY_FORKED:
        return of_fork(source, query, DETAIL_FORKED);
    case QUERY_FORK_RESPONSE:
        return of_fork(source, query, DETAIL_FORK_RESPONSE);
    case QUERY_SYSTEM_JOBS:
        return system_jobs(source, query->job_class);
    case QUERY_SYSTEM_RESPONSE:
        return system_response(source, query->job_class);
    case QUERY_SYSTEM_THROUGHPUT:
        return completions(source, query->job_class);
    case QUERY_SYSTEM_DROPS:
        return of_system(source, query->job_class, "drops");
    case QUERY_SYSTEM_ABANDONS:
        return of_system(source, query->job_class, "abandons");
    case QUERY_SYSTEM_BALKS:
        return of_system(source, query->job_class, "balks");
    case QUERY_SYSTEM_POWER:
        return ratio(completions(source, query->job_class), system_response(source, PDES_NONE));
    default:
        return query->kind == QUERY_NEVER ? ZERO : NOTHING;
    }
}

void asked_answer(pdes_app *app, const struct network *network, const struct inquiry *inquiry)
{
    if (!inquiry->asks)
        return;
    pdes_app_answer(app, NULL, NULL, NULL, NOTHING);
    const struct source source = {
        app, network, pdes_app_allocate(app, network->class_count, sizeof(uint32_t)),
        pdes_app_allocate(app, network->class_count, sizeof(pdes_estimate))};
    if (!source.chains || !source.switching)
        return;
    const bool switches = follow_switches(&source, inquiry->switches_complete);
    const struct query *unknown = NULL;
    for (size_t i = 0; i < inquiry->count; i++) {
        const struct query *const query = &inquiry->queries[i];
        pdes_app_answer(app, query->type, query->at, query->class_name, answer(&source, query));
        unknown = !unknown && query->kind == QUERY_UNKNOWN ? query : unknown;
    }
    if (unknown)
        pdes_app_note(app,
                      "The file asks for '%s'%s%s%s, which is not measured here, or names a "
                      "station or class that the model lacks.",
                      unknown->type, unknown->at ? " at '" : "", unknown->at ? unknown->at : "",
                      unknown->at ? "'" : "");
    if (switches && inquiry->switches_complete && inquiry->count > 0)
        pdes_app_note(app, "The file is from a JMT of 2017 or before, which counts each switch out "
                           "of a class as a completion. So do the system and residence times that "
                           "it asks for by class; later versions give longer ones.");
}
