/* The measures that a JSIM file asks for. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/jmt/jmt.h"
#include "support/array.h"

/* Under the names of all versions. */
static const struct {
    const char *type;
    enum query_kind kind;
} kinds[] = {
    {"Number of Customers", QUERY_JOBS},
    {"Queue Length", QUERY_JOBS},
    {"Queue Time", QUERY_WAIT},
    {"Response Time", QUERY_RESPONSE},
    {"Residence Time", QUERY_RESIDENCE},
    {"Utilization", QUERY_UTILIZATION},
    {"Effective Utilization", QUERY_UTILIZATION},
    {"Throughput", QUERY_THROUGHPUT},
    {"Throughput per Sink", QUERY_THROUGHPUT},
    {"Arrival Rate", QUERY_ARRIVALS},
    {"Drop Rate", QUERY_DROPS},
    {"Reneging Rate", QUERY_ABANDONS},
    {"Balking Rate", QUERY_BALKS},
    {"Response Time per Sink", QUERY_SINK_RESPONSE},
    {"FCR Total Weight", QUERY_UNITS},
    {"FCR Capacity", QUERY_UNITS},
    {"FCR Memory Occupation", QUERY_UNITS},
    {"FCR Memory", QUERY_UNITS},
    {"Fork Join Number of Customers", QUERY_FORKED},
    {"Fork Join Response Time", QUERY_FORK_RESPONSE},
    {"System Number of Customers", QUERY_SYSTEM_JOBS},
    {"Customer Number", QUERY_SYSTEM_JOBS},
    {"System Response Time", QUERY_SYSTEM_RESPONSE},
    {"System Throughput", QUERY_SYSTEM_THROUGHPUT},
    {"System Drop Rate", QUERY_SYSTEM_DROPS},
    {"System Reneging Rate", QUERY_SYSTEM_ABANDONS},
    {"System Balking Rate", QUERY_SYSTEM_BALKS},
    {"System Power", QUERY_SYSTEM_POWER},
    {"Power", QUERY_SYSTEM_POWER},
    {"Retrial Rate", QUERY_NEVER},
    {"System Retrial Rate", QUERY_NEVER},
    {"Retrial Orbit Size", QUERY_NEVER},
    {"Retrial Orbit Residence Time", QUERY_NEVER},
};

/* The last year of the versions of JMT that count a class switch as a completion. */
enum { LAST_YEAR_OF_COMPLETING_SWITCHES = 2017 };

static char *copy(struct reader *reader, const char *text)
{
    char *const copied = text ? strdup(text) : NULL;
    if (text && !copied)
        reader_out_of_memory(reader);
    return copied;
}

void jmt_add_query(struct reader *reader, uint32_t line, struct query query)
{
    struct inquiry *const inquiry = reader->request->inquiry;
    if (!inquiry || !reader_ok(reader))
        return;
    if (inquiry->count == INQUIRY_MAX_QUERIES) {
        reader_fail(reader, line, "over the limit of %d measures", INQUIRY_MAX_QUERIES);
        return;
    }
    struct query *const queries =
        array_make_room(inquiry->queries, inquiry->count, &inquiry->room, sizeof *queries);
    if (!queries) {
        reader_out_of_memory(reader);
        return;
    }
    query.type = copy(reader, query.type);
    query.at = copy(reader, query.at);
    query.class_name = copy(reader, query.class_name);
    inquiry->queries = queries;
    queries[inquiry->count++] = query;
}

static enum query_kind kind_of(const char *type)
{
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (strcasecmp(type, kinds[i].type) == 0)
            return kinds[i].kind;
    return QUERY_UNKNOWN;
}

static bool pool_tells(struct jmt_file *file, const struct element *sim, const struct query *query)
{
    for (const struct element *region = sim->first;
         (region = jmt_seek(file, region, "blockingRegion")); region = region->next)
        if (strcmp(xml_attribute(region, "name"), query->at ? query->at : "") == 0)
            return jmt_region_counts(file, region, strcasestr(query->type, "Memory") != NULL);
    return false;
}

/* The jobs that wait before a fork with a capacity are those of its pool. */
static void turn_to_pool(struct query *query, uint32_t pool)
{
    static const enum query_kind turns[][2] = {
        {QUERY_JOBS, QUERY_WAITING},  {QUERY_WAIT, QUERY_WAIT},
        {QUERY_RESPONSE, QUERY_WAIT}, {QUERY_RESIDENCE, QUERY_UNKNOWN},
        {QUERY_FORKED, QUERY_JOBS},   {QUERY_FORK_RESPONSE, QUERY_RESPONSE}};
    for (size_t i = 0; i < sizeof turns / sizeof *turns; i++) {
        if (query->kind == turns[i][0]) {
            query->kind = turns[i][1];
            query->station = pool;
            return;
        }
    }
}

static void add_measure(struct jmt_file *file, const struct element *sim,
                        const struct element *measure)
{
    const char *const at = xml_attribute(measure, "referenceNode");
    const char *const class_name = xml_attribute(measure, "referenceUserClass");
    const char *const type = xml_attribute(measure, "type");
    struct query query = {(char *)type,
                          *at ? (char *)at : NULL,
                          *class_name ? (char *)class_name : NULL,
                          kind_of(type),
                          names_find(&file->station_names, at),
                          names_find(&file->class_names, class_name)};
    if (query.station == PDES_NONE || strcasecmp(xml_attribute(measure, "nodeType"), "region") == 0)
        query.station = names_find(&file->region_names, at);
    if (query.kind >= QUERY_SYSTEM_JOBS && query.kind <= QUERY_SYSTEM_POWER)
        query.at = NULL;
    if ((query.kind < QUERY_SYSTEM_JOBS && query.station == PDES_NONE) ||
        (query.class_name && query.job_class == PDES_NONE) ||
        (query.kind == QUERY_UNITS && !pool_tells(file, sim, &query)))
        query.kind = QUERY_UNKNOWN;
    if (query.station < file->station_names.count && file->nodes[query.station].fork_pool > 0)
        turn_to_pool(&query, file->nodes[query.station].fork_pool - 1);
    file->reader->network->detailed = true;
    jmt_add_query(file->reader, measure->line, query);
}

/* As in "Sat Sep 23 21:30:40 BST 2017"; 0 if there is none. */
static long year_of(const struct element *root)
{
    const char *const last = strrchr(xml_attribute(root, "timestamp"), ' ');
    return last ? strtol(last, NULL, 10) : 0;
}

void jmt_add_queries(struct jmt_file *file, const struct element *root, const struct element *sim)
{
    struct inquiry *const inquiry = file->reader->request->inquiry;
    if (!inquiry)
        return;
    inquiry->asks = true;
    inquiry->switches_complete =
        year_of(root) > 0 && year_of(root) <= LAST_YEAR_OF_COMPLETING_SWITCHES;
    for (const struct element *measure = sim->first; (measure = jmt_seek(file, measure, "measure"));
         measure = measure->next)
        add_measure(file, sim, measure);
}
