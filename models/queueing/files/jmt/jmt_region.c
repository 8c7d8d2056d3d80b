/* A finite capacity region becomes a pool, which its stations hold. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/jmt/jmt.h"

/* The elements and attributes of a limit on jobs, each with a weight; or on memory. */
static const struct measure {
    const char *total, *total_value, *limit, *limit_value, *takes, *takes_value;
} JOBS = {"globalConstraint", "maxJobs",     "classConstraint",
          "maxJobsPerClass",  "classWeight", "weight"},
  MEMORY = {"globalMemoryConstraint", "maxMemory", "classMemoryConstraint",
            "maxMemoryPerClass",      "classSize", "size"};

/* -1 stands for no limit. */
static int32_t number_in(struct jmt_file *file, const struct element *element, const char *name)
{
    return jmt_integer(file, element, name, xml_attribute(element, name), -1);
}

static bool has_limit(struct jmt_file *file, const struct element *region,
                      const struct measure *measure)
{
    for (const struct element *part = region->first; part; part = part->next)
        if ((xml_is(part, measure->total) && number_in(file, part, measure->total_value) >= 0) ||
            (xml_is(part, measure->limit) && number_in(file, part, measure->limit_value) >= 0))
            return true;
    return false;
}

static bool sizes_are_weights(const struct element *region)
{
    const struct element *weight = xml_find(region->first, JOBS.takes);
    const struct element *size = xml_find(region->first, MEMORY.takes);
    while (
        weight && size &&
        !strcmp(xml_attribute(weight, "jobClass"), xml_attribute(size, "jobClass")) &&
        !strcmp(xml_attribute(weight, JOBS.takes_value), xml_attribute(size, MEMORY.takes_value))) {
        weight = xml_find(weight->next, JOBS.takes);
        size = xml_find(size->next, MEMORY.takes);
    }
    return !weight && !size;
}

bool jmt_region_counts(struct jmt_file *file, const struct element *region, bool memory)
{
    return has_limit(file, region, &MEMORY) == memory || sizes_are_weights(region);
}

static void add_member(struct jmt_file *file, const struct element *member, uint32_t pool)
{
    const char *const name = xml_attribute(member, "nodeName");
    const uint32_t station = jmt_station(file, member, name);
    if (station == PDES_NONE)
        return;
    if (file->nodes[station].region > 0)
        reader_fail(file->reader, member->line, "station '%s' is in a region already", name);
    file->nodes[station].region = 1 + pool;
    network_add_trait(
        file->reader->network,
        (struct network_trait){station, NETWORK_ALL, member->line, NETWORK_HOLDS, .part = pool});
}

static void add_part(struct jmt_file *file, const struct element *part,
                     const struct measure *measure, uint32_t pool)
{
    const char *const class_name = xml_attribute(part, "jobClass");
    struct network_trait trait = {pool,
                                  *class_name ? jmt_job_class(file, part, class_name) : NETWORK_ALL,
                                  .line = part->line, .value = -1};
    if (xml_is(part, "regionNode")) {
        add_member(file, part, pool);
    } else if (xml_is(part, measure->total)) {
        trait.kind = NETWORK_UNITS;
        trait.value = number_in(file, part, measure->total_value);
    } else if (xml_is(part, measure->limit)) {
        trait.kind = NETWORK_LIMIT;
        trait.value = number_in(file, part, measure->limit_value);
    } else if (xml_is(part, measure->takes)) {
        const int32_t units = number_in(file, part, measure->takes_value);
        trait.kind = NETWORK_TAKES;
        trait.value = units == 1 ? -1 : units;
    } else if (xml_is(part, "dropRules")) {
        trait.kind = NETWORK_TURNS_AWAY;
        trait.value = strcasecmp(xml_attribute(part, "dropThisClass"), "true") == 0 ? 1 : -1;
    } else if (strcasestr(part->name, "group")) {
        jmt_refuse(file, part, "limits on groups of classes", part->name);
    } else if (!strcasestr(part->name, "Constraint") && !xml_is(part, JOBS.takes) &&
               !xml_is(part, MEMORY.takes) && !strcasestr(part->name, "deadline") &&
               !strcasestr(part->name, "DueDate")) {
        jmt_refuse_name(file, part, part->name);
    }
    if (trait.value >= 0)
        network_add_trait(file->reader->network, trait);
}

/* A queue that has room for all that its region admits is never full. */
static void lift_capacities(struct jmt_file *file, uint32_t first_trait)
{
    struct network *const network = file->reader->network;
    const struct network_trait *units = NULL;
    for (uint32_t i = first_trait; i < network->trait_count; i++) {
        if (network->traits[i].kind == NETWORK_TAKES && network->traits[i].value < 1)
            return;
        units = network->traits[i].kind == NETWORK_UNITS ? &network->traits[i] : units;
    }
    for (uint32_t i = first_trait; units && i < network->trait_count; i++) {
        struct network_station *const station = &network->stations[network->traits[i].station];
        if (network->traits[i].kind == NETWORK_HOLDS && station->capacity >= units->value) {
            station->capacity = 0;
            station->full = NETWORK_DROP;
        }
    }
}

void jmt_add_region(struct jmt_file *file, const struct element *region)
{
    struct reader *const reader = file->reader;
    const char *const name = xml_attribute(region, "name");
    const uint32_t pool = reader->network->station_count,
                   first_trait = reader->network->trait_count;
    if (!names_declare(reader, region->line, &file->region_names, "region", name, pool))
        return;
    reader->subject = name;
    /* JMT lets a region have the name of a station. */
    char own_name[NAMES_MAX_LENGTH + sizeof " (region)"];
    snprintf(own_name, sizeof own_name, "%s%s", name,
             names_find(&file->station_names, name) == PDES_NONE ? "" : " (region)");
    network_add_station(
        reader->network,
        (struct network_station){.name = own_name, .line = region->line, .kind = NETWORK_POOL});

    const bool by_memory = has_limit(file, region, &MEMORY);
    if (by_memory && has_limit(file, region, &JOBS))
        jmt_refuse(file, region, "limits on both the jobs and the memory of a region", NULL);
    for (const struct element *part = region->first; part && reader_ok(reader); part = part->next)
        add_part(file, part, by_memory ? &MEMORY : &JOBS, pool);
    if (reader_ok(reader))
        lift_capacities(file, first_trait);
    reader->subject = NULL;
}
