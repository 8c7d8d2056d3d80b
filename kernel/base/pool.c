#include "base/pool.h"

#include <stdlib.h>

#include "base/system.h"

/* Slabs double, so that thousands of nearly empty virtual ranks stay cheap. */
enum { FIRST_SLAB = 1024, LARGEST_SLAB = 2 << 20, PAGE = 4096 };

static bool add_slab(struct pool *pool)
{
    size_t size = pool->slab_size == 0 ? FIRST_SLAB : 2 * pool->slab_size;
    if (size > LARGEST_SLAB)
        size = LARGEST_SLAB;
    if (size < pool->block_size)
        size = pool->block_size;
    char *const slab = pd_allocate_aligned(pool->block_size < PAGE ? pool->block_size : PAGE, size);
    if (slab == NULL || !pd_buffer_append(&pool->slabs, &slab, sizeof slab)) {
        free(slab);
        return false;
    }
    pool->slab_size = size;
    pool->fresh = slab;
    pool->fresh_end = slab + size;
    return true;
}

NOINLINE void *pd_pool_carve(struct pool *pool)
{
    if (pool->fresh == pool->fresh_end && !add_slab(pool))
        return NULL;
    pool->fresh += pool->block_size;
    return pool->fresh - pool->block_size;
}

void pd_pool_free(struct pool *pool)
{
    void *const *const slabs = pool->slabs.data;
    for (size_t i = 0; i < pool->slabs.size / sizeof *slabs; i++)
        free(slabs[i]);
    pd_buffer_free(&pool->slabs);
    *pool = (struct pool){.block_size = pool->block_size};
}
