/* The capacity of a fork becomes a pool, which a job holds from there up to its join. */
#include <stdio.h>
#include <stdlib.h>

#include "queueing/files/jmt/jmt.h"

/* Beyond this many forks with a capacity, finding what lies inside each could take very long. */
enum { MOST_LIMITS = 1000 };

/* Sets depths[station] to the number of forks, from this one on, whose tasks are there. Returns a
 * list of those stations. */
static struct list find_inside(struct jmt_file *file, uint32_t fork, uint32_t *depths)
{
    const struct network_station *const stations = file->reader->network->stations;
    struct list inside = {0};
    depths[fork] = 1;
    list_add(file->reader, &inside, &fork, sizeof fork);
    for (size_t done = 0; done < inside.count; done++) {
        const uint32_t from = ((const uint32_t *)inside.items)[done];
        const uint32_t depth = depths[from] - (stations[from].kind == NETWORK_JOIN);
        for (size_t i = 0; depth > 0 && i < file->nodes[from].connection_count; i++) {
            const uint32_t to = file->nodes[from].connections[i].to;
            if (depths[to] == 0 && list_add(file->reader, &inside, &to, sizeof to))
                depths[to] = depth + (stations[to].kind == NETWORK_FORK);
        }
    }
    return inside;
}

static void refuse_intruders(struct jmt_file *file, uint32_t fork, const uint32_t *depths)
{
    for (uint32_t from = 0; from < file->station_names.count; from++) {
        for (size_t i = 0; depths[from] == 0 && i < file->nodes[from].connection_count; i++) {
            const struct jmt_connection *const connection = &file->nodes[from].connections[i];
            if (connection->to != fork && depths[connection->to] > 0)
                reader_fail(
                    file->reader, connection->line,
                    "cannot simulate a fork with a capacity whose tasks share '%s' with other jobs",
                    file->reader->network->stations[connection->to].name);
        }
    }
}

static void limit_fork(struct jmt_file *file, uint32_t fork, uint32_t *depths)
{
    struct network *const network = file->reader->network;
    const uint32_t line = network->stations[fork].line;
    char name[NAMES_MAX_LENGTH + sizeof " (capacity)"];
    snprintf(name, sizeof name, "%s (capacity)", network->stations[fork].name);
    const uint32_t pool = network_add_station(
        network, (struct network_station){.name = name, .line = line, .kind = NETWORK_POOL});
    network_add_trait(network, (struct network_trait){pool, NETWORK_ALL, line, NETWORK_UNITS,
                                                      .value = file->nodes[fork].fork_limit});
    file->nodes[fork].fork_pool = 1 + pool;

    const struct list inside = find_inside(file, fork, depths);
    refuse_intruders(file, fork, depths);
    for (size_t i = 0; i < inside.count; i++) {
        const uint32_t station = ((const uint32_t *)inside.items)[i];
        network_add_trait(network, (struct network_trait){station, NETWORK_ALL, line, NETWORK_HOLDS,
                                                          .part = pool});
        depths[station] = 0;
    }
    free(inside.items);
}

void jmt_limit_forks(struct jmt_file *file)
{
    struct reader *const reader = file->reader;
    uint32_t *const depths = reader_allocate(reader, file->station_names.count, sizeof *depths);
    for (uint32_t i = 0, limits = 0; i < file->station_names.count && reader_ok(reader); i++) {
        if (file->nodes[i].fork_limit < 1)
            continue;
        reader->subject = reader->network->stations[i].name;
        if (++limits > MOST_LIMITS)
            reader_fail(reader, file->nodes[i].element->line,
                        "over the limit of %d forks with a capacity", MOST_LIMITS);
        limit_fork(file, i, depths);
    }
    reader->subject = NULL;
}
