/* The <sim> element of a JMT file: classes, stations, connections and the jobs at the start. */
#include "queueing/files/jmt/jmt.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

static void refuse_unknown_parts(struct jmt_file *file, const struct element *sim)
{
    for (const struct element *child = sim->first; child; child = child->next)
        if (!xml_is(child, "userClass") && !xml_is(child, "node") && !xml_is(child, "measure") &&
            !xml_is(child, "connection") && !xml_is(child, "preload") &&
            !xml_is(child, "blockingRegion"))
            jmt_refuse_name(file, child, child->name);
}

static void declare_stations(struct jmt_file *file, const struct element *sim)
{
    size_t count = 0;
    for (const struct element *node = sim->first; (node = jmt_seek(file, node, "node"));
         node = node->next)
        count++;
    file->nodes = reader_allocate(file->reader, count, sizeof *file->nodes);
    uint32_t number = 0;
    for (const struct element *node = sim->first; (node = jmt_seek(file, node, "node"));
         node = node->next) {
        file->nodes[number].element = node;
        names_declare(file->reader, node->line, &file->station_names, "station",
                      xml_attribute(node, "name"), number++);
    }
}

static void add_class(struct jmt_file *file, const struct element *element)
{
    struct reader *const reader = file->reader;
    const char *const type = xml_attribute(element, "type");
    const char *const priority = xml_attribute(element, "priority");
    struct network_class job_class = {.name = xml_attribute(element, "name"),
                                      .line = element->line,
                                      .closed = strcasecmp(type, "closed") == 0,
                                      .reference = PDES_NONE};
    names_declare(reader, element->line, &file->class_names, "class", job_class.name,
                  reader->network->class_count);
    reader->subject = job_class.name;
    if (*priority)
        job_class.priority = jmt_integer(file, element, "priority", priority, INT32_MIN);
    if (job_class.closed)
        job_class.reference = jmt_station(file, element, xml_attribute(element, "referenceSource"));
    else if (strcasecmp(type, "open") != 0)
        reader_fail(reader, element->line, "its type is '%.40s', not open or closed", type);
    network_add_class(reader->network, job_class);
    reader->subject = NULL;
}

/* Groups them by their source, in the order of the file, which round robin follows. */
static void add_connections(struct jmt_file *file, const struct element *sim)
{
    struct list found = {0};
    for (const struct element *element = sim->first;
         (element = jmt_seek(file, element, "connection")); element = element->next) {
        struct jmt_connection connection = {.line = element->line};
        connection.from = jmt_station(file, element, xml_attribute(element, "source"));
        connection.to = jmt_station(file, element, xml_attribute(element, "target"));
        if (reader_ok(file->reader) &&
            list_add(file->reader, &found, &connection, sizeof connection))
            file->nodes[connection.from].connection_count++;
    }
    struct jmt_connection *room = reader_allocate(file->reader, found.count, sizeof *room);
    for (size_t i = 0; room && i < found.count; i++) {
        const struct jmt_connection *const connection = (struct jmt_connection *)found.items + i;
        struct jmt_node *const node = &file->nodes[connection->from];
        if (!node->connections) {
            node->connections = room;
            room += node->connection_count;
            node->connection_count = 0;
        }
        node->connections[node->connection_count++] = *connection;
    }
    free(found.items);
}

static void add_preload(struct jmt_file *file, const struct element *place, uint64_t *placed)
{
    const uint32_t station = jmt_station(file, place, xml_attribute(place, "stationName"));
    for (const struct element *jobs = place->first;
         (jobs = jmt_seek(file, jobs, "classPopulation")); jobs = jobs->next) {
        const uint32_t job_class = jmt_job_class(file, jobs, xml_attribute(jobs, "refClass"));
        const uint32_t count =
            (uint32_t)jmt_integer(file, jobs, "population", xml_attribute(jobs, "population"), 0);
        if (job_class == PDES_NONE || count == 0)
            continue;
        placed[job_class] += count;
        network_add_population(file->reader->network,
                               (struct network_population){station, job_class, jobs->line, count});
    }
}

/* A closed class that <preload> leaves out starts at its reference station. */
static void add_populations(struct jmt_file *file, const struct element *sim)
{
    struct network *const network = file->reader->network;
    uint64_t *const placed = reader_allocate(file->reader, network->class_count, sizeof *placed);
    for (const struct element *preload = sim->first; (preload = jmt_seek(file, preload, "preload"));
         preload = preload->next)
        for (const struct element *place = preload->first;
             (place = jmt_seek(file, place, "stationPopulations")); place = place->next)
            add_preload(file, place, placed);

    uint32_t next = 0;
    for (const struct element *element = sim->first;
         (element = jmt_seek(file, element, "userClass")); element = element->next) {
        const uint32_t number = next++;
        const struct network_class *const job_class = &network->classes[number];
        if (!job_class->closed)
            continue;
        const uint32_t count = (uint32_t)jmt_integer(file, element, "customers",
                                                     xml_attribute(element, "customers"), 0);
        if (placed[number] == 0 && count > 0)
            network_add_population(
                network,
                (struct network_population){job_class->reference, number, element->line, count});
        else if (placed[number] != count)
            reader_fail(file->reader, element->line,
                        "class '%s' has %u customers, but <preload> places %.0f", job_class->name,
                        count, (double)placed[number]);
    }
}

/* How many jobs can be at one station, or 0 if that is not known. A what-if analysis may add some.
 */
static uint32_t count_jobs(struct jmt_file *file, const struct element *sim)
{
    double count = 0;
    for (const struct element *element = sim->first;
         (element = jmt_seek(file, element, "userClass")); element = element->next)
        count +=
            strcasecmp(xml_attribute(element, "type"), "closed") == 0
                ? jmt_integer(file, element, "customers", xml_attribute(element, "customers"), 0)
                : (double)INFINITY;
    for (const struct element *node = sim->first; (node = jmt_seek(file, node, "node"));
         node = node->next)
        for (const struct element *section = node->first; section; section = section->next)
            count = jmt_is(section, "Fork") ? (double)INFINITY : count;
    return count <= NETWORK_MAX_POPULATION && !file->reader->request->what_if ? (uint32_t)count : 0;
}

static void read_sim(struct jmt_file *file, const struct element *sim)
{
    struct reader *const reader = file->reader;
    struct network *const network = reader->network;
    reader->subject_kind = "station";
    refuse_unknown_parts(file, sim);
    declare_stations(file, sim);
    reader->subject_kind = "class";
    for (const struct element *element = sim->first;
         (element = jmt_seek(file, element, "userClass")); element = element->next)
        add_class(file, element);
    if (network->class_count == 0 || file->station_names.count == 0)
        reader_fail(reader, sim->line, "the model needs a class and a station");
    for (size_t i = 0; i < sizeof file->by_class / sizeof *file->by_class; i++)
        file->by_class[i] = reader_allocate(reader, network->class_count, sizeof(void *));

    file->most_jobs = count_jobs(file, sim);

    reader->subject_kind = "station";
    for (uint32_t i = 0; i < file->station_names.count && reader_ok(reader); i++) {
        reader->subject = xml_attribute(file->nodes[i].element, "name");
        jmt_add_station(file, &file->nodes[i]);
    }
    reader->subject = NULL;
    add_connections(file, sim);
    add_populations(file, sim);
    reader->subject_kind = "region";
    for (const struct element *region = sim->first;
         (region = jmt_seek(file, region, "blockingRegion")); region = region->next)
        jmt_add_region(file, region);
    reader->subject_kind = "station";
    jmt_limit_forks(file);
    for (uint32_t i = 0; i < file->station_names.count && reader_ok(reader); i++) {
        reader->subject = network->stations[i].name;
        jmt_add_routes(file, i);
    }
    reader->subject = NULL;
    if (reader_ok(reader))
        jmt_restore_classes(file);
}

/* What JMT would do besides simulating the model. */
static void note_differences(const struct jmt_file *file, const struct element *what_if)
{
    const struct reader *const reader = file->reader;
    if (what_if && !reader->request->what_if &&
        strcasecmp(xml_attribute(what_if, "enabled"), "true") == 0)
        jmt_note_what_if(reader, reader->network->detailed);
    bool logs = false;
    for (uint32_t i = 0; i < file->station_names.count; i++)
        logs |= jmt_is(file->nodes[i].service, "LogTunnel");
    if (logs)
        reader_note(reader, "Loggers pass jobs on, but write no log.");
}

void jmt_read(struct reader *reader, const char *text)
{
    const struct element *const root = xml_parse(reader, text);
    if (!root)
        return;
    const struct element *const sim = xml_is(root, "sim") ? root : xml_find(root->first, "sim");
    if (xml_is(root, "solutions"))
        reader_fail(reader, root->line, "the file holds JMT's results, and no model");
    else if (!sim)
        reader_fail(reader, root->line, "<%.40s> holds no <sim>: this is not a JSIM model",
                    root->name);
    if (!sim)
        return;
    const struct element *const layout = xml_find(root->first, "jmodel");
    const struct element *const what_if = layout ? xml_find(layout->first, "parametric") : NULL;
    struct jmt_file file = {.reader = reader};
    read_sim(&file, sim);
    if (reader_ok(reader) && reader->request->what_if)
        jmt_vary(&file, what_if);
    if (reader_ok(reader))
        jmt_serve_disabled(&file);
    free(file.disabled.items);
    if (reader_ok(reader))
        jmt_add_queries(&file, root, sim);
    if (reader_ok(reader))
        note_differences(&file, what_if);
}
