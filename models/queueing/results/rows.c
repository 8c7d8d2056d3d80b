#include "queueing/results/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A part comes right after its whole. */
static const struct row TEMPLATES[MEASURE_COUNT] = {
    [MEASURE_JOBS] = {.measure = "jobs"},
    [MEASURE_WAITING] = {.measure = "waiting", .part = true},
    [MEASURE_RESPONSE] = {.measure = "response"},
    [MEASURE_WAIT] = {.measure = "wait", .part = true},
    [MEASURE_UTILIZATION] = {.measure = "utilization"},
    [MEASURE_BLOCKED] = {.measure = "blocked", .part = true},
    [MEASURE_THROUGHPUT] = {.measure = "throughput"},
    [MEASURE_DROPS] = {.measure = "drops", .part = true},
    [MEASURE_P50] = {.measure = "response_p50", .exact = true},
    [MEASURE_P95] = {.measure = "response_p95", .exact = true},
    [MEASURE_P99] = {.measure = "response_p99", .exact = true},
    [MEASURE_INSIDE] = {.measure = "inside", .exact = true}};

#define MEASURE_BIT(name) (1U << MEASURE_##name)

enum {
    OF_TIME = MEASURE_BIT(RESPONSE) | MEASURE_BIT(P50) | MEASURE_BIT(P95) | MEASURE_BIT(P99),
    OF_COMPLETIONS = OF_TIME | MEASURE_BIT(THROUGHPUT),
    OF_BACKLOG = OF_TIME | MEASURE_BIT(JOBS) | MEASURE_BIT(INSIDE),
    OF_HOLDERS = OF_BACKLOG | MEASURE_BIT(THROUGHPUT),
    OF_SYSTEM = OF_HOLDERS | MEASURE_BIT(DROPS),
    OF_JOINS = OF_HOLDERS | MEASURE_BIT(WAITING) | MEASURE_BIT(WAIT),
    OF_SERVERS = OF_JOINS | MEASURE_BIT(UTILIZATION) | MEASURE_BIT(DROPS),
    OF_POOLS = OF_SERVERS & ~OF_TIME
};

static unsigned measures_at(const struct network *network, uint32_t number)
{
    const struct network_station *const station = &network->stations[number];
    if (network_serves(station))
        return OF_SERVERS | (station_can_be_blocked(network, number) ? MEASURE_BIT(BLOCKED) : 0);
    if (station->kind == NETWORK_POOL)
        return OF_POOLS;
    return station->kind == NETWORK_JOIN ? OF_JOINS : MEASURE_BIT(THROUGHPUT);
}

const char *rows_name(enum measure measure)
{
    return TEMPLATES[measure].measure;
}

void rows_rate(pdes_app_row *row, const struct network_station *station, enum measure measure,
               bool drops)
{
    unsigned minor = MEASURE_BIT(WAITING) | MEASURE_BIT(INSIDE);
    if (station)
        minor |= MEASURE_BIT(P50) | MEASURE_BIT(P95) | MEASURE_BIT(P99);
    if (station && station->kind != NETWORK_POOL ? !network_drops(station) : !drops)
        minor |= MEASURE_BIT(DROPS);
    /* No job waits at a delay, and at a join a job only waits. */
    if (station && !network_has_line(station))
        minor |= MEASURE_BIT(WAIT) | MEASURE_BIT(UTILIZATION);
    row->minor = minor >> measure & 1;
    row->load = measure == MEASURE_UTILIZATION && !row->minor;
}

static int compare_names(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) : (a != NULL) - (b != NULL);
}

static int by_names(const void *left, const void *right)
{
    const struct row *const a = left;
    const struct row *const b = right;
    int order = compare_names(a->at, b->at);
    if (order == 0)
        order = compare_names(a->class_name, b->class_name);
    return order != 0 ? order : compare_names(a->measure, b->measure);
}

static bool list_driver_rows(struct rows *rows)
{
    const struct network *const network = rows->network;
    size_t count = 0;
    for (uint32_t i = 0; i < network->station_count; i++)
        if (network->stations[i].driver)
            count += network->stations[i].driver->row_count;
    rows->of_drivers = calloc(count + 1, sizeof(struct row));
    rows->of_drivers_by_name = calloc(count + 1, sizeof(struct row));
    if (!rows->of_drivers || !rows->of_drivers_by_name)
        return false;
    for (uint32_t i = 0; i < network->station_count; i++) {
        const struct network_driver *const driver = network->stations[i].driver;
        for (size_t k = 0; driver && k < driver->row_count; k++)
            rows->of_drivers[rows->driver_row_count++] = driver->rows[k];
    }
    memcpy(rows->of_drivers_by_name, rows->of_drivers, count * sizeof(struct row));
    qsort(rows->of_drivers_by_name, count, sizeof(struct row), by_names);
    return true;
}

bool rows_create(struct rows *rows, const struct network *network)
{
    *rows = (struct rows){.network = network,
                          .by_class = network->classes[0].name != NULL,
                          .completes = calloc((size_t)network->class_count + 1, sizeof(bool))};
    if (!rows->completes)
        return false;
    for (uint32_t i = 0; i < network->route_count; i++)
        rows->switches |= network->routes[i].switches;
    for (uint32_t i = 0; i < network->station_count; i++)
        rows->drops |= network_drops(&network->stations[i]);
    for (uint32_t i = 0; i < network->trait_count; i++)
        rows->drops |=
            network->traits[i].kind == NETWORK_TURNS_AWAY && network->traits[i].value != 0;
    for (uint32_t i = 0; i < network->visit_count; i++) {
        if (visit_completes(network, &network->visits[i])) {
            rows->completes[network->visits[i].job_class] = true;
            rows->completes[network->class_count] = true;
        }
    }
    return list_driver_rows(rows);
}

void rows_free(struct rows *rows)
{
    free(rows->completes);
    free(rows->of_drivers);
    free(rows->of_drivers_by_name);
}

static const char *class_name(const struct rows *rows, uint32_t job_class)
{
    return job_class == PDES_NONE ? NULL : rows->network->classes[job_class].name;
}

pdes_app_row *rows_write(struct row_writer *writer, const struct row *row, pdes_estimate estimate,
                         bool unstable)
{
    if (writer->rows->transient)
        estimate.ci95 = NAN;
    pdes_app_row *const result =
        pdes_app_result(writer->app, row->at, row->class_name, row->measure, estimate);
    result->exact = row->exact;
    result->part = row->part && writer->wrote_previous;
    result->unstable = unstable;
    writer->wrote_previous = true;
    return result;
}

/* Each of these has a bit for each measure. */
struct group {
    unsigned measures, left_out, unstable;
};

static void write_group(struct row_writer *writer, const char *at, const struct summary *summary,
                        struct group group)
{
    const struct rows *const rows = writer->rows;
    for (unsigned measure = 0; measure < MEASURE_COUNT; measure++) {
        if (!(group.measures >> measure & 1))
            continue;
        struct row row = TEMPLATES[measure];
        row.at = at;
        row.class_name = class_name(rows, summary->job_class);
        if (group.left_out >> measure & 1 ||
            bsearch(&row, rows->of_drivers_by_name, rows->driver_row_count, sizeof row, by_names)) {
            writer->wrote_previous = false;
            continue;
        }
        pdes_app_row *const result =
            rows_write(writer, &row, summary->values[measure], group.unstable >> measure & 1);
        rows_rate(result, writer->station, (enum measure)measure, rows->drops);
        if (measure == MEASURE_UTILIZATION && writer->unlimited) {
            result->minor = true;
            result->load = false;
        }
        /* A wait for a pool may be rare, and has no whole to be held against. */
        if (writer->station && writer->station->kind == NETWORK_POOL && measure <= MEASURE_WAIT)
            result->exact = true;
    }
}

void rows_write_station(struct row_writer *writer, uint32_t station, const struct summary *summary,
                        bool unstable)
{
    const struct network *const network = writer->rows->network;
    /* The group for all classes comes first. */
    if (summary->job_class == PDES_NONE)
        writer->measures = measures_at(network, station);
    writer->station = &network->stations[station];
    /* The use of a pool without a size is a number of units, and no share. */
    writer->unlimited = writer->station->kind == NETWORK_POOL &&
                        !network_has_trait(network, station, NETWORK_UNITS) &&
                        !network_has_trait(network, station, NETWORK_SHIFTS);
    write_group(writer, writer->station->name, summary,
                (struct group){.measures = writer->measures, .unstable = unstable ? ~0U : 0});
}

/* A class has a response and a throughput only if its jobs complete somewhere. Where classes
 * switch, those of the jobs on links are not known. */
void rows_write_system(struct row_writer *writer, const struct summary *summary, bool unstable)
{
    const struct rows *const rows = writer->rows;
    const bool of_all = summary->job_class == PDES_NONE;
    struct group group = {.measures = OF_SYSTEM, .unstable = unstable ? OF_BACKLOG : 0};
    if (!rows->completes[of_all ? rows->network->class_count : summary->job_class])
        group.left_out |= OF_COMPLETIONS;
    if (!of_all && rows->switches)
        group.left_out |= MEASURE_BIT(INSIDE);
    writer->station = NULL;
    write_group(writer, "system", summary, group);
}

void rows_write_drivers(struct row_writer *writer, const pdes_estimate *estimates)
{
    for (size_t i = 0; i < writer->rows->driver_row_count; i++)
        rows_write(writer, &writer->rows->of_drivers[i], estimates[i], false);
}

pdes_app_row *rows_find(pdes_app *app, const struct rows *rows, uint32_t station,
                        uint32_t job_class, enum measure measure)
{
    return pdes_app_find(app, rows->network->stations[station].name, class_name(rows, job_class),
                         TEMPLATES[measure].measure);
}

static void mark_join(pdes_app *app, const struct rows *rows, uint32_t station, uint32_t job_class)
{
    for (unsigned measure = 0; measure < MEASURE_COUNT; measure++) {
        pdes_app_row *const row =
            OF_JOINS >> measure & 1 ? rows_find(app, rows, station, job_class, measure) : NULL;
        if (row)
            row->unstable = true;
    }
}

void rows_mark_joins_unstable(pdes_app *app, const struct rows *rows)
{
    const struct network *const network = rows->network;
    for (uint32_t station = 0; station < network->station_count; station++) {
        if (network->stations[station].kind != NETWORK_JOIN)
            continue;
        mark_join(app, rows, station, PDES_NONE);
        const uint32_t *const first = &network->first_visit[station];
        for (uint32_t i = first[0]; rows->by_class && i < first[1]; i++)
            mark_join(app, rows, station, network->visits[i].job_class);
    }
}
