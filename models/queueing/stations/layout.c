#include "queueing/stations/layout.h"

#include "queueing/stations/node.h"
#include "queueing/stations/wiring.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_DEPTH = 100000, DEPTH_OF_A_JOB = 8 };
enum { MOST_STATION_PERIODS = 100000 };
/* One geometric batch in 10^17 is this many times its mean. */
static const double LARGEST_BATCH = 40;

bool layout_create(struct layout *layout, const struct network *network)
{
    *layout = (struct layout){.network = network};
    layout->moments = calloc((size_t)network->distribution_count + 1, sizeof *layout->moments);
    if (!layout->moments)
        return false;
    double least = INFINITY;
    for (uint32_t i = 0; i < network->distribution_count; i++) {
        const struct distribution *const distribution = &network->distributions[i];
        layout->moments[i] =
            (struct moments){distribution_minimum(distribution), distribution_mean(distribution),
                             distribution_variance(distribution)};
        if (layout->moments[i].mean > 0)
            least = fmin(least, layout->moments[i].mean);
    }
    for (uint32_t i = 0; i < network->route_count; i++)
        if (network->routes[i].delay > 0)
            least = fmin(least, network->routes[i].delay);
    layout->least_mean = isfinite(least) ? least : 1;
    return contacts_create(&layout->contacts, network);
}

static bool number_jobs(struct layout *layout)
{
    const struct network *const network = layout->network;
    uint32_t *const numbers = layout->first_numbers = calloc(network->visit_count, sizeof *numbers);
    if (!numbers)
        return false;
    uint32_t next = 1;
    for (uint32_t i = 0; i < network->population_count; i++) {
        const struct network_population *const jobs = &network->populations[i];
        const uint32_t visit = network_find_visit(network, jobs->station, jobs->job_class);
        if (jobs->count > 0 && numbers[visit] == 0)
            numbers[visit] = next;
        next += jobs->count;
    }
    for (uint32_t i = 0; i < network->visit_count; i++)
        if (network->stations[network->visits[i].station].kind == NETWORK_SOURCE)
            numbers[i] = next + layout->stream_count++;
    return true;
}

static bool needs_fates(const struct network *network)
{
    bool needed = network->details_waits || network->periods.length > 0 || network->periods.end > 0;
    for (uint32_t i = 0; i < network->trait_count; i++)
        needed |= !network_is_rule(network->traits[i].kind);
    for (uint32_t i = 0; i < network->class_count; i++)
        needed |= network->classes[i].target > 0;
    return needed;
}

bool layout_watch(struct layout *layout, double until, bool logs)
{
    const struct network *const network = layout->network;
    if (!calendar_create(&layout->calendar, network, until))
        return false;
    const uint64_t periods = (uint64_t)layout->calendar.period_count * network->station_count;
    layout->station_periods = periods > 0 && periods <= MOST_STATION_PERIODS;
    layout->counts_fates = needs_fates(network);
    layout->runs_dry = layout->calendar.drains && isinf(until);
    for (uint32_t i = 0; i < network->visit_count; i++)
        layout->counts_entries |= network->visits[i].join != PDES_NONE;
    return !logs || number_jobs(layout);
}

void layout_free(struct layout *layout)
{
    free(layout->moments);
    free(layout->first_numbers);
    contacts_free(&layout->contacts);
    calendar_free(&layout->calendar);
}

static double largest_batch(const struct network *network)
{
    double largest = 0;
    for (uint32_t i = 0; i < network->trait_count; i++) {
        const struct network_trait *const trait = &network->traits[i];
        if (trait->kind == NETWORK_BATCH)
            largest = fmax(largest, trait->part == PDES_NONE
                                        ? LARGEST_BATCH * trait->value
                                        : curve_most_from(&network->curves[trait->part], 0));
    }
    return largest;
}

void layout_build(pdes_app *app, pdes_model *model)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct layout *const layout = run->context;
    const struct network *const network = layout->network;
    for (uint32_t station = 0; station < network->station_count; station++) {
        const pdes_lp_type type = node_type(layout, station);
        pdes_model_add_lps(model, &type, 1, network->stations[station].name, run);
    }
    pdes_model_add_rule(model, 0, network->station_count, wiring_rule, layout);

    /* If service takes no time, the jobs of the start, or of a batch, may follow each other in one
     * long chain. */
    uint32_t jobs = (uint32_t)largest_batch(network);
    for (uint32_t i = 0; i < network->population_count; i++)
        jobs += network->populations[i].count;
    pdes_model_set_depth_limit(model,
                               LEAST_DEPTH + DEPTH_OF_A_JOB * (jobs + network->station_count));
}
