/* An LP's state on its way: the functions of a `carry` handler, and the checks under `shuffle`. */
#include <stdlib.h>

#include "base/system.h"
#include "move/cargo.h"

static struct phrase running_name(const struct rank *rank)
{
    return pd_lp_name(rank->plan->model, rank->lp.process->id);
}

struct luggage *pd_luggage(struct rank *rank, const char *function)
{
    if (rank->luggage == NULL)
        pd_fail(&rank->failure, PDES_INVALID, "%s calls %s() outside its carry handler",
                running_name(rank).text, function);
    return rank->luggage;
}

bool pdes_arriving(const pdes_lp *lp)
{
    const struct luggage *const luggage = const_rank_of(lp)->luggage;
    return luggage != NULL && luggage->packer == NULL;
}

static void refuse_amount(struct rank *rank, const char *amount)
{
    pd_fail(&rank->failure, PDES_INVALID,
            "%s takes %s on arriving than it carried: list the same both ways, and change the "
            "type's `version` with the list",
            running_name(rank).text, amount);
}

const void *pd_take_luggage(struct rank *rank, size_t size)
{
    struct luggage *const luggage = rank->luggage;
    if (size > (size_t)(luggage->end - luggage->next))
        refuse_amount(rank, "more");
    if (has_failed(&rank->failure))
        return NULL;
    luggage->next += size;
    return luggage->next - size;
}

static void mark_carried(const struct rank *rank, const void *data, size_t size)
{
    const struct process *const process = rank->lp.process;
    const size_t offset = (uintptr_t)data - (uintptr_t)process->state;
    const size_t state_size = type_of(rank, process)->state_size;
    for (size_t byte = offset; byte < state_size && byte - offset < size; byte++)
        rank->luggage->is_carried[byte / WORD] = true;
}

void pdes_carry(pdes_lp *lp, void *data, size_t size)
{
    struct rank *const rank = rank_of(lp);
    const struct luggage *const luggage = pd_luggage(rank, __func__);
    if (luggage == NULL || size == 0)
        return;
    if (data == NULL) {
        pd_fail(&rank->failure, PDES_INVALID, "%s carries %zu bytes at a null pointer",
                running_name(rank).text, size);
    } else if (luggage->is_carried != NULL) {
        mark_carried(rank, data, size);
    } else if (luggage->packer != NULL) {
        if (!pd_buffer_append(&luggage->packer->bytes, data, size))
            pd_fail_memory(luggage->packer->failure);
    } else {
        const void *const bytes = pd_take_luggage(rank, size);
        if (bytes != NULL)
            memcpy(data, bytes, size);
        else
            memset(data, 0, size);
    }
}

void *pdes_carry_block(pdes_lp *lp, void *block, size_t size)
{
    struct rank *const rank = rank_of(lp);
    if (pd_luggage(rank, __func__) == NULL)
        return block;
    uint8_t present = block != NULL;
    PDES_CARRY(lp, present);
    if (!pdes_arriving(lp)) {
        pdes_carry(lp, block, present ? size : 0);
        return block;
    }
    const void *const bytes = present ? pd_take_luggage(rank, size) : NULL;
    void *const copy = bytes != NULL ? malloc(size > 0 ? size : 1) : NULL;
    if (copy != NULL)
        memcpy(copy, bytes, size);
    else if (bytes != NULL)
        pd_fail_memory(&rank->failure);
    return copy;
}

void pd_carry_state(struct rank *rank, struct process *process, double time,
                    struct luggage *luggage)
{
    const pdes_lp_type *const type = type_of(rank, process);
    struct buffer unused = {0};
    pd_begin_inspection(rank, process, time, &unused);
    rank->luggage = luggage;
    if (type->carry != NULL)
        type->carry(&rank->lp, process->state);
    else
        pdes_carry(&rank->lp, process->state, type->state_size);
    if (luggage->packer == NULL && luggage->end - luggage->next >= WORD)
        refuse_amount(rank, "less");
    pd_end_inspection(rank);
    rank->luggage = NULL;
}

/* ---- Checks ---- */

static uint64_t word_of(const struct process *process, size_t index)
{
    uint64_t word;
    memcpy(&word, (const char *)process->state + index * WORD, sizeof word);
    return word;
}

/* Padding may hold anything, but a word never begins with it. */
static bool holds_a_value(uint64_t word)
{
    unsigned char first;
    memcpy(&first, &word, 1);
    return first != 0 || pd_is_address(word);
}

/* What is not carried may have been rebuilt, with another value. But then it is not 0. States are
 * padded to whole words. */
void pd_check_arrival(struct rank *rank, struct process *process, struct rank *origin, double time)
{
    struct process *const left = &origin->processes[id_map_find(&origin->process_map, process->id)];
    const size_t words = round_up(type_of(rank, process)->state_size, WORD) / WORD;
    struct packer unused = {0};
    struct luggage luggage = {.packer = &unused, .is_carried = calloc(words + 1, 1)};
    if (luggage.is_carried == NULL) {
        pd_fail_memory(&rank->failure);
        return;
    }
    pd_carry_state(origin, left, time, &luggage);
    for (size_t i = 0; i < words; i++) {
        const uint64_t word = word_of(left, i);
        if (luggage.is_carried[i] && pd_is_address(word)) {
            pd_fail(&rank->failure, PDES_INVALID,
                    "%s carries a pointer, at byte %zu of its state: in a `carry` handler, take "
                    "what it points to by pdes_carry_block(), or set it anew on arriving",
                    pd_lp_name(rank->plan->model, process->id).text, i * WORD);
            /* Else both would free it. */
            memset(process->state, 0, words * WORD);
        } else if (!luggage.is_carried[i] && word_of(process, i) == 0 && holds_a_value(word)) {
            pd_fail(&rank->failure, PDES_INVALID,
                    "%s loses the field at byte %zu of its state when it moves or is saved: add it "
                    "to the `carry` handler",
                    pd_lp_name(rank->plan->model, process->id).text, i * WORD);
            /* Its `destroy` handler may not survive that. */
            memset(process->state, 0, words * WORD);
        }
    }
    free(luggage.is_carried);
}
