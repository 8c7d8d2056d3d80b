/* A schedule: {values, every}, {from: {TIME: VALUE, ...}}, or either with its numbers in a file. */
#include <string.h>

#include "queueing/files/schedule.h"
#include "queueing/files/yaml/yaml_file.h"

enum key { VALUES, EVERY, FROM, REPEAT, UNIT, FILE_NAME, COLUMN, SCALE, KEYS };
static const char *const keys[] = {"values", "every",  "from",  "repeat", "unit",
                                   "file",   "column", "scale", NULL};

static const char *form_fault(const struct node *const *field)
{
    if (!field[EVERY] == !field[FROM])
        return "needs either `every`, the length of each step, or `from`, their times";
    if (field[EVERY] && field[REPEAT])
        return "with `every` repeats after its last step, so it takes no `repeat`";
    if (field[EVERY] && !field[VALUES] == !field[FILE_NAME])
        return "with `every` needs either `values` or a `file`";
    if (field[FROM] && field[VALUES])
        return "with `from` has its values there, as in from: {0: 2, 8: 5}, or in a `file`";
    if (field[COLUMN] && !field[FILE_NAME])
        return "has a `column` only in a `file`";
    return field[FROM] && field[FILE_NAME] && !field[COLUMN]
               ? "with its times in a file needs the `column` of its values"
               : NULL;
}

static void name_column(struct yaml_file *file, const struct node *node, const char *key,
                        const char **heading, uint32_t *number)
{
    if (!node || !yaml_expect(file, node, key, NODE_SCALAR))
        return;
    if (node->text[strspn(node->text, "0123456789")])
        *heading = node->text;
    else
        *number = (uint32_t)yaml_whole(file, node, key, 1, INT32_MAX);
}

static void read_file(struct yaml_file *file, const struct node *const *field, double scale,
                      struct schedule *schedule)
{
    struct column column = {field[FILE_NAME]->text, field[FILE_NAME]->line, .scale = scale};
    name_column(file, field[COLUMN], "column", &column.heading, &column.number);
    name_column(file, field[FROM], "with a file, `from`", &column.key_heading, &column.key_number);
    if (yaml_expect(file, field[FILE_NAME], "file", NODE_SCALAR))
        schedule_read(schedule, &file->replays, column);
}

static void add_value(struct yaml_file *file, const struct node *node, double scale,
                      struct schedule *schedule)
{
    const double value =
        scale * yaml_number(file, node, "a value of a schedule", YAML_NOT_NEGATIVE);
    list_add(file->reader, &schedule->values, &value, sizeof value);
}

static void read_steps(struct yaml_file *file, const struct node *from, double scale,
                       struct schedule *schedule)
{
    yaml_expect(file, from, "without a file, `from`", NODE_MAP);
    for (size_t pair = 0; pair < from->count && reader_ok(file->reader); pair++) {
        const struct node *const time = node_key(from, pair);
        if (schedule_is_clock_time(time->text) && yaml_spend(file, time))
            schedule_add_clock_time(schedule, time->line, time->text);
        else
            schedule_add_time(schedule, time->line,
                              yaml_number(file, time, "a time", YAML_NOT_NEGATIVE));
        add_value(file, node_value(from, pair), scale, schedule);
    }
}

uint32_t yaml_schedule(struct yaml_file *file, const struct node *map, const char *key)
{
    static const char *const units[] = {"seconds", "minutes", "hours", "days", NULL};
    static const double seconds[] = {1, 60, 3600, 86400};
    const struct node *field[KEYS] = {0};
    const char *fault = NULL;
    if (map->kind != NODE_MAP)
        fault = "is a mapping, as in {values: [2, 5, 3], every: 8}";
    else if (map->count > 0 && strspn(node_key(map, 0)->text, "0123456789") > 0)
        fault = "has its times under `from`, as in {from: {0: 2, 8: 5}, repeat: 24}";
    else if (yaml_fields(file, map, "a schedule", keys, UINT32_MAX, field))
        fault = form_fault(field);
    else
        return PDES_NONE;
    if (fault) {
        reader_fail(file->reader, map->line, "a schedule of %s %s", key, fault);
        return PDES_NONE;
    }
    struct schedule schedule = {file->reader, .line = map->line};
    const double scale =
        field[SCALE] ? yaml_number(file, field[SCALE], "scale", YAML_NOT_NEGATIVE) : 1;
    if (field[EVERY])
        schedule.every = yaml_number(file, field[EVERY], "every", YAML_POSITIVE);
    if (field[REPEAT])
        schedule.repeat = yaml_number(file, field[REPEAT], "repeat", YAML_POSITIVE);
    if (field[UNIT])
        schedule.unit = seconds[yaml_choice(file, field[UNIT], "unit", units)];

    if (field[FILE_NAME])
        read_file(file, field, scale, &schedule);
    else if (field[FROM])
        read_steps(file, field[FROM], scale, &schedule);
    else if (field[VALUES] && yaml_expect(file, field[VALUES], "values", NODE_LIST))
        for (size_t i = 0; i < field[VALUES]->count && reader_ok(file->reader); i++)
            add_value(file, &field[VALUES]->items[i], scale, &schedule);
    return schedule_finish(&schedule);
}
