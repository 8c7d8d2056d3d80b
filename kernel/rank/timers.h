/* Timers. A handle holds the address of its event, which is worthless once the LP has moved. Its
 * serial tells whether that is so, and then finds the event among those that came with the LP. */
#ifndef KERNEL_TIMERS_H
#define KERNEL_TIMERS_H

#include "events/event.h"

struct rank;

/* Zeroed on a rank whose LPs have never moved. */
struct old_timers {
    uint64_t *first_new; /* by position: the serial with which the LP arrived */
    /* A hash table of the events, made when the first is sought. One that has gone since keeps its
     * slot, and matches no handle. */
    const struct event **slots;
    size_t slot_count;
};

/* The address is inverted, so that a state which holds it is not taken to hold a pointer. */
static inline void *inverted(const void *address)
{
    const uintptr_t bits = ~(uintptr_t)address;
    void *result = NULL;
    memcpy(&result, &bits, sizeof result);
    return result;
}

/* `event` is NULL after a failure. */
static inline pdes_timer timer_of(const struct event *event, uint64_t serial)
{
    return (pdes_timer){event != NULL ? inverted(event) : NULL, serial};
}

/* Makes that table, if it is needed and missing. It takes in what is in the list at the moment. */
void pd_index_old_timers(struct rank *rank);
void pd_old_timers_free(struct old_timers *timers);

#endif
