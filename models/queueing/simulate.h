/* Simulating a finished network, as the functions of a pdes_app_command. Its results are:
 *   queue, delay   jobs, waiting, wait, response, utilization (per server; at a delay, the mean
 *                  number of jobs), throughput, drops (per unit of time), response_p50,
 *                  response_p95, response_p99, inside (at the end); blocked, if it can be
 *   join           the same without utilization and drops, for jobs that lack some tasks
 *   pool           jobs and waiting (for it), wait, utilization, throughput, drops, inside
 *   others         throughput
 *   `system`       response and its percentiles, throughput, jobs, drops, inside
 * An overloaded queue also gets a row `unstable`. A network with traits or periods has more: see
 * results/finding_rows.h and results/periods.h. */
#ifndef QUEUEING_SIMULATE_H
#define QUEUEING_SIMULATE_H

#include "queueing/results/rows.h"

/* The context of the run is one of these, or a struct that starts with one. */
struct network_context {
    struct layout layout;
    struct rows rows;
    double *loads;
};

/* In `prepare`: fills the run's zeroed context, which borrows the network. Free it in any case. */
void network_prepare(pdes_app *app, pdes_app_run *run, const struct network *network);
void network_context_free(struct network_context *context);

void network_measure(pdes_app *app);
double network_review(pdes_app *app, char why[PDES_MESSAGE_SIZE]);
void network_conclude(pdes_app *app);

/* The fields that such commands share, but for `conclude`, to which a model may have to add. */
#define NETWORK_COMMAND                                                                            \
    .flags = PDES_APP_STEADY | PDES_APP_SERIES | PDES_APP_CONCLUDES_EARLY, .build = layout_build,  \
    .measure = network_measure, .review = network_review

#endif
