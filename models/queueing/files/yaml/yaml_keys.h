/* The keys of a station, and which types take them. */
#ifndef QUEUEING_FILES_YAML_YAML_KEYS_H
#define QUEUEING_FILES_YAML_YAML_KEYS_H

#include "queueing/files/yaml/yaml_file.h"

enum key {
    TYPE,
    COUNT,
    SERVERS,
    DISCIPLINE,
    CAPACITY,
    WHEN_FULL,
    TASKS,
    SERVICE,
    RATE,
    INTERARRIVAL,
    JOBS,
    TO,
    ROUTING,
    DELAY,
    BECOMES,
    CLASSES,
    LAST,
    HOLDS,
    PATIENCE,
    BALK,
    BALK_COUNTS,
    TARGET,
    TAKES,
    LIMIT,
    BATCH,
    UNTIL,
    WHEN_BLOCKED,
    WEIGHT,
    QUORUM,
    CHOOSE,
    SERVICE_AT_LOAD,
    UNITS,
    BREAKDOWNS,
    BLOCKED_JOBS,
    INTERRUPT,
    KEYS
};

extern const char *const station_keys[];

/* The keys in force for some stations of a group, or for one class at them. */
struct settings {
    enum network_kind kind;
    uint32_t repeats;
    const struct node *field[KEYS];
};

/* The keys of an entry under `stations`, for so many stations. */
struct settings yaml_station_settings(struct yaml_file *file, const struct node *definition,
                                      uint32_t repeats);
/* The same under its `last`; and those that one entry under its `classes` sets. */
struct settings yaml_last_settings(struct yaml_file *file, struct settings usual);
struct settings yaml_class_settings(struct yaml_file *file, const struct node *map,
                                    enum network_kind kind);

/* In yaml_station.c: adds one station, with all that its keys say. */
void yaml_add_station(struct yaml_file *file, const struct settings *settings, const char *name,
                      uint32_t line);

#endif
