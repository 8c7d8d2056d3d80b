/* The files of JMVA, which give visits and mean service times in place of routes. The network sends
 * every job from a hub to a station and back, until it leaves or ends its cycle. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "queueing/files/jmt/jmva.h"

static bool is_station(const struct element *element)
{
    return xml_is(element, "listation") || xml_is(element, "ldstation") ||
           xml_is(element, "delaystation");
}

static double amount(struct jmva_model *model, const struct element *element, const char *what,
                     const char *text)
{
    const double value = jmt_number(&model->file, element, what, text);
    if (value < 0)
        reader_fail(model->file.reader, element->line, "%s is negative", what);
    return value;
}

double jmva_take_amount(struct jmva_model *model, const struct element *element, const char *what,
                        const char **list)
{
    char text[100];
    const char *const start = *list + strspn(*list, " \t\n");
    const size_t length = strcspn(start, "; \t\n");
    const char *const end = start + length + strspn(start + length, " \t\n");
    snprintf(text, sizeof text, "%.*s", (int)(*end && *end != ';' ? strlen(start) : length), start);
    *list = *end == ';' && end[1] ? end + 1 : NULL;
    return amount(model, element, what, text);
}

static void declare(struct jmva_model *model, const struct element *classes,
                    const struct element *stations)
{
    struct reader *const reader = model->file.reader;
    size_t count = 0;
    for (const struct element *each = stations->first; each && reader_ok(reader); each = each->next)
        if (is_station(each))
            names_declare(reader, each->line, &model->file.station_names, "station",
                          xml_attribute(each, "name"), model->stations++);
        else
            jmt_refuse_name(&model->file, each, each->name);
    for (const struct element *each = classes->first; each; each = each->next)
        count++;
    model->loads = reader_allocate(reader, count, sizeof(double));
    model->visits = reader_allocate(reader, count, sizeof(double));
    for (size_t i = 0; i < 2; i++)
        model->file.by_class[i] = reader_allocate(reader, count, sizeof(void *));
    for (const struct element *each = classes->first; each && reader_ok(reader);
         each = each->next) {
        const uint32_t number = reader->network->class_count;
        const bool closed = xml_is(each, "closedclass");
        if (!closed && !xml_is(each, "openclass"))
            jmt_refuse_name(&model->file, each, each->name);
        names_declare(reader, each->line, &model->file.class_names, "class",
                      xml_attribute(each, "name"), number);
        model->loads[number] =
            closed ? amount(model, each, "the population", xml_attribute(each, "population"))
                   : amount(model, each, "the rate", xml_attribute(each, "rate"));
        network_add_class(
            reader->network,
            (struct network_class){.name = xml_attribute(each, "name"),
                                   .line = each->line,
                                   .closed = closed,
                                   .reference = closed ? model->stations + CYCLE : PDES_NONE});
    }
    if (count == 0 || model->stations == 0)
        reader_fail(reader, classes->line, "the model needs a class and a station");
}

/* Sets entries[class] from the children of a station's `name`. */
static void find_entries(struct jmva_model *model, const struct element *station, const char *name,
                         const struct element **entries)
{
    const struct element *const list = xml_find(station->first, name);
    for (uint32_t i = 0; i < model->file.reader->network->class_count; i++)
        entries[i] = NULL;
    for (const struct element *each = list ? list->first : NULL; each; each = each->next) {
        const uint32_t job_class =
            jmt_job_class(&model->file, each, xml_attribute(each, "customerclass"));
        if (job_class != PDES_NONE)
            entries[job_class] = each;
    }
}

/* A load-dependent station lists a time for each number of jobs. */
static void add_times(struct jmva_model *model, const struct element *times,
                      struct network_service service, double visits)
{
    struct reader *const reader = model->file.reader;
    uint32_t jobs = 1;
    for (const char *list = times->text; list && reader_ok(reader); jobs++) {
        double mean = jmva_take_amount(model, times, "a service time", &list);
        if (service.station == model->varied_station && model->varied_class == PDES_NONE)
            mean *= model->value;
        else if (service.station == model->varied_station &&
                 service.job_class == model->varied_class)
            mean = model->value / visits;
        service.distribution = network_add_distribution(
            reader->network,
            (struct distribution){mean > 0 ? DISTRIBUTION_EXPONENTIAL : DISTRIBUTION_CONSTANT,
                                  times->line, 0, &mean, 1});
        if (jobs == 1)
            network_add_service(reader->network, service);
        else
            network_add_trait(reader->network, (struct network_trait){
                                                   service.station, service.job_class, times->line,
                                                   NETWORK_LOAD_LEVEL, service.distribution, jobs});
        if (jobs > 1 && reader->request->inquiry)
            reader->request->inquiry->rates_follow_load = true;
    }
}

static void lead(const struct jmva_model *model, struct network_route route)
{
    network_add_route(model->file.reader->network, route);
}

/* The routes from the hub have their visits for a probability so far. */
static void add_station(struct jmva_model *model, const struct element *element)
{
    struct reader *const reader = model->file.reader;
    const struct element **const times = model->file.by_class[0],
                                 **const visits = model->file.by_class[1];
    const char *const servers = xml_attribute(element, "servers");
    struct network_station station = {
        .name = xml_attribute(element, "name"), .line = element->line, .kind = NETWORK_DELAY};
    reader->subject = station.name;
    if (!xml_is(element, "delaystation")) {
        station.kind = NETWORK_QUEUE;
        station.discipline = NETWORK_SHARING;
        station.servers = *servers && xml_is(element, "listation")
                              ? (uint32_t)jmt_integer(&model->file, element, "servers", servers, 1)
                              : 1;
    }
    const uint32_t number = network_add_station(reader->network, station),
                   hub = model->stations + HUB;
    find_entries(model, element, "servicetimes", times);
    find_entries(model, element, "visits", visits);
    for (uint32_t i = 0; i < reader->network->class_count && reader_ok(reader); i++) {
        const double count =
            visits[i] ? amount(model, visits[i], "a number of visits", visits[i]->text) : 1;
        if (!times[i] || !(count > 0))
            continue;
        add_times(model, times[i], (struct network_service){number, i, times[i]->line, PDES_NONE},
                  count);
        model->visits[i] += count;
        lead(model, (struct network_route){hub, i, element->line, number, .probability = count});
    }
    lead(model, (struct network_route){number, NETWORK_ALL, element->line, hub, .probability = 1});
    reader->subject = NULL;
}

static void add_load(struct jmva_model *model, uint32_t number)
{
    struct network *const network = model->file.reader->network;
    const struct network_class *const job_class = &network->classes[number];
    const uint32_t line = job_class->line, hub = model->stations + HUB;
    const uint32_t start = model->ends[job_class->closed ? CYCLE : ARRIVALS];
    const double load = model->loads[number], mean = 1 / load;
    lead(model, (struct network_route){start, number, line, hub, .probability = 1});
    lead(model, (struct network_route){hub, number, line,
                                       job_class->closed ? start : model->ends[DEPARTURES],
                                       .probability = 1});
    if (job_class->closed && !(fabs(load - round(load)) < 1e-6 && load <= NETWORK_MAX_POPULATION))
        reader_fail(model->file.reader, line,
                    "class '%s' needs a whole population of at most %u, not %g", job_class->name,
                    NETWORK_MAX_POPULATION, load);
    else if (job_class->closed && load > 0.5)
        network_add_population(
            network, (struct network_population){start, number, line, (uint32_t)round(load)});
    else if (!job_class->closed && load > 0)
        network_add_service(
            network,
            (struct network_service){
                start, number, line,
                network_add_distribution(
                    network, (struct distribution){DISTRIBUTION_EXPONENTIAL, line, 0, &mean, 1})});
}

static void close_network(struct jmva_model *model, uint32_t line)
{
    static const struct network_station ends[] = {
        [HUB] = {.name = "(hub)", .kind = NETWORK_ROUTER},
        [CYCLE] = {.name = "(cycle)", .kind = NETWORK_ROUTER},
        [ARRIVALS] = {.name = "(arrivals)", .kind = NETWORK_SOURCE},
        [DEPARTURES] = {.name = "(departures)", .kind = NETWORK_SINK}};
    struct network *const network = model->file.reader->network;
    bool any[2] = {false, false};
    for (uint32_t i = 0; i < network->class_count; i++)
        any[network->classes[i].closed] = true;
    for (size_t i = 0; i < sizeof ends / sizeof *ends; i++) {
        struct network_station end = ends[i];
        end.line = line;
        model->ends[i] =
            i == HUB || any[i == CYCLE] ? network_add_station(network, end) : PDES_NONE;
    }
    for (uint32_t i = 0; i < network->class_count && reader_ok(model->file.reader); i++)
        add_load(model, i);
    for (uint32_t i = 0; i < network->route_count; i++)
        if (network->routes[i].from == model->ends[HUB])
            network->routes[i].probability /= 1 + model->visits[network->routes[i].job_class];
}

/* JMVA gives these for every class, and for all together. */
static void add_queries(const struct jmva_model *model)
{
    static const struct query queries[] = {{"System Response Time", .kind = QUERY_SYSTEM_RESPONSE},
                                           {"System Throughput", .kind = QUERY_SYSTEM_THROUGHPUT},
                                           {"Number of Customers", .kind = QUERY_JOBS},
                                           {"Throughput", .kind = QUERY_THROUGHPUT},
                                           {"Residence Time", .kind = QUERY_RESIDENCE},
                                           {"Utilization", .kind = QUERY_UTILIZATION}};
    struct reader *const reader = model->file.reader;
    const struct network *const network = reader->network;
    const uint32_t classes = network->class_count, rows = classes > 1 ? classes + 1 : 1;
    for (size_t i = 0; i < sizeof queries / sizeof *queries; i++) {
        struct query query = queries[i];
        const bool local = query.kind < QUERY_SYSTEM_JOBS;
        for (uint64_t k = 0;
             k < (uint64_t)rows * (local ? model->stations : 1) && reader_ok(reader); k++) {
            query.station = local ? (uint32_t)(k / rows) : PDES_NONE;
            query.at = local ? (char *)network->stations[query.station].name : NULL;
            query.job_class = k % rows < classes ? (uint32_t)(k % rows) : PDES_NONE;
            query.class_name = k % rows < classes ? (char *)network->classes[k % rows].name : NULL;
            jmt_add_query(reader, 0, query);
        }
    }
}

void jmva_read(struct reader *reader, const char *text)
{
    const struct element *const root = xml_parse(reader, text);
    if (!root)
        return;
    const struct element *const parameters = xml_find(root->first, "parameters");
    const struct element *const classes =
        parameters ? xml_find(parameters->first, "classes") : NULL;
    const struct element *const stations = classes ? xml_find(parameters->first, "stations") : NULL;
    const struct element *const what_if = xml_find(root->first, "whatIf");
    if (!stations) {
        reader_fail(reader, root->line,
                    "<%.40s> holds no classes and stations: this is not a JMVA model", root->name);
        return;
    }
    struct jmva_model model = {.file = {.reader = reader}, .varied_station = PDES_NONE};
    reader->subject_kind = "station";
    declare(&model, classes, stations);
    if (reader->request->what_if && !what_if)
        reader_fail(reader, 0, "the file has no what-if analysis");
    else if (reader->request->what_if && reader_ok(reader))
        jmva_vary(&model, what_if);
    else if (what_if)
        jmt_note_what_if(reader, true);
    for (const struct element *each = stations->first; each && reader_ok(reader); each = each->next)
        add_station(&model, each);
    if (reader_ok(reader))
        close_network(&model, stations->line);
    if (reader->request->inquiry) {
        reader->request->inquiry->asks = true;
        add_queries(&model);
    }
}
