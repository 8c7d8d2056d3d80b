/* Adding the parts of a description, and freeing them. */
#include "queueing/description/network.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

bool network_fail(struct network *network, uint32_t line, const char *format, ...)
{
    if (network->status != PDES_OK)
        return false;
    network->status = PDES_INVALID;

    /* However long the path is, half of the message is left for the cause. */
    const size_t room = sizeof network->message / 2;
    network->message[0] = '\0';
    if (network->file && line > 0)
        snprintf(network->message, room, "%s:%" PRIu32 ": ", network->file, line);
    else if (network->file)
        snprintf(network->message, room, "%s: ", network->file);

    const size_t used = strlen(network->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(network->message + used, sizeof network->message - used, format, arguments);
    va_end(arguments);
    return false;
}

bool network_out_of_memory(struct network *network)
{
    if (network->status == PDES_OK) {
        network->status = PDES_NO_MEMORY;
        snprintf(network->message, sizeof network->message, "out of memory");
    }
    return false;
}

struct part {
    const char *plural;
    uint32_t limit;
    uint32_t line;
    const void *bytes;
    size_t size;
    uint32_t dropped; /* earlier ones that are not in the array */
};

/* Returns the array, which may have moved, with the part at its end if all is well. An array has
 * room for the next power of two of its count. */
static void *append(struct network *network, void *array, uint32_t *count, struct part part)
{
    if (*count + part.dropped == part.limit)
        network_fail(network, part.line, "a network can have at most %" PRIu32 " %s", part.limit,
                     part.plural);
    if (network->status != PDES_OK)
        return array;
    if ((*count & (*count - 1)) == 0) {
        void *const larger = reallocarray(array, *count > 0 ? 2 * (size_t)*count : 1, part.size);
        if (!larger) {
            network_out_of_memory(network);
            return array;
        }
        array = larger;
    }
    memcpy((char *)array + (*count)++ * part.size, part.bytes, part.size);
    return array;
}

#define PART(plural, limit, value)                                                                 \
    ((struct part){plural, limit, (value).line, &(value), sizeof(value), 0})

static void *copy(struct network *network, const void *bytes, size_t size)
{
    if (size == 0)
        return NULL;
    void *const copied = malloc(size);
    if (!copied) {
        network_out_of_memory(network);
        return NULL;
    }
    return memcpy(copied, bytes, size);
}

static char *copy_name(struct network *network, const char *name)
{
    return copy(network, name, name ? strlen(name) + 1 : 0);
}

/* Once a part is in its array, what it borrowed is replaced by a copy, or by NULL on failure. */

uint32_t network_add_class(struct network *network, struct network_class job_class)
{
    const uint32_t number = network->class_count;
    network->classes = append(network, network->classes, &network->class_count,
                              PART("classes", NETWORK_MAX_CLASSES, job_class));
    if (network->class_count > number)
        network->classes[number].name = copy_name(network, job_class.name);
    return network->status == PDES_OK ? number : PDES_NONE;
}

uint32_t network_add_station(struct network *network, struct network_station station)
{
    const uint32_t number = network->station_count;
    station.routes_of = number;
    station.servers = station.servers > 0 ? station.servers : 1;
    station.tasks = station.tasks > 0 ? station.tasks : 1;
    network->stations = append(network, network->stations, &network->station_count,
                               PART("stations", NETWORK_MAX_STATIONS, station));
    if (network->station_count > number)
        network->stations[number].name = copy_name(network, station.name);
    return network->status == PDES_OK ? number : PDES_NONE;
}

/* The stations that a file repeats mostly repeat a few distributions and curves too. */
enum { RECENT = 16 };

static uint32_t find_recent(const struct network *network, const struct distribution *wanted)
{
    const uint32_t count = network->status == PDES_OK ? network->distribution_count : 0;
    for (uint32_t i = count; i-- > 0 && count - i <= RECENT;) {
        const struct distribution *const known = &network->distributions[i];
        if (known->line == wanted->line && known->kind == wanted->kind &&
            known->shift == wanted->shift && known->count == wanted->count &&
            memcmp(known->values, wanted->values, known->count * sizeof(double)) == 0)
            return i;
    }
    return PDES_NONE;
}

uint32_t network_add_distribution(struct network *network, struct distribution distribution)
{
    const uint32_t recent = find_recent(network, &distribution);
    if (recent != PDES_NONE)
        return recent;
    const uint32_t number = network->distribution_count;
    const char *const fault = distribution_fault(&distribution);
    if (fault)
        network_fail(network, distribution.line, "%s", fault);
    network->distributions = append(network, network->distributions, &network->distribution_count,
                                    PART("distributions", NETWORK_MAX_PARTS, distribution));
    if (network->distribution_count > number)
        network->distributions[number].values =
            copy(network, distribution.values, distribution.count * sizeof(double));
    return network->status == PDES_OK ? number : PDES_NONE;
}

uint32_t network_add_exponential(struct network *network, double mean)
{
    return network_add_distribution(
        network,
        (struct distribution){.kind = DISTRIBUTION_EXPONENTIAL, .values = &mean, .count = 1});
}

uint32_t network_add_curve(struct network *network, struct curve curve)
{
    const uint32_t number = network->curve_count;
    const size_t size = curve.count * sizeof *curve.steps;
    for (uint32_t i = number; network->status == PDES_OK && i-- > 0 && number - i <= RECENT;) {
        const struct curve *const known = &network->curves[i];
        if (known->line == curve.line && known->count == curve.count &&
            known->cycle == curve.cycle && memcmp(known->steps, curve.steps, size) == 0)
            return i;
    }
    const char *const fault = curve_fault(&curve);
    if (fault)
        network_fail(network, curve.line, "%s", fault);
    network->step_count += curve.count;
    if (network->step_count > NETWORK_MAX_PARTS)
        network_fail(network, curve.line,
                     "a network can have at most %" PRIu32 " steps in its schedules and tables",
                     NETWORK_MAX_PARTS);
    network->curves = append(network, network->curves, &network->curve_count,
                             PART("schedules", NETWORK_MAX_PARTS, curve));
    if (network->curve_count > number)
        network->curves[number].steps = copy(network, curve.steps, size);
    return network->status == PDES_OK ? number : PDES_NONE;
}

void network_add_trait(struct network *network, struct network_trait trait)
{
    network->traits = append(network, network->traits, &network->trait_count,
                             PART("settings of stations", NETWORK_MAX_PARTS, trait));
}

void network_add_service(struct network *network, struct network_service service)
{
    network->services = append(network, network->services, &network->service_count,
                               PART("service times", NETWORK_MAX_PARTS, service));
}

void network_add_route(struct network *network, struct network_route route)
{
    struct part part = PART("routes", NETWORK_MAX_PARTS, route);
    part.dropped = network->folded_count;
    network->routes = append(network, network->routes, &network->route_count, part);
}

static bool lead_alike(const struct network_route *a, const struct network_route *b)
{
    return a->to == b->to && a->job_class == b->job_class && a->line == b->line &&
           a->routing == b->routing && a->switches == b->switches && a->new_class == b->new_class &&
           a->probability == b->probability && a->delay == b->delay;
}

void network_fold_routes(struct network *network, uint32_t first)
{
    const struct network_span added = {first, network->route_count - first};
    if (network->status != PDES_OK || added.count == 0)
        return;
    const struct network_route *const earlier = &network->routes[network->foldable.first];
    const struct network_route *const later = &network->routes[first];
    bool alike = added.count == network->foldable.count;
    for (uint32_t i = 0; alike && i < added.count; i++)
        alike = lead_alike(&earlier[i], &later[i]);
    if (alike) {
        network->stations[later->from].routes_of = earlier->from;
        network->folded_count += added.count;
        network->route_count = first;
    } else {
        network->foldable = added;
    }
}

void network_add_population(struct network *network, struct network_population population)
{
    network->populations = append(network, network->populations, &network->population_count,
                                  PART("populations", NETWORK_MAX_PARTS, population));
}

void network_free(struct network *network)
{
    for (uint32_t i = 0; i < network->class_count; i++)
        free((void *)network->classes[i].name);
    for (uint32_t i = 0; i < network->station_count; i++)
        free((void *)network->stations[i].name);
    for (uint32_t i = 0; i < network->distribution_count; i++)
        free((void *)network->distributions[i].values);
    for (uint32_t i = 0; i < network->curve_count; i++)
        free((void *)network->curves[i].steps);
    free(network->curves);
    free(network->traits);
    free(network->classes);
    free(network->stations);
    free(network->distributions);
    free(network->services);
    free(network->routes);
    free(network->populations);
    free(network->visits);
    free(network->first_visit);
    *network = (struct network){0};
}
