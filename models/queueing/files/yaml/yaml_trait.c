/* The keys `weight`, `quorum`, `choose` and `service-at-load`. */
#include "queueing/files/yaml/yaml_file.h"

static void add_load_levels(struct yaml_file *file, const struct node *node, const char *key,
                            struct network_rule trait)
{
    if (!yaml_expect(file, node, key, NODE_MAP))
        return;
    for (size_t pair = 0; pair < node->count && reader_ok(file->reader); pair++) {
        trait.line = node_key(node, pair)->line;
        trait.value =
            (double)yaml_whole(file, node_key(node, pair), "a load, in jobs,", 1, INT32_MAX);
        trait.distribution = yaml_distribution(file, node_value(node, pair), key);
        network_add_rule(file->reader->network, trait);
    }
}

void yaml_add_rule(struct yaml_file *file, const struct node *node, const char *key,
                   struct network_rule trait)
{
    switch (trait.kind) {
    case NETWORK_WEIGHT:
        trait.value = yaml_number(file, node, key, YAML_POSITIVE);
        break;
    case NETWORK_QUORUM:
        trait.value = (double)yaml_whole(file, node, key, 1, NETWORK_MAX_TASKS);
        break;
    case NETWORK_SUBSET:
        trait.distribution = yaml_distribution(file, node, key);
        break;
    default:
        add_load_levels(file, node, key, trait);
        return;
    }
    network_add_rule(file->reader->network, trait);
}
