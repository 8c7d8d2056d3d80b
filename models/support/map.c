/* Linear probing. A removal closes its gap, so a table that is never fuller never grows. */
#include "support/map.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY_BITS = 2 };

struct map map_make(size_t value_size)
{
    return (struct map){.slot_words = 1 + (value_size + sizeof(uint64_t) - 1) / sizeof(uint64_t)};
}

void map_free(struct map *map)
{
    free(map->slots);
    *map = (struct map){.slot_words = map->slot_words};
}

static uint64_t *slot_at(const struct map *map, size_t position)
{
    return map->slots + (position & (map->capacity - 1)) * map->slot_words;
}

static uint64_t *free_slot_for(const struct map *map, uint64_t key)
{
    size_t position = map_home(map, key);
    while (*slot_at(map, position) != 0)
        position++;
    return slot_at(map, position);
}

static bool grow(struct map *map)
{
    const size_t slot_size = map->slot_words * sizeof *map->slots;
    struct map larger = *map;
    larger.shift = map->capacity == 0 ? 64 - FIRST_CAPACITY_BITS : map->shift - 1;
    larger.capacity = (size_t)1 << (64 - larger.shift);
    larger.slots = calloc(larger.capacity, slot_size);
    if (larger.slots == NULL)
        return false;
    for (size_t position = 0; position < map->capacity; position++) {
        const uint64_t *const slot = slot_at(map, position);
        if (*slot != 0)
            memcpy(free_slot_for(&larger, *slot - 1), slot, slot_size);
    }
    free(map->slots);
    *map = larger;
    return true;
}

void *map_insert(struct map *map, uint64_t key)
{
    void *const value = map_find(map, key);
    if (value != NULL)
        return value;
    if (map->count >= map->capacity / 4 * 3 && !grow(map))
        return NULL;
    uint64_t *const slot = free_slot_for(map, key);
    *slot = key + 1;
    map->count++;
    return slot + 1;
}

void map_remove(struct map *map, void *value)
{
    const size_t slot_size = map->slot_words * sizeof *map->slots;
    const size_t mask = map->capacity - 1;
    size_t gap = (size_t)((uint64_t *)value - 1 - map->slots) / map->slot_words;
    for (size_t position = gap + 1; *slot_at(map, position) != 0; position++) {
        const uint64_t *const slot = slot_at(map, position);
        /* An entry moves back if the gap lies on its way from home. */
        if (((position - map_home(map, *slot - 1)) & mask) >= position - gap) {
            memcpy(slot_at(map, gap), slot, slot_size);
            gap = position;
        }
    }
    memset(slot_at(map, gap), 0, slot_size);
    map->count--;
}

void *map_next(const struct map *map, size_t *position, uint64_t *key)
{
    while (*position < map->capacity) {
        uint64_t *const slot = slot_at(map, (*position)++);
        if (*slot != 0) {
            *key = *slot - 1;
            return slot + 1;
        }
    }
    return NULL;
}
