/* The strategies of JMT's forks and joins. */
#include <stdlib.h>

#include "queueing/files/jmt/jmt.h"

/* As a route's `task_counts`: a single task is what the fork sends anyway. */
static uint32_t add_fixed_count(struct network *network, double count, uint32_t line)
{
    return count == 1
               ? 0
               : 1 + network_add_distribution(
                         network, (struct distribution){DISTRIBUTION_CONSTANT, line, 0, &count, 1});
}

/* The same from a list whose entries each have a whole number and its probability. */
static uint32_t add_counts(struct jmt_file *file, const struct element *list, uint32_t line)
{
    struct list values = {0};
    double sum = 0;
    for (const struct element *entry = jmt_first(list); entry && reader_ok(file->reader);
         entry = jmt_next(entry)) {
        const struct element *const number = jmt_first(entry);
        const double count = jmt_integer(file, entry, "a number of tasks", jmt_value(number), 0);
        const double chance = jmt_number(file, entry, "a probability", jmt_value(jmt_next(number)));
        sum += chance;
        if (chance != 0 && list_add(file->reader, &values, &sum, sizeof sum))
            list_add(file->reader, &values, &count, sizeof count);
    }
    if (!distribution_sums_to_one(sum))
        reader_fail(file->reader, line,
                    "the probabilities of the numbers of tasks sum to %g, not 1", sum);
    const struct distribution counts = {DISTRIBUTION_DISCRETE, line, 0, values.items, values.count};
    struct network *const network = file->reader->network;
    const uint32_t number = values.count == 2 ? add_fixed_count(network, counts.values[1], line)
                                              : 1 + network_add_distribution(network, counts);
    free(values.items);
    return number;
}

/* Each branch has a station and its chance, and then the numbers of its tasks. */
static void add_chances(struct jmt_file *file, const struct element *strategy,
                        struct network_route route)
{
    struct network *const network = file->reader->network;
    for (const struct element *branch = jmt_first(jmt_first(strategy));
         branch && reader_ok(file->reader); branch = jmt_next(branch)) {
        const struct element *const choice = jmt_first(branch), *const name = jmt_first(choice);
        route.line = branch->line;
        route.probability = jmt_number(file, branch, "a probability", jmt_value(jmt_next(name)));
        if (route.probability == 0 || !reader_ok(file->reader))
            continue;
        route.optional = route.probability != 1;
        route.to = jmt_target(file, route.from, name);
        route.task_counts = add_counts(file, jmt_next(choice), branch->line);
        network_add_route(network, route);
    }
}

static void add_subset(struct jmt_file *file, const struct element *strategy,
                       struct network_route route)
{
    struct network *const network = file->reader->network;
    const struct jmt_node *const node = &file->nodes[route.from];
    const uint32_t counts = add_counts(file, jmt_first(strategy), strategy->line);
    const struct distribution one = {DISTRIBUTION_CONSTANT, strategy->line, 0, &(double){1}, 1};
    network_add_trait(
        network, (struct network_trait){
                     route.from, route.job_class, strategy->line, NETWORK_SUBSET,
                     .part = counts > 0 ? counts - 1 : network_add_distribution(network, one)});
    for (size_t i = 0; i < node->connection_count; i++) {
        route.to = node->connections[i].to;
        network_add_route(network, route);
    }
}

/* Each branch has a station, a list of classes, and one of their numbers of tasks. */
static void add_switches(struct jmt_file *file, const struct element *strategy,
                         struct network_route route)
{
    struct network *const network = file->reader->network;
    for (const struct element *branch = jmt_first(jmt_first(strategy)); branch;
         branch = jmt_next(branch)) {
        const struct element *const name = jmt_first(branch), *const classes = jmt_next(name);
        const struct element *number = jmt_first(jmt_next(classes));
        for (const struct element *entry = jmt_first(classes); entry && reader_ok(file->reader);
             entry = jmt_next(entry), number = jmt_next(number)) {
            const double tasks =
                jmt_integer(file, entry, "a number of tasks", jmt_value(number), 0);
            if (tasks == 0)
                continue;
            route.line = entry->line;
            route.to = jmt_target(file, route.from, name);
            route.new_class = jmt_job_class(file, entry, jmt_value(entry));
            route.switches = route.new_class != route.job_class;
            route.task_counts = add_fixed_count(network, tasks, entry->line);
            network_add_route(network, route);
        }
    }
}

void jmt_add_branches(struct jmt_file *file, uint32_t station)
{
    const struct element **const strategies = file->by_class[0];
    jmt_by_class(file, file->nodes[station].fork_strategies, strategies);
    for (uint32_t i = 0; i < file->reader->network->class_count && reader_ok(file->reader); i++) {
        const struct element *const strategy = strategies[i];
        if (!strategy)
            continue;
        const struct network_route route = {
            .from = station, .job_class = i, .line = strategy->line};
        if (jmt_is(strategy, "ProbabilitiesFork"))
            add_chances(file, strategy, route);
        else if (jmt_is(strategy, "CombFork"))
            add_subset(file, strategy, route);
        else if (jmt_is(strategy, "ClassSwitchFork") ||
                 jmt_is(strategy, "MultiBranchClassSwitchFork"))
            add_switches(file, strategy, route);
        else
            jmt_refuse(file, strategy, "this fork strategy", jmt_class(strategy));
    }
}

/* A guard lists classes, and how many tasks of each it needs. On the job's own class it is a
 * quorum. */
static int32_t read_guard(struct jmt_file *file, const struct element *guard, uint32_t job_class)
{
    const struct element *const classes = jmt_first(guard);
    const struct element *number = jmt_first(jmt_next(classes));
    int32_t quorum = 1;
    for (const struct element *entry = jmt_first(classes); entry && reader_ok(file->reader);
         entry = jmt_next(entry), number = jmt_next(number)) {
        const int32_t needed = jmt_integer(file, entry, "a number of tasks", jmt_value(number), 0);
        if (needed > 0 && jmt_job_class(file, entry, jmt_value(entry)) != job_class)
            jmt_refuse(file, entry, "a guard on tasks of other classes", jmt_class(guard));
        quorum = needed > 0 ? needed : quorum;
    }
    return quorum;
}

void jmt_add_quorums(struct jmt_file *file, uint32_t station, const struct element *parameter)
{
    struct network *const network = file->reader->network;
    const struct element **const strategies = file->by_class[0];
    jmt_by_class(file, parameter, strategies);
    for (uint32_t i = 0; i < network->class_count && reader_ok(file->reader); i++) {
        const struct element *const strategy = strategies[i];
        const bool guard = jmt_is(strategy, "GuardJoin");
        if (!strategy || jmt_is(strategy, "NormalJoin"))
            continue;
        if (!guard && !jmt_is(strategy, "PartialJoin"))
            jmt_refuse(file, strategy, "this join strategy", jmt_class(strategy));
        const int32_t quorum =
            guard ? read_guard(file, strategy, i)
                  : jmt_integer(file, strategy, "a quorum", jmt_value(jmt_first(strategy)), 1);
        network_add_trait(network, (struct network_trait){station, i, strategy->line,
                                                          NETWORK_QUORUM, .value = quorum});
        file->nodes[station].guarded |= guard;
    }
}
