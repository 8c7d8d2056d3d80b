/* The options of `pdes multiprocessor`. parameters.c says what each means. */
#ifndef MODELS_MULTIPROCESSOR_PARAMETERS_H
#define MODELS_MULTIPROCESSOR_PARAMETERS_H

#include <stdint.h>

#include "support/address_trace/trace.h"
#include "support/app.h"

enum mode { MODE_TRACE, MODE_PROBABILISTIC, MODE_HYBRID };
enum order { ORDER_TIME, ORDER_FILE };
enum addresses { ADDRESSES_AUTO, ADDRESSES_SHARED, ADDRESSES_SEPARATE };

/* In cycles. All but the first two are at least 1. */
struct latencies {
    uint64_t instruction, think, hit;
    uint64_t memory, transfer, invalidate, writeback, lock, retry;
};

struct synthetic_parameters {
    uint64_t references;
    uint64_t private_blocks, shared_blocks;
    double sharing, writes, locality;
    double critical;
    uint64_t critical_length, locks;
};

struct multiprocessor_parameters {
    pdes_app_texts inputs;
    struct trace_options trace;
    uint64_t skip, instructions; /* the window of each file; 0 unless given */
    uint64_t processors;         /* 0 unless given */
    uint64_t time_slice;
    unsigned mode, order, addresses;

    uint64_t cache_size, ways, block_size;
    struct latencies cycles;

    const char *hit_ratio, *read_ratio, *dirty_ratio; /* a number, or "measured" */
    uint64_t phases;

    struct synthetic_parameters synthetic;

    const char *timeline;
    uint64_t interval; /* 0 unless given */
};

extern const pdes_app_option multiprocessor_options[];

#endif
