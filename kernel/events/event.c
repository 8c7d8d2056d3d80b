#include "events/event.h"

static_assert((size_t)CACHE_LINE << (PAYLOAD_CLASSES - 1) >= PDES_MAX_PAYLOAD,
              "every payload has a pool");

void pd_store_init(struct event_store *store)
{
    store->events = (struct pool){.block_size = sizeof(struct event)};
    for (unsigned i = 0; i < PAYLOAD_CLASSES; i++)
        store->payloads[i] = (struct pool){.block_size = (size_t)CACHE_LINE << i};
}

void pd_store_free(struct event_store *store)
{
    pd_pool_free(&store->events);
    for (unsigned i = 0; i < PAYLOAD_CLASSES; i++)
        pd_pool_free(&store->payloads[i]);
}

static struct pool *pool_for(struct event_store *store, size_t size)
{
    struct pool *pool = store->payloads;
    while (pool->block_size < size)
        pool++;
    return pool;
}

unsigned char *pd_store_take_payload(struct event_store *store, size_t size)
{
    return pool_take(pool_for(store, size));
}

void pd_store_give_block(struct event_store *store, void *block, size_t size)
{
    pool_give(pool_for(store, size), block);
}

void pd_store_give_payload(struct event_store *store, const struct event *event)
{
    pd_store_give_block(store, event->payload.outside, event_size(event));
}
