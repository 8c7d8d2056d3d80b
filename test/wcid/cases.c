#include "wcid/cases.h"

#include <check.h>

#include "wcid/code/dependences.h"

enum { MAX_SPOTS = 96 };

struct cache_shape shape_of(uint32_t sets, uint32_t ways)
{
    return (struct cache_shape){.sets = sets, .ways = ways};
}

struct machine simple_machine(void)
{
    struct machine machine = {.latencies = {1, 1, 1, 3, 20, 4, 12},
                              .width = 2,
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
    struct cache_shape *const optional[] = {&machine.l2, &machine.tables[TABLE_ITLB],
                                            &machine.tables[TABLE_DTLB],
                                            &machine.tables[TABLE_BTB]};
    for (int i = 0; i < 4; i++)
        if (between(random, 0, 7) == 0)
            *optional[i] = shape_of(0, 0);
    machine.decodes = between(random, 0, 1) == 0;
    for (int kind = 0; kind < KIND_COUNT; kind++)
        machine.latencies[kind] = kind <= KIND_INTEGER ? 1 : any_size(random, 1, 5);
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

enum habit { PERIODIC, BY_CHANCE, INDIRECT, HABITS };

/* One instruction of the code. */
struct spot {
    uint32_t address, size;
    uint32_t habit; /* an enum habit, or more for no branch */
    uint32_t target, period, runs;
    uint32_t accesses, base, stride; /* a stride of 0 scatters them */
    bool stores;
    struct site site;
};

static struct site random_site(pdes_random *random)
{
    struct site site = {.kind = (uint8_t)between(random, KIND_MOVE, KIND_COUNT - 1)};
    site.address_reads = UINT64_C(1) << between(random, 0, 7);
    site.value_reads = between(random, 0, 15);
    site.writes = UINT64_C(1) << between(random, 0, 4);
    return site;
}

static struct spot random_spot(pdes_random *random, uint32_t address, uint32_t spots)
{
    struct spot spot = {.address = address, .size = between(random, 1, 7)};
    spot.habit = between(random, 0, 5 * HABITS);
    spot.target = between(random, 0, spots - 1);
    spot.period = 1 + any_size(random, 1, 6);
    spot.accesses = between(random, 0, 1) == 0 ? 0 : any_size(random, 1, 1);
    spot.base = between(random, 0, 1024); /* code and data may share blocks */
    spot.stride = any_size(random, 0, 6);
    spot.stores = between(random, 0, 2) == 0;
    spot.site = random_site(random);
    return spot;
}

static uint32_t next_spot(pdes_random *random, const struct spot *spot, uint32_t at, uint32_t spots)
{
    if (spot->habit == INDIRECT)
        return (spot->target + (between(random, 0, 7) == 0)) % spots;
    const bool jumps = spot->habit == PERIODIC
                           ? spot->runs % spot->period != 0
                           : spot->habit == BY_CHANCE && between(random, 0, spot->period) == 0;
    return jumps ? spot->target : (at + 1) % spots;
}

struct program random_program(pdes_random *random, const struct machine *machine, uint32_t length)
{
    struct spot code[MAX_SPOTS];
    const uint32_t spots = between(random, 1, MAX_SPOTS);
    code[0] = random_spot(random, 0, spots);
    for (uint32_t i = 1; i < spots; i++)
        code[i] = random_spot(random, code[i - 1].address + code[i - 1].size, spots);

    for (uint32_t i = between(random, 0, 2 * spots); i < spots; i++)
        code[i].site = (struct site){0};

    struct program program = {.block_bits = between(random, 2, 6)};
    struct dependences dependences;
    ck_assert(dependences_create(&dependences, machine->window, program.block_bits));
    const uint32_t span = power_of_two(random, 11);
    for (uint32_t at = 0; program.length < length; at = next_spot(random, &code[at], at, spots)) {
        struct spot *const spot = &code[at];
        if (!program_add_instruction(&program, spot->address, (uint8_t)spot->size))
            ck_abort_msg("out of memory");
        spot->runs++;
        struct step step = {.site = spot->site};
        for (uint32_t i = 0; i < spot->accesses; i++) {
            const uint32_t offset =
                spot->stride == 0 ? between(random, 0, span) : spot->runs * spot->stride % span;
            const uint64_t address = spot->base + offset + 256 * i;
            add_data(&program, address, spot->size);
            step_add_access(&step, (struct access){address, address + spot->size - 1, !spot->stores,
                                                   spot->stores});
        }
        if (machine->decodes &&
            !program_add_operation(&program, dependences_add(&dependences, &step)))
            ck_abort_msg("out of memory");
    }
    dependences_destroy(&dependences);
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
