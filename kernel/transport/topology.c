#include "transport/topology.h"

#include <hwloc.h>
#include <limits.h>
#include <stdlib.h>

struct topology {
    hwloc_topology_t machine;
    hwloc_bitmap_t allowed;
    hwloc_bitmap_t chosen; /* NULL to leave the binding alone */
};

struct topology *pd_topology_create(void)
{
    struct topology *const topology = calloc(1, sizeof *topology);
    if (topology == NULL)
        return NULL;
    topology->allowed = hwloc_bitmap_alloc();
    if (topology->allowed == NULL || hwloc_topology_init(&topology->machine) != 0 ||
        hwloc_topology_load(topology->machine) != 0 ||
        hwloc_get_cpubind(topology->machine, topology->allowed, HWLOC_CPUBIND_THREAD) != 0 ||
        hwloc_bitmap_and(topology->allowed, topology->allowed,
                         hwloc_topology_get_allowed_cpuset(topology->machine)) != 0) {
        pd_topology_destroy(topology);
        return NULL;
    }
    return topology;
}

void pd_topology_destroy(struct topology *topology)
{
    if (topology == NULL)
        return;
    if (topology->machine != NULL)
        hwloc_topology_destroy(topology->machine);
    hwloc_bitmap_free(topology->allowed);
    hwloc_bitmap_free(topology->chosen);
    free(topology);
}

struct processors pd_topology_allowed(const struct topology *topology)
{
    struct processors processors = {{0}};
    if (topology != NULL)
        hwloc_bitmap_to_ulongs(topology->allowed, PROCESSOR_WORDS, processors.words);
    return processors;
}

uint32_t pd_processors_count(const struct processors *processors)
{
    uint32_t count = 0;
    for (unsigned i = 0; i < PROCESSOR_WORDS; i++)
        count += (uint32_t)__builtin_popcountl(processors->words[i]);
    return count;
}

void pd_topology_choose(struct topology *topology, uint32_t index, uint32_t count)
{
    hwloc_bitmap_t *const shares = calloc(count, sizeof(hwloc_bitmap_t));
    if (topology != NULL && shares != NULL &&
        hwloc_topology_restrict(topology->machine, topology->allowed, 0) == 0) {
        hwloc_obj_t root = hwloc_get_root_obj(topology->machine);
        if (hwloc_distrib(topology->machine, &root, 1, shares, count, INT_MAX, 0) == 0 &&
            shares[index] != NULL && hwloc_bitmap_singlify(shares[index]) == 0) {
            topology->chosen = shares[index];
            shares[index] = NULL;
        }
        for (uint32_t i = 0; i < count; i++)
            hwloc_bitmap_free(shares[i]);
    }
    free(shares);
}

uint32_t pd_topology_position(const struct topology *topology)
{
    if (topology == NULL)
        return 0;
    const struct hwloc_obj *const processor = hwloc_get_next_obj_inside_cpuset_by_type(
        topology->machine, topology->chosen != NULL ? topology->chosen : topology->allowed,
        HWLOC_OBJ_PU, NULL);
    return processor != NULL ? processor->logical_index : 0;
}

void pd_topology_bind(const struct topology *topology, bool bound)
{
    /* A refusal costs only speed. */
    if (topology != NULL && topology->chosen != NULL)
        (void)hwloc_set_cpubind(topology->machine, bound ? topology->chosen : topology->allowed,
                                HWLOC_CPUBIND_THREAD);
}
