/* One instruction of a trace, with what is known of it. */
#ifndef WCID_CODE_STEP_H
#define WCID_CODE_STEP_H

#include "wcid/code/decoder.h"

enum { MAX_ACCESSES = 4 };

struct access {
    uint64_t first, last; /* bytes */
    bool reads, writes;
};

struct step {
    uint64_t address;
    uint32_t size, thread;
    struct site site;
    uint32_t access_count; /* of which only the first MAX_ACCESSES are kept */
    struct access accesses[MAX_ACCESSES];
};

static inline void step_add_access(struct step *step, struct access access)
{
    if (step->access_count < MAX_ACCESSES)
        step->accesses[step->access_count] = access;
    step->access_count += step->access_count <= MAX_ACCESSES;
}

#endif
