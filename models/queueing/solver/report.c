/* The exact answers as rows of results, by Little's law. */
#include <math.h>
#include <stdlib.h>

#include "queueing/results/pictures.h"
#include "queueing/solver/exact.h"

struct totals {
    double throughput, busy, waiting;
};

static void add(struct totals *sum, struct totals part)
{
    sum->throughput += part.throughput;
    sum->busy += part.busy;
    sum->waiting += part.waiting;
}

static struct totals totals_of(const struct exact_visit *answers, uint32_t visit)
{
    const struct exact_visit answer = answers[visit];
    const double busy = answer.throughput * answer.service;
    return (struct totals){answer.throughput, busy, busy * (answer.stretch - 1)};
}

static double per_job(double jobs, double throughput)
{
    return throughput > 0 ? jobs / throughput : (double)NAN;
}

static void report_rows(pdes_app *app, const struct network_station *station,
                        const char *class_name, struct totals totals)
{
    const double jobs = totals.busy + totals.waiting;
    const struct {
        enum measure measure;
        double value;
    } rows[] = {{MEASURE_JOBS, jobs},
                {MEASURE_WAITING, totals.waiting},
                {MEASURE_RESPONSE, per_job(jobs, totals.throughput)},
                {MEASURE_WAIT, per_job(totals.waiting, totals.throughput)},
                {MEASURE_UTILIZATION, totals.busy / station->servers},
                {MEASURE_THROUGHPUT, totals.throughput},
                {MEASURE_DROPS, 0}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        if (network_serves(station) || rows[i].measure == MEASURE_THROUGHPUT)
            rows_rate(pdes_app_value(app, station->name, class_name, rows_name(rows[i].measure),
                                     rows[i].value),
                      station, rows[i].measure, false);
}

static void report_station(pdes_app *app, const struct network *network,
                           const struct exact_visit *answers, uint32_t station)
{
    const uint32_t first = network->first_visit[station], end = network->first_visit[station + 1];
    struct totals all = {0};
    for (uint32_t i = first; i < end; i++)
        add(&all, totals_of(answers, i));
    report_rows(app, &network->stations[station], NULL, all);
    for (uint32_t i = first; i < end; i++) {
        const char *const class_name = network->classes[network->visits[i].job_class].name;
        if (class_name)
            report_rows(app, &network->stations[station], class_name, totals_of(answers, i));
    }
}

struct whole {
    double jobs, throughput;
    bool completes; /* its jobs reach a sink, or its reference */
    bool mixed;     /* its jobs spend part of their time in other classes, or others' in this one */
};

static void add_visit(const struct network *network, const struct exact_visit *answers,
                      uint32_t number, struct whole *classes)
{
    const struct network_visit *const visit = &network->visits[number];
    const struct network_class *const job_class = &network->classes[visit->job_class];
    const struct totals totals = totals_of(answers, number);
    struct whole *const whole = &classes[visit->job_class];
    whole->jobs += totals.busy + totals.waiting;
    if (job_class->closed ? visit->station == job_class->reference
                          : network->stations[visit->station].kind == NETWORK_SINK) {
        whole->throughput += totals.throughput;
        whole->completes = true;
    }
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const struct network_route *const route = &network->routes[visit->first_route + i];
        const double flow = totals.throughput * network_share(network, visit, route);
        struct whole *const next = route->switches ? &classes[route->new_class] : whole;
        next->jobs += flow * route->delay;
        if (next != whole && flow > 0)
            next->mixed = whole->mixed = true;
    }
}

static void report_whole(pdes_app *app, const char *class_name, struct whole whole)
{
    pdes_app_value(app, "system", class_name, "jobs", whole.jobs);
    if (whole.completes && !whole.mixed)
        pdes_app_value(app, "system", class_name, "response",
                       per_job(whole.jobs, whole.throughput));
    if (whole.completes)
        pdes_app_value(app, "system", class_name, "throughput", whole.throughput);
    pdes_app_value(app, "system", class_name, "drops", 0)->minor = true;
}

static bool report_system(pdes_app *app, struct network *network, const struct exact_visit *answers)
{
    struct whole *const classes = calloc(network->class_count, sizeof *classes), all = {0};
    if (!classes)
        return network_out_of_memory(network);
    for (uint32_t i = 0; i < network->visit_count; i++)
        add_visit(network, answers, i, classes);
    for (uint32_t i = 0; i < network->class_count; i++) {
        all.completes |= classes[i].completes;
        all.jobs += classes[i].jobs;
        all.throughput += classes[i].throughput;
    }
    report_whole(app, NULL, all);
    for (uint32_t i = 0; i < network->class_count; i++)
        if (network->classes[i].name)
            report_whole(app, network->classes[i].name, classes[i]);
    free(classes);
    return true;
}

bool exact_report(pdes_app *app, struct network *network, bool by_load)
{
    struct product_flows flows = {0};
    struct exact_visit *const answers =
        (by_load ? exact_solve_by_load : exact_solve)(network, &flows);
    for (uint32_t station = 0; answers && station < network->station_count; station++)
        report_station(app, network, answers, station);
    const bool good = answers && report_system(app, network, answers);
    if (good)
        pictures_draw_network(app, network);
    free(answers);
    product_free_flows(&flows);
    return good;
}
