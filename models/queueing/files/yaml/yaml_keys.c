#include "queueing/files/yaml/yaml_keys.h"

const char *const station_keys[] = {"type",
                                    "count",
                                    "servers",
                                    "discipline",
                                    "capacity",
                                    "when-full",
                                    "tasks",
                                    "service",
                                    "rate",
                                    "interarrival",
                                    "jobs",
                                    "to",
                                    "routing",
                                    "delay",
                                    "becomes",
                                    "classes",
                                    "last",
                                    "holds",
                                    "patience",
                                    "balk",
                                    "balk-counts",
                                    "target",
                                    "takes",
                                    "limit",
                                    "batch",
                                    "until",
                                    "when-blocked",
                                    "weight",
                                    "quorum",
                                    "choose",
                                    "service-at-load",
                                    "units",
                                    "breakdowns",
                                    "blocked-jobs",
                                    "interrupt",
                                    NULL};

#define KEY(key) (UINT64_C(1) << (key))
#define ROUTE_KEYS (KEY(TO) | KEY(ROUTING) | KEY(DELAY) | KEY(BECOMES))
#define CLASS_KEYS                                                                                 \
    (KEY(SERVICE) | KEY(RATE) | KEY(INTERARRIVAL) | KEY(JOBS) | ROUTE_KEYS |                       \
     (KEY(UNITS) - KEY(HOLDS)))
#define LINE_KEYS (KEY(PATIENCE) | KEY(BALK) | KEY(BALK_COUNTS) | KEY(TARGET))
#define COMMON_KEYS (KEY(TYPE) | KEY(COUNT) | ROUTE_KEYS | KEY(CLASSES) | KEY(LAST))
#define DELAY_KEYS (COMMON_KEYS | KEY(SERVICE) | KEY(SERVICE_AT_LOAD) | KEY(JOBS) | KEY(HOLDS))

/* Both in the order of enum network_kind, but that no file can have a driver. */
static const char *const types[] = {"queue", "delay", "source", "sink", "router",
                                    "fork",  "join",  "pool",   NULL};
static const struct {
    const char *what, *what_class;
    uint64_t keys;
} kinds[] = {
    {"a queue (the default type)", "a class at a queue (the default type)",
     DELAY_KEYS | KEY(SERVERS) | KEY(DISCIPLINE) | KEY(CAPACITY) | KEY(WHEN_FULL) | KEY(WEIGHT) |
         LINE_KEYS | KEY(BREAKDOWNS) | KEY(BLOCKED_JOBS) | KEY(INTERRUPT)},
    {"a delay", "a class at a delay", DELAY_KEYS},
    {"a source", "a class at a source",
     COMMON_KEYS | KEY(RATE) | KEY(INTERARRIVAL) | KEY(JOBS) | KEY(BATCH) | KEY(UNTIL) |
         KEY(WHEN_BLOCKED)},
    {"a sink", "a class at a sink", KEY(TYPE) | KEY(COUNT)},
    {"a router", "a class at a router", COMMON_KEYS | KEY(HOLDS)},
    {"a fork", "a class at a fork",
     (COMMON_KEYS | KEY(TASKS) | KEY(CHOOSE) | KEY(HOLDS)) & ~KEY(ROUTING)},
    {"a join", "a class at a join", COMMON_KEYS | KEY(QUORUM) | KEY(HOLDS)},
    [NETWORK_POOL] = {"a pool", "a class at a pool",
                      (COMMON_KEYS & ~ROUTE_KEYS) | KEY(UNITS) | KEY(TAKES) | KEY(LIMIT) |
                          KEY(WHEN_FULL) | LINE_KEYS},
};

/* Replaces the keys in force by those that `map` has. */
static void overlay(struct yaml_file *file, const struct node *map, const char *what,
                    uint64_t allowed, struct settings *settings)
{
    const struct node *own[KEYS] = {0};
    yaml_fields(file, map, what, station_keys, kinds[settings->kind].keys & allowed, own);
    if (own[RATE] && own[INTERARRIVAL])
        reader_fail(file->reader, own[RATE]->line, "give rate or interarrival, not both");
    if (own[RATE] || own[INTERARRIVAL])
        settings->field[RATE] = settings->field[INTERARRIVAL] = NULL;
    for (size_t key = 0; key < KEYS; key++)
        if (own[key])
            settings->field[key] = own[key];
}

struct settings yaml_station_settings(struct yaml_file *file, const struct node *definition,
                                      uint32_t repeats)
{
    const bool type_alone = definition->kind == NODE_SCALAR && !yaml_is_empty(definition);
    const struct node *const type = type_alone ? definition : yaml_find(definition, "type");
    const unsigned choice = type ? yaml_choice(file, type, "type", types) : NETWORK_QUEUE;
    struct settings usual = {.kind = choice == NETWORK_DRIVER ? NETWORK_POOL : choice,
                             .repeats = repeats};
    if (!type_alone)
        overlay(file, definition, kinds[usual.kind].what, UINT64_MAX, &usual);
    return usual;
}

struct settings yaml_last_settings(struct yaml_file *file, struct settings usual)
{
    overlay(file, usual.field[LAST], "'last'", ~(KEY(TYPE) | KEY(COUNT) | KEY(LAST)), &usual);
    return usual;
}

struct settings yaml_class_settings(struct yaml_file *file, const struct node *map,
                                    enum network_kind kind)
{
    struct settings own = {.kind = kind};
    overlay(file, map, kinds[kind].what_class,
            CLASS_KEYS | (kind == NETWORK_POOL ? KEY(WHEN_FULL) : 0), &own);
    return own;
}
