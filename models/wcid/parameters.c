#include "wcid/parameters.h"

#include <inttypes.h>
#include <math.h>

#include "wcid/program.h"

#define AT(field) offsetof(struct wcid_parameters, field)
#define COUNT(field, low, high) AT(field), low, high, .type = PDES_APP_COUNT
#define BYTES(field) COUNT(field, 4, 1 << 30), .bytes = true
#define ENTRIES(field) COUNT(field, 1, 1 << 24)
#define BYTES_OR_NONE(field) COUNT(field, 0, 1 << 30), .bytes = true
#define ENTRIES_OR_NONE(field) COUNT(field, 0, 1 << 24)
#define WAYS(field) COUNT(field, 1, 4096)
#define CYCLES(field, low) COUNT(field, low, MACHINE_MAX_LATENCY)
#define POINT(field) COUNT(field, 1, PROGRAM_MAX_INSTRUCTIONS)

static const char *const methods[] = {"differential", "naive", NULL};

const pdes_app_option wcid_options[] = {
    {"input", "TRACE", "from valgrind --tool=lackey --trace-mem=yes; plain or gzip", NULL,
     AT(input), .type = PDES_APP_TEXT, .input = true},
    TRACE_OPTION_ROWS(AT(trace)),
    {"program", "FILE", "the traced executable: gives dependences, functions and lines", NULL,
     AT(program), .type = PDES_APP_TEXT, .input = true},
    {"function", "NAME", "take only the calls of this function of the executable", NULL,
     AT(function), .type = PDES_APP_TEXT},
    {"call", "N", "take only its Nth call", NULL, COUNT(call, 1, INFINITY)},
    {"skip", "N", "leave out the first N instructions", "0", COUNT(skip, 0, INFINITY)},
    {"instructions", "N", "end the program after N instructions", NULL, POINT(instructions)},
    {"from", "P", "the first point: an interrupt after P instructions", "1", POINT(from)},
    {"to", "P", "the last point, if not the end of the program", NULL, POINT(to)},
    {"method", "NAME", "how to find the delays", "differential", AT(method), .choices = methods,
     .type = PDES_APP_CHOICE},
    {"ranges", "N", "ranges of points, which the ranks share", "8", COUNT(ranges, 1, 4096)},
    {"top", "N", "how many of the worst points to list", "10", COUNT(top, 0, 1000)},
    {"share", NULL, "also give delays as shares of the run, as --program does", NULL, AT(share),
     .type = PDES_APP_FLAG},
    {"profile", "FILE", "write the delay at each point as CSV", NULL, AT(profile),
     .type = PDES_APP_TEXT, .output = true},

    {"width", "N", "instructions fetched, issued and committed in a cycle", "4",
     COUNT(width, 1, MACHINE_MAX_WIDTH)},
    {"fetch-queue", "N", "entries of the fetch queue", "8",
     COUNT(fetch_queue, 1, MACHINE_MAX_QUEUE)},
    {"window", "N", "entries of the instruction window", "32", COUNT(window, 1, MACHINE_MAX_QUEUE)},
    {"misses", "N", "data misses that can overlap", "4", COUNT(misses, 1, MACHINE_MAX_MISSES)},

    {"block-size", "BYTES", "of all caches", "64", BYTES(block_size)},
    {"l1i-size", "BYTES", "level-1 instruction cache", "32K", BYTES(tables[TABLE_L1I].size)},
    {"l1i-ways", "N", "its associativity", "4", WAYS(tables[TABLE_L1I].ways)},
    {"l1d-size", "BYTES", "level-1 data cache", "32K", BYTES(tables[TABLE_L1D].size)},
    {"l1d-ways", "N", "its associativity", "4", WAYS(tables[TABLE_L1D].ways)},
    {"l2-size", "BYTES", "level-2 cache, for both; 0 for none", "256K", BYTES_OR_NONE(l2.size)},
    {"l2-ways", "N", "its associativity", "8", WAYS(l2.ways)},
    {"page-size", "BYTES", "of both TLBs", "4K", BYTES(page_size)},
    {"itlb-entries", "N", "instruction TLB; 0 for none", "64",
     ENTRIES_OR_NONE(tables[TABLE_ITLB].size)},
    {"itlb-ways", "N", "its associativity", "4", WAYS(tables[TABLE_ITLB].ways)},
    {"dtlb-entries", "N", "data TLB; 0 for none", "64", ENTRIES_OR_NONE(tables[TABLE_DTLB].size)},
    {"dtlb-ways", "N", "its associativity", "4", WAYS(tables[TABLE_DTLB].ways)},
    {"predictor-entries", "N", "two-bit counters", "2048", ENTRIES(counters)},
    {"btb-entries", "N", "branch target buffer; 0 for none", "512",
     ENTRIES_OR_NONE(tables[TABLE_BTB].size)},
    {"btb-ways", "N", "its associativity", "4", WAYS(tables[TABLE_BTB].ways)},

    {"l1-latency", "CYCLES", "of an instruction whose data hits", "2", CYCLES(l1_latency, 1)},
    {"l2-latency", "CYCLES", "added by a level-1 miss", "10", CYCLES(l2_latency, 0)},
    {"memory-latency", "CYCLES", "added by a level-2 miss", "100", CYCLES(memory_latency, 0)},
    {"tlb-latency", "CYCLES", "added by a TLB miss", "30", CYCLES(tlb_latency, 0)},
    {"branch-penalty", "CYCLES", "from a mispredicted branch's result to the next fetch", "5",
     CYCLES(branch_penalty, 0)},
    {"multiply-latency", "CYCLES", "with --program: of an integer multiplication", "3",
     CYCLES(latencies[KIND_MULTIPLY], 1)},
    {"divide-latency", "CYCLES", "with --program: of an integer division", "20",
     CYCLES(latencies[KIND_DIVIDE], 1)},
    {"float-latency", "CYCLES", "with --program: of most floating-point arithmetic", "4",
     CYCLES(latencies[KIND_FLOAT], 1)},
    {"float-divide-latency", "CYCLES", "with --program: of its division and square root", "12",
     CYCLES(latencies[KIND_FLOAT_DIVIDE], 1)},
    {0}};

static bool require_power_of_two(pdes_app *app, const char *option, uint64_t value)
{
    return (value & (value - 1)) == 0 ||
           pdes_app_fail(app, PDES_INVALID, "--%s must be a power of two, not %" PRIu64, option,
                         value);
}

static bool shape_cache(pdes_app *app, const char *name, struct table_parameters table,
                        uint64_t block_size, struct cache_shape *shape)
{
    const char *const broken =
        table.size == 0 ? NULL : cache_shape_init(shape, table.size, table.ways, block_size);
    return broken == NULL || pdes_app_fail(app, PDES_INVALID,
                                           "--%s-size %" PRIu64 ", --%s-ways %" PRIu64
                                           " and --block-size %" PRIu64 ": %s",
                                           name, table.size, name, table.ways, block_size, broken);
}

static bool shape_table(pdes_app *app, const char *name, struct table_parameters table,
                        uint64_t page_size, struct cache_shape *shape)
{
    return table.size == 0 ||
           cache_shape_init(shape, table.size * page_size, table.ways, page_size) == NULL ||
           pdes_app_fail(app, PDES_INVALID,
                         "--%s-entries %" PRIu64 " must be --%s-ways %" PRIu64
                         " times a power of two",
                         name, table.size, name, table.ways);
}

bool describe_machine(pdes_app *app, const struct wcid_parameters *parameters,
                      struct machine *machine)
{
    *machine = (struct machine){.width = (uint32_t)parameters->width,
                                .fetch_queue = (uint32_t)parameters->fetch_queue,
                                .window = (uint32_t)parameters->window,
                                .misses = (uint32_t)parameters->misses,
                                .l1_latency = (uint32_t)parameters->l1_latency,
                                .l2_latency = (uint32_t)parameters->l2_latency,
                                .memory_latency = (uint32_t)parameters->memory_latency,
                                .tlb_latency = (uint32_t)parameters->tlb_latency,
                                .branch_penalty = (uint32_t)parameters->branch_penalty,
                                .decodes = parameters->program != NULL,
                                .counters = (uint32_t)parameters->counters};
    for (int kind = 0; kind < KIND_COUNT; kind++)
        machine->latencies[kind] = kind <= KIND_INTEGER ? 1 : (uint32_t)parameters->latencies[kind];
    const uint64_t block = parameters->block_size, page = parameters->page_size;
    const struct table_parameters *const tables = parameters->tables;
    struct cache_shape *const shapes = machine->tables;
    if (!require_power_of_two(app, "block-size", block) ||
        !require_power_of_two(app, "page-size", page) ||
        !require_power_of_two(app, "predictor-entries", parameters->counters) ||
        !shape_cache(app, "l1i", tables[TABLE_L1I], block, &shapes[TABLE_L1I]) ||
        !shape_cache(app, "l1d", tables[TABLE_L1D], block, &shapes[TABLE_L1D]) ||
        !shape_cache(app, "l2", parameters->l2, block, &machine->l2) ||
        !shape_table(app, "itlb", tables[TABLE_ITLB], page, &shapes[TABLE_ITLB]) ||
        !shape_table(app, "dtlb", tables[TABLE_DTLB], page, &shapes[TABLE_DTLB]) ||
        !shape_table(app, "btb", tables[TABLE_BTB], page, &shapes[TABLE_BTB]))
        return false;
    if (page < block)
        return pdes_app_fail(app, PDES_INVALID,
                             "--page-size %" PRIu64 " must be at least --block-size %" PRIu64, page,
                             block);
    while (block << machine->page_shift < page)
        machine->page_shift++;
    return true;
}
