/* Names of stations, such as web, web(2) or cell(*)(j + 1), and the routes to them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "queueing/description/discipline.h"
#include "queueing/files/yaml/yaml_file.h"

/* Some stations of a group. */
struct selection {
    const struct group *group;
    uint32_t index[FORMULA_MAX_INDICES]; /* from 1; 0 selects all */
    uint32_t count;
};

/* One entry under `to`. */
struct target {
    struct selection selection;
    struct network_route route;
    bool has_probability;
};

/* The longest start of the text that is a name and is followed by a parenthesis or nothing. */
static size_t name_length(const struct yaml_file *file, const char *text)
{
    const size_t whole = strlen(text);
    size_t shortest = whole;
    for (size_t at = whole < NAMES_MAX_LENGTH ? whole : NAMES_MAX_LENGTH; at > 0; at--) {
        if (text[at] && text[at] != '(')
            continue;
        size_t length = at;
        while (text[at] && length > 1 && text[length - 1] == ' ')
            length--;
        if (names_find_part(&file->group_names, text, length) != PDES_NONE)
            return length;
        shortest = length;
    }
    return shortest;
}

/* `at` is just after the opening parenthesis; returns what follows the closing one. */
static const char *read_index(struct yaml_file *file, const struct node *node, const char *at,
                              struct selection *selection, unsigned dimension)
{
    const struct group *const group = selection->group;
    const char *end = at + strspn(at, " ");
    if (*end == '*' && end[1 + strspn(end + 1, " ")] == ')')
        return strchr(end, ')') + 1;
    const double index = formula_evaluate(file->reader, node->line, &file->scope, at, &end);
    if (!(index >= 1 && index <= group->size[dimension] && index == floor(index))) {
        reader_fail(file->reader, node->line,
                    "'%.200s' asks for number %g, but those of '%s' go from 1 to %u%s", node->text,
                    index, group->name->text, group->size[dimension],
                    file->scope.indices ? "; 'last' can give the end of a line its own route" : "");
        return "";
    }
    selection->index[dimension] = (uint32_t)index;
    selection->count /= group->size[dimension];
    return end + 1;
}

static bool select_stations(struct yaml_file *file, const struct node *node, const char *key,
                            struct selection *selection)
{
    if (!yaml_expect(file, node, key, NODE_SCALAR))
        return false;
    const char *const text = node->text;
    const size_t length = name_length(file, text);
    const char *const bracket = strchr(text, '[');
    if (bracket && names_find_part(&file->group_names, text, length) == PDES_NONE &&
        names_find_part(&file->group_names, text, (size_t)(bracket - text)) != PDES_NONE)
        reader_fail(file->reader, node->line, "'%.200s': an index goes in parentheses", text);
    const uint32_t found =
        names_require(file->reader, node->line, &file->group_names, "station", text, length);
    if (found == PDES_NONE)
        return false;
    const struct group *const group = &file->groups[found];
    *selection = (struct selection){.group = group, .count = group->count};

    const char *at = text + length;
    for (unsigned dimension = 0; *(at += strspn(at, " ")); dimension++) {
        if (*at != '(' || dimension == group->dimensions)
            return reader_fail(file->reader, node->line,
                               "unexpected '%.40s' in '%.200s': '%s' takes %u %s", at, text,
                               group->name->text, group->dimensions,
                               group->dimensions == 1 ? "index" : "indices");
        at = read_index(file, node, at + 1, selection, dimension);
    }
    return reader_ok(file->reader);
}

static uint32_t selected_station(const struct selection *selection, uint32_t position)
{
    const struct group *const group = selection->group;
    uint32_t station = group->first, stride = 1;
    for (unsigned dimension = group->dimensions; dimension-- > 0;) {
        const uint32_t size = group->size[dimension], index = selection->index[dimension];
        station += stride * (index ? index - 1 : position % size);
        position /= index ? 1 : size;
        stride *= size;
    }
    return station;
}

uint32_t yaml_one_station(struct yaml_file *file, const struct node *node, const char *key)
{
    struct selection selection;
    if (!select_stations(file, node, key, &selection))
        return PDES_NONE;
    if (selection.count > 1)
        reader_fail(file->reader, node->line, "%s must be one station, but '%.200s' names %u", key,
                    node->text, selection.count);
    return selected_station(&selection, 0);
}

static void read_passage(struct yaml_file *file, const struct node *delay,
                         const struct node *becomes, struct network_route *route)
{
    if (delay)
        route->delay = yaml_number(file, delay, "delay", YAML_NOT_NEGATIVE);
    if (becomes) {
        route->switches = true;
        route->new_class = yaml_class(file, becomes, "becomes");
    }
}

/* `entry` is a name or the long form. `probability` may be NULL. */
static void read_target(struct yaml_file *file, const struct node *entry,
                        const struct node *probability, struct target *target)
{
    enum { STATION, PROBABILITY, DELAY, BECOMES, TASKS, KEYS };
    static const char *const keys[] = {"station", "probability", "delay", "becomes", "tasks", NULL};
    const struct node *fields[KEYS] = {[PROBABILITY] = probability};
    if (entry->kind == NODE_MAP)
        yaml_fields(file, entry, "a route", keys, UINT32_MAX, fields);
    else
        fields[STATION] = entry;
    if (!fields[STATION]) {
        reader_fail(file->reader, entry->line, "a route needs a 'station'");
        return;
    }
    select_stations(file, fields[STATION], "a route's station", &target->selection);
    target->has_probability = fields[PROBABILITY] != NULL;
    if (fields[PROBABILITY])
        target->route.probability =
            yaml_number(file, fields[PROBABILITY], "a probability", YAML_PROBABILITY);
    if (fields[TASKS])
        target->route.task_counts = 1 + yaml_distribution(file, fields[TASKS], "tasks");
    read_passage(file, fields[DELAY], fields[BECOMES], &target->route);
}

/* Returns the number of stations. */
static uint64_t read_targets(struct yaml_file *file, const struct node *to,
                             const struct network_route *defaults, struct list *targets)
{
    const size_t count = to->kind == NODE_SCALAR ? 1 : to->count;
    if (count == 0 || (to->kind == NODE_SCALAR && !*to->text))
        reader_fail(file->reader, to->line, "'to' names no station");
    uint64_t stations = 0;
    for (size_t i = 0; i < count && reader_ok(file->reader); i++) {
        struct target target = {.route = *defaults};
        if (to->kind == NODE_MAP)
            read_target(file, node_key(to, i), node_value(to, i), &target);
        else
            read_target(file, to->kind == NODE_LIST ? &to->items[i] : to, NULL, &target);
        list_add(file->reader, targets, &target, sizeof target);
        stations += target.selection.count;
    }
    return stations;
}

static void add_targets(struct yaml_file *file, const struct list *targets, uint64_t stations)
{
    struct reader *const reader = file->reader;
    const struct target *const items = targets->items;
    for (size_t i = 0; i < targets->count && reader_ok(reader); i++) {
        const struct target *const target = &items[i];
        struct network_route route = target->route;
        const bool fork = reader->network->stations[route.from].kind == NETWORK_FORK;
        if (target->has_probability && route.routing != NETWORK_BY_PROBABILITY)
            reader_fail(reader, route.line,
                        "this kind of routing takes no probabilities; list the stations: [a, b]");
        if (!fork && target->has_probability != items[0].has_probability)
            reader_fail(reader, route.line, "give a probability for every route, or for none");
        route.optional = fork && target->has_probability;
        if (!route.optional)
            route.probability = target->has_probability
                                    ? route.probability / target->selection.count
                                    : 1 / (double)stations;
        for (uint32_t position = 0; position < target->selection.count; position++) {
            route.to = selected_station(&target->selection, position);
            network_add_route(reader->network, route);
        }
    }
}

void yaml_add_routes(struct yaml_file *file, const struct yaml_routes *routes)
{
    struct network_route defaults = {
        .from = routes->from, .job_class = routes->job_class, .line = routes->to->line};
    if (routes->routing)
        defaults.routing = (uint8_t)yaml_choice(file, routes->routing, "routing", routing_names);
    read_passage(file, routes->delay, routes->becomes, &defaults);

    struct list targets = {0};
    const uint64_t stations = read_targets(file, routes->to, &defaults, &targets);
    if (stations * file->repeats > NETWORK_MAX_PARTS)
        reader_fail(file->reader, defaults.line,
                    "%g routes are over the limit of %u; lead them through one router",
                    (double)stations * file->repeats, NETWORK_MAX_PARTS);
    add_targets(file, &targets, stations);
    free(targets.items);
}
