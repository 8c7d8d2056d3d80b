/* From a network's flows to the arrays of mean value analysis, and back. */
#include "queueing/solver/exact.h"

#include <math.h>
#include <stdlib.h>

#include "queueing/solver/mva.h"

/* One station more than the network has: a delay that stands for all the links. */
struct problem {
    uint32_t *servers;
    double *demand, *open_load;
    double *jobs, *open_stretch;
    double throughput[PRODUCT_MAX_CHAINS];
};

static bool describe(struct network *network, const struct product_flows *flows,
                     const struct problem *problem)
{
    const size_t chains = flows->chain_count, links = network->station_count;
    for (uint32_t i = 0; i < network->visit_count; i++) {
        const struct network_visit *const visit = &network->visits[i];
        const double load = flows->flow[i] * product_service_time(network, visit);
        const uint32_t chain = flows->chain[i];
        if (chain == PDES_NONE) {
            problem->open_load[visit->station] += load;
        } else {
            problem->demand[visit->station * chains + chain] += load;
            problem->demand[links * chains + chain] +=
                flows->flow[i] * product_link_time(network, visit);
        }
    }
    for (uint32_t k = 0; k < network->station_count; k++) {
        const struct network_station *const station = &network->stations[k];
        if (station->kind != NETWORK_QUEUE)
            continue;
        problem->servers[k] = station->servers;
        /* A load of exactly 1 may have been rounded down. */
        if (!(problem->open_load[k] < station->servers * (1 - 1e-12)))
            return network_fail(network, station->line,
                                "no steady state: station '%s' is unstable, with a load of %.6g "
                                "for each server",
                                station->name, problem->open_load[k] / station->servers);
    }
    return true;
}

static bool analyse(struct network *network, const struct product_flows *flows,
                    struct problem *problem)
{
    const struct mva_network arrays = {(size_t)network->station_count + 1,
                                       flows->chain_count,
                                       flows->population,
                                       problem->servers,
                                       problem->demand,
                                       problem->open_load};
    switch (mva_solve(&arrays, &(struct mva_solution){problem->throughput, problem->jobs,
                                                      problem->open_stretch})) {
    case SOLVER_OK:
        return true;
    case SOLVER_NO_MEMORY:
        return network_out_of_memory(network);
    case SOLVER_TOO_LARGE:
        return network_fail(network, 0,
                            "too large to solve exactly: %.3g population vectors at %u stations; "
                            "simulate it instead",
                            mva_populations(&arrays), network->station_count);
    default:
        return network_fail(network, 0, "no steady state: a closed class circulates in no time");
    }
}

static struct exact_visit answer_for(const struct network *network,
                                     const struct product_flows *flows,
                                     const struct problem *problem, uint32_t visit)
{
    const uint32_t chain = flows->chain[visit], station = network->visits[visit].station;
    const double service = product_service_time(network, &network->visits[visit]);
    if (chain == PDES_NONE)
        return (struct exact_visit){flows->flow[visit], problem->open_stretch[station], service};
    const size_t cell = (size_t)station * flows->chain_count + chain;
    const double busy = problem->throughput[chain] * problem->demand[cell];
    return (struct exact_visit){problem->throughput[chain] * flows->flow[visit],
                                problem->jobs[cell] > busy ? problem->jobs[cell] / busy : 1,
                                service};
}

static bool collect(struct network *network, const struct product_flows *flows,
                    const struct problem *problem, struct exact_visit *answers)
{
    for (uint32_t visit = 0; visit < network->visit_count; visit++) {
        answers[visit] = answer_for(network, flows, problem, visit);
        const struct network_station *const station =
            &network->stations[network->visits[visit].station];
        if (!isfinite(answers[visit].throughput * answers[visit].stretch))
            return network_fail(network, station->line,
                                "the flow through station '%s' is too large to compute",
                                station->name);
    }
    return true;
}

struct exact_visit *exact_solve(struct network *network, struct product_flows *flows)
{
    for (uint32_t station = 0; station < network->station_count; station++)
        if (!product_check_station(network, station))
            return NULL;
    if (!product_find_flows(network, flows))
        return NULL;

    const size_t stations = (size_t)network->station_count + 1;
    const size_t cells = stations * flows->chain_count + 1;
    struct problem problem = {.servers = calloc(stations, sizeof(uint32_t)),
                              .demand = calloc(cells, sizeof(double)),
                              .open_load = calloc(stations, sizeof(double)),
                              .jobs = calloc(cells, sizeof(double)),
                              .open_stretch = calloc(stations, sizeof(double))};
    struct exact_visit *answers = calloc((size_t)network->visit_count + 1, sizeof *answers);
    const bool allocated = answers && problem.servers && problem.demand && problem.open_load &&
                           problem.jobs && problem.open_stretch;
    if (!allocated)
        network_out_of_memory(network);
    if (!allocated || !describe(network, flows, &problem) || !analyse(network, flows, &problem) ||
        !collect(network, flows, &problem, answers)) {
        free(answers);
        answers = NULL;
    }
    free(problem.servers);
    free(problem.demand);
    free(problem.open_load);
    free(problem.jobs);
    free(problem.open_stretch);
    return answers;
}
