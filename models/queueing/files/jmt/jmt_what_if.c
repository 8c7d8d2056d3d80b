/* The what-if analysis of a JSIM file: one step of it, as a change to the network. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/jmt/jmt.h"

struct analysis {
    struct jmt_file *file;
    const struct element *element;
    double to;
    uint32_t steps, step;
    uint32_t job_class; /* PDES_NONE for all */
};

void jmt_describe_step(const struct reader *reader, struct jmt_step step)
{
    struct inquiry *const inquiry = reader->request->inquiry;
    if (!inquiry)
        return;
    inquiry->steps = step.steps;
    inquiry->value = step.value;
    snprintf(inquiry->varied, sizeof inquiry->varied, "%s%s%s%s%s", step.what,
             step.whose ? " of " : "", step.whose ? step.whose : "", step.where ? " at " : "",
             step.where ? step.where : "");
}

void jmt_note_what_if(const struct reader *reader, bool has_measures)
{
    reader_note(reader, "The file's what-if analysis is not run: these are the results of the "
                        "model as it was saved.");
    if (has_measures)
        reader_note(reader, "--what-if runs it, and with --format html plots it.");
}

static const char *field(const struct element *parametric, const char *name)
{
    for (const struct element *each = parametric->first; each; each = each->next)
        if (strcasecmp(xml_attribute(each, "name"), name) == 0)
            return xml_attribute(each, "value");
    return "";
}

static void describe(const struct analysis *analysis, const char *what, const char *where,
                     double value)
{
    const struct reader *const reader = analysis->file->reader;
    jmt_describe_step(reader,
                      (struct jmt_step){analysis->steps, what,
                                        analysis->job_class == PDES_NONE
                                            ? NULL
                                            : reader->network->classes[analysis->job_class].name,
                                        where, value});
}

static double between(const struct analysis *analysis, double from)
{
    return analysis->step == 0
               ? from
               : from + (analysis->to - from) * analysis->step / (analysis->steps - 1);
}

/* One class goes from its own rate or mean to `to`; all go from 100% to `to`%. `station` is
 * PDES_NONE for the sources. */
static void vary_times(const struct analysis *analysis, uint32_t station)
{
    struct jmt_file *const file = analysis->file;
    struct network *const network = file->reader->network;
    const bool of_all = analysis->job_class == PDES_NONE, rates = station == PDES_NONE;
    double value = NAN;
    for (uint32_t i = 0; i < network->service_count && reader_ok(file->reader); i++) {
        struct network_service *const service = &network->services[i];
        const double mean = jmt_mean(file, service->distribution);
        if ((rates ? network->stations[service->station].kind != NETWORK_SOURCE
                   : service->station != station) ||
            (!of_all && service->job_class != analysis->job_class) || !(mean > 0 && isfinite(mean)))
            continue;
        const double from = of_all ? 100 : rates ? 1 / mean : mean;
        value = between(analysis, from);
        service->distribution =
            jmt_add_scaled(file, service->distribution, rates ? from / value : value / from);
    }
    if (isnan(value))
        reader_fail(file->reader, analysis->element->line,
                    "the what-if analysis finds no %s to vary",
                    rates ? "arrivals" : "service time");
    const char *const names[2][2] = {{"mean service time", "% of the service times"},
                                     {"arrival rate", "% of the arrival rates"}};
    describe(analysis, names[rates][of_all], rates ? NULL : network->stations[station].name, value);
}

/* Of one closed class, or of all. */
static double population_of(const struct network *network, uint32_t job_class)
{
    double count = 0;
    for (uint32_t i = 0; i < network->population_count; i++)
        if (job_class == PDES_NONE ? network->classes[network->populations[i].job_class].closed
                                   : network->populations[i].job_class == job_class)
            count += network->populations[i].count;
    return count;
}

/* If that is a change, all its jobs start at the reference station. */
static void set_population(const struct analysis *analysis, uint32_t job_class, double count)
{
    struct network *const network = analysis->file->reader->network;
    const uint32_t line = analysis->element->line;
    if (!network->classes[job_class].closed || !(count >= 0 && count <= NETWORK_MAX_POPULATION)) {
        reader_fail(analysis->file->reader, line,
                    "the what-if analysis cannot give class '%s' a population of %g",
                    network->classes[job_class].name, count);
        return;
    }
    if (count == population_of(network, job_class))
        return;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < network->population_count; i++)
        if (network->populations[i].job_class != job_class)
            network->populations[kept++] = network->populations[i];
    network->population_count = kept;
    if (count > 0)
        network_add_population(network,
                               (struct network_population){network->classes[job_class].reference,
                                                           job_class, line, (uint32_t)count});
}

/* The steps are spread over the totals from the present one to `to` that divide among the classes
 * in their present proportions. `to` is a total also where only one class grows. */
static void vary_population(const struct analysis *analysis)
{
    const struct network *const network = analysis->file->reader->network;
    const bool of_all = analysis->job_class == PDES_NONE;
    const double total = population_of(network, PDES_NONE);
    double divisor = 0;
    for (uint32_t i = 0; of_all && i < network->class_count; i++) {
        for (double other = network->classes[i].closed ? population_of(network, i) : 0;
             other > 0;) {
            const double rest = fmod(divisor, other);
            divisor = other;
            other = rest;
        }
    }
    if ((of_all && total == 0) || analysis->to < total) {
        reader_fail(analysis->file->reader, analysis->element->line,
                    "the what-if analysis cannot go from %g customers to %g", total, analysis->to);
        return;
    }
    const double stride = of_all ? total / divisor : 1;
    /* Summed as JMT sums it, whose rounding can leave a step one short. */
    double strides = 0;
    for (uint32_t i = 0; i < analysis->step; i++)
        strides += floor((analysis->to - total) / stride) / (analysis->steps - 1);
    const double more = floor(strides) * stride;
    for (uint32_t i = 0; i < network->class_count; i++) {
        const double own = population_of(network, i);
        if (of_all ? network->classes[i].closed : i == analysis->job_class)
            set_population(analysis, i, of_all ? round(own * (total + more) / total) : own + more);
    }
    describe(analysis, "customers", NULL, population_of(network, analysis->job_class));
}

static void vary_mix(const struct analysis *analysis)
{
    struct jmt_file *const file = analysis->file;
    const struct network *const network = file->reader->network;
    const double total = population_of(network, PDES_NONE);
    uint32_t other = PDES_NONE, others = 0;
    for (uint32_t i = 0; i < network->class_count; i++) {
        if (network->classes[i].closed && i != analysis->job_class) {
            other = i;
            others++;
        }
    }
    if (others != 1 || analysis->job_class == PDES_NONE || total == 0) {
        reader_fail(file->reader, analysis->element->line,
                    "a what-if analysis of the population mix needs two closed classes with jobs");
        return;
    }
    const double from =
        jmt_number(file, analysis->element, "From", field(analysis->element, "From"));
    const double own = round(total * from) + floor(total * (between(analysis, from) - from) + 0.5);
    set_population(analysis, analysis->job_class, own);
    set_population(analysis, other, total - own);
    describe(analysis, "share", NULL, own / total);
}

void jmt_vary(struct jmt_file *file, const struct element *parametric)
{
    struct reader *const reader = file->reader;
    if (!parametric || !parametric->first) {
        reader_fail(reader, 0, "the file has no what-if analysis");
        return;
    }
    const char *const type = field(parametric, "Type"), *const class_name =
                                                            field(parametric, "Class");
    if (strcasecmp(type, "Seed") == 0)
        reader_fail(reader, parametric->line,
                    "the what-if analysis varies only the seed; --replications does that");
    const struct analysis analysis = {
        file,
        parametric,
        jmt_number(file, parametric, "To", field(parametric, "To")),
        (uint32_t)jmt_integer(file, parametric, "Steps", field(parametric, "Steps"), 1),
        reader->request->step,
        *class_name && strcasecmp(field(parametric, "Is single class"), "false") != 0
            ? jmt_job_class(file, parametric, class_name)
            : PDES_NONE};
    if (analysis.steps > INQUIRY_MAX_STEPS)
        reader_fail(reader, parametric->line, "a what-if analysis can have at most %d steps",
                    INQUIRY_MAX_STEPS);
    const bool of_services = strcasecmp(type, "Service times") == 0;
    const bool of_times = of_services || strcasecmp(type, "Arrival rates") == 0;
    if (of_times && !(analysis.to > 0))
        reader_fail(reader, parametric->line,
                    "the what-if analysis must end at a positive value, not %g", analysis.to);
    const uint32_t station =
        of_services ? jmt_station(file, parametric, field(parametric, "Station")) : PDES_NONE;
    if (!reader_ok(reader))
        return;
    if (of_times)
        vary_times(&analysis, station);
    else if (strcasecmp(type, "Number of customers") == 0)
        vary_population(&analysis);
    else if (strcasecmp(type, "Population mix") == 0)
        vary_mix(&analysis);
    else
        jmt_refuse(file, parametric, "this what-if analysis", type);
}
