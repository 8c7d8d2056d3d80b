/* Programs of varying concurrency on a network of servers, after Chanintorn, Watanabe, Nakanishi
 * and Tezuka.
 *
 * The functions return false after a failure has been given to the app or the computation, and
 * allocate from it. */
#ifndef FORKJOIN_FORKJOIN_H
#define FORKJOIN_FORKJOIN_H

#include "forkjoin/workload.h"
#include "queueing/description/network.h"
#include "support/app.h"

/* ---- The servers ---- */

/* What one task asks of the servers. Each array has an entry for each station, and a last one for
 * the delays on all routes. */
struct demands {
    size_t count;
    double *visits;
    double *time;
    uint32_t *servers; /* MVA_DELAY where nobody waits */
};

/* An open network. Tasks are forked at its only source, and are finished at any sink. */
struct servers {
    struct network network;
    struct network_visit source;
    struct demands demands;
};

/* Both fill a zeroed struct, whose network needs network_free() in any case. */
bool servers_of_paper(pdes_app *app, struct servers *servers);
bool servers_load(pdes_app *app, const char *path, const pdes_app_texts *settings,
                  struct servers *servers);

/* Gives the failure that the network has kept to the app. */
bool servers_fail(pdes_app *app, const struct servers *servers);

/* The solvers need this. */
bool servers_check_product_form(pdes_app *app, struct servers *servers);

/* ---- Solving ---- */

/* Zeroed before a solver is called. */
struct answer {
    double *jobs;       /* as in struct demands */
    double *cycle_rate; /* [program] */
    double task_rate;
    double rate_per_task; /* the mean of X(n) / n; of the decompositions alone */
    double states;        /* of the exact chain */
};

bool forkjoin_interpolate(struct computation *work, const struct workload *workload,
                          const struct demands *demands, struct answer *answer);
bool forkjoin_solve_directly(struct computation *work, const struct workload *workload,
                             const struct demands *demands, struct answer *answer);
bool forkjoin_solve_exactly(struct computation *work, const struct workload *workload,
                            struct servers *servers, struct answer *answer);

void forkjoin_write_results(pdes_app *app, const struct workload *workload,
                            const struct servers *servers, const struct answer *answer,
                            app_writer *write);
/* The counts of the paper's Table 3. */
void forkjoin_write_state_counts(pdes_app *app, const struct workload *workload);

/* ---- Simulating ---- */

/* Puts the programs in the place of the source, and leads the sinks back to them. The network can
 * then be simulated. It borrows the workload. */
bool forkjoin_attach(pdes_app *app, const struct workload *workload, struct servers *servers);

#endif
