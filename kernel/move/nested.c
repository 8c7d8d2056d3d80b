/* pdes_carry_sim(): the standing, then blocks of cargo with their sizes, then a size of 0. */
#include "move/arrival.h"

static bool carry_cargo(const struct buffer *bytes, void *lp)
{
    uint64_t size = bytes->size;
    PDES_CARRY(lp, size);
    pdes_carry(lp, bytes->data, bytes->size);
    return true;
}

static void depart(pdes_lp *lp, pdes_sim *sim)
{
    if (!pd_ensure_started(sim) || !pd_check_movable(sim, &sim->failure))
        return;
    struct standing standing = pd_standing_of(sim);
    PDES_CARRY(lp, standing);
    pd_pack_hosted(sim, &(struct packer){carry_cargo, lp, &sim->failure, .time = 0});
    carry_cargo(&(const struct buffer){0}, lp);
}

/* The next block, or NULL after the last. */
static const void *next_block(struct rank *host, size_t *size)
{
    uint64_t stored = 0;
    PDES_CARRY(&host->lp, stored);
    *size = (size_t)stored;
    return stored > 0 ? pd_take_luggage(host, *size) : NULL;
}

/* A block is copied, since what the LP has carried before may have left it unaligned. */
static void fill(pdes_sim *sim, const void *source)
{
    struct rank *const host = *(struct rank *const *)source;
    struct buffer copy = {0};
    size_t size = 0;
    for (const void *block; (block = next_block(host, &size)) != NULL; copy.size = 0)
        if (pd_buffer_append(&copy, block, size) || pd_fail_memory(&sim->failure))
            pd_take_cargo(sim, copy.data, size, NULL);
    pd_buffer_free(&copy);
}

static void arrive(struct rank *host, pdes_sim *sim)
{
    struct standing standing = {0};
    PDES_CARRY(&host->lp, standing);
    if (has_failed(&host->failure) || !pd_check_restorable(sim))
        return;
    const char *const cargo = host->luggage->next;
    pd_restore(sim, &standing, "the checkpoint", fill, &host);
    size_t size = 0;
    for (bool unread = host->luggage->next == cargo; unread;) /* it has been run again instead */
        unread = next_block(host, &size) != NULL;
}

void pdes_carry_sim(pdes_lp *lp, pdes_sim *sim)
{
    struct rank *const host = rank_of(lp);
    if (pd_luggage(host, __func__) == NULL)
        return;
    if (sim != NULL && pdes_world_size(sim->world) > 1)
        pd_fail(&host->failure, PDES_INVALID, "an LP can carry only a simulation of one process");
    else if (sim != NULL && pdes_arriving(lp))
        arrive(host, sim);
    else if (sim != NULL)
        depart(lp, sim);
    if (status_of(sim) != PDES_OK)
        pd_fail(&host->failure, status_of(sim), "%s", pdes_sim_error(sim));
}
