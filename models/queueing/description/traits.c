/* Weights, quorums, subsets and load levels: their rules, and finding those of a visit. */
#include "queueing/description/finish.h"

#include <math.h>
#include <stdlib.h>

static int compare_owners(const struct network_rule *a, const struct network_rule *b)
{
    if (a->station != b->station)
        return a->station < b->station ? -1 : 1;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    return (a->job_class > b->job_class) - (a->job_class < b->job_class);
}

static int by_owner_and_value(const void *left, const void *right)
{
    const struct network_rule *const a = left;
    const struct network_rule *const b = right;
    const int order = compare_owners(a, b);
    return order != 0 ? order : (a->value > b->value) - (a->value < b->value);
}

/* The first trait that compares to `owner` as at least `least`. */
static uint32_t first_from(const struct network *network, const struct network_rule *owner,
                           int least)
{
    uint32_t low = 0;
    for (uint32_t high = network->rule_count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (compare_owners(&network->rules[middle], owner) < least)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct network_span network_rules_of(const struct network *network,
                                     const struct network_visit *visit, enum network_rule_kind kind)
{
    const uint32_t classes[] = {visit->job_class, NETWORK_ALL};
    struct network_span span = {0};
    for (size_t i = 0; network->rule_count > 0 && span.count == 0 && i < 2; i++) {
        const struct network_rule owner = {visit->station, classes[i], .kind = kind};
        span.first = first_from(network, &owner, 0);
        span.count = first_from(network, &owner, 1) - span.first;
    }
    return span;
}

const struct network_rule *network_rule_of(const struct network *network,
                                           const struct network_visit *visit,
                                           enum network_rule_kind kind)
{
    const struct network_span span = network_rules_of(network, visit, kind);
    return span.count > 0 ? &network->rules[span.first] : NULL;
}

static const char *trait_fault(const struct network *network, const struct network_rule *trait)
{
    const struct network_station *const station = &network->stations[trait->station];
    const bool counts = trait->value >= 1 && trait->value == floor(trait->value);
    switch (trait->kind) {
    case NETWORK_WEIGHT:
        if (station->weighting == NETWORK_EQUAL)
            return "has a weight, which needs the discipline dps or gps";
        /* Shares then neither overflow nor vanish. */
        return trait->value >= 1e-12 && trait->value <= 1e12 ? NULL
                                                             : "needs weights from 1e-12 to 1e12";
    case NETWORK_QUORUM:
        if (station->kind != NETWORK_JOIN)
            return "cannot have a quorum: only a join can";
        return counts && trait->value <= NETWORK_MAX_TASKS
                   ? NULL
                   : "needs a whole quorum from 1 to 1000000";
    case NETWORK_SUBSET:
        if (station->kind != NETWORK_FORK)
            return "cannot choose a subset of its routes: only a fork can";
        return isnan(distribution_greatest_count(&network->distributions[trait->distribution]))
                   ? "needs a whole number of routes to choose, or an empirical distribution of "
                     "them"
                   : NULL;
    default:
        if (!network_serves(station))
            return "takes no time, so it cannot have a service time";
        if (station->order >= NETWORK_SHORTEST)
            return "cannot both serve by size and have a service time that depends on its load";
        return counts ? NULL : "needs a whole number of jobs for each load";
    }
}

static bool names_known_parts(const struct network *network, const struct network_rule *trait)
{
    return trait->station < network->station_count &&
           (trait->job_class < network->class_count || trait->job_class == NETWORK_ALL) &&
           (trait->kind < NETWORK_SUBSET || trait->distribution < network->distribution_count);
}

bool finish_check_rules(struct network *network)
{
    for (uint32_t i = 0; i < network->route_count; i++)
        if (network->routes[i].routing == NETWORK_SHORTEST_RESPONSE ||
            network->routes[i].routing == NETWORK_FASTEST_SERVICE)
            network->stations[network->routes[i].to].watched = true;
    if (network->rule_count > 0)
        qsort(network->rules, network->rule_count, sizeof *network->rules, by_owner_and_value);
    for (uint32_t i = 0; i < network->rule_count; i++) {
        const struct network_rule *const trait = &network->rules[i];
        if (!names_known_parts(network, trait))
            return network_fail(network, trait->line, "a trait refers to a part that is not there");
        const bool repeats = i > 0 && compare_owners(trait - 1, trait) == 0 &&
                             (trait->kind != NETWORK_LOAD_LEVEL || trait[-1].value == trait->value);
        const char *const fault =
            repeats ? "is given two values for one class and load" : trait_fault(network, trait);
        if (fault)
            return network_fail(network, trait->line, "station '%s' %s",
                                network->stations[trait->station].name, fault);
    }
    return true;
}
