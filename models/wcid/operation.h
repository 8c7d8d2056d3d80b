/* What one traced instruction does, and which earlier ones it waits for. */
#ifndef WCID_OPERATION_H
#define WCID_OPERATION_H

#include <stdint.h>

enum kind {
    KIND_UNKNOWN, /* it could not be decoded, so no miss may overlap its own */
    KIND_MOVE,    /* it only passes a value on */
    KIND_INTEGER,
    KIND_MULTIPLY,
    KIND_DIVIDE,
    KIND_FLOAT,
    KIND_FLOAT_DIVIDE,
    KIND_COUNT
};

enum role {
    ROLE_ADDRESS, /* the access to data waits for the earlier result */
    ROLE_VALUE,   /* only the arithmetic does */
    ROLE_BLOCK    /* the earlier instruction used the same block, which may be on its way */
};

enum { MAX_NEEDS = 7, ROLE_BITS = 2 };

/* Unused needs are 0, so equal operations have equal bytes. */
struct operation {
    uint8_t kind;       /* enum kind */
    uint8_t need_count; /* 0 for an unknown one */
    uint16_t needs[MAX_NEEDS];
};

/* `distance` counts instructions back, from 1. It is less than the window, since an instruction
 * further back has committed. */
static inline uint16_t need_make(uint32_t distance, enum role role)
{
    return (uint16_t)(distance << ROLE_BITS | role);
}

static inline uint32_t need_distance(uint16_t need)
{
    return (uint32_t)need >> ROLE_BITS;
}

static inline enum role need_role(uint16_t need)
{
    return (enum role)(need & ((1 << ROLE_BITS) - 1));
}

#endif
