/* One closed class at queues whose rates depend on their loads, by Buzen's convolution. Its terms
 * span far more than a double holds, so all are kept as logarithms. */
#include <math.h>
#include <stdlib.h>

#include "queueing/solver/exact.h"

static const double MAX_STEPS = 5e8, MAX_TERMS = 2e7;

/* Each row has a term for every number of jobs from 0 to `jobs`. */
struct table {
    size_t jobs;
    double *own;    /* [visit]: the weight of so many jobs there */
    double *before; /* [visit], and one more: of so many at the visits before it */
    double *after;  /* of so many at those after the one in hand */
    double *others, *spare;
};

static double *row(const struct table *table, double *rows, size_t index)
{
    return rows + index * (table->jobs + 1);
}

static void convolve(const struct table *table, const double *a, const double *b, double *result)
{
    for (size_t n = 0; n <= table->jobs; n++) {
        double greatest = -INFINITY, sum = 0;
        for (size_t k = 0; k <= n; k++)
            greatest = fmax(greatest, a[k] + b[n - k]);
        for (size_t k = 0; k <= n && isfinite(greatest); k++)
            sum += exp(a[k] + b[n - k] - greatest);
        result[n] = greatest + log(sum);
    }
}

static void weigh(const struct network *network, const struct network_visit *visit, double flow,
                  const struct table *table, double *weights)
{
    const struct network_station *const station = &network->stations[visit->station];
    const struct network_span levels = network_traits_of(network, visit, NETWORK_LOAD_LEVEL);
    const double servers = station->kind == NETWORK_QUEUE ? station->servers : (double)INFINITY;
    double time = product_service_time(network, visit);
    weights[0] = 0;
    for (size_t n = 1, next = 0; n <= table->jobs; n++) {
        for (; next < levels.count && network->traits[levels.first + next].value <= (double)n;
             next++)
            time = distribution_mean(
                &network->distributions[network->traits[levels.first + next].part]);
        weights[n] = weights[n - 1] + log(flow * time / fmin((double)n, servers));
    }
}

static struct exact_visit answer_for(const struct network_station *station,
                                     const struct table *table, const double *own, double total,
                                     double throughput)
{
    const double servers = station->kind == NETWORK_QUEUE ? station->servers : (double)INFINITY;
    double jobs = 0, busy = 0;
    for (size_t n = 1; n <= table->jobs; n++) {
        const double chance = exp(own[n] + table->others[table->jobs - n] - total);
        jobs += chance * (double)n;
        busy += chance * fmin((double)n, servers);
    }
    return (struct exact_visit){throughput, busy > 0 ? jobs / busy : 1,
                                throughput > 0 ? busy / throughput : 0};
}

static bool solve(struct network *network, const struct product_flows *flows, struct table table,
                  struct exact_visit *answers)
{
    const uint32_t visits = network->visit_count;
    for (size_t n = 0; n <= table.jobs; n++)
        table.before[n] = table.after[n] = n == 0 ? 0 : -INFINITY;
    for (uint32_t i = 0; i < visits; i++) {
        weigh(network, &network->visits[i], flows->flow[i], &table, row(&table, table.own, i));
        convolve(&table, row(&table, table.before, i), row(&table, table.own, i),
                 row(&table, table.before, i + 1));
    }
    const double *const all = row(&table, table.before, visits);
    const double cycles = exp(all[table.jobs - 1] - all[table.jobs]);
    if (!isfinite(cycles) || !isfinite(all[table.jobs]))
        return network_fail(network, 0, "no steady state: a closed class circulates in no time");
    for (uint32_t i = visits; i-- > 0;) {
        const double *const own = row(&table, table.own, i);
        convolve(&table, row(&table, table.before, i), table.after, table.others);
        answers[i] = answer_for(&network->stations[network->visits[i].station], &table, own,
                                all[table.jobs], cycles * flows->flow[i]);
        convolve(&table, own, table.after, table.spare);
        double *const done = table.after;
        table.after = table.spare;
        table.spare = done;
    }
    return true;
}

struct exact_visit *exact_solve_by_load(struct network *network, struct product_flows *flows)
{
    if (network->class_count > 1 || !network->classes[0].closed) {
        network_fail(
            network, network->trait_count > 0 ? network->traits[0].line : 0,
            "cannot solve a load-dependent station with an open class, or with several classes");
        return NULL;
    }
    if (!product_find_flows(network, flows))
        return NULL;
    const size_t visits = network->visit_count, jobs = flows->population[0];
    const double terms = (double)visits * (double)jobs;
    if (terms * (double)jobs > MAX_STEPS || terms > MAX_TERMS) {
        network_fail(network, 0,
                     "too large to solve exactly: %zu jobs at %zu stations, of which some depend "
                     "on their load",
                     jobs, visits);
        return NULL;
    }
    struct table table = {jobs, .own = calloc((2 * visits + 4) * (jobs + 1), sizeof(double))};
    struct exact_visit *answers = calloc(visits, sizeof *answers);
    if (table.own) {
        table.before = row(&table, table.own, visits);
        table.after = row(&table, table.before, visits + 1);
        table.others = row(&table, table.after, 1);
        table.spare = row(&table, table.after, 2);
    }
    if (!(table.own && answers ? solve(network, flows, table, answers)
                               : network_out_of_memory(network))) {
        free(answers);
        answers = NULL;
    }
    free(table.own);
    return answers;
}
