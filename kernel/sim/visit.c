/* What the functions that show results to a visitor have in common. */
#include "sim/sim.h"

bool pd_begin_visit(pdes_sim *sim, enum visit visit, uint64_t detail, const char *mistake)
{
    struct failure *const failure = &sim->merge.failure;
    failure->status = PDES_OK;
    sim->unfinished = pd_end_visit;
    if (mistake != NULL)
        pd_fail(failure, PDES_INVALID, "%s", mistake);
    return pd_is_same_everywhere(sim->world, (double)(detail * VISITS + visit), failure,
                                 "asks for results by another function, audience or size");
}

pdes_status pd_visit(pdes_sim *sim, enum visit visit, pdes_audience audience, struct stream stream)
{
    stream.ahead = MERGE_AHEAD;
    stream.processes = audience == PDES_TO_OWN_RANK ? 1 : pdes_world_size(sim->world);
    stream.hosted = sim->kept;
    stream.to_all = audience == PDES_TO_ALL;
    if (pd_begin_visit(sim, visit, audience,
                       (unsigned)audience > PDES_TO_OWN_RANK
                           ? "an audience is PDES_TO_ALL, PDES_TO_RANK_0 or PDES_TO_OWN_RANK"
                           : NULL))
        pd_merge(&sim->merge, sim->world, stream);
    pd_end_visit(sim);
    return sim->merge.failure.status;
}

void pd_end_visit(pdes_sim *sim)
{
    sim->unfinished = NULL;
    if (!pd_world_agree(sim->world, &sim->merge.failure) && !has_failed(&sim->failure))
        sim->failure = sim->merge.failure;
    pd_summarise(sim);
}

/* ---- Visits that begin when the call is otherwise over ---- */

struct holder {
    pdes_sim *sim;
    struct stream stream;
    size_t level; /* of its buffer in `held` */
};

static size_t held_count(const pdes_sim *sim)
{
    return sim->held.size / sizeof(struct buffer);
}

static struct buffer *held_at(const pdes_sim *sim, size_t level)
{
    return (struct buffer *)sim->held.data + level;
}

static void fill(void *context, struct feed *feed, size_t enough)
{
    const struct holder *const holder = context;
    holder->stream.fill(holder->stream.context, feed, enough);
}

static void hold(void *context, const struct item *item)
{
    const struct holder *const holder = context;
    pdes_sim *const sim = holder->sim;
    const struct buffer empty = {0};
    if ((held_count(sim) == holder->level && !pd_buffer_append(&sim->held, &empty, sizeof empty)) ||
        !item_append(held_at(sim, holder->level), *item, item + 1))
        pd_fail_memory(&sim->merge.failure);
}

void pd_release_held(pdes_sim *sim, size_t level)
{
    for (; held_count(sim) > level; sim->held.size -= sizeof(struct buffer))
        pd_buffer_free(held_at(sim, held_count(sim) - 1));
}

pdes_status pd_visit_afterwards(pdes_sim *sim, enum visit visit, struct stream stream)
{
    struct holder holder = {sim, stream, held_count(sim)};
    const pdes_status status = pd_visit(
        sim, visit, PDES_TO_ALL, (struct stream){.fill = fill, .show = hold, .context = &holder});
    if (status == PDES_OK && held_count(sim) > holder.level) {
        const struct buffer items = *held_at(sim, holder.level);
        for (size_t at = 0; at < items.size; at += item_stride(item_at(&items, at)))
            stream.show(stream.context, item_at(&items, at));
    }
    pd_release_held(sim, holder.level);
    return status;
}
