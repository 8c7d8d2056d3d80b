/* An event as the kernel keeps it and sends it, and the store that events come from. */
#ifndef KERNEL_EVENT_H
#define KERNEL_EVENT_H

#include <assert.h>

#include "base/key.h"
#include "base/pool.h"

/* `traits` holds the payload's size, and these flags above it. */
enum {
    EVENT_SIZE_MASK = (1 << 27) - 1,
    EVENT_REQUEST = 1 << 27,
    EVENT_REPLY = 1 << 30,
    /* Handling it lets its target send on the paired channel. */
    EVENT_HANDSHAKE = EVENT_REQUEST | EVENT_REPLY,
    EVENT_CANCELLED = 1 << 28,
    EVENT_MARK = 1 << 29,     /* only on a link: no event, but a marker of flow control */
    EVENT_PINNED = EVENT_MARK /* only in a list: see pd_list_unpin() */
};

/* Takes the place of the serial when an event is run, so that no timer names it any more. */
#define SERIAL_HANDLED UINT64_MAX

struct event {
    struct key key;
    uint32_t target; /* on a link the LP's id, in an event list its position on the rank */
    pdes_channel channel;
    uint32_t kind;
    uint32_t traits;
    union {
        unsigned char bytes[PDES_INLINE_PAYLOAD];
        unsigned char *outside;
    } payload;
};

static_assert(sizeof(struct event) == CACHE_LINE, "an event is one cache line");
static_assert(PDES_MAX_PAYLOAD <= EVENT_SIZE_MASK, "a size fits below the flags");

static inline size_t event_size(const struct event *event)
{
    return event->traits & EVENT_SIZE_MASK;
}

static inline bool event_is_large(const struct event *event)
{
    return event_size(event) > PDES_INLINE_PAYLOAD;
}

/* Payloads outside their events come from pools of 64 bytes, 128 bytes, and so on. */
enum { PAYLOAD_CLASSES = 21 };

struct event_store {
    struct pool events;
    struct pool payloads[PAYLOAD_CLASSES];
};

void pd_store_init(struct event_store *store);
void pd_store_free(struct event_store *store);
/* Room for `size` bytes, rounded up to whole cache lines; NULL if memory is short. */
unsigned char *pd_store_take_payload(struct event_store *store, size_t size);
void pd_store_give_payload(struct event_store *store, const struct event *event);
/* The same for room that has been put to another use. */
void pd_store_give_block(struct event_store *store, void *block, size_t size);

static inline void store_give(struct event_store *store, struct event *event)
{
    if (UNLIKELY(event_is_large(event)))
        pd_store_give_payload(store, event);
    pool_give(&store->events, event);
}

#endif
