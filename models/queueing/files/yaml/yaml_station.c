/* The entries under `stations`, with their repetition and their settings for single classes. */
#include <math.h>
#include <stdio.h>

#include "queueing/description/discipline.h"
#include "queueing/files/file_text.h"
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
    INTERRUPT,
    KEYS
};
static const char *const keys[] = {"type",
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
                                   "interrupt",
                                   NULL};

/* For the keys from HOLDS on. */
static const struct {
    yaml_operation *add;
    enum network_trait_kind kind;
} operations[KEYS - HOLDS] = {{yaml_add_holds, NETWORK_HOLDS},
                              {yaml_add_times, NETWORK_PATIENCE},
                              {yaml_add_balking, NETWORK_BALKING},
                              {yaml_add_choice, NETWORK_BALKS_BY_PRIORITY},
                              {yaml_add_amount, NETWORK_TARGET},
                              {yaml_add_amount, NETWORK_TAKES},
                              {yaml_add_amount, NETWORK_LIMIT},
                              {yaml_add_batch, NETWORK_BATCH},
                              {yaml_add_amount, NETWORK_CLOSING},
                              {yaml_add_choice, NETWORK_RUNS_AHEAD},
                              {yaml_add_weight, NETWORK_WEIGHT},
                              {yaml_add_quorum, NETWORK_QUORUM},
                              {yaml_add_times, NETWORK_SUBSET},
                              {yaml_add_load_levels, NETWORK_LOAD_LEVEL},
                              {yaml_add_units, NETWORK_UNITS},
                              {yaml_add_breakdowns, NETWORK_UPTIME},
                              {yaml_add_choice, NETWORK_INTERRUPTS_NEWEST}};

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
         LINE_KEYS | KEY(BREAKDOWNS) | KEY(INTERRUPT)},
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

static const int64_t MOST_JOBS_OF_A_SOURCE = 1000000000000000;

/* The keys in force for some stations of a group, or for one class at them. */
struct settings {
    enum network_kind kind;
    uint32_t repeats;
    const struct node *field[KEYS];
};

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

/* Replaces the keys in force by those that `map` has. */
static void overlay(struct yaml_file *file, const struct node *map, const char *what,
                    uint64_t allowed, struct settings *settings)
{
    const struct node *own[KEYS] = {0};
    yaml_fields(file, map, what, keys, kinds[settings->kind].keys & allowed, own);
    if (own[RATE] && own[INTERARRIVAL])
        reader_fail(file->reader, own[RATE]->line, "give rate or interarrival, not both");
    if (own[RATE] || own[INTERARRIVAL])
        settings->field[RATE] = settings->field[INTERARRIVAL] = NULL;
    for (size_t key = 0; key < KEYS; key++)
        if (own[key])
            settings->field[key] = own[key];
}

static void add_service(struct yaml_file *file, const struct settings *settings, uint32_t station,
                        uint32_t job_class)
{
    struct network *const network = file->reader->network;
    const enum key key = settings->field[RATE]           ? RATE
                         : settings->field[INTERARRIVAL] ? INTERARRIVAL
                                                         : SERVICE;
    const struct node *const node = settings->field[key];
    if (!node)
        return;
    if (key != SERVICE && job_class == NETWORK_ALL && file->open_classes > 1)
        reader_fail(file->reader, node->line,
                    "there are several open classes, so give the %s of each under 'classes'",
                    keys[key]);
    struct network_service service = {station, job_class, node->line, PDES_NONE};
    if (key == RATE && node->kind != NODE_SCALAR) {
        const uint32_t rates = yaml_schedule(file, node, "rate");
        const double most = rates == PDES_NONE ? 0 : curve_most_from(&network->curves[rates], 0);
        if (most == 0)
            return;
        network_add_trait(network, (struct network_trait){station, job_class, node->line,
                                                          NETWORK_RATES, .part = rates});
        service.distribution = network_add_distribution(
            network,
            (struct distribution){DISTRIBUTION_EXPONENTIAL, node->line, 0, &(double){1 / most}, 1});
    } else if (key == RATE) {
        const double rate = yaml_number(file, node, "rate", YAML_NOT_NEGATIVE);
        if (rate == 0)
            return;
        service.distribution = network_add_distribution(
            network,
            (struct distribution){DISTRIBUTION_EXPONENTIAL, node->line, 0, &(double){1 / rate}, 1});
    } else {
        service.distribution = yaml_distribution(file, node, keys[key]);
    }
    network_add_service(network, service);
}

static void add_jobs(struct yaml_file *file, const struct node *jobs, uint32_t station,
                     uint32_t job_class)
{
    struct network *const network = file->reader->network;
    if (job_class == NETWORK_ALL && network->class_count > 1)
        reader_fail(file->reader, jobs->line,
                    "there are several classes, so give the jobs of each under 'classes'");
    if (network->stations[station].kind == NETWORK_SOURCE) {
        const double quota = (double)yaml_whole(file, jobs, "jobs", 0, MOST_JOBS_OF_A_SOURCE);
        network_add_trait(network, (struct network_trait){station, job_class, jobs->line,
                                                          NETWORK_QUOTA, .value = quota});
        return;
    }
    const uint32_t count = (uint32_t)yaml_whole(file, jobs, "jobs", 0, NETWORK_MAX_POPULATION);
    if (count > 0)
        network_add_population(
            network, (struct network_population){station, job_class == NETWORK_ALL ? 0 : job_class,
                                                 jobs->line, count});
}

static void add_behaviour(struct yaml_file *file, const struct settings *settings, uint32_t station,
                          uint32_t job_class)
{
    const struct node *const *const field = settings->field;
    add_service(file, settings, station, job_class);
    for (enum key key = HOLDS; key < KEYS; key++)
        if (field[key])
            operations[key - HOLDS].add(
                file, field[key], keys[key],
                (struct network_trait){station, job_class, field[key]->line,
                                       .kind = operations[key - HOLDS].kind});
    if (field[WHEN_FULL] && settings->kind == NETWORK_POOL)
        yaml_add_choice(file, field[WHEN_FULL], "when-full",
                        (struct network_trait){station, job_class, field[WHEN_FULL]->line,
                                               .kind = NETWORK_TURNS_AWAY});
    if (field[JOBS])
        add_jobs(file, field[JOBS], station, job_class);
    if (field[TO])
        yaml_add_routes(file, &(struct yaml_routes){station, job_class, field[TO], field[ROUTING],
                                                    field[DELAY], field[BECOMES]});
}

/* A class takes what it does not set from the station. The network does the same with services
 * and with whole sets of routes, so only the differences are added. */
static void add_classes(struct yaml_file *file, const struct settings *defaults, uint32_t station)
{
    const struct node *const classes = defaults->field[CLASSES];
    if (!yaml_expect(file, classes, "classes", NODE_MAP))
        return;
    for (size_t pair = 0; pair < classes->count && reader_ok(file->reader); pair++) {
        const uint32_t job_class = yaml_class(file, node_key(classes, pair), "a class");
        struct settings own = {.kind = defaults->kind};
        overlay(file, node_value(classes, pair), kinds[own.kind].what_class,
                CLASS_KEYS | (own.kind == NETWORK_POOL ? KEY(WHEN_FULL) : 0), &own);
        if ((own.field[RATE] || own.field[INTERARRIVAL]) && defaults->field[RATE] &&
            defaults->field[RATE]->kind == NODE_MAP)
            reader_fail(
                file->reader, defaults->field[RATE]->line,
                "give this schedule to its class, since classes have arrivals of their own");
        if (own.field[TO] || own.field[ROUTING] || own.field[DELAY] || own.field[BECOMES])
            for (enum key key = TO; key <= BECOMES; key++)
                own.field[key] = own.field[key] ? own.field[key] : defaults->field[key];
        add_behaviour(file, &own, station, job_class);
    }
}

static uint32_t read_limit(struct yaml_file *file, const struct settings *settings, enum key key,
                           uint32_t most)
{
    const struct node *const node = settings->field[key];
    if (!node || (key == CAPACITY && file_text_is_keyword(node->text, "unlimited")))
        return 0;
    if (key == SERVERS && file_text_is_keyword(node->text, "unlimited"))
        return reader_fail(file->reader, node->line, "for unlimited servers, write `type: delay`");
    return (uint32_t)yaml_whole(file, node, keys[key], 1, most);
}

static void add_station(struct yaml_file *file, const struct settings *settings, const char *name,
                        uint32_t line)
{
    /* In the order of enum network_full. */
    static const char *const remedies[] = {"drop", "block", NULL};
    const struct node *const *const field = settings->field;
    struct network_station station = {.name = name, .line = line, .kind = settings->kind};
    const bool in_shifts = field[SERVERS] && field[SERVERS]->kind != NODE_SCALAR;
    const uint32_t shifts = in_shifts ? yaml_schedule(file, field[SERVERS], "servers") : PDES_NONE;
    if (shifts != PDES_NONE)
        station.servers =
            (uint32_t)fmin(curve_most_from(&file->reader->network->curves[shifts], 0), INT32_MAX);
    else
        station.servers = read_limit(file, settings, SERVERS, INT32_MAX);
    station.capacity = read_limit(file, settings, CAPACITY, INT32_MAX);
    station.tasks = read_limit(file, settings, TASKS, NETWORK_MAX_TASKS);
    if (field[DISCIPLINE])
        discipline_apply(&station,
                         yaml_choice(file, field[DISCIPLINE], "discipline", discipline_names));
    if (field[WHEN_FULL] && settings->kind != NETWORK_POOL) {
        station.full = yaml_choice(file, field[WHEN_FULL], "when-full", remedies);
        if (!field[CAPACITY])
            reader_fail(file->reader, field[WHEN_FULL]->line, "when-full needs a capacity");
    }
    const uint32_t number = network_add_station(file->reader->network, station);
    if (number == PDES_NONE)
        return;
    if (in_shifts)
        network_add_trait(file->reader->network,
                          (struct network_trait){number, NETWORK_ALL, field[SERVERS]->line,
                                                 NETWORK_SHIFTS, .part = shifts});
    const uint32_t first_route = file->reader->network->route_count;
    add_behaviour(file, settings, number, NETWORK_ALL);
    if (field[CLASSES])
        add_classes(file, settings, number);
    if (station.kind == NETWORK_ROUTER)
        network_fold_routes(file->reader->network, first_route);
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
    const struct node *const definition = group->definition;
    const bool type_alone = definition->kind == NODE_SCALAR && !yaml_is_empty(definition);
    const struct node *const type = type_alone ? definition : yaml_find(definition, "type");
    const unsigned choice = type ? yaml_choice(file, type, "type", types) : NETWORK_QUEUE;
    struct settings usual = {.kind = choice == NETWORK_DRIVER ? NETWORK_POOL : choice,
                             .repeats = group->count};
    if (!type_alone)
        overlay(file, definition, kinds[usual.kind].what, UINT64_MAX, &usual);

    const uint32_t row = group->dimensions ? group->size[group->dimensions - 1] : 1;
    struct settings last = usual;
    if (usual.field[LAST]) {
        if (group->dimensions == 0)
            reader_fail(reader, usual.field[LAST]->line, "'last' needs a 'count'");
        overlay(file, usual.field[LAST], "'last'", ~(KEY(TYPE) | KEY(COUNT) | KEY(LAST)), &last);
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
        add_station(file, settings, name, group->name->line);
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
