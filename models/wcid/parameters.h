/* The options of `pdes wcid`. */
#ifndef WCID_PARAMETERS_H
#define WCID_PARAMETERS_H

#include "support/address_trace/trace.h"
#include "support/app.h"
#include "wcid/machine.h"

enum method_choice { METHOD_DIFFERENTIAL, METHOD_NAIVE };

struct table_parameters {
    uint64_t size; /* bytes of a cache, entries of another table */
    uint64_t ways;
};

struct wcid_parameters {
    const char *input, *program, *function, *profile;
    struct trace_options trace;
    bool share;
    unsigned method; /* enum method_choice */
    uint64_t call, skip, instructions, from, to, top, ranges;

    uint64_t width, fetch_queue, window, misses;
    uint64_t block_size, page_size, counters;
    struct table_parameters tables[TABLE_COUNT], l2;
    uint64_t l1_latency, l2_latency, memory_latency, tlb_latency, branch_penalty;
    uint64_t latencies[KIND_COUNT];
};

extern const pdes_app_option wcid_options[];

/* False, with the failure given to the app, if the options describe no machine. */
bool describe_machine(pdes_app *app, const struct wcid_parameters *parameters,
                      struct machine *machine);

#endif
