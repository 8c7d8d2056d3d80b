/* pdes_sim_save(): each process writes its own LPs, a block at a time. */
#include <time.h>
#include <unistd.h>

#include "base/hash.h"
#include "checkpoint/checkpoint.h"

/* The ranks of a job that was killed may still be writing, so ids are not just counted. */
static uint64_t new_id(const pdes_checkpoint *checkpoint)
{
    const uint64_t now = hash_add((uint64_t)time(NULL), time_bits(pd_wall_seconds()));
    const uint64_t id = hash_add(hash_add(now, (uint64_t)getpid()), 1) | 1;
    return id != index_of(checkpoint)->id ? id : id ^ 2;
}

static void prepare(const pdes_sim *sim, const pdes_checkpoint *checkpoint, const void *label,
                    size_t size, struct buffer *index, struct failure *failure)
{
    if (size > PDES_MAX_PAYLOAD || (size > 0 && label == NULL)) {
        pd_fail(failure, PDES_INVALID,
                "a label has at most %zu bytes, and is not NULL if it has any", PDES_MAX_PAYLOAD);
        return;
    }
    pd_sweep_parts(checkpoint);
    pd_make_index(index,
                  (struct index){.id = new_id(checkpoint),
                                 .parts = is_virtual(sim) ? 1 : sim->plan.placement.ranks,
                                 .label_size = size,
                                 .standing = pd_standing_of(sim)},
                  label, failure);
}

static void write_part(pdes_sim *sim, const pdes_checkpoint *checkpoint, uint64_t id,
                       struct failure *failure)
{
    struct part part = pd_open_part(checkpoint, id, pdes_world_rank(sim->world), true, failure);
    if (part.stream == NULL)
        return;
    pd_pack_hosted(sim, &(struct packer){pd_write_block, &part, failure, .time = 0});
    pd_finish_part(&part);
}

static void save(pdes_sim *sim, pdes_checkpoint *checkpoint, const void *label, size_t size,
                 struct failure *failure)
{
    const bool leads = pdes_world_rank(sim->world) == 0;
    struct buffer index = {0};
    if (checkpoint->world != sim->world)
        pd_fail(failure, PDES_INVALID, "open a checkpoint on the world of its simulation");
    else if (pd_check_movable(sim, failure) && leads)
        prepare(sim, checkpoint, label, size, &index, failure);
    if (pd_share_index(sim->world, &index, failure) && sim->hosted > 0 && index.data != NULL)
        write_part(sim, checkpoint, ((const struct index *)index.data)->id, failure);
    if (pd_world_agree(sim->world, failure) && leads)
        pd_write_index(checkpoint, &index, failure);
    if (pd_world_agree(sim->world, failure)) {
        pd_buffer_free(&checkpoint->index);
        checkpoint->index = index;
    } else {
        pd_buffer_free(&index);
    }
    if (leads)
        pd_sweep_parts(checkpoint);
}

pdes_status pdes_sim_save(pdes_sim *sim, pdes_checkpoint *checkpoint, const void *label,
                          size_t size, char message[PDES_MESSAGE_SIZE])
{
    struct failure failure = {0};
    if (pd_ensure_started(sim)) {
        save(sim, checkpoint, label, size, &failure);
        pd_adopt_failure(sim);
        pd_world_agree(sim->world, &sim->failure);
    } else {
        pd_fail(&failure, status_of(sim), "%s", pdes_sim_error(sim));
    }
    if (has_failed(&failure))
        memcpy(message, failure.message, PDES_MESSAGE_SIZE);
    return failure.status;
}
