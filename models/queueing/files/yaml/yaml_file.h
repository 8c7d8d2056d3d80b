/* The YAML format, as doc/networks.md defines it. Shared by the yaml_*.c files. */
#ifndef QUEUEING_FILES_YAML_YAML_FILE_H
#define QUEUEING_FILES_YAML_YAML_FILE_H

#include "queueing/files/replay.h"
#include "queueing/files/yaml/formula.h"
#include "queueing/files/yaml/tree.h"

#define YAML_MAX_PARAMETERS 10000
/* Bytes of keys and values that are read, counting each repetition. */
#define YAML_MAX_WORK 300000000

/* An entry under `stations`. Its stations are numbered from `first`, the last index fastest. */
struct group {
    const struct node *name, *definition;
    uint32_t first, count;
    unsigned dimensions; /* 0 if it is not repeated */
    uint32_t size[FORMULA_MAX_INDICES];
};

struct yaml_file {
    struct reader *reader;
    struct scope scope;
    struct names class_names, group_names;
    struct group *groups;
    uint32_t group_count;
    uint32_t open_classes;
    struct replays replays;
    uint64_t work, station_work;
    uint32_t repeats; /* how many stations share the text in hand, so that limits strike early */
};

/* Reads the text from file_text_read() into the reader's network. */
void yaml_read(struct reader *reader, const char *text);

/* ---- yaml_value.c: `key` names the value in messages ---- */

/* Counts text against YAML_MAX_WORK. */
bool yaml_spend(struct yaml_file *file, const struct node *node);
bool yaml_expect(struct yaml_file *file, const struct node *node, const char *key,
                 enum node_kind kind);
/* Whether the value was left out, as in "name:". */
bool yaml_is_empty(const struct node *node);

/* Sets values[i] to the value of keys[i], for the keys that `map` has; an empty value counts as a
 * mapping without keys. `keys` ends with NULL, and bit i of `allowed` admits keys[i]. `what`
 * names the mapping, as in "a queue". */
bool yaml_fields(struct yaml_file *file, const struct node *map, const char *what,
                 const char *const *keys, uint64_t allowed, const struct node **values);
/* The value of one key, or NULL. */
const struct node *yaml_find(const struct node *map, const char *key);
/* The position of the node's text among `choices`, which end with NULL; 0 after a failure. */
unsigned yaml_choice(struct yaml_file *file, const struct node *node, const char *key,
                     const char *const *choices);

enum yaml_range { YAML_ANY, YAML_NOT_NEGATIVE, YAML_POSITIVE, YAML_PROBABILITY };

/* NaN after a failure. */
double yaml_number(struct yaml_file *file, const struct node *node, const char *key,
                   enum yaml_range range);
/* `low` after a failure. */
int64_t yaml_whole(struct yaml_file *file, const struct node *node, const char *key, int64_t low,
                   int64_t high);
uint32_t yaml_class(struct yaml_file *file, const struct node *node, const char *key);

/* ---- yaml_distribution.c ---- */

/* Adds a distribution to the network and returns its number, or PDES_NONE. */
uint32_t yaml_distribution(struct yaml_file *file, const struct node *node, const char *key);

/* ---- yaml_schedule.c ---- */

/* Adds the curve that a mapping gives, and returns its number or PDES_NONE. */
uint32_t yaml_schedule(struct yaml_file *file, const struct node *map, const char *key);

/* ---- yaml_operation.c: each adds what its key says, for the station and class of `trait` ---- */

typedef void yaml_operation(struct yaml_file *file, const struct node *node, const char *key,
                            struct network_trait trait);

/* These keep the trait's kind. It gets a number that is not negative; a distribution; or 1 for the
 * second of two choices, which are known by the kind. */
yaml_operation yaml_add_amount, yaml_add_times, yaml_add_choice;
yaml_operation yaml_add_holds, yaml_add_balking, yaml_add_batch, yaml_add_units,
    yaml_add_breakdowns, yaml_add_weight, yaml_add_quorum, yaml_add_load_levels;

/* ---- yaml_route.c ---- */

/* Where one class, or all, go from a station. Any node but `to` may be NULL. */
struct yaml_routes {
    uint32_t from, job_class;
    const struct node *to, *routing, *delay, *becomes;
};

void yaml_add_routes(struct yaml_file *file, const struct yaml_routes *routes);
/* The one station that `node` names, or PDES_NONE. */
uint32_t yaml_one_station(struct yaml_file *file, const struct node *node, const char *key);

/* ---- yaml_group.c ---- */

/* Numbers the stations, so that any of them can be named; then, once the classes are there, adds
 * them. */
void yaml_declare_stations(struct yaml_file *file, const struct node *stations);
void yaml_add_stations(struct yaml_file *file);

#endif
