/* The worst points so far: the longest delay first, and of equal ones the earliest. */
#ifndef WCID_RANKING_H
#define WCID_RANKING_H

#include <stdint.h>

struct ranked {
    int64_t delay;
    int64_t point;
};

struct ranking {
    struct ranked *entries;
    uint32_t count, capacity; /* the capacity is at least 1 */
};

/* Of equal delays, the earlier point must be offered first. */
static inline void ranking_offer(struct ranking *ranking, struct ranked offered)
{
    if (ranking->count < ranking->capacity)
        ranking->count++;
    else if (offered.delay <= ranking->entries[ranking->count - 1].delay)
        return;
    uint32_t place = ranking->count - 1;
    for (; place > 0 && ranking->entries[place - 1].delay < offered.delay; place--)
        ranking->entries[place] = ranking->entries[place - 1];
    ranking->entries[place] = offered;
}

#endif
