/* JMT's service strategies and distributions. As in JMT, parameters count by their position. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "queueing/files/jmt/jmt.h"

enum { MOST_PARAMETERS = 3 };

static const struct law {
    const char *name;
    enum distribution_kind kind;
    unsigned parameters;
    unsigned rates; /* a bit for each parameter that is a rate */
} laws[] = {
    {"DeterministicDistr", DISTRIBUTION_CONSTANT, 1, 0},
    {"Exponential", DISTRIBUTION_EXPONENTIAL, 1, 1},
    {"Uniform", DISTRIBUTION_UNIFORM, 2, 0},
    {"Erlang", DISTRIBUTION_ERLANG, 2, 1},             /* rate of a phase, phases */
    {"HyperExp", DISTRIBUTION_HYPEREXPONENTIAL, 3, 6}, /* chance of the first rate, two rates */
    {"CoxianDistr", DISTRIBUTION_COXIAN, 3, 3},        /* two rates, chance of ending early */
    {"GammaDistr", DISTRIBUTION_GAMMA, 2, 0},          /* shape, scale */
    {"Lognormal", DISTRIBUTION_LOGNORMAL, 2, 0},       /* mu, sigma */
    {"Weibull", DISTRIBUTION_WEIBULL, 2, 0},           /* scale, shape */
    {"Pareto", DISTRIBUTION_PARETO, 2, 0},             /* shape, least value */
    {"Normal", DISTRIBUTION_NORMAL, 2, 0},             /* mean, deviation */
};

/* `given` holds JMT's parameters, with rates turned into means. */
static uint32_t add_law(struct network *network, const struct law *law, const double *given,
                        uint32_t line)
{
    const double a = given[0], b = given[1], c = given[2];
    double values[4] = {a, b};
    size_t count = law->parameters;
    if (law->kind == DISTRIBUTION_ERLANG || law->kind == DISTRIBUTION_WEIBULL) {
        values[0] = b;
        values[1] = law->kind == DISTRIBUTION_ERLANG ? a * b : a;
    } else if (law->kind == DISTRIBUTION_HYPEREXPONENTIAL) {
        memcpy(values, (double[]){a, b, 1 - a, c}, sizeof values);
        count = 4;
    } else if (law->kind == DISTRIBUTION_COXIAN) {
        memcpy(values, (double[]){c, a, 1, b}, sizeof values);
        count = 4;
    }
    return network_add_distribution(network,
                                    (struct distribution){law->kind, line, 0, values, count});
}

static uint32_t read_law(struct jmt_file *file, const struct law *law,
                         const struct element *parameters)
{
    double given[MOST_PARAMETERS] = {0};
    const struct element *parameter = jmt_first(parameters);
    unsigned count = 0;
    for (; parameter && count < law->parameters; parameter = jmt_next(parameter), count++) {
        const char *const name = xml_attribute(parameter, "name");
        given[count] = jmt_number(file, parameter, name, jmt_value(parameter));
        if (!(law->rates >> count & 1))
            continue;
        if (!(given[count] > 0))
            reader_fail(file->reader, parameter->line, "the rate %.40s must be positive, but is %g",
                        name, given[count]);
        given[count] = 1 / given[count];
    }
    if (parameter || count < law->parameters)
        reader_fail(file->reader, parameters->line, "%s takes %u parameters", law->name,
                    law->parameters);
    return add_law(file->reader->network, law, given, parameters->line);
}

static bool exists(const struct jmt_file *file, const char *name)
{
    const char *const path = replay_path(file->reader, name);
    return path && !file->reader->request->open && access(path, F_OK) == 0;
}

/* JMT stores a full path. A model that has moved is taken to have its trace beside it, or else in
 * the folder above. */
static uint32_t read_replayer(struct jmt_file *file, const struct element *parameters)
{
    const char *name = jmt_value(jmt_first(parameters));
    if (!exists(file, name))
        for (const char *slash; (slash = strpbrk(name, "/\\"));)
            name = slash + 1;
    char above[PATH_MAX];
    snprintf(above, sizeof above, "../%s", name);
    const struct replay replay = {.file = !exists(file, name) && exists(file, above) ? above : name,
                                  .every_cell = true,
                                  .scale = 1,
                                  .line = parameters->line};
    return replay_add(file->reader, &file->replays, &replay);
}

uint32_t jmt_add_distribution(struct jmt_file *file, const struct element *distribution)
{
    const struct element *const parameters = jmt_next(distribution);
    if (parameters && jmt_is(distribution, "Replayer"))
        return read_replayer(file, parameters);
    for (size_t i = 0; parameters && i < sizeof laws / sizeof *laws; i++)
        if (jmt_is(distribution, laws[i].name))
            return read_law(file, &laws[i], parameters);
    jmt_refuse(file, distribution, "this distribution", jmt_class(distribution));
    return PDES_NONE;
}

double jmt_mean(const struct jmt_file *file, uint32_t distribution)
{
    const struct distribution *const times = &file->reader->network->distributions[distribution];
    return times->kind == DISTRIBUTION_NORMAL ? times->values[0] : distribution_mean(times);
}

uint32_t jmt_add_scaled(struct jmt_file *file, uint32_t distribution, double factor)
{
    struct network *const network = file->reader->network;
    struct distribution scaled = network->distributions[distribution];
    double *const values = reader_allocate(file->reader, scaled.count, sizeof *values);
    if (!values)
        return PDES_NONE;
    for (size_t i = 0; i < scaled.count; i++)
        values[i] = scaled.values[i] * (distribution_holds_time(scaled.kind, i) ? factor : 1);
    if (scaled.kind == DISTRIBUTION_LOGNORMAL)
        values[0] += log(factor);
    scaled.values = values;
    return network_add_distribution(network, scaled);
}

/* The parts of a batch are the time between batches, perhaps a distribution of their size, a fixed
 * size, and whether that holds. */
static uint32_t read_batch(struct jmt_file *file, const struct element *batch,
                           struct network_service service)
{
    const struct element *const base = jmt_first(batch), *size = jmt_next(base);
    if (jmt_next(jmt_next(size)))
        size = jmt_next(size);
    if (!jmt_is(file->nodes[service.station].input, "RandomSource") || !jmt_first(base) ||
        strcasecmp(jmt_value(jmt_next(size)), "true") != 0) {
        jmt_refuse(file, batch, "batches, other than arrivals of a fixed size", jmt_class(batch));
        return PDES_NONE;
    }
    struct network *const network = file->reader->network;
    const struct step step = {0,
                              jmt_integer(file, size, "the size of a batch", jmt_value(size), 1)};
    network_add_trait(
        network, (struct network_trait){
                     service.station, service.job_class, batch->line, NETWORK_BATCH,
                     .part = network_add_curve(network, (struct curve){&step, 1, batch->line, 0})});
    return jmt_add_distribution(file, jmt_first(base));
}

/* PDES_NONE also for a class that has no service here. */
static uint32_t read_strategy(struct jmt_file *file, const struct element *strategy,
                              struct network_service service)
{
    if (jmt_is(strategy, "DisabledServiceTimeStrategy") &&
        !jmt_is(file->nodes[service.station].input, "RandomSource"))
        list_add(file->reader, &file->disabled, &service, sizeof service);
    if (jmt_is(strategy, "DisabledServiceTimeStrategy") || !strcmp(jmt_value(strategy), "null"))
        return PDES_NONE;
    if (jmt_is(strategy, "ZeroServiceTimeStrategy"))
        return add_law(file->reader->network, &laws[0], (double[MOST_PARAMETERS]){0},
                       strategy->line);
    if (jmt_is(strategy, "LoadDependentStrategy"))
        return jmt_add_load_levels(file, strategy, service);
    const struct element *const distribution = jmt_first(strategy);
    if (!jmt_is(strategy, "ServiceTimeStrategy") || !distribution ||
        jmt_next(jmt_next(distribution))) {
        jmt_refuse_name(file, strategy, jmt_class(strategy));
        return PDES_NONE;
    }
    return jmt_is(distribution, "Batch") ? read_batch(file, distribution, service)
                                         : jmt_add_distribution(file, distribution);
}

void jmt_add_services(struct jmt_file *file, uint32_t station, const struct element *parameter)
{
    struct network *const network = file->reader->network;
    const struct element **const strategies = file->by_class[0];
    jmt_by_class(file, parameter, strategies);
    for (uint32_t i = 0; i < network->class_count && reader_ok(file->reader); i++) {
        if (!strategies[i] ||
            (network->classes[i].closed && jmt_is(file->nodes[station].input, "RandomSource")))
            continue;
        struct network_service service = {station, i, strategies[i]->line, PDES_NONE};
        service.distribution = read_strategy(file, strategies[i], service);
        if (service.distribution != PDES_NONE)
            network_add_service(network, service);
    }
}

/* Only a finished network tells which classes come where, and it cannot be finished while one lacks
 * a time. So all get one, and those that need none lose it again. */
void jmt_serve_disabled(struct jmt_file *file)
{
    struct network *const network = file->reader->network;
    const struct network_service *const disabled = file->disabled.items;
    if (file->disabled.count == 0)
        return;
    const uint32_t instant = add_law(network, &laws[0], (double[MOST_PARAMETERS]){0}, 0);
    for (size_t i = 0; i < file->disabled.count; i++)
        network_add_service(network,
                            (struct network_service){disabled[i].station, disabled[i].job_class,
                                                     disabled[i].line, instant});
    if (!network_finish(network))
        return;
    uint32_t kept = 0;
    char note[PDES_MESSAGE_SIZE] = "";
    for (uint32_t i = 0; i < network->service_count; i++) {
        const struct network_service service = network->services[i];
        if (service.distribution == instant &&
            network_find_visit(network, service.station, service.job_class) == PDES_NONE)
            continue;
        network->services[kept++] = service;
        if (service.distribution == instant && !*note)
            snprintf(note, sizeof note,
                     "Class '%s' comes to '%s', where its service is disabled. As in JMT, that "
                     "takes no time.",
                     network->classes[service.job_class].name,
                     network->stations[service.station].name);
    }
    network->service_count = kept;
    if (*note)
        reader_note(file->reader, note);
}
