/* What kind of station a JMT node is, and how it queues and serves. */
#include <string.h>
#include <strings.h>

#include "queueing/files/jmt/jmt.h"

static const struct {
    const char *input, *service, *output;
    enum network_kind kind;
} shapes[] = {
    {"Queue", "Server", "Router", NETWORK_QUEUE},
    {"Queue", "PSServer", "Router", NETWORK_QUEUE},
    {"Queue", "PreemptiveServer", "Router", NETWORK_QUEUE},
    {"Queue", "Delay", "Router", NETWORK_DELAY},
    {"RandomSource", "ServiceTunnel", "Router", NETWORK_SOURCE},
    {"Queue", "ServiceTunnel", "Router", NETWORK_ROUTER},
    {"Queue", "LogTunnel", "Router", NETWORK_ROUTER},
    {"Queue", "ClassSwitch", "Router", NETWORK_ROUTER},
    {"Queue", "ServiceTunnel", "Fork", NETWORK_FORK},
    {"Join", "ServiceTunnel", "Router", NETWORK_JOIN},
};

/* Parameters that change nothing so long as each entry has this Java class or value; with NULL,
 * whatever they hold, because what would use them is refused. */
static const struct {
    const char *name, *neutral;
} idle_parameters[] = {
    {"FCFSstrategy", "FCFSstrategy"},
    {"maxRunning", "-1"},
    {"numberOfVisits", "1"},
    {"PSPriorityUsed", "false"},
    {"SwitchoverStrategy", "ZeroServiceTimeStrategy"},
    {"classParallelism", "1"},
    {"serverCompatibilities", "true"},
    {"vacationStrategy", "NoVacationStrategy"},
    {"setUpTime", "ZeroServiceTimeStrategy"},
    {"delayOffTime", NULL},
    {"serverPreemptive", NULL},
    {"retrialDistributions", NULL},
    {"serverNames", NULL},
    {"schedulingPolicy", NULL},
};

struct draft {
    struct jmt_file *file;
    struct jmt_node *node;
    struct network_station station;
    struct jmt_ordering ordering;
    const struct element *drop_rules, *server_types;
    bool advanced_fork;
};

static void read_shape(struct draft *draft, struct jmt_node *node)
{
    const struct element *sections[4] = {0};
    size_t count = 0;
    for (const struct element *child = node->element->first; child; child = child->next) {
        /* Deadlines serve only measures and disciplines that are refused; quanta likewise. */
        if (xml_is(child, "section") && count < 4)
            sections[count++] = child;
        else if (!strcasestr(child->name, "deadlines") && !strcasestr(child->name, "DueDates") &&
                 strncasecmp(child->name, "quantum", strlen("quantum")) != 0)
            jmt_refuse_name(draft->file, child, child->name);
    }
    draft->station.kind = NETWORK_SINK;
    if (count == 1 && jmt_is(sections[0], "JobSink"))
        return;
    if (count != 3) {
        reader_fail(draft->file->reader, node->element->line, "a station has three sections");
        return;
    }
    const struct element *odd = sections[0];
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        if (!jmt_is(sections[0], shapes[i].input))
            continue;
        if (!jmt_is(sections[1], shapes[i].service)) {
            odd = odd == sections[0] ? sections[1] : odd;
        } else if (!jmt_is(sections[2], shapes[i].output)) {
            odd = sections[2];
        } else {
            *node = (struct jmt_node){.element = node->element,
                                      .input = sections[0],
                                      .service = sections[1],
                                      .output = sections[2]};
            draft->station.kind = shapes[i].kind;
            return;
        }
    }
    if (jmt_is(sections[0], "Join") && jmt_is(odd, "Fork"))
        jmt_refuse(draft->file, odd, "a scaler", NULL);
    jmt_refuse_name(draft->file, odd, jmt_class(odd));
}

/* The innermost entry that is not neutral, or NULL. */
static const struct element *find_active(const struct element *parameter, const char *neutral)
{
    if (jmt_is(parameter, neutral) || strcasecmp(jmt_value(parameter), neutral) == 0)
        return NULL;
    if (strcasecmp(xml_attribute(parameter, "array"), "true") != 0)
        return parameter;
    for (const struct element *entry = jmt_first(parameter); entry; entry = jmt_next(entry)) {
        const struct element *const active = find_active(entry, neutral);
        if (active)
            return active;
    }
    return NULL;
}

static void require_idle(struct jmt_file *file, const struct element *parameter)
{
    const char *const name = xml_attribute(parameter, "name");
    for (size_t i = 0; i < sizeof idle_parameters / sizeof *idle_parameters; i++) {
        if (strcasecmp(name, idle_parameters[i].name) != 0)
            continue;
        const char *const neutral = idle_parameters[i].neutral;
        const struct element *const active = neutral ? find_active(parameter, neutral) : NULL;
        if (active)
            jmt_refuse_name(file, active,
                            *jmt_value(active) || jmt_is(active, "ServiceTimeStrategy")
                                ? name
                                : jmt_class(active));
        return;
    }
    jmt_refuse_name(file, parameter, name);
}

/* -1 stands for no limit. */
static uint32_t read_limit(struct draft *draft, const struct element *parameter, const char *what)
{
    const int32_t limit = jmt_integer(draft->file, parameter, what, jmt_value(parameter), -1);
    if (limit == 0)
        reader_fail(draft->file->reader, parameter->line, "%s is 0", what);
    return limit > 0 ? (uint32_t)limit : 0;
}

static void read_parameter(struct draft *draft, const struct element *parameter)
{
    struct jmt_file *const file = draft->file;
    struct network_station *const station = &draft->station;
    const uint32_t number = file->reader->network->station_count;
    if (jmt_is_called(parameter, "size")) {
        station->capacity = read_limit(draft, parameter, "the capacity");
    } else if (jmt_is_called(parameter, "maxJobs")) {
        station->servers = read_limit(draft, parameter, "the number of servers");
        station->servers = station->servers ? station->servers : INT32_MAX;
    } else if (jmt_is_called(parameter, "jobsPerLink")) {
        station->tasks =
            (uint32_t)jmt_integer(file, parameter, "jobsPerLink", jmt_value(parameter), 1);
    } else if (jmt_is_called(parameter, "block")) {
        draft->node->fork_limit = jmt_integer(file, parameter, "block", jmt_value(parameter), -1);
    } else if (jmt_is_called(parameter, "isSimplifiedFork")) {
        draft->advanced_fork = strcasecmp(jmt_value(parameter), "true") != 0;
    } else if (jmt_is_called(parameter, "ForkStrategy")) {
        draft->node->fork_strategies = parameter;
    } else if (jmt_is_called(parameter, "JoinStrategy")) {
        jmt_add_quorums(file, number, parameter);
    } else if (jmt_is_called(parameter, "Impatience")) {
        if (station->kind == NETWORK_QUEUE)
            jmt_add_impatience(file, number, parameter);
    } else if (jmt_is_called(parameter, "PSStrategy")) {
        draft->ordering.sharing = parameter;
    } else if (jmt_is_called(parameter, "serviceWeights")) {
        draft->ordering.weights = parameter;
    } else if (jmt_is_called(parameter, "advancedFeatures")) {
        for (const struct element *part = jmt_first(parameter); part && reader_ok(file->reader);
             part = jmt_next(part))
            read_parameter(draft, part);
    } else if (jmt_is_called(parameter, "preemptiveStrategies")) {
        if (jmt_is(draft->node->service, "PreemptiveServer"))
            draft->ordering.order = parameter;
    } else if (jmt_is_called(parameter, "dropStrategies")) {
        draft->drop_rules = parameter;
    } else if (jmt_is_called(parameter, "serversPerServerType")) {
        draft->server_types = parameter;
    } else if (jmt_is(parameter, "QueuePutStrategy")) {
        draft->ordering.order = parameter;
    } else if (jmt_is_called(parameter, "ServiceStrategy") ||
               jmt_is_called(parameter, "ServerStrategy")) {
        jmt_add_services(file, number, parameter);
    } else {
        require_idle(file, parameter);
    }
}

static void read_section(struct draft *draft, const struct element *section)
{
    if (strcasecmp(xml_attribute(section, "psPriority"), "true") == 0)
        jmt_refuse_name(draft->file, section, "psPriority");
    for (const struct element *child = section->first; child && reader_ok(draft->file->reader);
         child = child->next)
        if (xml_is(child, "parameter"))
            read_parameter(draft, child);
        else
            jmt_refuse_name(draft->file, child, child->name);
}

static void read_drop_rule(struct draft *draft)
{
    struct jmt_file *const file = draft->file;
    if (draft->station.kind != NETWORK_QUEUE)
        jmt_refuse(file, draft->node->input, "a finite capacity at a station that is no queue",
                   NULL);
    const struct element *const rule =
        jmt_common_entry(file, draft->drop_rules, "classes with different drop rules");
    /* Jobs then wait outside, and come in as they came: to first come first served, one line. */
    const bool waits = strcasecmp(jmt_value(rule), "waiting queue") == 0;
    if (strcasecmp(jmt_value(rule), "BAS blocking") == 0)
        draft->station.full = NETWORK_BLOCK;
    else if (waits && draft->station.discipline == NETWORK_FCFS)
        draft->station.capacity = 0;
    else if (strcasecmp(jmt_value(rule), "drop") != 0)
        jmt_refuse(file, rule ? rule : draft->node->input, "this drop rule", jmt_value(rule));
}

static void read_sections(struct draft *draft)
{
    struct jmt_node *const node = draft->node;
    read_section(draft, node->input);
    /* A switch's matrix is read with the routes; a logger's parameters only shape its log. */
    if (!jmt_is(node->service, "ClassSwitch") && !jmt_is(node->service, "LogTunnel"))
        read_section(draft, node->service);
    if (draft->station.kind == NETWORK_FORK)
        read_section(draft, node->output);
    if (draft->advanced_fork && !node->fork_strategies)
        reader_fail(draft->file->reader, node->output->line,
                    "the fork is not simplified, and has no strategies");
    if (draft->advanced_fork)
        draft->station.tasks = 1;
    else
        node->fork_strategies = NULL;
    /* Nobody waits at the other stations: those that could be held up are refused. */
    if (draft->station.kind == NETWORK_QUEUE)
        jmt_set_discipline(draft->file, node, draft->ordering, &draft->station);
    if (draft->station.capacity > 0)
        read_drop_rule(draft);
    const struct element *const type = jmt_first(draft->server_types);
    if (type &&
        (jmt_next(type) || (uint32_t)jmt_integer(draft->file, type, "the number of servers",
                                                 jmt_value(type), 0) != draft->station.servers))
        jmt_refuse_name(draft->file, type, "serversPerServerType");
}

void jmt_add_station(struct jmt_file *file, struct jmt_node *node)
{
    struct draft draft = {
        .file = file,
        .node = node,
        .station = {.name = xml_attribute(node->element, "name"), .line = node->element->line}};
    read_shape(&draft, node);
    if (node->input)
        read_sections(&draft);
    network_add_station(file->reader->network, draft.station);
}
