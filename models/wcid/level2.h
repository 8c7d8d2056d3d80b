/* The level-2 cache of all threads at once.
 *
 * It sees only level-1 misses, which differ from thread to thread, so one set can have as many
 * values as there are threads: two blocks that a loop keeps in level 1 lie in the order in which
 * each thread first met them. A list of whole values would be walked at every access. Instead
 * each line keeps the list of the values that differ, namely when each thread last used it, and
 * the order of the lines is worked out only for the threads that may have lost one. */
#ifndef WCID_LEVEL2_H
#define WCID_LEVEL2_H

#include "wcid/changes.h"

/* A zeroed value can be destroyed. */
struct level2 {
    struct cache_shape shape;
    int32_t miss_cycles;
    struct level2_set *sets;
    uint64_t *smallest; /* scratch, one for each way */
    uint64_t clock;     /* counts accesses */
    uint64_t substates; /* list entries looked at */
};

/* False if memory is short. */
bool level2_create(struct level2 *level2, const struct machine *machine);
void level2_destroy(struct level2 *level2);

/* The threads from `first` to the youngest, `born` - 1, use `block`; among them must be all that
 * never have. Adds the cycles of a miss to `field` for those that miss. False if memory is short.
 */
bool level2_access(struct level2 *level2, uint64_t block, uint32_t first, uint32_t born,
                   struct changes *changes, struct field field);

bool level2_carry(pdes_lp *lp, struct level2 *level2);

#endif
