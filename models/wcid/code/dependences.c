#include "wcid/code/dependences.h"

#include <stdlib.h>

struct past_access {
    struct access access;
    uint32_t instruction; /* counted from 1; 0 for none */
};

bool dependences_create(struct dependences *dependences, uint32_t window, uint32_t block_bits)
{
    uint32_t size = 1;
    while (size <= window * MAX_ACCESSES)
        size *= 2;
    *dependences = (struct dependences){.window = window,
                                        .block_bits = block_bits,
                                        .accesses = calloc(size, sizeof *dependences->accesses),
                                        .access_mask = size - 1};
    return dependences->accesses != NULL;
}

void dependences_destroy(struct dependences *dependences)
{
    free(dependences->accesses);
}

static bool is_in_window(const struct dependences *dependences, uint32_t instruction)
{
    return instruction != 0 && dependences->count - instruction < dependences->window;
}

static void add_need(const struct dependences *dependences, struct operation *operation,
                     uint32_t instruction, enum role role)
{
    if (!is_in_window(dependences, instruction))
        return;
    const uint16_t need = need_make(dependences->count - instruction, role);
    for (uint32_t i = 0; i < operation->need_count; i++)
        if (operation->needs[i] == need)
            return;
    if (operation->need_count < MAX_NEEDS)
        operation->needs[operation->need_count++] = need;
    else
        operation->kind = KIND_UNKNOWN;
}

static void need_registers(const struct dependences *dependences, struct operation *operation,
                           register_set registers, enum role role)
{
    for (; registers != 0; registers &= registers - 1)
        add_need(dependences, operation, dependences->writers[__builtin_ctzll(registers)], role);
}

/* A read waits for the stores to its bytes, back to one that covers them all. Any access may wait
 * for the latest use of its first block, and of its last. */
static void need_memory(const struct dependences *dependences, struct operation *operation,
                        struct access access)
{
    const uint32_t bits = dependences->block_bits;
    bool seeks_store = access.reads, seeks_first = true, seeks_last = true;
    for (uint32_t at = dependences->next_access - 1; seeks_store || seeks_first || seeks_last;
         at--) {
        const struct past_access *const past =
            &dependences->accesses[at & dependences->access_mask];
        if (!is_in_window(dependences, past->instruction))
            return;
        const struct access other = past->access;
        if (seeks_store && other.writes && other.first <= access.last &&
            access.first <= other.last) {
            add_need(dependences, operation, past->instruction, ROLE_ADDRESS);
            seeks_store = other.first > access.first || other.last < access.last;
        }
        const uint64_t from = other.first >> bits, span = (other.last >> bits) - from;
        const bool has_first = seeks_first && (access.first >> bits) - from <= span;
        const bool has_last = seeks_last && (access.last >> bits) - from <= span;
        if (has_first || has_last)
            add_need(dependences, operation, past->instruction, ROLE_BLOCK);
        seeks_first &= !has_first;
        seeks_last &= !has_last;
    }
}

struct operation dependences_add(struct dependences *dependences, const struct step *step)
{
    const struct site *const site = &step->site;
    dependences->count++;
    if (site->kind == KIND_UNKNOWN || step->access_count > MAX_ACCESSES)
        return (struct operation){.kind = KIND_UNKNOWN};

    struct operation operation = {.kind = site->kind};
    need_registers(dependences, &operation, site->address_reads, ROLE_ADDRESS);
    need_registers(dependences, &operation, site->value_reads, ROLE_VALUE);
    for (uint32_t i = 0; i < step->access_count; i++)
        need_memory(dependences, &operation, step->accesses[i]);

    for (register_set written = site->writes; written != 0; written &= written - 1)
        dependences->writers[__builtin_ctzll(written)] = dependences->count;
    for (uint32_t i = 0; i < step->access_count; i++)
        dependences->accesses[dependences->next_access++ & dependences->access_mask] =
            (struct past_access){step->accesses[i], dependences->count};
    return operation.kind != KIND_UNKNOWN ? operation : (struct operation){.kind = KIND_UNKNOWN};
}
