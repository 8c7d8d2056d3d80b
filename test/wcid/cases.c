#include "wcid/cases.h"

#include <check.h>

enum { MAX_SITES = 96 };

struct cache_shape shape_of(uint32_t sets, uint32_t ways)
{
    return (struct cache_shape){.sets = sets, .ways = ways};
}

struct machine simple_machine(void)
{
    struct machine machine = {.width = 2,
                              .fetch_queue = 4,
                              .window = 8,
                              .misses = 2,
                              .l1_latency = 2,
                              .branch_penalty = 3,
                              .l2 = shape_of(64, 8),
                              .page_shift = 6,
                              .counters = 256};
    for (int table = 0; table < TABLE_COUNT; table++)
        machine.tables[table] = shape_of(16, 4);
    return machine;
}

static uint32_t between(pdes_random *random, uint32_t low, uint32_t high)
{
    return low + (uint32_t)pdes_random_below(random, high - low + 1);
}

static uint32_t power_of_two(pdes_random *random, uint32_t most_bits)
{
    return UINT32_C(1) << between(random, 0, most_bits);
}

/* From `low` up, and as often small as large. */
static uint32_t any_size(pdes_random *random, uint32_t low, uint32_t most_bits)
{
    return between(random, low, power_of_two(random, most_bits));
}

static struct cache_shape random_shape(pdes_random *random)
{
    const uint32_t sets = power_of_two(random, 3);
    return shape_of(sets, any_size(random, 1, 3));
}

struct machine random_machine(pdes_random *random)
{
    struct machine machine;
    machine.width = any_size(random, 1, 3);
    machine.fetch_queue = any_size(random, 1, 5);
    machine.window = any_size(random, 1, 6);
    machine.misses = any_size(random, 1, 3);
    machine.l1_latency = any_size(random, 1, 3);
    machine.l2_latency = any_size(random, 0, 4);
    machine.memory_latency = any_size(random, 0, 6);
    machine.tlb_latency = any_size(random, 0, 4);
    machine.branch_penalty = any_size(random, 0, 3);
    for (int table = 0; table < TABLE_COUNT; table++)
        machine.tables[table] = random_shape(random);
    machine.l2 = random_shape(random);
    machine.page_shift = between(random, 0, 3);
    machine.counters = power_of_two(random, 7);
    return machine;
}

void add_code(struct program *program, uint64_t address, uint32_t count)
{
    for (uint64_t i = 0; i < count; i++)
        if (!program_add_instruction(program, address + 4 * i, 4))
            ck_abort_msg("out of memory");
}

static void add_data(struct program *program, uint64_t address, uint32_t size)
{
    if (!program_add_data(program, address, size))
        ck_abort_msg("out of memory");
}

void add_load(struct program *program, uint64_t address, uint64_t data)
{
    add_code(program, address, 1);
    add_data(program, data, 8);
}

enum flow { PERIODIC, BY_CHANCE, INDIRECT, FLOWS };

/* One instruction of the code. */
struct site {
    uint32_t address, size;
    uint32_t flow; /* an enum flow, or more for no branch */
    uint32_t target, period, runs;
    uint32_t accesses, base, stride; /* a stride of 0 scatters them */
};

static struct site random_site(pdes_random *random, uint32_t address, uint32_t sites)
{
    struct site site = {.address = address, .size = between(random, 1, 7)};
    site.flow = between(random, 0, 5 * FLOWS);
    site.target = between(random, 0, sites - 1);
    site.period = 1 + any_size(random, 1, 6);
    site.accesses = between(random, 0, 1) == 0 ? 0 : any_size(random, 1, 1);
    site.base = between(random, 0, 1024); /* code and data may share blocks */
    site.stride = any_size(random, 0, 6);
    return site;
}

static uint32_t next_site(pdes_random *random, const struct site *site, uint32_t at, uint32_t sites)
{
    if (site->flow == INDIRECT)
        return (site->target + (between(random, 0, 7) == 0)) % sites;
    const bool jumps = site->flow == PERIODIC
                           ? site->runs % site->period != 0
                           : site->flow == BY_CHANCE && between(random, 0, site->period) == 0;
    return jumps ? site->target : (at + 1) % sites;
}

struct program random_program(pdes_random *random, uint32_t length)
{
    struct site code[MAX_SITES];
    const uint32_t sites = between(random, 1, MAX_SITES);
    code[0] = random_site(random, 0, sites);
    for (uint32_t i = 1; i < sites; i++)
        code[i] = random_site(random, code[i - 1].address + code[i - 1].size, sites);

    struct program program = {.block_bits = between(random, 2, 6)};
    const uint32_t span = power_of_two(random, 11);
    for (uint32_t at = 0; program.length < length; at = next_site(random, &code[at], at, sites)) {
        struct site *const site = &code[at];
        if (!program_add_instruction(&program, site->address, (uint8_t)site->size))
            ck_abort_msg("out of memory");
        site->runs++;
        for (uint32_t i = 0; i < site->accesses; i++) {
            const uint32_t offset =
                site->stride == 0 ? between(random, 0, span) : site->runs * site->stride % span;
            add_data(&program, site->base + offset + 256 * i, site->size);
        }
    }
    ck_assert(program_finish(&program));
    return program;
}

void *analyse(const struct method *method, const struct machine *machine,
              const struct program *program, struct points points)
{
    void *const analysis = method->create(machine, program, points);
    ck_assert_ptr_nonnull(analysis);
    enum method_progress progress = METHOD_BUSY;
    for (double done = 0; progress == METHOD_BUSY;) {
        progress = method->advance(analysis);
        const double share = method->share_done(analysis);
        ck_assert(share >= done && share <= 1);
        done = share;
    }
    ck_assert_int_eq(progress, METHOD_DONE);
    return analysis;
}
