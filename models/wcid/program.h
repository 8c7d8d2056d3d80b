/* A lackey trace in memory, decoded for one block size. */
#ifndef WCID_PROGRAM_H
#define WCID_PROGRAM_H

#include "pdes.h"
#include "wcid/operation.h"

#define PROGRAM_MAX_INSTRUCTIONS UINT32_C(1000000000)
#define PROGRAM_MAX_BLOCKS UINT32_C(2000000000) /* data blocks in all */
#define INSTRUCTION_MAX_BLOCKS 16384            /* so that its delays add up in 31 bits */
#define INSTRUCTION_MAX_SIZE 255

struct instruction {
    uint64_t address;
    uint32_t first_block; /* its data: program.blocks from here to the next instruction's */
    uint8_t size;
    bool branch;     /* it was decoded as one, or jumps at least once in the trace */
    bool jumps;      /* this time, the next one does not follow it in memory */
    bool new_target; /* it jumps, and elsewhere than last time */
};

/* A zeroed program is empty. */
struct program {
    struct instruction *instructions; /* once finished, one more marks the end of the blocks */
    struct operation *operations;     /* as many; NULL unless the program was decoded */
    uint64_t *blocks;
    uint32_t length, block_count;
    uint32_t instruction_capacity, operation_capacity, block_capacity;
    uint32_t block_bits;
};

static inline bool has_data(const struct instruction *instruction)
{
    return instruction[0].first_block != instruction[1].first_block;
}

/* These return false if memory is short. The caller keeps to the limits above. */
bool program_add_instruction(struct program *program, uint64_t address, uint8_t size);
/* A load or store of the latest instruction. */
bool program_add_data(struct program *program, uint64_t address, uint32_t size);
/* What the latest instruction does. Either all have an operation, or none has. */
bool program_add_operation(struct program *program, struct operation operation);
/* Finds the branches. Nothing may be added afterwards. */
bool program_finish(struct program *program);

void program_destroy(struct program *program);

#endif
