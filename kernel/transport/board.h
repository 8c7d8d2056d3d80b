/* A place in shared memory where one rank posts a census for the others on its node.
 *
 * There are two notices, used in turn. A rank posts round n + 2 only when round n + 1 is complete,
 * and every rank has read round n before it takes part in n + 1: no notice changes under a reader.
 */
#ifndef KERNEL_BOARD_H
#define KERNEL_BOARD_H

#include <stdalign.h>

#include "transport/census.h"
#include "transport/ring.h"

struct board {
    struct notice {
        alignas(RING_ALIGNMENT) struct census census;
        _Atomic uint64_t round; /* from 1 */
    } notices[2];
};

static inline void board_post(struct board *board, uint64_t round, const struct census *census)
{
    struct notice *const notice = &board->notices[round % 2];
    notice->census = *census;
    atomic_store_explicit(&notice->round, round, memory_order_release);
}

/* NULL if that round has not been posted yet. */
static inline const struct census *board_read(struct board *board, uint64_t round)
{
    struct notice *const notice = &board->notices[round % 2];
    PREFETCH(notice); /* so that both of its cache lines travel together */
    return atomic_load_explicit(&notice->round, memory_order_acquire) == round ? &notice->census
                                                                               : NULL;
}

static inline void board_anticipate(const struct board *board, uint64_t round)
{
    PREFETCH(&board->notices[round % 2].census);
    PREFETCH(&board->notices[round % 2].round);
}

#endif
