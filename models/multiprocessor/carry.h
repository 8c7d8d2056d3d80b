/* For the `carry` handlers of the machine's parts. Each part lists its own fields. */
#ifndef MODELS_MULTIPROCESSOR_CARRY_H
#define MODELS_MULTIPROCESSOR_CARRY_H

#include "pdes.h"
#include "support/map.h"

/* Of all the LP types. A checkpoint holds places in the spool, which is made anew from the input,
 * so this also changes with the spool's layout or the steps that a trace gives. */
enum { CARRY_VERSION = 1 };

#define CARRY_ARRAY(lp, array, count)                                                              \
    ((array) = pdes_carry_block(lp, array, (size_t)(count) * sizeof *(array)))

/* The values go as bytes. */
static inline void carry_map(pdes_lp *lp, struct map *map)
{
    PDES_CARRY(lp, map->slot_words);
    PDES_CARRY(lp, map->capacity);
    PDES_CARRY(lp, map->count);
    PDES_CARRY(lp, map->shift);
    if (CARRY_ARRAY(lp, map->slots, map->capacity * map->slot_words) == NULL)
        map_free(map);
}

#endif
