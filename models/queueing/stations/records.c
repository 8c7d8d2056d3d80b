#include "queueing/stations/records.h"

#include "queueing/stations/details.h"
#include "queueing/stations/driver.h"
#include "queueing/stations/findings.h"

#include <math.h>
#include <stdlib.h>

void summarise_passage(struct summary *summary, const struct passage *passage, double end)
{
    pdes_estimate *const values = summary->values;
    values[MEASURE_RESPONSE] = pdes_tally_mean(&passage->tally);
    values[MEASURE_THROUGHPUT] = pdes_tally_rate(&passage->tally, end);
    values[MEASURE_P50] = (pdes_estimate){histogram_percentile(&passage->histogram, 0.50), NAN};
    values[MEASURE_P95] = (pdes_estimate){histogram_percentile(&passage->histogram, 0.95), NAN};
    values[MEASURE_P99] = (pdes_estimate){histogram_percentile(&passage->histogram, 0.99), NAN};
}

pdes_estimate summarise_level(const pdes_average *average, double end, double parts)
{
    const pdes_estimate total = pdes_average_mean(average, end);
    return (pdes_estimate){total.mean / parts, total.ci95 / parts};
}

static struct summary summarise(pdes_lp *lp, const struct node *node, const struct meter *meter)
{
    const double end = pdes_now(lp);
    const double servers =
        network_has_line(node->station)
            ? network_mean_servers(node->layout->network, pdes_self(lp), node->warmup, end)
            : 1;
    struct summary summary = {0};
    pdes_estimate *const values = summary.values;
    if (meter->stays) {
        summarise_passage(&summary, &meter->stays->response, end);
        values[MEASURE_JOBS] = pdes_average_mean(&meter->levels->jobs, end);
        values[MEASURE_WAITING] = pdes_average_mean(&meter->stays->waiting, end);
        values[MEASURE_WAIT] = pdes_tally_mean(&meter->stays->wait);
        values[MEASURE_UTILIZATION] = summarise_level(&meter->levels->busy, end, servers);
    } else {
        values[MEASURE_THROUGHPUT] =
            pdes_tally_rate(meter->passes ? meter->passes : &meter->system->tally, end);
    }
    if (meter->blocked)
        values[MEASURE_BLOCKED] = summarise_level(
            meter->blocked, end, node->station->discipline == NETWORK_SHARING ? 1 : servers);
    values[MEASURE_DROPS] =
        meter->drops ? pdes_tally_rate(meter->drops, end) : (pdes_estimate){0, NAN};
    return summary;
}

static bool summarise_all(pdes_lp *lp, const struct node *node, struct summary *summary)
{
    const unsigned parts = node_meter_parts(node->layout, pdes_self(lp));
    struct meter all;
    bool good = meter_open(&all, parts ? parts : METER_SYSTEM, node->warmup);
    for (uint32_t i = 0; good && i < node->class_count; i++)
        good = meter_merge(&all, &node->classes[i].meter, pdes_now(lp));
    if (good)
        *summary = summarise(lp, node, &all);
    meter_free(&all);
    return good;
}

static void report_summary(pdes_lp *lp, struct summary summary, uint32_t job_class, uint32_t inside)
{
    summary.job_class = job_class;
    summary.values[MEASURE_INSIDE] = (pdes_estimate){inside, NAN};
    pdes_report(lp, RECORD_SUMMARY, &summary, sizeof summary);
}

/* The part of a class's jobs that take a link, or at a fork the tasks that each sends along it. */
static double share_of(pdes_lp *lp, const struct node *node, const struct class_state *class_state,
                       uint32_t choice)
{
    const struct network *const network = node->layout->network;
    const struct link *const links = class_state->stage.links;
    if (node->station->kind == NETWORK_FORK)
        return network_share(network, node_visit(lp, node, (uint32_t)(class_state - node->classes)),
                             &network->routes[links[choice].route]);
    if (class_state->chosen)
        return (double)class_state->chosen[choice] / fmax(1, (double)class_state->choices);
    return links[choice].threshold - (choice > 0 ? links[choice - 1].threshold : 0);
}

static void report_travel(pdes_lp *lp, const struct node *node,
                          const struct class_state *class_state, pdes_estimate throughput)
{
    const struct network *const network = node->layout->network;
    for (uint32_t choice = 0; throughput.mean > 0 && choice < class_state->stage.link_count;
         choice++) {
        const struct link *const link = &class_state->stage.links[choice];
        const double time = link->delay * share_of(lp, node, class_state, choice);
        const uint32_t target = network->routes[link->route].to;
        const struct travel travel = {
            {throughput.mean * time, throughput.ci95 * time},
            network->visits[network->first_visit[target] + link->class_index].job_class};
        if (time > 0)
            pdes_report(lp, RECORD_TRAVEL, &travel, sizeof travel);
    }
}

static void report_summaries(pdes_lp *lp, struct node *node)
{
    struct summary summary;
    if (node->class_count == 1) {
        summary = summarise(lp, node, &node->classes[0].meter);
    } else if (!summarise_all(lp, node, &summary)) {
        node_out_of_memory(lp, node);
        return;
    }
    report_summary(lp, summary, PDES_NONE, node->held);

    const struct network *const network = node->layout->network;
    const struct network_visit *const visits =
        &network->visits[network->first_visit[pdes_self(lp)]];
    for (uint32_t i = 0; i < node->class_count; i++) {
        if (node->class_count > 1)
            summary = summarise(lp, node, &node->classes[i].meter);
        if (network->classes[visits[i].job_class].name)
            report_summary(lp, summary, visits[i].job_class, node->classes[i].held);
        report_travel(lp, node, &node->classes[i], summary.values[MEASURE_THROUGHPUT]);
    }
}

static void report_share(pdes_lp *lp, const struct node *node, uint32_t index)
{
    const struct class_state *const class_state = &node->classes[index];
    const struct meter *const meter = &class_state->meter;
    struct share share = {
        .arrivals = class_state->arrivals,
        .balance = class_state->balance,
        .emptied = class_state->held > 0 ? class_state->emptied : pdes_now(lp),
        .visit = node->layout->network->first_visit[pdes_self(lp)] + index,
        .waiting = (uint32_t)fmax(0, class_state->held - (node->pool ? 0 : class_state->busy)),
        .initial = class_state->initial};
    if (meter->levels)
        share.levels = *meter->levels;
    pdes_report(lp, RECORD_SHARE, &share, sizeof share);
    if (meter->drops)
        pdes_report(lp, RECORD_DROPS, meter->drops, sizeof *meter->drops);
    if (meter->system) {
        const struct histogram *const histogram = &meter->system->histogram;
        pdes_report(lp, RECORD_SYSTEM, meter->system, sizeof *meter->system);
        pdes_report(lp, RECORD_BINS, histogram->bins, histogram->count * sizeof(uint64_t));
    }
    if (node->watch)
        findings_report_share(lp, node, index);
}

/* Only a queue that blocks others can be part of a deadlock. It is stuck if it is full, and no job
 * in it can be served. */
static void report_blockages(pdes_lp *lp, const struct node *node)
{
    if (!network_blocks(node->station) || node->offers.count == 0)
        return;
    const bool shares = node->station->discipline == NETWORK_SHARING;
    if (node->blocked < (shares ? node->capacity : node->station->servers) ||
        (node->held > node->blocked &&
         network_has_trait(node->layout->network, pdes_self(lp), NETWORK_PATIENCE)))
        return;
    for (uint32_t place = 0; place < node->outlet.offered.count; place++) {
        const struct held_job *const job = job_list_at(&node->outlet.offered, place);
        const struct blockage blockage = {job->key, node->layout->network->routes[job->route].to};
        pdes_report(lp, RECORD_BLOCKAGE, &blockage, sizeof blockage);
    }
}

static void report_driver(pdes_lp *lp, struct node *node)
{
    const size_t count = node->station->driver->row_count;
    pdes_estimate *const estimates = calloc(count, sizeof *estimates);
    if (!estimates) {
        node_out_of_memory(lp, node);
        return;
    }
    driver_measure(lp, node, estimates);
    pdes_report(lp, RECORD_DRIVER, estimates, count * sizeof *estimates);
    free(estimates);
}

/* Catching up changes the state, but nothing that the rest of the run could notice. */
static struct node *caught_up(pdes_lp *lp, const void *state)
{
    struct node *const node = (struct node *)state;
    if (network_serves(node->station))
        queue_catch_up(lp, node);
    else if (node->station->kind == NETWORK_SOURCE)
        source_catch_up(lp, node);
    return node;
}

void records_sample(pdes_lp *lp, const void *state)
{
    pdes_sample(lp, "jobs", caught_up(lp, state)->held);
}

void records_report(pdes_lp *lp, const void *state)
{
    struct node *const node = caught_up(lp, state);
    if (node->layout->runs_dry)
        queue_catch_up_at_end(lp, node);
    for (uint32_t i = 0; i < node->class_count; i++)
        report_share(lp, node, i);
    if (!node->layout->levels_only)
        report_summaries(lp, node);
    if (node->watch)
        findings_report(lp, node);
    if (node->pool)
        pool_report_claims(lp, node);
    report_blockages(lp, node);
    details_report(lp, node);
    if (node->station->driver && node->station->driver->row_count > 0)
        report_driver(lp, node);
    pdes_app_series_report(lp, node->series);
}
