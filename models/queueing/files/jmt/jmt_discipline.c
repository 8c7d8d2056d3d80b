/* JMT's orders of service, and its kinds of processor sharing. */
#include "queueing/description/discipline.h"
#include "queueing/files/jmt/jmt.h"

/* Our name for each where all classes have one priority, and where they differ: NULL for none. */
static const struct order {
    const char *name, *level, *ranked;
    bool preempts;
} orders[] = {
    {"TailStrategy", "fcfs", "fcfs", false},
    {"HeadStrategy", "lcfs", "lcfs", false},
    {"RandStrategy", "random", "random", false},
    {"SJFStrategy", "sjf", "sjf", false},
    {"LJFStrategy", "ljf", "ljf", false},
    {"SEPTStrategy", "sept", "sept", false},
    {"LEPTStrategy", "lept", "lept", false},
    {"TailStrategyPriority", "fcfs", "priority", false},
    {"HeadStrategyPriority", "lcfs", "priority-lcfs", false},
    {"RandStrategyPriority", "random", NULL, false},
    {"SJFStrategyPriority", "sjf", "priority-sjf", false},
    {"LJFStrategyPriority", "ljf", "priority-ljf", false},
    {"SEPTStrategyPriority", "sept", "priority-sept", false},
    {"LEPTStrategyPriority", "lept", "priority-lept", false},
    {"FCFSPRStrategy", "fcfs", NULL, true},
    {"LCFSPRStrategy", "preemptive-lcfs", "preemptive-lcfs", true},
    {"SRPTStrategy", "srpt", "srpt", true},
    {"FCFSPRStrategyPriority", "fcfs", "preemptive-priority", true},
    {"LCFSPRStrategyPriority", "preemptive-lcfs", "preemptive-priority-lcfs", true},
    {"SRPTStrategyPriority", "srpt", "priority-srpt", true},
};

static bool priorities_differ(const struct network *network)
{
    for (uint32_t i = 1; i < network->class_count; i++)
        if (network->classes[i].priority != network->classes[0].priority)
            return true;
    return false;
}

static void set_order(struct jmt_file *file, const struct jmt_node *node,
                      const struct element *parameter, struct network_station *station)
{
    struct network *const network = file->reader->network;
    const struct element *const entry =
        jmt_common_entry(file, parameter, "classes with different queue disciplines");
    const char *name = NULL;
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++)
        if (jmt_is(entry, orders[i].name) &&
            (orders[i].preempts || !jmt_is(node->service, "PreemptiveServer")))
            name = priorities_differ(network) ? orders[i].ranked : orders[i].level;
    if (!entry)
        return;
    if (!name || !discipline_apply_named(station, name))
        jmt_refuse(file, entry, "this queue discipline", jmt_class(entry));
    else if (station->servers > 1 && station->discipline == NETWORK_LCFS_PREEMPTIVE)
        network_add_trait(network,
                          (struct network_trait){network->station_count, NETWORK_ALL, entry->line,
                                                 NETWORK_INTERRUPTS_NEWEST, .value = 1});
    else if (station->servers > 1 && station->discipline == NETWORK_PREEMPTIVE &&
             station->order == NETWORK_LATEST)
        jmt_refuse(file, entry, "this queue discipline with several servers", jmt_class(entry));
}

static void add_weights(struct jmt_file *file, const struct element *parameter)
{
    struct network *const network = file->reader->network;
    const struct element **const entries = file->by_class[0];
    jmt_by_class(file, parameter, entries);
    for (uint32_t i = 0; i < network->class_count && reader_ok(file->reader); i++)
        if (entries[i])
            network_add_trait(
                network,
                (struct network_trait){
                    network->station_count, i, entries[i]->line, NETWORK_WEIGHT,
                    .value = jmt_number(file, entries[i], "a weight", jmt_value(entries[i]))});
}

static void set_sharing(struct jmt_file *file, struct jmt_ordering ordering,
                        struct network_station *station)
{
    static const struct {
        const char *name, *by_priority;
        enum network_weighting weighting;
    } kinds[] = {{"EPSStrategy", "EPSStrategyPriority", NETWORK_EQUAL},
                 {"DPSStrategy", "DPSStrategyPriority", NETWORK_JOB_WEIGHTS},
                 {"GPSStrategy", "GPSStrategyPriority", NETWORK_CLASS_WEIGHTS}};
    const struct network *const network = file->reader->network;
    const struct element *const entry = jmt_common_entry(
        file, ordering.sharing, "classes with different kinds of processor sharing");
    station->discipline = NETWORK_SHARING;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (!jmt_is(entry, kinds[i].name) &&
            (!jmt_is(entry, kinds[i].by_priority) || priorities_differ(network)))
            continue;
        station->weighting =
            (uint8_t)(network->class_count > 1 ? kinds[i].weighting : NETWORK_EQUAL);
        if (station->weighting != NETWORK_EQUAL && ordering.weights)
            add_weights(file, ordering.weights);
        return;
    }
    if (entry)
        jmt_refuse(file, entry, "this kind of processor sharing", jmt_class(entry));
}

void jmt_set_discipline(struct jmt_file *file, const struct jmt_node *node,
                        struct jmt_ordering ordering, struct network_station *station)
{
    if (jmt_is(node->service, "PSServer"))
        set_sharing(file, ordering, station);
    else
        set_order(file, node, ordering.order, station);
}
