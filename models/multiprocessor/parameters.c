#include "multiprocessor/parameters.h"

#define ROW(option, value, text, default_text, field, ...)                                         \
    {                                                                                              \
        .name = (option), .value_name = (value), .help = (text), .fallback = (default_text),       \
        .offset = offsetof(struct multiprocessor_parameters, field), __VA_ARGS__                   \
    }
#define COUNT(least, most) .type = PDES_APP_COUNT, .low = (least), .high = (most)
#define CYCLES(least) COUNT(least, 1e6)
#define CHOICE(names) .type = PDES_APP_CHOICE, .choices = (names)
#define PROBABILITY .type = PDES_APP_REAL, .low = 0, .high = 1
#define TEXT .type = PDES_APP_TEXT

static const char *const modes[] = {"trace", "probabilistic", "hybrid", NULL};
static const char *const orders[] = {"time", "file", NULL};
static const char *const addresses[] = {"auto", "shared", "separate", NULL};

const pdes_app_option multiprocessor_options[] = {
    ROW("input", "FILE", "an address trace, plain or gzip; else a synthetic one", NULL, inputs,
        .type = PDES_APP_TEXTS, .input = true),
    TRACE_OPTION_ROWS(offsetof(struct multiprocessor_parameters, trace)),
    ROW("skip", "N", "leave out the first N instructions of each file", "0", skip, COUNT(0, 1e15)),
    ROW("instructions", "N", "end each file after N more instructions", NULL, instructions,
        COUNT(1, 1e15)),
    ROW("processors", "N", "0: the input's, or 16; fewer take turns, a multiple runs copies", "0",
        processors, COUNT(0, TRACE_MAX_PROCESSORS)),
    ROW("time-slice", "CYCLES", "the longest turn of a thread, on too few processors", "1000000",
        time_slice, COUNT(1, 1e15)),
    ROW("mode", "MODE", "follow all references, none, or those to shared blocks and locks", "trace",
        mode, CHOICE(modes)),
    ROW("order", "ORDER", "apply references by simulated time, or untimed in the file's order",
        "time", order, CHOICE(orders)),
    ROW("addresses", "SPACE", "whether files and copies share memory; auto: not lackey or pin",
        "auto", addresses, CHOICE(addresses)),

    ROW("cache-size", "BYTES", "size of each cache", "32768", cache_size, COUNT(8, 0x1p40),
        .bytes = true),
    ROW("ways", "N", "blocks in a set", "8", ways, COUNT(1, 65536)),
    ROW("block-size", "BYTES", "size of a block", "64", block_size, COUNT(8, 0x1p30),
        .bytes = true),

    ROW("instruction-cycles", "N", "computing for each instruction line of a trace", "1",
        cycles.instruction, CYCLES(0)),
    ROW("think-cycles", "N", "computing before each reference, without instruction lines", "4",
        cycles.think, CYCLES(0)),
    ROW("hit-cycles", "N", "looking into the cache", "1", cycles.hit, CYCLES(1)),
    ROW("memory-cycles", "N", "bus time for a block from memory", "8", cycles.memory, CYCLES(1)),
    ROW("transfer-cycles", "N", "bus time for a block from another cache", "4", cycles.transfer,
        CYCLES(1)),
    ROW("invalidate-cycles", "N", "bus time to invalidate other copies", "1", cycles.invalidate,
        CYCLES(1)),
    ROW("writeback-cycles", "N", "bus time to write back a replaced block", "4", cycles.writeback,
        CYCLES(1)),
    ROW("lock-cycles", "N", "bus time for a hold or release", "4", cycles.lock, CYCLES(1)),
    ROW("retry-cycles", "N", "pause after a hold that failed", "16", cycles.retry, CYCLES(1)),

    ROW("hit-ratio", "H", "the probability h that a reference hits", "measured", hit_ratio, TEXT),
    ROW("read-ratio", "RD", "the probability rd that a reference reads", "measured", read_ratio,
        TEXT),
    ROW("dirty-ratio", "MD", "the probability md that a replaced block is dirty", "measured",
        dirty_ratio, TEXT),
    ROW("phases", "N", "hybrid: measure h, rd and md for this many parts of each trace", "64",
        phases, COUNT(1, 65536)),

    ROW("references", "N", "synthetic: reads and writes of each processor", "100000",
        synthetic.references, COUNT(1, 1e15)),
    ROW("private-blocks", "N", "synthetic: blocks of each processor alone", "4096",
        synthetic.private_blocks, COUNT(1, 1e9)),
    ROW("shared-blocks", "N", "synthetic: blocks common to all", "1024", synthetic.shared_blocks,
        COUNT(1, 1e9)),
    ROW("sharing", "P", "synthetic: share of references to common blocks", "0.05",
        synthetic.sharing, PROBABILITY),
    ROW("writes", "P", "synthetic: share of references that write", "0.2", synthetic.writes,
        PROBABILITY),
    ROW("locality", "P", "synthetic: share of references to one of 16 recent blocks", "0.98",
        synthetic.locality, PROBABILITY),
    ROW("critical", "P", "synthetic: chance that a reference starts a critical section", "0.001",
        synthetic.critical, PROBABILITY),
    ROW("critical-length", "N", "synthetic: references in a critical section", "8",
        synthetic.critical_length, COUNT(1, 1e9)),
    ROW("locks", "N", "synthetic: locks, each guarding one block", "64", synthetic.locks,
        COUNT(1, 1e9)),

    ROW("timeline", "FILE", "write utilization and stalls over time as CSV", NULL, timeline, TEXT,
        .output = true),
    ROW("interval", "CYCLES", "time in one row of the timeline; 0: at most 512 rows", "0", interval,
        COUNT(0, 1e15)),
    {0}};
