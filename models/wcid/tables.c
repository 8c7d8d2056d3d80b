/* Except at level 2 all threads make the same accesses, and an older one has only made more. So
 * the lists of values that differ are short, and have a compact form. */
#include "wcid/tables.h"

#include <stdlib.h>

#include "wcid/level2.h"

/* Under LRU a thread's set is the oldest thread's, less the lines last used before its birth. So a
 * set has at most one value for each way, and an empty one. */
struct nested_cache {
    struct cache oldest;
    uint32_t *holders; /* for each line: the threads below this number hold it */
};

/* Counters start at the bottom, so a younger thread's never exceeds an older one's. */
struct nested_counter {
    uint32_t above[COUNTER_MAX]; /* the threads below above[value] are above that value */
};

struct tables {
    const struct machine *machine;
    const struct program *program;
    struct nested_cache caches[TABLE_COUNT];
    struct nested_counter *counters;
    struct level2 level2;
    struct table_counts counts;
};

static bool create_nested(struct nested_cache *cache, struct cache_shape shape)
{
    if (is_left_out(shape))
        return true;
    cache->holders = calloc(count_lines(shape), sizeof *cache->holders);
    return cache->holders != NULL && cache_init(&cache->oldest, shape);
}

struct tables *tables_create(const struct machine *machine, const struct program *program)
{
    struct tables *const tables = calloc(1, sizeof *tables);
    if (tables == NULL)
        return NULL;
    tables->machine = machine;
    tables->program = program;
    tables->counters = calloc(machine->counters, sizeof *tables->counters);
    bool complete = tables->counters != NULL &&
                    (is_left_out(machine->l2) || level2_create(&tables->level2, machine));
    for (int table = 0; complete && table < TABLE_COUNT; table++)
        complete = create_nested(&tables->caches[table], machine->tables[table]);
    if (complete)
        return tables;
    tables_destroy(tables);
    return NULL;
}

void tables_destroy(struct tables *tables)
{
    if (tables == NULL)
        return;
    for (int table = 0; table < TABLE_COUNT; table++) {
        cache_free(&tables->caches[table].oldest);
        free(tables->caches[table].holders);
    }
    level2_destroy(&tables->level2);
    free(tables->counters);
    free(tables);
}

/* Counts an access whose result changes at thread `edge`, and returns that. */
static uint32_t counted(struct tables *tables, uint32_t edge, uint32_t born)
{
    tables->counts.accesses++;
    tables->counts.substates += edge > 0 && edge < born ? 2 : 1;
    return edge;
}

/* How many threads hold `block`. */
static uint32_t count_holders(const struct nested_cache *cache, uint64_t block)
{
    const cache_line *const set = cache_set_of(&cache->oldest, block);
    const uint32_t way = cache_set_find(set, cache->oldest.shape.ways, block);
    return way < cache->oldest.shape.ways ? cache->holders[set - cache->oldest.lines + way] : 0;
}

/* All threads use `block`. Returns how many of them hit. */
static inline uint32_t count_hits(struct tables *tables, enum table table, uint64_t block,
                                  uint32_t born)
{
    const struct nested_cache *const cache = &tables->caches[table];
    const uint32_t ways = cache->oldest.shape.ways;
    cache_line *const set = cache_set_of(&cache->oldest, block);
    uint32_t *const holders = &cache->holders[set - cache->oldest.lines];
    const uint32_t found = cache_set_find(set, ways, block);
    const uint32_t way = found < ways ? found : ways - 1;
    const uint32_t hits = found < ways ? holders[way] : 0;

    cache_set_promote(set, way, cache_line_make(block, CACHE_EXCLUSIVE));
    uint32_t carried = born;
    for (uint32_t i = 0; i <= way; i++) {
        const uint32_t older = holders[i];
        holders[i] = carried;
        carried = older;
    }
    return counted(tables, hits, born);
}

static inline bool use_block(struct tables *tables, uint64_t block, uint32_t born,
                             struct changes *changes, struct field field)
{
    const struct machine *const machine = tables->machine;
    const bool fetch = field.part == OUTCOME_FETCH;
    const enum table tlb = fetch ? TABLE_ITLB : TABLE_DTLB;
    const uint32_t translated = is_left_out(machine->tables[tlb])
                                    ? born
                                    : count_hits(tables, tlb, block >> machine->page_shift, born);
    if (translated < born)
        changes_add(changes, translated, field, (int32_t)machine->tlb_latency);

    const uint32_t hits = count_hits(tables, fetch ? TABLE_L1I : TABLE_L1D, block, born);
    if (hits == born)
        return true;
    if (is_left_out(machine->l2)) {
        changes_add(changes, hits, field, (int32_t)machine->memory_latency);
        return true;
    }
    changes_add(changes, hits, field, (int32_t)machine->l2_latency);
    tables->counts.accesses++;
    return level2_access(&tables->level2, block, hits, born, changes, field);
}

static void predict(struct tables *tables, const struct instruction *branch, uint32_t born,
                    struct changes *changes, struct field field)
{
    if (is_left_out(tables->machine->tables[TABLE_BTB])) {
        changes_add(changes, 0, field, branch->jumps);
        return;
    }
    struct nested_counter *const counter =
        &tables->counters[branch->address & (tables->machine->counters - 1)];
    const uint32_t *const above = counter->above;
    const uint64_t block = branch_block(branch->address);
    const uint32_t expecting = counted(tables, above[COUNTER_PREDICTS_JUMP - 1], born);
    const uint32_t knowing =
        branch->jumps ? count_hits(tables, TABLE_BTB, block, born)
                      : counted(tables, count_holders(&tables->caches[TABLE_BTB], block), born);
    /* The threads below this number fetch from the branch's last target. */
    const uint32_t following = expecting < knowing ? expecting : knowing;

    if (branch->jumps) {
        const uint32_t right = branch->new_target ? 0 : following;
        if (right < born)
            changes_add(changes, right, field, 1);
        *counter = (struct nested_counter){{born, above[0], above[1]}};
    } else {
        changes_add(changes, 0, field, 1);
        if (following < born)
            changes_add(changes, following, field, -1);
        *counter = (struct nested_counter){{above[1], above[2], 0}};
    }
}

bool tables_look_up(struct tables *tables, const struct instruction *instruction, uint16_t slot,
                    uint32_t born, struct changes *changes)
{
    const struct program *const program = tables->program;
    const uint64_t last = (instruction->address + instruction->size - 1) >> program->block_bits;
    for (uint64_t block = instruction->address >> program->block_bits; block <= last; block++)
        if (!use_block(tables, block, born, changes, (struct field){slot, OUTCOME_FETCH}))
            return false;
    for (uint32_t i = instruction->first_block; i < instruction[1].first_block; i++)
        if (!use_block(tables, program->blocks[i], born, changes,
                       (struct field){slot, OUTCOME_DATA}))
            return false;
    if (instruction->branch)
        predict(tables, instruction, born, changes, (struct field){slot, OUTCOME_MISPREDICTED});
    return !changes->short_of_memory;
}

struct table_counts tables_counts(const struct tables *tables)
{
    return (struct table_counts){tables->counts.accesses,
                                 tables->counts.substates + tables->level2.substates};
}

bool tables_carry(pdes_lp *lp, struct tables *tables)
{
    for (int table = 0; table < TABLE_COUNT; table++) {
        const struct nested_cache *const cache = &tables->caches[table];
        const size_t lines = count_lines(cache->oldest.shape);
        pdes_carry(lp, cache->oldest.lines, lines * sizeof *cache->oldest.lines);
        pdes_carry(lp, cache->holders, lines * sizeof *cache->holders);
    }
    pdes_carry(lp, tables->counters, tables->machine->counters * sizeof *tables->counters);
    PDES_CARRY(lp, tables->counts);
    return level2_carry(lp, &tables->level2);
}
