/* One station, with its settings for single classes. */
#include <math.h>

#include "queueing/description/discipline.h"
#include "queueing/files/file_text.h"
#include "queueing/files/yaml/yaml_keys.h"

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
                              {yaml_add_choice, NETWORK_BLOCKED_OUTSIDE},
                              {yaml_add_choice, NETWORK_INTERRUPTS_NEWEST}};

static const int64_t MOST_JOBS_OF_A_SOURCE = 1000000000000000;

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
                    station_keys[key]);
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
        service.distribution = yaml_distribution(file, node, station_keys[key]);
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
                file, field[key], station_keys[key],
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
        struct settings own = yaml_class_settings(file, node_value(classes, pair), defaults->kind);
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
    return (uint32_t)yaml_whole(file, node, station_keys[key], 1, most);
}

void yaml_add_station(struct yaml_file *file, const struct settings *settings, const char *name,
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
