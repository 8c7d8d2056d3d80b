/* The rules that each trait must keep. */
#include "queueing/description/finish.h"

#include <inttypes.h>
#include <math.h>

#define AT(kind) (1U << NETWORK_##kind)

enum part { NO_PART, A_POOL, A_DISTRIBUTION, A_CURVE };

static const struct {
    const char *name;
    unsigned stations; /* a bit for each kind that can have it */
    enum part part;
} kinds[] = {
    [NETWORK_HOLDS] = {"units of a pool", AT(QUEUE) | AT(DELAY) | AT(ROUTER) | AT(FORK) | AT(JOIN),
                       A_POOL},
    [NETWORK_PATIENCE] = {"patience", AT(QUEUE) | AT(POOL), A_DISTRIBUTION},
    [NETWORK_BALKING] = {"balking", AT(QUEUE) | AT(POOL), A_CURVE},
    [NETWORK_BALKS_BY_PRIORITY] = {"balking by priority", AT(QUEUE) | AT(POOL), NO_PART},
    [NETWORK_TARGET] = {"a target", AT(QUEUE) | AT(POOL), NO_PART},
    [NETWORK_TAKES] = {"units for a job", AT(POOL), NO_PART},
    [NETWORK_LIMIT] = {"a limit for a class", AT(POOL), NO_PART},
    [NETWORK_TURNS_AWAY] = {"a rule for a full pool", AT(POOL), NO_PART},
    [NETWORK_RATES] = {"a schedule of rates", AT(SOURCE), A_CURVE},
    [NETWORK_BATCH] = {"batches", AT(SOURCE), A_CURVE},
    [NETWORK_QUOTA] = {"a number of jobs to make", AT(SOURCE), NO_PART},
    [NETWORK_CLOSING] = {"a time to stop", AT(SOURCE), NO_PART},
    [NETWORK_RUNS_AHEAD] = {"a rule for being blocked", AT(SOURCE), NO_PART},
    [NETWORK_WEIGHT] = {"a weight", AT(QUEUE), NO_PART},
    [NETWORK_QUORUM] = {"a quorum", AT(JOIN), NO_PART},
    [NETWORK_SUBSET] = {"a number of routes to choose", AT(FORK), A_DISTRIBUTION},
    [NETWORK_LOAD_LEVEL] = {"a service time for a load", AT(QUEUE) | AT(DELAY), A_DISTRIBUTION},
    [NETWORK_UNITS] = {"units", AT(POOL), NO_PART},
    [NETWORK_SHIFTS] = {"a schedule", AT(QUEUE) | AT(POOL), A_CURVE},
    [NETWORK_UPTIME] = {"breakdowns", AT(QUEUE), A_DISTRIBUTION},
    [NETWORK_REPAIR] = {"repairs", AT(QUEUE), A_DISTRIBUTION},
    [NETWORK_FAILS_TOGETHER] = {"breakdowns of all servers", AT(QUEUE), NO_PART},
    [NETWORK_BLOCKED_OUTSIDE] = {"a rule for its blocked jobs", AT(QUEUE), NO_PART},
    [NETWORK_INTERRUPTS_NEWEST] = {"a rule for interruptions", AT(QUEUE), NO_PART},
};

static bool has_its_part(const struct network *network, const struct network_trait *trait)
{
    switch (kinds[trait->kind].part) {
    case A_POOL:
        return trait->part == PDES_NONE || trait->part < network->station_count;
    case A_DISTRIBUTION:
        return trait->part < network->distribution_count;
    case A_CURVE:
        return trait->part < network->curve_count ||
               (trait->kind == NETWORK_BATCH && trait->part == PDES_NONE);
    default:
        return true;
    }
}

static bool has_whole_values(const struct curve *curve, double least, double most)
{
    for (uint32_t i = 0; i < curve->count; i++) {
        const double value = curve->steps[i].value;
        if (value != floor(value) || value < least || value > most)
            return false;
    }
    return true;
}

static const char *shifts_fault(const struct curve *shifts, const struct network_station *station)
{
    const double most = curve_most_from(shifts, 0);
    if (most == 0)
        return "has a schedule that is always 0";
    if (station->kind == NETWORK_POOL)
        return NULL;
    if (!has_whole_values(shifts, 0, INT32_MAX))
        return "needs whole numbers of servers in its schedule";
    return most == station->servers ? NULL
                                    : "must have as many servers as its schedule has at most";
}

static const char *batch_fault(const struct network *network, const struct network_trait *trait)
{
    const bool good = trait->part == PDES_NONE
                          ? trait->value >= 1 && trait->value <= NETWORK_MAX_BATCH
                          : has_whole_values(&network->curves[trait->part], 1, NETWORK_MAX_BATCH);
    return good ? NULL : "needs batches of 1 to 1000000 whole jobs";
}

static const char *value_fault(const struct network *network, const struct network_trait *trait)
{
    const struct network_station *const station = &network->stations[trait->station];
    switch (trait->kind) {
    case NETWORK_HOLDS:
        return trait->part == PDES_NONE || network->stations[trait->part].kind == NETWORK_POOL
                   ? NULL
                   : "can hold only a station of type pool";
    case NETWORK_BALKING:
        if (network_blocks(station))
            return "blocks when it is full, so jobs cannot balk there; let it drop";
        return curve_most_from(&network->curves[trait->part], 0) <= 1
                   ? NULL
                   : "needs chances of balking between 0 and 1";
    case NETWORK_RATES:
        return curve_most_from(&network->curves[trait->part], 0) > 0
                   ? NULL
                   : "has a schedule that is always 0";
    case NETWORK_BATCH:
        return batch_fault(network, trait);
    case NETWORK_SHIFTS:
        return shifts_fault(&network->curves[trait->part], station);
    case NETWORK_QUOTA:
        return trait->value == floor(trait->value) ? NULL : "needs a whole number of jobs";
    case NETWORK_WEIGHT:
        if (station->weighting == NETWORK_EQUAL)
            return "has a weight, which needs the discipline dps or gps";
        /* Shares then neither overflow nor vanish. */
        return trait->value >= 1e-6 && trait->value <= 1e6 ? NULL
                                                           : "needs weights from 1e-6 to 1e6";
    case NETWORK_QUORUM:
        return trait->value >= 1 && trait->value == floor(trait->value)
                   ? NULL
                   : "needs a whole quorum of at least 1";
    case NETWORK_SUBSET:
        return isnan(distribution_greatest_count(&network->distributions[trait->part]))
                   ? "needs a whole number of routes to choose, or an empirical distribution of "
                     "them"
                   : NULL;
    case NETWORK_LOAD_LEVEL:
        return station->order < NETWORK_SHORTEST
                   ? NULL
                   : "cannot both serve by size and have a service time that depends on its load";
    case NETWORK_INTERRUPTS_NEWEST:
        return station->discipline == NETWORK_LCFS_PREEMPTIVE
                   ? NULL
                   : "chooses whom to interrupt, which needs the discipline preemptive-lcfs";
    case NETWORK_UPTIME:
        return distribution_mean(&network->distributions[trait->part]) > 0
                   ? NULL
                   : "needs some time between failures";
    default:
        return NULL;
    }
}

static bool check_trait(struct network *network, const struct network_trait *trait)
{
    if (trait->station >= network->station_count || trait->kind > NETWORK_INTERRUPTS_NEWEST ||
        (trait->job_class >= network->class_count && trait->job_class != NETWORK_ALL) ||
        !has_its_part(network, trait))
        return network_fail(network, trait->line, "a trait names a part that does not exist");
    const struct network_station *const station = &network->stations[trait->station];
    const char *const name = kinds[trait->kind].name;
    if (!(kinds[trait->kind].stations >> station->kind & 1))
        return network_fail(network, trait->line, "station '%s' is of a type that cannot have %s",
                            station->name, name);
    if (trait->kind >= NETWORK_UNITS && trait->job_class != NETWORK_ALL)
        return network_fail(network, trait->line, "station '%s' cannot have %s for one class",
                            station->name, name);
    if (!(trait->value >= 0 && isfinite(trait->value)))
        return network_fail(network, trait->line,
                            "station '%s' needs a finite number, not below 0, for %s",
                            station->name, name);
    const char *const fault = value_fault(network, trait);
    return !fault || network_fail(network, trait->line, "station '%s' %s", station->name, fault);
}

/* Against the traits of the same station, class and kind, which stand just before it. */
static bool check_repetition(struct network *network, const struct network_trait *trait)
{
    const char *const name = network->stations[trait->station].name;
    uint32_t count = 1;
    for (; count <= trait - network->traits; count++) {
        const struct network_trait *const other = trait - count;
        if (other->station != trait->station || other->kind != trait->kind ||
            other->job_class != trait->job_class ||
            (trait->kind == NETWORK_LOAD_LEVEL && other->value != trait->value))
            break;
        if (trait->kind != NETWORK_HOLDS || other->part == PDES_NONE || trait->part == PDES_NONE)
            return network_fail(network, trait->line, "station '%s' is given %s twice", name,
                                kinds[trait->kind].name);
        if (other->part == trait->part)
            return network_fail(network, trait->line,
                                "station '%s' holds '%s' twice; for more units, give the pool "
                                "`takes`",
                                name, network->stations[trait->part].name);
    }
    return count <= NETWORK_MAX_HOLDS ||
           network_fail(network, trait->line, "station '%s' can hold at most %d pools", name,
                        NETWORK_MAX_HOLDS);
}

static bool check_breakdowns(struct network *network, const struct network_trait *trait)
{
    const struct network_station *const station = &network->stations[trait->station];
    if (!network_has_trait(network, trait->station, NETWORK_UPTIME) ||
        !network_has_trait(network, trait->station, NETWORK_REPAIR))
        return network_fail(network, trait->line,
                            "station '%s' needs both an uptime and a time to repair",
                            station->name);
    const struct network_trait *const together =
        network_trait(network, trait->station, NETWORK_ALL, NETWORK_FAILS_TOGETHER);
    return station->servers <= NETWORK_MAX_FAILING_SERVERS || (together && together->value != 0) ||
           network_fail(network, trait->line,
                        "station '%s' can have at most %d servers that fail each by itself",
                        station->name, NETWORK_MAX_FAILING_SERVERS);
}

bool finish_check_traits(struct network *network)
{
    bool good = true;
    for (uint32_t i = 0; good && i < network->trait_count; i++)
        good = check_trait(network, &network->traits[i]);
    good = good && finish_sort_traits(network);
    for (uint32_t i = 0; good && i < network->trait_count; i++) {
        const struct network_trait *const trait = &network->traits[i];
        good = check_repetition(network, trait);
        if (good && (trait->kind == NETWORK_UPTIME || trait->kind == NETWORK_REPAIR))
            good = check_breakdowns(network, trait);
    }
    return good;
}
