/* Timers. A handle holds the address of its event, which is worthless once the LP has moved. Its
 * serial tells whether that is so, and then finds the event among those that came with the LP. */
#ifndef KERNEL_TIMERS_H
#define KERNEL_TIMERS_H

#include "events/event.h"

struct old_timer {
    uint64_t serial;
    struct event *event;
    uint32_t position;
};

/* Zeroed on a rank whose LPs have never moved. */
struct old_timers {
    uint64_t *first_new; /* by position: the serial with which the LP arrived */
    struct buffer all;   /* ascending by position and serial, once all have arrived */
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

void pd_old_timers_sort(struct old_timers *timers);
void pd_old_timers_free(struct old_timers *timers);

#endif
