/* JMT's reneging and balking. */
#include <stdlib.h>
#include <strings.h>

#include "queueing/files/jmt/jmt.h"

static int by_start(const void *left, const void *right)
{
    const double a = ((const struct step *)left)->from, b = ((const struct step *)right)->from;
    return (a > b) - (a < b);
}

/* Each range gives its first queue length, a distribution that JMT does not use, and last the
 * probability. No job balks while nobody waits. */
static uint32_t add_chances(struct jmt_file *file, const struct element *strategy)
{
    struct list steps = {0};
    list_add(file->reader, &steps, &(struct step){0, 0}, sizeof(struct step));
    for (const struct element *range = jmt_first(jmt_first(strategy));
         range && reader_ok(file->reader); range = jmt_next(range)) {
        const struct element *const from = jmt_first(range), *chance = from;
        while (jmt_next(chance))
            chance = jmt_next(chance);
        const struct step step = {jmt_integer(file, range, "a queue length", jmt_value(from), 1),
                                  jmt_number(file, range, "a probability", jmt_value(chance))};
        list_add(file->reader, &steps, &step, sizeof step);
    }
    uint32_t curve = PDES_NONE;
    if (reader_ok(file->reader)) {
        qsort(steps.items, steps.count, sizeof(struct step), by_start);
        curve = network_add_curve(
            file->reader->network,
            (struct curve){steps.items, (uint32_t)steps.count, strategy->line, 0});
    }
    free(steps.items);
    return curve;
}

static void add_entry(struct jmt_file *file, const struct element *entry,
                      struct network_trait trait)
{
    struct network *const network = file->reader->network;
    const struct element *const first = jmt_first(entry);
    if (jmt_is(entry, "Reneging") && first) {
        trait.kind = NETWORK_PATIENCE;
        trait.part = jmt_add_distribution(file, first);
        network_add_trait(network, trait);
    } else if (jmt_is(entry, "Balking") && first) {
        trait.kind = NETWORK_BALKING;
        trait.part = add_chances(file, first);
        network_add_trait(network, trait);
        if (strcasecmp(jmt_value(jmt_next(first)), "true") == 0)
            network_add_trait(network,
                              (struct network_trait){trait.station, trait.job_class, trait.line,
                                                     NETWORK_BALKS_BY_PRIORITY, .value = 1});
    } else {
        jmt_refuse(file, entry, "this kind of impatience", jmt_class(entry));
    }
}

void jmt_add_impatience(struct jmt_file *file, uint32_t station, const struct element *parameter)
{
    const struct element **const entries = file->by_class[0];
    jmt_by_class(file, parameter, entries);
    for (uint32_t i = 0; i < file->reader->network->class_count && reader_ok(file->reader); i++)
        if (entries[i] && strcasecmp(jmt_value(entries[i]), "null") != 0)
            add_entry(file, entries[i],
                      (struct network_trait){station, i, .line = entries[i]->line});
}
