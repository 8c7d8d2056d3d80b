/* pdes_sim_restore(): the processes share the parts out, and in rounds each reads a little and
 * hands the records on to their ranks. So every byte is read once, and nobody holds much. */
#include <stdlib.h>

#include "checkpoint/checkpoint.h"

enum { ROUND_BYTES = 1 << 20 };

struct reader {
    const pdes_checkpoint *checkpoint;
    uint64_t next; /* the part to open */
    struct part part;
    struct buffer block;
};

/* False when this process has read all of its share, or has failed. */
static bool read_block(pdes_sim *sim, struct reader *reader)
{
    const struct index *const index = index_of(reader->checkpoint);
    while (!pd_read_block(&reader->part, &reader->block)) {
        if (reader->next >= index->parts || has_failed(&sim->failure))
            return false;
        reader->part =
            pd_open_part(reader->checkpoint, index->id, reader->next, false, &sim->failure);
        reader->next += pdes_world_size(sim->world);
    }
    return true;
}

static bool read_round(pdes_sim *sim, struct reader *reader, struct buffer *elsewhere)
{
    for (size_t done = 0; done < ROUND_BYTES; done += reader->block.size) {
        if (!read_block(sim, reader))
            return false;
        pd_take_cargo(sim, reader->block.data, reader->block.size, elsewhere);
    }
    return true;
}

static void fill(pdes_sim *sim, const void *checkpoint)
{
    struct reader reader = {checkpoint, .next = pdes_world_rank(sim->world)};
    struct buffer *const elsewhere = calloc(sim->plan.placement.ranks, sizeof *elsewhere);
    if (elsewhere == NULL)
        pd_fail_memory(&sim->failure);
    for (bool more = true; more;)
        more = pd_deal_cargo(sim, elsewhere, read_round(sim, &reader, elsewhere));
    pd_read_block(&reader.part, &reader.block); /* closes it after a failure */
    pd_buffer_free(&reader.block);
    pd_free_dealt(sim, elsewhere);
}

pdes_status pdes_sim_restore(pdes_sim *sim, const pdes_checkpoint *checkpoint)
{
    if (sim == NULL || !pd_check_restorable(sim))
        return status_of(sim);
    if (checkpoint->world != sim->world)
        pd_fail(&sim->failure, PDES_INVALID, "open a checkpoint on the world of its simulation");
    else if (index_of(checkpoint)->id != 0)
        pd_restore(sim, &index_of(checkpoint)->standing, checkpoint->name.data, fill, checkpoint);
    return sim->failure.status;
}
