/* Makes a small machine and a program of any bytes, and aborts if the two methods disagree. */
#include <stdlib.h>

#include "wcid/method.h"

enum { MACHINE_BYTES = 16, MAX_LENGTH = 200 };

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
    return machine;
}

/* Two bytes an instruction: where it is, unless it follows the last, and which data it uses. */
static bool build(struct program *program, const uint8_t *data, size_t size)
{
    uint64_t address = 0;
    for (size_t i = 0; i + 1 < size && program->length < MAX_LENGTH; i += 2) {
        address = data[i] < 128 ? address + 3 : UINT64_C(3) * (data[i] & 31);
        if (!program_add_instruction(program, address, 3) ||
            (data[i + 1] >= 128 &&
             !program_add_data(program, UINT64_C(2) * (data[i + 1] & 127), 4)))
            return false;
    }
    return program_finish(program);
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
    if (size < MACHINE_BYTES + 2)
        return 0;
    const struct machine machine = machine_of(data);
    struct program program = {.block_bits = 3};
    if (!build(&program, data + MACHINE_BYTES, size - MACHINE_BYTES))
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
