/* The entries under `stations`, and their repetition. */
#include <stdio.h>

#include "queueing/files/yaml/yaml_keys.h"

static void read_count(struct yaml_file *file, const struct node *count, struct group *group)
{
    const uint32_t dimensions = count->kind == NODE_LIST ? count->count : 1;
    if (dimensions < 1 || dimensions > FORMULA_MAX_INDICES)
        reader_fail(file->reader, count->line, "count is one number, or a list of up to %d",
                    FORMULA_MAX_INDICES);
    for (unsigned i = 0; i < dimensions && reader_ok(file->reader); i++) {
        if (names_find_part(&file->scope.names, &FORMULA_INDICES[i], 1) != PDES_NONE)
            reader_fail(file->reader, count->line,
                        "'%c' is the index of a repeated station; rename the parameter",
                        FORMULA_INDICES[i]);
        const struct node *const size = count->kind == NODE_LIST ? &count->items[i] : count;
        group->size[group->dimensions++] =
            (uint32_t)yaml_whole(file, size, "count", 1, NETWORK_MAX_STATIONS);
        const uint64_t product = (uint64_t)group->count * group->size[i];
        group->count =
            product > NETWORK_MAX_STATIONS ? NETWORK_MAX_STATIONS + 1 : (uint32_t)product;
    }
}

void yaml_declare_stations(struct yaml_file *file, const struct node *stations)
{
    struct reader *const reader = file->reader;
    if (!yaml_expect(file, stations, "stations", NODE_MAP))
        return;
    if (stations->count == 0)
        reader_fail(reader, stations->line, "there are no stations");
    file->groups = reader_allocate(reader, stations->count, sizeof *file->groups);
    for (uint32_t first = 0; file->group_count < stations->count && reader_ok(reader);) {
        const uint32_t number = file->group_count++;
        struct group *const group = &file->groups[number];
        *group = (struct group){.name = node_key(stations, number),
                                .definition = node_value(stations, number),
                                .first = first,
                                .count = 1};
        names_declare(reader, group->name->line, &file->group_names, "station", group->name->text,
                      number);
        const struct node *const count = yaml_find(group->definition, "count");
        if (count)
            read_count(file, count, group);
        first += group->count;
        if (first > NETWORK_MAX_STATIONS)
            reader_fail(reader, group->name->line, "over the limit of %u stations",
                        NETWORK_MAX_STATIONS);
    }
}

/* Sets the indices of the group's station at `position`, and writes its name. */
static void enter(struct scope *scope, const struct group *group, uint32_t position, char *name,
                  size_t size)
{
    scope->indices = group->dimensions;
    for (unsigned i = group->dimensions; i-- > 0; position /= group->size[i])
        scope->index[i] = position % group->size[i] + 1;
    size_t used = (size_t)snprintf(name, size, "%s", group->name->text);
    for (unsigned i = 0; i < group->dimensions; i++)
        used += (size_t)snprintf(name + used, size - used, "(%u)", scope->index[i]);
}

static void add_group(struct yaml_file *file, const struct group *group)
{
    struct reader *const reader = file->reader;
    struct settings usual = yaml_station_settings(file, group->definition, group->count);
    const uint32_t row = group->dimensions ? group->size[group->dimensions - 1] : 1;
    struct settings last = usual;
    if (usual.field[LAST]) {
        if (group->dimensions == 0)
            reader_fail(reader, usual.field[LAST]->line, "'last' needs a 'count'");
        last = yaml_last_settings(file, usual);
        last.repeats = group->count / row;
        usual.repeats -= last.repeats;
    }
    char name[NAMES_MAX_LENGTH + FORMULA_MAX_INDICES * sizeof "(4294967295)"];
    for (uint32_t position = 0; position < group->count && reader_ok(reader); position++) {
        enter(&file->scope, group, position, name, sizeof name);
        reader->subject = name;
        const struct settings *const settings = position % row == row - 1 ? &last : &usual;
        file->repeats = settings->repeats;
        file->station_work = 0;
        yaml_add_station(file, settings, name, group->name->line);
    }
    reader->subject = NULL;
    file->scope.indices = 0;
    file->repeats = 0;
}

void yaml_add_stations(struct yaml_file *file)
{
    file->reader->subject_kind = "station";
    for (uint32_t i = 0; i < file->group_count && reader_ok(file->reader); i++) {
        file->reader->subject = file->groups[i].name->text;
        add_group(file, &file->groups[i]);
    }
}
