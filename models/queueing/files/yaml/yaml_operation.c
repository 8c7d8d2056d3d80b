/* The keys that are traits: of pools, impatience, batches, breakdowns, weights and the like. */
#include <stdlib.h>

#include "queueing/files/file_text.h"
#include "queueing/files/yaml/yaml_file.h"

void yaml_add_amount(struct yaml_file *file, const struct node *node, const char *key,
                     struct network_trait trait)
{
    trait.value = yaml_number(file, node, key, YAML_NOT_NEGATIVE);
    network_add_trait(file->reader->network, trait);
}

void yaml_add_times(struct yaml_file *file, const struct node *node, const char *key,
                    struct network_trait trait)
{
    trait.part = yaml_distribution(file, node, key);
    network_add_trait(file->reader->network, trait);
}

void yaml_add_choice(struct yaml_file *file, const struct node *node, const char *key,
                     struct network_trait trait)
{
    static const char *const choices[][3] = {[NETWORK_BALKS_BY_PRIORITY] = {"all", "ahead"},
                                             [NETWORK_TURNS_AWAY] = {"wait", "drop"},
                                             [NETWORK_RUNS_AHEAD] = {"pause", "run-ahead"},
                                             [NETWORK_FAILS_TOGETHER] = {"no", "yes"},
                                             [NETWORK_BLOCKED_OUTSIDE] = {"inside", "outside"},
                                             [NETWORK_INTERRUPTS_NEWEST] = {"oldest", "newest"}};
    trait.value = yaml_choice(file, node, key, choices[trait.kind]);
    network_add_trait(file->reader->network, trait);
}

void yaml_add_holds(struct yaml_file *file, const struct node *node, const char *key,
                    struct network_trait trait)
{
    const bool listed = node->kind == NODE_LIST;
    if (node->kind == NODE_MAP)
        reader_fail(file->reader, node->line,
                    "holds names a pool, or a list of them; for more units, give the pool `takes`");
    trait.part = PDES_NONE;
    if (listed && node->count == 0)
        network_add_trait(file->reader->network, trait);
    for (size_t i = 0; i < (listed ? node->count : 1) && reader_ok(file->reader); i++) {
        trait.part = yaml_one_station(file, listed ? &node->items[i] : node, key);
        network_add_trait(file->reader->network, trait);
    }
}

static void add_step(struct yaml_file *file, struct list *steps, struct step step)
{
    list_add(file->reader, steps, &step, sizeof step);
}

/* Frees the steps. */
static void add_with_curve(struct yaml_file *file, struct network_trait trait, struct list *steps)
{
    struct network *const network = file->reader->network;
    if (reader_ok(file->reader))
        trait.part = network_add_curve(
            network, (struct curve){steps->items, (uint32_t)steps->count, trait.line, 0});
    network_add_trait(network, trait);
    free(steps->items);
}

void yaml_add_balking(struct yaml_file *file, const struct node *node, const char *key,
                      struct network_trait trait)
{
    const bool table = node->kind == NODE_MAP;
    struct list steps = {0};
    if (table && node->count == 0)
        reader_fail(file->reader, node->line,
                    "%s is a number of waiting jobs, or has a chance for each", key);
    double before = -1;
    for (size_t i = 0; i < (table ? node->count : 1) && reader_ok(file->reader); i++) {
        const struct node *const length = table ? node_key(node, i) : node;
        const double from =
            (double)yaml_whole(file, length, "the number waiting at which jobs balk", 0, INT32_MAX);
        if (from <= before)
            reader_fail(file->reader, length->line,
                        "list the numbers of waiting jobs once each, and from the least");
        if (i == 0 && from > 0)
            add_step(file, &steps, (struct step){0, 0});
        add_step(file, &steps,
                 (struct step){from, table ? yaml_number(file, node_value(node, i),
                                                         "the chance of balking", YAML_PROBABILITY)
                                           : 1});
        before = from;
    }
    add_with_curve(file, trait, &steps);
}

void yaml_add_batch(struct yaml_file *file, const struct node *node, const char *key,
                    struct network_trait trait)
{
    const struct node *const mean = yaml_find(node, "geometric");
    if (mean && node->count == 1) {
        trait.part = PDES_NONE;
        yaml_add_amount(file, mean, "the mean size of a batch", trait);
        return;
    }
    const bool table = node->kind == NODE_MAP;
    struct list steps = {0};
    double sum = 0;
    for (size_t i = 0; i < (table ? node->count : 1) && reader_ok(file->reader); i++) {
        const struct node *const size = table ? node_key(node, i) : node;
        if (table && size->text[0] && !size->text[formula_name_length(size->text)] &&
            names_find(&file->scope.names, size->text) == PDES_NONE)
            reader_fail(file->reader, size->line,
                        "%s is a number, {geometric: MEAN}, or sizes with their probabilities, as "
                        "in {1: 0.7, 2: 0.3}",
                        key);
        const double jobs =
            (double)yaml_whole(file, size, "the size of a batch", 1, NETWORK_MAX_BATCH);
        const double chance =
            table ? yaml_number(file, node_value(node, i), "a probability", YAML_PROBABILITY) : 1;
        if (sum + chance > sum)
            add_step(file, &steps, (struct step){sum, jobs});
        sum += chance;
    }
    if (!distribution_sums_to_one(sum))
        reader_fail(file->reader, node->line,
                    "the probabilities of the sizes of a batch sum to %g, not 1", sum);
    add_with_curve(file, trait, &steps);
}

void yaml_add_units(struct yaml_file *file, const struct node *node, const char *key,
                    struct network_trait trait)
{
    if (node->kind != NODE_SCALAR) {
        trait.kind = NETWORK_SHIFTS;
        trait.part = yaml_schedule(file, node, key);
    } else if (file_text_is_keyword(node->text, "unlimited")) {
        return;
    } else {
        trait.value = yaml_number(file, node, key, YAML_POSITIVE);
    }
    network_add_trait(file->reader->network, trait);
}

void yaml_add_breakdowns(struct yaml_file *file, const struct node *node, const char *key,
                         struct network_trait trait)
{
    static const char *const keys[] = {"uptime", "repair", "together", NULL};
    enum { UPTIME, REPAIR, TOGETHER, KEYS };
    const struct node *field[KEYS] = {0};
    yaml_fields(file, node, key, keys, UINT32_MAX, field);
    if (!field[UPTIME] || !field[REPAIR]) {
        reader_fail(file->reader, node->line, "breakdowns need an `uptime` and a time to `repair`");
        return;
    }
    trait.kind = NETWORK_UPTIME;
    yaml_add_times(file, field[UPTIME], keys[UPTIME], trait);
    trait.kind = NETWORK_REPAIR;
    yaml_add_times(file, field[REPAIR], keys[REPAIR], trait);
    trait.kind = NETWORK_FAILS_TOGETHER;
    if (field[TOGETHER])
        yaml_add_choice(file, field[TOGETHER], keys[TOGETHER], trait);
}

void yaml_add_weight(struct yaml_file *file, const struct node *node, const char *key,
                     struct network_trait trait)
{
    trait.value = yaml_number(file, node, key, YAML_POSITIVE);
    network_add_trait(file->reader->network, trait);
}

void yaml_add_quorum(struct yaml_file *file, const struct node *node, const char *key,
                     struct network_trait trait)
{
    trait.value = (double)yaml_whole(file, node, key, 1, NETWORK_MAX_TASKS);
    network_add_trait(file->reader->network, trait);
}

void yaml_add_load_levels(struct yaml_file *file, const struct node *node, const char *key,
                          struct network_trait trait)
{
    yaml_expect(file, node, key, NODE_MAP);
    for (size_t pair = 0; pair < node->count && reader_ok(file->reader); pair++) {
        trait.line = node_key(node, pair)->line;
        trait.value =
            (double)yaml_whole(file, node_key(node, pair), "a load, in jobs,", 1, INT32_MAX);
        yaml_add_times(file, node_value(node, pair), key, trait);
    }
}
