/* An LP is saved as it would be for a move, and put back as if it arrived. */
#include "move/cargo.h"
#include "speculate/attempt.h"

/* On a virtual machine, copying so many bytes costs as much as a null. */
enum { BYTES_PER_NULL = 4096 };

static void charge(const struct rank *rank, size_t size)
{
    struct transport *const transport = rank->transport;
    for (size_t paid = 0; transport->spend != NULL && paid <= size; paid += BYTES_PER_NULL)
        transport->spend(transport, COST_NULL);
}

static struct block pack(struct rank *rank, struct process *process, double time)
{
    struct buffer *const packed = &rank->speculation->packed;
    struct packer packer = {.failure = &rank->failure, .bytes = *packed};
    pd_carry_state(rank, process, time, &(struct luggage){.packer = &packer});
    *packed = packer.bytes;
    packed->size = 0;
    return (struct block){packer.bytes.data, packer.bytes.size};
}

bool pd_save_lp(struct rank *rank, struct process *process, struct attempt *attempt)
{
    const pdes_lp_type *const type = type_of(rank, process);
    const struct block state = type->carry != NULL
                                   ? pack(rank, process, attempt->key.time)
                                   : (struct block){process->state, type->state_size};
    if (state.size > LARGEST_SAVED || has_failed(&rank->failure)) {
        pd_buffer_free(&rank->speculation->packed);
        return false;
    }
    attempt->saved.random = process->random;
    attempt->saved.serial = process->serial;
    attempt->saved.digest = process->digest;
    attempt->saved.state = (struct block){NULL, state.size};
    if (state.size > 0) {
        attempt->saved.state.data = pd_store_take_payload(&rank->store, state.size);
        if (attempt->saved.state.data == NULL)
            return pd_fail_memory(&rank->failure);
        memcpy(attempt->saved.state.data, state.data, state.size);
    }
    charge(rank, state.size);
    return true;
}

void pd_restore_lp(struct rank *rank, struct process *process, const struct attempt *attempt)
{
    const pdes_lp_type *const type = type_of(rank, process);
    const struct block state = attempt->saved.state;
    process->random = attempt->saved.random;
    process->serial = attempt->saved.serial;
    process->digest = attempt->saved.digest;
    if (type->carry != NULL) {
        const char *const bytes = state.size > 0 ? (const char *)state.data : "";
        if (type->destroy != NULL)
            type->destroy(process->state);
        memset(process->state, 0, type->state_size);
        pd_carry_state(rank, process, attempt->key.time,
                       &(struct luggage){.next = bytes, .end = bytes + state.size});
    } else if (state.size > 0) {
        memcpy(process->state, state.data, state.size);
    }
    charge(rank, state.size);
}
