/* A station's traits, as lines of its label. */
#include "queueing/files/dot.h"

#include <math.h>

static void write_range(FILE *stream, const char *noun, const struct curve *curve)
{
    double least = INFINITY;
    for (uint32_t i = 0; i < curve->count; i++)
        least = fmin(least, curve->steps[i].value);
    fprintf(stream, "%s %.4g to %.4g", noun, least, curve_most_from(curve, 0));
    if (curve->cycle > 0)
        fprintf(stream, ", cycle %.6g", curve->cycle);
}

static double first_to_balk(const struct curve *chances)
{
    for (uint32_t i = 0; i < chances->count; i++)
        if (chances->steps[i].value > 0)
            return chances->steps[i].from;
    return INFINITY;
}

static void write_trait(FILE *stream, const struct network *network,
                        const struct network_trait *trait, const char *noun)
{
    const struct network_visit visit = {trait->station, .job_class = trait->job_class};
    switch (trait->kind) {
    case NETWORK_PATIENCE:
    case NETWORK_UPTIME:
    case NETWORK_REPAIR:
        fprintf(stream, "%s %.4g", noun, distribution_mean(&network->distributions[trait->part]));
        break;
    case NETWORK_BALKING:
        fprintf(stream, "%s %.6g", noun, first_to_balk(&network->curves[trait->part]));
        break;
    case NETWORK_RATES:
    case NETWORK_SHIFTS:
        write_range(stream, network->stations[trait->station].kind == NETWORK_POOL ? "units" : noun,
                    &network->curves[trait->part]);
        break;
    case NETWORK_BATCH:
        fprintf(stream, "%s %.4g", noun, network_mean_batch(network, &visit));
        break;
    case NETWORK_TURNS_AWAY:
        fputs(trait->value != 0 ? "drops" : "waits", stream);
        break;
    default:
        fprintf(stream, "%s %.10g", noun, trait->value);
    }
}

void dot_describe_traits(struct dot_label label, const struct network *network, uint32_t station)
{
    static const char *const nouns[] = {
        [NETWORK_PATIENCE] = "patience", [NETWORK_BALKING] = "balks from",
        [NETWORK_TARGET] = "target",     [NETWORK_TAKES] = "takes",
        [NETWORK_LIMIT] = "limit",       [NETWORK_TURNS_AWAY] = "",
        [NETWORK_RATES] = "rate",        [NETWORK_BATCH] = "batches of",
        [NETWORK_QUOTA] = "jobs",        [NETWORK_CLOSING] = "until",
        [NETWORK_UNITS] = "units",       [NETWORK_SHIFTS] = "servers",
        [NETWORK_UPTIME] = "uptime",     [NETWORK_REPAIR] = "repair"};
    const struct network_span traits = network_traits_at(network, station);
    for (uint32_t i = traits.first; i < traits.first + traits.count; i++) {
        const struct network_trait *const trait = &network->traits[i];
        if (trait->kind >= sizeof nouns / sizeof *nouns || !nouns[trait->kind])
            continue;
        fputs(dot_line_break(label), label.stream);
        if (trait->job_class != NETWORK_ALL && network->class_count > 1) {
            dot_write_name(label, network->classes[trait->job_class].name);
            fputs(": ", label.stream);
        }
        write_trait(label.stream, network, trait, nouns[trait->kind]);
    }
}

/* The first trait that says so, or PDES_NONE. */
static uint32_t find_hold(const struct network *network, uint32_t pool, uint32_t station)
{
    const struct network_span traits = network_traits_at(network, station);
    for (uint32_t i = traits.first; i < traits.first + traits.count; i++)
        if (network->traits[i].kind == NETWORK_HOLDS && network->traits[i].part == pool)
            return i;
    return PDES_NONE;
}

bool dot_is_held_at(const struct network *network, uint32_t pool, uint32_t station)
{
    return find_hold(network, pool, station) != PDES_NONE;
}

bool dot_is_first_hold(const struct network *network, uint32_t trait)
{
    const struct network_trait *const hold = &network->traits[trait];
    return hold->kind == NETWORK_HOLDS && hold->part != PDES_NONE &&
           find_hold(network, hold->part, hold->station) == trait;
}
