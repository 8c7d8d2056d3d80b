#include "multiprocessor/controller.h"

#include "multiprocessor/carry.h"

#define ANONYMOUS_LINE cache_line_make(ANONYMOUS_BLOCK, CACHE_EXCLUSIVE)

bool controller_init(struct controller *controller, struct cache_shape shape, bool every_set)
{
    *controller = (struct controller){.cache = {.shape = shape},
                                      .sets = map_make(shape.ways * sizeof(cache_line))};
    return !every_set || cache_init(&controller->cache, shape);
}

void controller_free(struct controller *controller)
{
    cache_free(&controller->cache);
    map_free(&controller->sets);
}

void controller_carry(pdes_lp *lp, struct controller *controller)
{
    struct cache *const cache = &controller->cache;
    PDES_CARRY(lp, cache->shape);
    CARRY_ARRAY(lp, cache->lines, (size_t)cache->shape.sets * cache->shape.ways);
    carry_map(lp, &controller->sets);
    PDES_CARRY(lp, controller->missed);
    PDES_CARRY(lp, controller->counts);
}

/* NULL stands for a set that is full of anonymous blocks. */
static cache_line *set_of(const struct controller *controller, uint64_t block)
{
    const struct cache *const cache = &controller->cache;
    if (cache->lines != NULL)
        return cache_set_of(cache, block);
    return map_find(&controller->sets, cache_index_of(&cache->shape, block));
}

static cache_line *add_set(struct controller *controller, uint64_t block)
{
    const struct cache_shape *const shape = &controller->cache.shape;
    cache_line *const set = map_insert(&controller->sets, cache_index_of(shape, block));
    for (uint32_t way = 0; set != NULL && way < shape->ways; way++)
        set[way] = ANONYMOUS_LINE;
    return set;
}

static void drop_set_if_anonymous(struct controller *controller, cache_line *set)
{
    for (uint32_t way = 0; way < controller->cache.shape.ways; way++)
        if (set[way] != ANONYMOUS_LINE)
            return;
    map_remove(&controller->sets, set);
}

enum cache_state controller_state(const struct controller *controller, uint64_t block)
{
    const uint32_t ways = controller->cache.shape.ways;
    const cache_line *const set = set_of(controller, block);
    const uint32_t way = set != NULL ? cache_set_find(set, ways, block) : ways;
    return way < ways ? cache_line_state(set[way]) : CACHE_INVALID;
}

static void count_reference(struct controller *controller, const struct step *step)
{
    if (!step->continued) {
        controller->counts[step->kind == STEP_WRITE ? COUNT_WRITES : COUNT_READS]++;
        controller->missed = false;
    }
}

/* A hit by chance is taken to be on the anonymous block of its set that was used last. */
static bool hit_by_chance(struct controller *controller, const struct step *step)
{
    if (!step->hits || (step->shared && step->kind != STEP_READ))
        return false;
    const uint32_t ways = controller->cache.shape.ways;
    cache_line *const set = set_of(controller, step->target);
    const uint32_t way = set != NULL ? cache_set_find(set, ways, ANONYMOUS_BLOCK) : ways;
    if (way < ways)
        cache_set_promote(set, way, ANONYMOUS_LINE);
    return true;
}

static bool hit_exactly(struct controller *controller, const struct step *step)
{
    const uint32_t ways = controller->cache.shape.ways;
    cache_line *const set = set_of(controller, step->target);
    const uint32_t way = set != NULL ? cache_set_find(set, ways, step->target) : ways;
    if (way == ways)
        return false;
    const bool writes = step->kind != STEP_READ;
    if (writes && cache_line_state(set[way]) == CACHE_SHARED)
        return false;
    cache_set_promote(set, way, writes ? cache_line_make(step->target, CACHE_MODIFIED) : set[way]);
    return true;
}

bool controller_hit(struct controller *controller, const struct step *step)
{
    if (!step_touches_block(step) ||
        !(step->by_chance ? hit_by_chance(controller, step) : hit_exactly(controller, step)))
        return false;
    count_reference(controller, step);
    return true;
}

/* The victim stays in its set until the reply, where other caches can still get it. */
static cache_line choose_victim(const struct controller *controller, const struct step *step)
{
    const cache_line *const set = set_of(controller, step->target);
    const cache_line victim = set != NULL ? set[controller->cache.shape.ways - 1] : ANONYMOUS_LINE;
    return victim == ANONYMOUS_LINE && step->dirty_victim
               ? cache_line_make(ANONYMOUS_BLOCK, CACHE_MODIFIED)
               : victim;
}

struct request controller_request(const struct controller *controller, const struct step *step)
{
    struct request request = {.target = step->target};
    if (step->kind == STEP_END) {
        request.kind = REQUEST_LEAVE;
    } else if (!step_touches_block(step)) {
        const enum request_kind kind = step->kind == STEP_HOLD ? REQUEST_HOLD : REQUEST_RELEASE;
        request.kind = step->by_chance ? REQUEST_ANONYMOUS_LOCK : kind;
        request.line = step->line;
    } else if (step->by_chance) {
        request.kind = step->hits ? REQUEST_ANONYMOUS_UPGRADE : REQUEST_ANONYMOUS_BLOCK;
        request.victim = step->hits ? 0 : choose_victim(controller, step);
    } else {
        const bool present = controller_state(controller, step->target) != CACHE_INVALID;
        request.kind = step->kind == STEP_READ ? REQUEST_READ : REQUEST_WRITE;
        request.victim = present ? 0 : choose_victim(controller, step);
    }
    return request;
}

/* Puts `line` in place of `old_block`. If that has been invalidated meanwhile, a way is free. */
static void replace(cache_line *set, uint32_t ways, uint64_t old_block, cache_line line)
{
    uint32_t way = ways - 1;
    while (way > 0 && (set[way] == 0 || cache_line_block(set[way]) != old_block))
        way--;
    const bool found = set[way] != 0 && cache_line_block(set[way]) == old_block;
    cache_set_promote(set, found ? way : ways - 1, line);
}

static bool fill(struct controller *controller, const struct request *request,
                 enum cache_state state)
{
    const uint32_t ways = controller->cache.shape.ways;
    const uint64_t block = request->target;
    const uint64_t old_block = request->victim != 0 ? cache_line_block(request->victim) : block;
    cache_line *set = set_of(controller, block);
    if (request->kind == REQUEST_ANONYMOUS_BLOCK && set != NULL) {
        replace(set, ways, old_block, ANONYMOUS_LINE);
        drop_set_if_anonymous(controller, set);
    } else if (request->kind == REQUEST_READ || request->kind == REQUEST_WRITE) {
        set = set != NULL ? set : add_set(controller, block);
        if (set == NULL)
            return false;
        replace(set, ways, old_block, cache_line_make(block, state));
    }
    return true;
}

bool controller_complete(struct controller *controller, const struct step *step,
                         const struct request *request, const struct reply *reply)
{
    uint64_t *const counts = controller->counts;
    if (!step_touches_block(step)) {
        if (step->kind == STEP_HOLD)
            counts[reply->service == SERVICE_REFUSAL ? COUNT_RETRIES : COUNT_HOLDS]++;
        return true;
    }
    count_reference(controller, step);
    if (reply->service == SERVICE_UPGRADE) {
        counts[COUNT_UPGRADES]++;
    } else if (!controller->missed) {
        counts[step->kind == STEP_WRITE ? COUNT_WRITE_MISSES : COUNT_READ_MISSES]++;
        controller->missed = true;
    }
    counts[COUNT_WRITEBACKS] += reply->wrote_back;
    return fill(controller, request, reply->state);
}

void controller_snoop(struct controller *controller, uint64_t block, enum cache_state state)
{
    const uint32_t ways = controller->cache.shape.ways;
    cache_line *const set = set_of(controller, block);
    const uint32_t way = cache_set_find(set, ways, block);
    /* Memory takes a copy of a modified block as it passes on the bus. */
    controller->counts[COUNT_WRITEBACKS] += cache_line_state(set[way]) == CACHE_MODIFIED;
    if (state == CACHE_INVALID) {
        controller->counts[COUNT_INVALIDATIONS]++;
        cache_set_remove(set, ways, way);
    } else {
        set[way] = cache_line_make(block, state);
    }
}
