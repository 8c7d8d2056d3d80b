/* The exact steady state of a product-form network. */
#ifndef QUEUEING_SOLVER_EXACT_H
#define QUEUEING_SOLVER_EXACT_H

#include "pdes_app.h"
#include "queueing/solver/product.h"

struct exact_visit {
    double throughput;
    double stretch; /* the response time as a multiple of the service time */
    double service; /* the time for which a job keeps a server busy */
};

/* An answer for each visit of a finished network, to free(); or NULL, with the reason kept in the
 * network. `flows` is as for product_find_flows(). */
struct exact_visit *exact_solve(struct network *network, struct product_flows *flows);

/* The same for one closed class, where each load level sets the rate of its whole queue. */
struct exact_visit *exact_solve_by_load(struct network *network, struct product_flows *flows);

/* Gives the app those rows of a simulation that are means. `by_load` chooses the second of the
 * above. A failure is kept in the network. */
bool exact_report(pdes_app *app, struct network *network, bool by_load);

#endif
