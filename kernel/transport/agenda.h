/* When each virtual rank is next to be stepped: a heap in which an entry can be moved forward. */
#ifndef KERNEL_AGENDA_H
#define KERNEL_AGENDA_H

#include "pdes.h"

struct appointment {
    double time;
    uint32_t rank;
};

struct agenda {
    struct appointment *heap;
    uint32_t *places; /* by rank: its index in the heap + 1, or 0 */
    uint32_t count;
};

/* False if memory is short; free it all the same. */
bool pd_agenda_init(struct agenda *agenda, uint32_t ranks);
void pd_agenda_free(struct agenda *agenda);

/* Does nothing if the rank already has an earlier appointment. */
void pd_agenda_add(struct agenda *agenda, struct appointment appointment);
/* The earliest, and of equal ones the lowest rank. The agenda must not be empty. */
struct appointment pd_agenda_take(struct agenda *agenda);

#endif
