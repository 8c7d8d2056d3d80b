#include "wcid/program.h"

#include "support/array.h"
#include "support/map.h"
#include "wcid/machine.h"

bool program_add_instruction(struct program *program, uint64_t address, uint8_t size)
{
    struct instruction *const instructions =
        array_make_room(program->instructions, program->length, &program->instruction_capacity,
                        sizeof *instructions);
    if (instructions == NULL)
        return false;
    program->instructions = instructions;
    instructions[program->length++] =
        (struct instruction){.address = address, .first_block = program->block_count, .size = size};
    return true;
}

bool program_add_data(struct program *program, uint64_t address, uint32_t size)
{
    const uint64_t last = (address + size - 1) >> program->block_bits;
    for (uint64_t block = address >> program->block_bits; block <= last; block++) {
        uint64_t *const blocks = array_make_room(program->blocks, program->block_count,
                                                 &program->block_capacity, sizeof *blocks);
        if (blocks == NULL)
            return false;
        program->blocks = blocks;
        blocks[program->block_count++] = block;
    }
    return true;
}

bool program_add_operation(struct program *program, struct operation operation)
{
    struct operation *const operations = array_make_room(
        program->operations, program->length - 1, &program->operation_capacity, sizeof *operations);
    if (operations == NULL)
        return false;
    program->operations = operations;
    operations[program->length - 1] = operation;
    return true;
}

/* Fills `targets` with where each branch last jumped to. */
static bool mark_jumps(struct program *program, struct map *targets)
{
    for (uint32_t next = 1; next < program->length; next++) {
        struct instruction *const instruction = &program->instructions[next - 1];
        const uint64_t target = program->instructions[next].address;
        if (target == instruction->address + instruction->size)
            continue;
        uint64_t *const latest = map_insert(targets, branch_block(instruction->address));
        if (latest == NULL)
            return false;
        instruction->jumps = true;
        instruction->new_target = *latest != target;
        *latest = target;
    }
    return true;
}

bool program_finish(struct program *program)
{
    if (!program_add_instruction(program, 0, 0) ||
        (program->operations != NULL &&
         !program_add_operation(program, (struct operation){.kind = KIND_MOVE})))
        return false;
    program->length--;

    struct map targets = map_make(sizeof(uint64_t));
    const bool marked = mark_jumps(program, &targets);
    for (uint32_t i = 0; marked && i < program->length; i++) {
        struct instruction *const instruction = &program->instructions[i];
        instruction->branch |= map_find(&targets, branch_block(instruction->address)) != NULL;
    }
    map_free(&targets);
    return marked;
}

void program_destroy(struct program *program)
{
    free(program->instructions);
    free(program->operations);
    free(program->blocks);
    *program = (struct program){0};
}
