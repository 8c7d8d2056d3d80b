/* What an x86-64 instruction reads, writes and does, as Capstone tells it. */
#ifndef WCID_CODE_DECODER_H
#define WCID_CODE_DECODER_H

#include <stdbool.h>
#include <stddef.h>

#include "wcid/operation.h"

/* A bit for each register. The parts of one, such as al and eax, share its bit; so do all flags,
 * and all of the x87 and MMX units. */
typedef uint64_t register_set;
enum { REGISTER_COUNT = 64 };

enum flow { FLOW_ON, FLOW_BRANCH, FLOW_CALL, FLOW_RETURN };

/* An instruction of the code. A zeroed one is unknown. */
struct site {
    register_set address_reads, value_reads, writes;
    uint8_t size; /* 0 if it is unknown */
    uint8_t kind; /* enum kind */
    uint8_t flow; /* enum flow */
};

struct decoder;

/* NULL if memory is short. */
struct decoder *decoder_create(void);
/* NULL is ignored. */
void decoder_destroy(struct decoder *decoder);

/* The first instruction in `size` bytes. */
struct site decoder_decode(struct decoder *decoder, const uint8_t *code, size_t size);

#endif
