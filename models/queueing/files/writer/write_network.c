/* The parameters, classes and stations of a network. */
#include "queueing/description/discipline.h"
#include "queueing/files/netfile.h"
#include "queueing/files/writer/writer.h"
#include "queueing/files/yaml/formula.h"

/* What one station says of one class, or of NETWORK_ALL. */
struct entry {
    uint32_t station, job_class;
    const struct network_service *service;
    struct network_span routes;
    uint32_t jobs; /* but for those that start at their reference station */
    bool has_traits;
};

/* The services of a station, which follow those of the stations before. */
static struct network_span services_after(const struct network *network, struct network_span before,
                                          uint32_t station)
{
    struct network_span own = {before.first + before.count, 0};
    while (own.first + own.count < network->service_count &&
           network->services[own.first + own.count].station == station)
        own.count++;
    return own;
}

static struct entry entry_of(const struct network *network, uint32_t station,
                             struct network_span services, uint32_t job_class)
{
    struct entry entry = {.station = station, .job_class = job_class};
    for (uint32_t i = services.first; i < services.first + services.count; i++)
        if (network->services[i].job_class == job_class)
            entry.service = &network->services[i];
    struct network_span span = network_routes_at(network, station);
    for (uint32_t i = span.first; i < span.first + span.count; i++)
        if (network->routes[i].job_class == job_class && entry.routes.count++ == 0)
            entry.routes.first = i;
    span = network_populations_at(network, station);
    for (uint32_t i = span.first; i < span.first + span.count; i++)
        if (network->populations[i].job_class == job_class &&
            network->classes[job_class].reference != station)
            entry.jobs += network->populations[i].count;
    span = network_traits_at(network, station);
    for (uint32_t i = span.first; i < span.first + span.count; i++)
        entry.has_traits |= network->traits[i].job_class == job_class;
    return entry;
}

static bool is_empty(const struct entry *entry)
{
    return !entry->service && entry->routes.count == 0 && entry->jobs == 0 && !entry->has_traits;
}

/* ---- Routes ---- */

static bool needs_long_form(const struct network_route *route)
{
    return route->switches || route->delay > 0 || route->task_counts > 0 || route->optional;
}

static void write_route(struct writer *writer, const struct network_route *route, bool weighted)
{
    const struct network *const network = writer->network;
    const char *const to = network->stations[route->to].name;
    if (!weighted && !needs_long_form(route)) {
        emit_name(writer, NULL, to);
        return;
    }
    emit_mapping(writer, NULL, ONE_LINE);
    emit_name(writer, "station", to);
    if (weighted || route->optional)
        emit_number(writer, "probability", route->probability);
    if (route->task_counts > 0)
        write_distribution(writer, "tasks", route->task_counts - 1, false);
    if (route->delay > 0)
        emit_number(writer, "delay", route->delay);
    if (route->switches)
        emit_name(writer, "becomes", network->classes[route->new_class].name);
    emit_mapping_end(writer);
}

static void write_routes(struct writer *writer, const struct entry *entry, bool overrides_routing)
{
    enum { FEW = 8 };
    const struct network *const network = writer->network;
    const struct network_route *const routes = &network->routes[entry->routes.first];
    const uint32_t count = entry->routes.count;
    bool weighted = false, plain = true, distinct = count <= FEW;
    for (uint32_t i = 0; i < count; i++) {
        weighted |= routes[i].probability != 1 / (double)count;
        plain &= !needs_long_form(&routes[i]);
        for (uint32_t k = 0; distinct && k < i; k++)
            distinct = routes[k].to != routes[i].to;
    }
    weighted &= routes->routing == NETWORK_BY_PROBABILITY &&
                network->stations[entry->station].kind != NETWORK_FORK;
    if (plain && !weighted && count == 1) {
        emit_name(writer, "to", network->stations[routes->to].name);
    } else if (plain && weighted && distinct) {
        emit_mapping(writer, "to", ONE_LINE);
        for (uint32_t i = 0; i < count; i++) {
            emit_name(writer, NULL, network->stations[routes[i].to].name);
            emit_number(writer, NULL, routes[i].probability);
        }
        emit_mapping_end(writer);
    } else {
        emit_list(writer, "to", plain && !weighted ? ONE_LINE : SPREAD);
        for (uint32_t i = 0; i < count; i++)
            write_route(writer, &routes[i], weighted);
        emit_list_end(writer);
    }
    if (routes->routing != NETWORK_BY_PROBABILITY || overrides_routing)
        emit_word(writer, "routing", routing_names[routes->routing]);
}

/* ---- Stations ---- */

static void write_entry(struct writer *writer, const struct entry *entry, bool overrides_routing)
{
    struct network *const network = writer->network;
    const struct network_station *const station = &network->stations[entry->station];
    const bool is_source = station->kind == NETWORK_SOURCE;
    const struct network_trait *const rates =
        network_trait(network, entry->station, entry->job_class, NETWORK_RATES);
    if (entry->service &&
        !(rates && rates->job_class == entry->job_class && rates->part != PDES_NONE))
        write_distribution(writer, is_source ? "interarrival" : "service",
                           entry->service->distribution, is_source);
    if (entry->jobs > 0 && !network_serves(station))
        network_fail(network, station->line,
                     "jobs start at '%s', and in YAML they can start only at a queue, a delay or "
                     "their reference station",
                     station->name);
    if (entry->jobs > 0)
        emit_number(writer, "jobs", entry->jobs);
    write_traits(writer, entry->station, entry->job_class);
    if (entry->routes.count > 0)
        write_routes(writer, entry, overrides_routing);
}

static void write_classes_at(struct writer *writer, const struct entry *all,
                             struct network_span services)
{
    const struct network *const network = writer->network;
    const bool overrides_routing =
        all->routes.count > 0 &&
        network->routes[all->routes.first].routing != NETWORK_BY_PROBABILITY;
    bool begun = false;
    for (uint32_t i = 0; i < network->class_count; i++) {
        const struct entry entry = entry_of(network, all->station, services, i);
        if (is_empty(&entry))
            continue;
        /* The only class needs no heading, unless it replaces what the station says. */
        if (network->class_count == 1 &&
            (!network->classes[0].name ||
             (!all->service && all->routes.count == 0 && !(all->has_traits && entry.has_traits)))) {
            write_entry(writer, &entry, false);
            continue;
        }
        if (!begun)
            emit_mapping(writer, "classes", SPREAD);
        begun = true;
        emit_name(writer, NULL, network->classes[i].name);
        emit_mapping(writer, NULL, entry.routes.count > 2 || entry.has_traits ? SPREAD : ONE_LINE);
        write_entry(writer, &entry, overrides_routing);
        emit_mapping_end(writer);
    }
    if (begun)
        emit_mapping_end(writer);
}

static void write_station(struct writer *writer, uint32_t number, struct network_span services)
{
    static const char *const types[] = {
        [NETWORK_DELAY] = "delay",   [NETWORK_SOURCE] = "source", [NETWORK_SINK] = "sink",
        [NETWORK_ROUTER] = "router", [NETWORK_FORK] = "fork",     [NETWORK_JOIN] = "join",
        [NETWORK_POOL] = "pool"};
    const struct network *const network = writer->network;
    const struct network_station *const station = &network->stations[number];
    emit_name(writer, NULL, station->name);
    if (station->kind == NETWORK_SINK) {
        emit_word(writer, NULL, types[station->kind]);
        return;
    }
    emit_mapping(writer, NULL, SPREAD);
    if (types[station->kind])
        emit_word(writer, "type", types[station->kind]);
    if (station->kind == NETWORK_QUEUE && station->servers > 1 &&
        !network_has_trait(network, number, NETWORK_SHIFTS))
        emit_number(writer, "servers", station->servers);
    if (station->kind == NETWORK_QUEUE && station->discipline != NETWORK_FCFS)
        emit_word(writer, "discipline", discipline_name(station));
    if (station->capacity > 0)
        emit_number(writer, "capacity", station->capacity);
    if (network_blocks(station))
        emit_word(writer, "when-full", "block");
    if (station->tasks > 1)
        emit_number(writer, "tasks", station->tasks);
    const struct entry all = entry_of(network, number, services, NETWORK_ALL);
    write_entry(writer, &all, false);
    write_classes_at(writer, &all, services);
    emit_mapping_end(writer);
}

/* ---- The top level ---- */

struct parameter {
    char name[NAMES_MAX_LENGTH + sizeof "population_"];
    uint32_t value;
};

/* The jobs of a closed class that start at its reference station. */
static struct parameter population_of(const struct network *network, uint32_t number)
{
    const struct network_class *const job_class = &network->classes[number];
    struct parameter parameter = {"population", 0};
    if (network->class_count > 1 && job_class->name &&
        !job_class->name[formula_name_length(job_class->name)])
        snprintf(parameter.name, sizeof parameter.name, "population_%s", job_class->name);
    else if (network->class_count > 1)
        snprintf(parameter.name, sizeof parameter.name, "population_%u", number + 1);
    const struct network_span span = network_populations_at(network, job_class->reference);
    for (uint32_t i = span.first; i < span.first + span.count; i++)
        parameter.value +=
            network->populations[i].job_class == number ? network->populations[i].count : 0;
    return parameter;
}

static void write_parameters(struct writer *writer)
{
    const struct network *const network = writer->network;
    bool sources = false;
    for (uint32_t i = 0; i < network->station_count; i++)
        sources |= network->stations[i].kind == NETWORK_SOURCE;
    emit_mapping(writer, "parameters", SPREAD);
    if (sources)
        emit_number(writer, WRITER_LOAD, 1);
    for (uint32_t i = 0; i < network->class_count; i++) {
        if (network->classes[i].closed) {
            const struct parameter population = population_of(network, i);
            emit_number(writer, population.name, population.value);
        }
    }
    emit_mapping_end(writer);
}

static void write_class(struct writer *writer, uint32_t number)
{
    const struct network *const network = writer->network;
    const struct network_class *const job_class = &network->classes[number];
    if (job_class->closed) {
        emit_word(writer, "population", population_of(network, number).name);
        emit_name(writer, "reference", network->stations[job_class->reference].name);
    }
    if (job_class->priority != 0)
        emit_number(writer, "priority", job_class->priority);
    if (job_class->target > 0)
        emit_number(writer, "target", job_class->target);
}

static void write_classes(struct writer *writer)
{
    const struct network *const network = writer->network;
    if (!network->classes[0].name) {
        write_class(writer, 0);
        return;
    }
    emit_mapping(writer, "classes", SPREAD);
    for (uint32_t i = 0; i < network->class_count; i++) {
        emit_name(writer, NULL, network->classes[i].name);
        emit_mapping(writer, NULL, ONE_LINE);
        write_class(writer, i);
        emit_mapping_end(writer);
    }
    emit_mapping_end(writer);
}

bool netfile_write_yaml(struct network *network, FILE *stream)
{
    struct writer writer = {.network = network};
    emit_begin(&writer, stream);
    emit_mapping(&writer, NULL, SPREAD);
    emit_number(&writer, "version", 1);
    write_parameters(&writer);
    write_classes(&writer);
    write_periods(&writer);
    emit_mapping(&writer, "stations", SPREAD);
    struct network_span services = {0};
    for (uint32_t i = 0; i < network->station_count && !writer.broken; i++) {
        services = services_after(network, services, i);
        write_station(&writer, i, services);
    }
    emit_mapping_end(&writer);
    emit_mapping_end(&writer);
    emit_end(&writer);
    return network->status == PDES_OK;
}
