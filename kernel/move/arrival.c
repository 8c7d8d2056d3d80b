#include "move/arrival.h"

void pd_begin_arrival(pdes_sim *sim, double time, double end)
{
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++) {
        rank->end = rank->backstop.last.end = end;
        pd_journal_open(rank, sim->hosted);
        pd_journal_skip(rank, time);
        pd_begin_unpacking(rank, time);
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

bool pd_end_arrival(pdes_sim *sim)
{
    for (uint32_t i = 0; i < sim->hosted && !has_failed(&sim->failure); i++)
        pd_end_unpacking(&sim->ranks[i]);
    pd_adopt_failure(sim);
    return !has_failed(&sim->failure);
}
