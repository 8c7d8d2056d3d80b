#include "move/arrival.h"

#include <stdlib.h>

#include "transport/exchange.h"

void pd_begin_arrival(pdes_sim *sim, double time, double end)
{
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++) {
        rank->end = rank->backstop.last.end = end;
        pd_begin_unpacking(rank, time);
    }
}

void pd_resume_journals(pdes_sim *sim, double time)
{
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++) {
        pd_journal_open(rank, sim->hosted);
        pd_journal_skip(rank, time);
    }
}

bool pd_take_cargo(pdes_sim *sim, const void *cargo, size_t size, struct buffer *elsewhere)
{
    const struct placement *const placement = &sim->plan.placement;
    const struct hosts hosts = hosts_of(sim);
    for (size_t offset = 0; offset < size && !has_failed(&sim->failure);) {
        const struct record *const record = pd_record_at(cargo, size, offset, placement->lps);
        if (record == NULL)
            return pd_fail(&sim->failure, PDES_INVALID, "a record is damaged");
        offset += record_size(record);
        const uint32_t owner = placement->ranks > 1 ? placement_owner(placement, record->lp) : 0;
        struct rank *const rank = hosted(hosts, owner);
        if (rank != NULL)
            pd_unpack(rank, record);
        else if (elsewhere == NULL ||
                 !pd_buffer_append(&elsewhere[owner], record, record_size(record)))
            pd_fail_memory(&sim->failure);
        if (rank != NULL && has_failed(&rank->failure))
            sim->failure = rank->failure;
    }
    return !has_failed(&sim->failure);
}

bool pd_deal_cargo(pdes_sim *sim, struct buffer *elsewhere, bool more)
{
    const uint32_t own = pdes_world_rank(sim->world);
    const uint32_t ranks = sim->plan.placement.ranks;
    if (!pd_world_exchange(sim->world, elsewhere, ranks, &sim->failure) || elsewhere == NULL)
        return false;
    if (own < ranks) {
        pd_take_cargo(sim, elsewhere[own].data, elsewhere[own].size, NULL);
        pd_buffer_free(&elsewhere[own]);
    }
    return pd_world_lowest(sim->world, more) != PDES_NONE;
}

void pd_free_dealt(const pdes_sim *sim, struct buffer *elsewhere)
{
    for (uint32_t i = 0; elsewhere != NULL && i < sim->plan.placement.ranks; i++)
        pd_buffer_free(&elsewhere[i]);
    free(elsewhere);
}

bool pd_end_arrival(pdes_sim *sim)
{
    for (uint32_t i = 0; i < sim->hosted && !has_failed(&sim->failure); i++)
        pd_end_unpacking(&sim->ranks[i]);
    pd_adopt_failure(sim);
    return !has_failed(&sim->failure);
}
