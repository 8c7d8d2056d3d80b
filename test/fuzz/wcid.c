/* Makes a small machine and a program of any bytes, and aborts if the two methods disagree. */
#include <stdlib.h>

#include "wcid/code/dependences.h"
#include "wcid/method.h"

enum { MACHINE_BYTES = 18, MAX_LENGTH = 200 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct cache_shape shape_of(uint8_t byte)
{
    return (struct cache_shape){.sets = 1U << (byte & 3), .ways = 1U + (byte >> 2 & 7)};
}

static struct machine machine_of(const uint8_t *data)
{
    struct machine machine = {.width = 1U + data[0] % 5,
                              .fetch_queue = 1U + data[1] % 12,
                              .window = 1U + data[2] % 40,
                              .misses = 1U + data[3] % 6,
                              .l1_latency = 1U + data[4] % 4,
                              .l2_latency = data[5] % 8,
                              .memory_latency = data[6],
                              .tlb_latency = data[7] % 8,
                              .branch_penalty = data[8] % 4,
                              .l2 = shape_of(data[9]),
                              .page_shift = data[10] & 3,
                              .counters = 1U << (data[10] >> 5)};
    for (int table = 0; table < TABLE_COUNT; table++)
        machine.tables[table] = shape_of(data[11 + table]);
    struct cache_shape *const optional[] = {&machine.l2, &machine.tables[TABLE_ITLB],
                                            &machine.tables[TABLE_DTLB],
                                            &machine.tables[TABLE_BTB]};
    for (int i = 0; i < 4; i++)
        if (data[16] >> i & 1)
            *optional[i] = (struct cache_shape){0};
    machine.decodes = data[16] >= 128;
    for (int kind = 0; kind < KIND_COUNT; kind++)
        machine.latencies[kind] =
            kind <= KIND_INTEGER ? 1 : 1U + (data[17] >> kind) * (unsigned)kind;
    return machine;
}

/* Three bytes an instruction: where it is, unless it follows the last; which data it uses; and its
 * kind and registers. */
static bool add(struct program *program, struct dependences *dependences, uint64_t address,
                const uint8_t bytes[3])
{
    struct step step = {.site = {.kind = bytes[2] % KIND_COUNT,
                                 .address_reads = bytes[2] & 1,
                                 .value_reads = bytes[2] >> 3 & 7,
                                 .writes = UINT64_C(1) << (bytes[2] >> 6)}};
    const uint64_t data = UINT64_C(2) * (bytes[1] & 127);
    const bool stores = bytes[0] % 2 == 0;
    if (bytes[1] >= 128)
        step_add_access(&step, (struct access){data, data + 3, !stores, stores});
    return program_add_instruction(program, address, 3) &&
           (bytes[1] < 128 || program_add_data(program, data, 4)) &&
           program_add_operation(program, dependences_add(dependences, &step));
}

static bool build(struct program *program, uint32_t window, const uint8_t *data, size_t size)
{
    struct dependences dependences;
    bool built = dependences_create(&dependences, window, program->block_bits);
    uint64_t address = 0;
    for (size_t i = 0; built && i + 2 < size && program->length < MAX_LENGTH; i += 3) {
        address = data[i] < 128 ? address + 3 : UINT64_C(3) * (data[i] & 31);
        built = add(program, &dependences, address, data + i);
    }
    dependences_destroy(&dependences);
    return built && program_finish(program);
}

static void *finish(const struct method *method, const struct machine *machine,
                    const struct program *program)
{
    void *const analysis = method->create(machine, program, (struct points){1, program->length});
    enum method_progress progress = analysis != NULL ? METHOD_BUSY : METHOD_NO_MEMORY;
    while (progress == METHOD_BUSY)
        progress = method->advance(analysis);
    if (progress != METHOD_DONE)
        abort();
    return analysis;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < MACHINE_BYTES + 3)
        return 0;
    const struct machine machine = machine_of(data);
    struct program program = {.block_bits = 3};
    if (!build(&program, machine.window, data + MACHINE_BYTES, size - MACHINE_BYTES))
        abort();
    void *const naive = finish(&naive_method, &machine, &program);
    void *const threads = finish(&differential_method, &machine, &program);
    for (uint32_t thread = 0; thread < program.length; thread++)
        if (naive_method.cycles(naive, thread) != differential_method.cycles(threads, thread))
            abort();
    naive_method.destroy(naive);
    differential_method.destroy(threads);
    program_destroy(&program);
    return 0;
}
