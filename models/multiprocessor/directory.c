/* The directory is changed in the bus's order, which runs ahead of what the caches have heard. So
 * it, not the request, decides whether the requester still has its copy or its dirty victim. */
#include "multiprocessor/directory.h"

#include <stdlib.h>
#include <string.h>

#include "multiprocessor/carry.h"

enum { FEW = 4 }; /* as many as take the room of a pointer */

/* The caches that hold a block, in ascending order. */
struct holders {
    union {
        uint16_t few[FEW];
        uint16_t *many;
    };
    uint32_t count;
    uint8_t doublings; /* there is room for FEW << doublings */
    bool exclusive;    /* the one holder may write without asking, and may have */
};

static uint16_t *caches_of(struct holders *holders)
{
    return holders->doublings == 0 ? holders->few : holders->many;
}

static void clear(struct holders *holders)
{
    if (holders->doublings != 0)
        free(holders->many);
    *holders = (struct holders){0};
}

/* Returns whether `cache` is a holder, and sets where it is or belongs. */
static bool locate(struct holders *holders, uint32_t cache, uint32_t *position)
{
    const uint16_t *const caches = caches_of(holders);
    uint32_t low = 0;
    for (uint32_t high = holders->count; low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (caches[middle] < cache)
            low = middle + 1;
        else
            high = middle;
    }
    *position = low;
    return low < holders->count && caches[low] == cache;
}

static bool add(struct holders *holders, uint32_t position, uint32_t cache)
{
    if (holders->count >= FEW && holders->count >> holders->doublings == FEW) {
        uint16_t *const many = malloc(2 * sizeof *many * holders->count);
        if (many == NULL)
            return false;
        memcpy(many, caches_of(holders), holders->count * sizeof *many);
        if (holders->doublings++ != 0)
            free(holders->many);
        holders->many = many;
    }
    uint16_t *const at = caches_of(holders) + position;
    memmove(at + 1, at, (holders->count++ - position) * sizeof *at);
    *at = (uint16_t)cache;
    return true;
}

bool directory_init(struct directory *directory, uint32_t caches)
{
    directory->blocks = map_make(sizeof(struct holders));
    directory->snooped = calloc(caches, sizeof *directory->snooped);
    return directory->snooped != NULL;
}

void directory_free(struct directory *directory)
{
    size_t position = 0;
    uint64_t block;
    for (struct holders *holders; (holders = map_next(&directory->blocks, &position, &block));)
        clear(holders);
    map_free(&directory->blocks);
    free(directory->snooped);
}

void directory_carry(pdes_lp *lp, struct directory *directory, uint32_t caches)
{
    CARRY_ARRAY(lp, directory->snooped, caches);
    carry_map(lp, &directory->blocks);
    size_t position = 0;
    uint64_t block;
    for (struct holders *holders; (holders = map_next(&directory->blocks, &position, &block));)
        if (holders->doublings != 0)
            CARRY_ARRAY(lp, holders->many, (size_t)FEW << holders->doublings);
}

bool directory_replace(struct directory *directory, uint32_t cache, cache_line victim)
{
    const bool modified = cache_line_state(victim) == CACHE_MODIFIED;
    if (victim == 0 || cache_line_block(victim) == ANONYMOUS_BLOCK)
        return modified;
    struct holders *const holders = map_find(&directory->blocks, cache_line_block(victim));
    uint32_t position;
    if (holders == NULL || !locate(holders, cache, &position))
        return false;

    const bool dirty = modified && holders->exclusive;
    uint16_t *const at = caches_of(holders) + position;
    memmove(at, at + 1, (--holders->count - position) * sizeof *at);
    if (holders->count == 0) {
        clear(holders);
        map_remove(&directory->blocks, holders);
    }
    return dirty;
}

static void snoop_others(struct directory *directory, struct holders *holders, uint32_t cache,
                         struct snoops *snoops)
{
    const uint16_t *const caches = caches_of(holders);
    for (uint32_t i = 0; i < holders->count; i++)
        if (caches[i] != cache)
            directory->snooped[snoops->count++] = caches[i];
}

bool directory_serve(struct directory *directory, uint32_t cache, const struct request *request,
                     struct reply *reply, struct snoops *snoops)
{
    struct holders *const holders = map_insert(&directory->blocks, request->target);
    if (holders == NULL)
        return false;
    uint32_t position;
    if (locate(holders, cache, &position))
        reply->service = SERVICE_UPGRADE;
    else
        reply->service = holders->count > 0 ? SERVICE_TRANSFER : SERVICE_MEMORY;

    const bool writes = request->kind == REQUEST_WRITE;
    *snoops = (struct snoops){directory->snooped, 0, writes ? CACHE_INVALID : CACHE_SHARED};
    if (writes || holders->exclusive)
        snoop_others(directory, holders, cache, snoops);
    if (writes) {
        clear(holders);
        position = 0;
        reply->state = CACHE_MODIFIED;
    } else {
        reply->state = holders->count == 0 ? CACHE_EXCLUSIVE : CACHE_SHARED;
    }
    holders->exclusive = holders->count == 0;
    return add(holders, position, cache);
}
