/* The outcomes of one interval for all threads at once: those of thread 0, and a list of the
 * threads at which they change. Threads are numbered by age, the oldest first. */
#ifndef WCID_CHANGES_H
#define WCID_CHANGES_H

#include "wcid/pipeline.h"

enum { INTERVAL = 8 }; /* instructions */

/* One part of the outcome of one instruction of the interval. */
struct field {
    uint16_t instruction;
    uint16_t part; /* enum outcome_part */
};

struct change {
    uint32_t thread; /* this one and all younger ones */
    struct field field;
    int32_t amount;
};

/* A zeroed value is empty. It is written, then sorted, then read by seeking. */
struct changes {
    struct outcome outcomes[INTERVAL]; /* with the first `applied` items added */
    struct change *items;
    uint32_t count, capacity, applied;
    bool short_of_memory; /* so a change is missing */
};

void changes_clear(struct changes *changes);
void changes_destroy(struct changes *changes);

/* Adds `amount` to a field of `thread` and of all younger ones. */
void changes_add(struct changes *changes, uint32_t thread, struct field field, int32_t amount);
void changes_sort(struct changes *changes);

/* Makes `outcomes` those of `thread`. Returns the oldest thread up to which they are sure to be
 * the same. The cost is the number of changes passed since the last call. */
uint32_t changes_seek(struct changes *changes, uint32_t thread);

#endif
