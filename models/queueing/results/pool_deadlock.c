#include "queueing/results/pool_deadlock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/array.h"

enum { NAMED_POOLS = 8 };
static const double ROUNDING = 1 + 1e-9;

bool claims_add(struct claims *claims, const struct open_claim *claim)
{
    struct open_claim *const items =
        array_make_room(claims->items, claims->count, &claims->room, sizeof *items);
    if (!items)
        return false;
    claims->items = items;
    claims->items[claims->count++] = *claim;
    return true;
}

/* The units in the hands of the jobs that are still taken to be stuck. */
struct ledger {
    const struct network *network;
    double *in_pool;  /* [station] */
    double *by_class; /* [visit], at pools */
};

static uint32_t visit_at(const struct network *network, const struct open_claim *claim,
                         uint32_t pool)
{
    return network_find_visit(network, pool, network->visits[claim->move.to].job_class);
}

/* Tasks may share what they came with, so only what they have taken since is counted. */
static void enter(const struct ledger *ledger, const struct open_claim *claim, double sign)
{
    const struct network *const network = ledger->network;
    uint32_t pools[NETWORK_MAX_HOLDS];
    for (uint32_t i = holding_list(network, claim->move, claim->pool, pools); i-- > 0;) {
        if (claim->family != 0 &&
            network_holds_pool(network, network_holds(network, &network->visits[claim->move.from]),
                               pools[i]))
            continue;
        const uint32_t visit = visit_at(network, claim, pools[i]);
        const double units =
            network_trait_value(network, &network->visits[visit], NETWORK_TAKES, 1);
        ledger->in_pool[pools[i]] += sign * units;
        ledger->by_class[visit] += sign * units;
    }
}

static bool could_fit(const struct ledger *ledger, const struct open_claim *claim)
{
    const struct network *const network = ledger->network;
    const uint32_t number = visit_at(network, claim, claim->pool);
    const struct network_visit *const visit = &network->visits[number];
    const double takes = network_trait_value(network, visit, NETWORK_TAKES, 1);
    return ledger->in_pool[claim->pool] + takes <= ROUNDING * network_most_units(network, visit) &&
           ledger->by_class[number] + takes <=
               ROUNDING * network_trait_value(network, visit, NETWORK_LIMIT, INFINITY);
}

static void keep_those_that_are_stuck(const struct ledger *ledger, struct claims *claims)
{
    for (size_t i = 0; i < claims->count; i++)
        enter(ledger, &claims->items[i], 1);
    for (size_t before = 0; claims->count != before;) {
        before = claims->count;
        claims->count = 0;
        for (size_t i = 0; i < before; i++) {
            if (could_fit(ledger, &claims->items[i]))
                enter(ledger, &claims->items[i], -1);
            else
                claims->items[claims->count++] = claims->items[i];
        }
    }
}

/* Fills, for each pool, the latest claim of a job that holds it. */
static void find_holders(const struct network *network, const struct claims *claims,
                         const struct open_claim **holders)
{
    for (const struct open_claim *claim = claims->items; claim < claims->items + claims->count;
         claim++) {
        uint32_t pools[NETWORK_MAX_HOLDS];
        for (uint32_t i = holding_list(network, claim->move, claim->pool, pools); i-- > 0;)
            if (!holders[pools[i]] || claim->since > holders[pools[i]]->since)
                holders[pools[i]] = claim;
    }
}

/* A pool on a cycle that is reached from this one, or PDES_NONE. */
static uint32_t find_cycle(const struct open_claim *const *holders, uint32_t pool)
{
    for (uint32_t ahead = pool; holders[ahead] && holders[holders[ahead]->pool];) {
        pool = holders[pool]->pool;
        ahead = holders[holders[ahead]->pool]->pool;
        if (pool == ahead)
            return pool;
    }
    return PDES_NONE;
}

static void name_cycle(const struct network *network, const struct open_claim *const *holders,
                       uint32_t first, char message[PDES_MESSAGE_SIZE])
{
    char path[PDES_MESSAGE_SIZE / 2] = "";
    double since = 0;
    unsigned count = 0;
    for (uint32_t pool = first; count == 0 || pool != first; pool = holders[pool]->pool) {
        const size_t used = strlen(path);
        if (count++ <= NAMED_POOLS)
            snprintf(path + used, sizeof path - used, "%s -> ",
                     count > NAMED_POOLS ? "..." : network->stations[pool].name);
        since = fmax(since, holders[pool]->since);
    }
    snprintf(message, PDES_MESSAGE_SIZE,
             "deadlock at time %g: jobs that hold each of the pools %s%s wait for the next; take "
             "them in one order everywhere, or give one a patience",
             since, path, network->stations[first].name);
}

pdes_status pool_deadlock_check(const struct network *network, struct claims *claims,
                                bool standstill, char message[PDES_MESSAGE_SIZE])
{
    if (claims->count == 0)
        return PDES_OK;
    double *const units =
        calloc((size_t)network->station_count + network->visit_count, sizeof *units);
    const struct open_claim **const holders = (const struct open_claim **)calloc(
        network->station_count, sizeof(const struct open_claim *));
    pdes_status status = PDES_OK;
    if (!units || !holders) {
        snprintf(message, PDES_MESSAGE_SIZE, "out of memory");
        status = PDES_NO_MEMORY;
    } else {
        if (!standstill)
            keep_those_that_are_stuck(
                &(struct ledger){network, units, units + network->station_count}, claims);
        find_holders(network, claims, holders);
    }
    for (size_t i = 0; status == PDES_OK && i < claims->count; i++) {
        const uint32_t pool = find_cycle(holders, claims->items[i].pool);
        if (pool != PDES_NONE) {
            name_cycle(network, holders, pool, message);
            status = PDES_FAILED;
        }
    }
    free(units);
    free((void *)holders);
    return status;
}
