/* From global numbers (of LPs, channels or ranks) to positions in a rank's own arrays, in memory
 * proportional to what the rank holds. */
#ifndef KERNEL_ID_MAP_H
#define KERNEL_ID_MAP_H

#include "pdes.h"

/* Consecutive ids need neither array, dense ones use `positions`, and sparse ones `ids`. */
struct id_map {
    uint32_t first, span, count;
    uint32_t *positions; /* by id - first */
    uint32_t *ids;       /* ascending */
};

/* The ids ascend, and lie `stride` bytes apart. False if memory is short. */
bool pd_id_map_build(struct id_map *map, const uint32_t *ids, size_t stride, uint32_t count);
uint32_t pd_id_map_search(const struct id_map *map, uint32_t id);
void pd_id_map_free(struct id_map *map);

/* PDES_NONE if the id is not there. */
static inline uint32_t id_map_find(const struct id_map *map, uint32_t id)
{
    const uint32_t offset = id - map->first;
    if (offset >= map->span)
        return PDES_NONE;
    if (map->span == map->count)
        return offset;
    return map->positions != NULL ? map->positions[offset] : pd_id_map_search(map, id);
}

#endif
