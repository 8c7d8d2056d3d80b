#include "wcid/processor.h"

#include <stdlib.h>
#include <string.h>

#define NO_BLOCK UINT64_MAX

enum { BATCH = 64 };

struct processor {
    const struct machine *machine;
    struct cache tables[TABLE_COUNT];
    struct cache l2;
    uint8_t *counters;
    struct pipeline *pipeline;
    uint64_t fetched_block; /* the latest: to use it again hits, and changes nothing */
};

struct processor *processor_create(const struct machine *machine)
{
    struct processor *const processor = calloc(1, sizeof *processor);
    if (processor == NULL)
        return NULL;
    processor->machine = machine;
    processor->counters = malloc(machine->counters);
    processor->pipeline = malloc(pipeline_size(machine));
    bool complete = processor->counters != NULL && processor->pipeline != NULL &&
                    (is_left_out(machine->l2) || cache_init(&processor->l2, machine->l2));
    for (int table = 0; complete && table < TABLE_COUNT; table++)
        complete = is_left_out(machine->tables[table]) ||
                   cache_init(&processor->tables[table], machine->tables[table]);
    if (!complete) {
        processor_destroy(processor);
        return NULL;
    }
    processor_reset(processor);
    return processor;
}

void processor_destroy(struct processor *processor)
{
    if (processor == NULL)
        return;
    for (int table = 0; table < TABLE_COUNT; table++)
        cache_free(&processor->tables[table]);
    cache_free(&processor->l2);
    free(processor->counters);
    free(processor->pipeline);
    free(processor);
}

void processor_reset(struct processor *processor)
{
    for (int table = 0; table < TABLE_COUNT; table++)
        if (!is_left_out(processor->tables[table].shape))
            cache_clear(&processor->tables[table]);
    if (!is_left_out(processor->l2.shape))
        cache_clear(&processor->l2);
    memset(processor->counters, 0, processor->machine->counters);
    pipeline_reset(processor->pipeline, processor->machine);
    processor->fetched_block = NO_BLOCK;
}

static inline bool hits(const struct cache *cache, uint64_t block)
{
    return cache_set_access(cache_set_of(cache, block), cache->shape.ways, block);
}

/* The cycles that the use of a block takes beyond a hit. */
static inline int32_t use_block(struct processor *processor, enum table tlb, enum table l1,
                                uint64_t block)
{
    const struct machine *const machine = processor->machine;
    uint32_t cycles = 0;
    if (!is_left_out(machine->tables[tlb]) &&
        !hits(&processor->tables[tlb], block >> machine->page_shift))
        cycles += machine->tlb_latency;
    if (hits(&processor->tables[l1], block))
        return (int32_t)cycles;
    if (is_left_out(machine->l2))
        cycles += machine->memory_latency;
    else
        cycles += machine->l2_latency + (hits(&processor->l2, block) ? 0 : machine->memory_latency);
    return (int32_t)cycles;
}

/* Fetch follows a jump only if the counter says so and the target buffer knows where to. */
static bool mispredicts(struct processor *processor, const struct instruction *branch)
{
    const struct cache *const targets = &processor->tables[TABLE_BTB];
    if (is_left_out(targets->shape))
        return branch->jumps;
    const uint64_t block = branch_block(branch->address);
    uint8_t *const counter =
        &processor->counters[branch->address & (processor->machine->counters - 1)];
    const bool expects_jump = *counter >= COUNTER_PREDICTS_JUMP;
    if (branch->jumps) {
        *counter = (uint8_t)(*counter + (*counter < COUNTER_MAX));
        return !hits(targets, block) || !expects_jump || branch->new_target;
    }
    *counter = (uint8_t)(*counter - (*counter > 0));
    const uint32_t ways = targets->shape.ways;
    return expects_jump && cache_set_find(cache_set_of(targets, block), ways, block) < ways;
}

static struct outcome look_up(struct processor *processor, const struct program *program,
                              const struct instruction *instruction)
{
    struct outcome outcome = {{0}};
    const uint64_t last = (instruction->address + instruction->size - 1) >> program->block_bits;
    for (uint64_t block = instruction->address >> program->block_bits; block <= last; block++) {
        if (block != processor->fetched_block)
            outcome.parts[OUTCOME_FETCH] += use_block(processor, TABLE_ITLB, TABLE_L1I, block);
        processor->fetched_block = block;
    }
    for (uint32_t i = instruction->first_block; i < instruction[1].first_block; i++)
        outcome.parts[OUTCOME_DATA] +=
            use_block(processor, TABLE_DTLB, TABLE_L1D, program->blocks[i]);
    if (instruction->branch)
        outcome.parts[OUTCOME_MISPREDICTED] = mispredicts(processor, instruction);
    return outcome;
}

int64_t processor_run(struct processor *processor, const struct program *program, uint32_t first,
                      uint32_t end)
{
    struct outcome outcomes[BATCH];
    for (uint32_t next = first; next < end; next += BATCH) {
        const uint32_t count = end - next < BATCH ? end - next : BATCH;
        for (uint32_t i = 0; i < count; i++)
            outcomes[i] = look_up(processor, program, &program->instructions[next + i]);
        pipeline_run(processor->pipeline, program, next, outcomes, count);
    }
    return pipeline_cycles(processor->pipeline);
}

static void carry_cache(pdes_lp *lp, const struct cache *cache)
{
    pdes_carry(lp, cache->lines, count_lines(cache->shape) * sizeof *cache->lines);
}

void processor_carry(pdes_lp *lp, struct processor *processor)
{
    struct pipeline *const pipeline = processor->pipeline;
    for (int table = 0; table < TABLE_COUNT; table++)
        carry_cache(lp, &processor->tables[table]);
    carry_cache(lp, &processor->l2);
    pdes_carry(lp, processor->counters, processor->machine->counters);
    PDES_CARRY(lp, processor->fetched_block);
    PDES_CARRY(lp, pipeline->fetch);
    PDES_CARRY(lp, pipeline->issue);
    PDES_CARRY(lp, pipeline->commit);
    pdes_carry(lp, pipeline->times, pipeline->layout.count * sizeof *pipeline->times);
}
