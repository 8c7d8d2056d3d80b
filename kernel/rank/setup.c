/* Building a rank's LPs from the description, and taking the rank down again. */
#include <stdalign.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/system.h"
#include "rank/outputs.h"
#include "speculate/speculation.h"

static void init_rank(struct rank *rank, uint32_t number, const struct plan *plan)
{
    rank->plan = plan;
    rank->number = number;
    rank->groups = plan->model->groups.data;
    rank->meshes = model_meshes(plan->model);
    rank->mesh_count = plan->model->mesh_count;
    rank->backstop.own = rank->backstop.last = CENSUS_EMPTY;
    rank->end_of_time = rank->end = rank->pause = rank->journal.next_sample = INFINITY;
    rank->leash.length = plan->leashes_ranks ? 0 : INFINITY;
    rank->phase = PHASE_PAUSED;
    pd_store_init(&rank->store);
    pd_list_init(&rank->list);
}

/* Calls `visit` for each LP of the hosted ranks, in order. */
static void for_each_lp(struct hosts hosts, const struct placement *placement,
                        void (*visit)(struct rank *rank, pdes_lp_id lp))
{
    const struct lp_range range = placement_range(placement, hosts.first, hosts.count);
    for (pdes_lp_id lp = range.begin; lp < range.end; lp++) {
        struct rank *const rank = hosted(hosts, placement_owner(placement, lp));
        if (rank != NULL)
            visit(rank, lp);
    }
}

static void count_process(struct rank *rank, pdes_lp_id lp)
{
    (void)lp;
    rank->process_map.count++;
}

static void add_process(struct rank *rank, pdes_lp_id lp)
{
    const struct plan *const plan = rank->plan;
    rank->processes[rank->process_map.count++] =
        (struct process){.random = pdes_random_seed(plan->options.seed, lp, 0),
                         .digest = hash_add(1, lp),
                         .id = lp,
                         .group = (uint32_t)(pd_model_group(plan->model, lp) - rank->groups)};
}

static size_t state_stride(const struct rank *rank, uint32_t position)
{
    return round_up(type_of(rank, &rank->processes[position])->state_size, alignof(max_align_t));
}

static bool add_states(struct rank *rank)
{
    const uint32_t count = rank->process_map.count;
    size_t size = 0;
    for (uint32_t i = 0; i < count; i++)
        size += state_stride(rank, i);
    rank->states = pd_allocate_aligned(CACHE_LINE, size);
    if (rank->states == NULL)
        return false;
    rank->has_states = size > 0;
    char *state = memset(rank->states, 0, size);
    for (uint32_t i = 0; i < count; state += state_stride(rank, i++))
        rank->processes[i].state = state;
    return pd_id_map_build(&rank->process_map, &rank->processes->id, sizeof(struct process), count);
}

static bool add_processes(struct hosts hosts, const struct placement *placement)
{
    for_each_lp(hosts, placement, count_process);
    for (struct rank *rank = hosts.ranks; rank < hosts.ranks + hosts.count; rank++) {
        rank->processes =
            pd_allocate_aligned(CACHE_LINE, rank->process_map.count * sizeof(struct process));
        rank->process_map.count = 0;
        if (rank->processes == NULL)
            return false;
    }
    for_each_lp(hosts, placement, add_process);
    for (uint32_t i = 0; i < hosts.count; i++)
        if (!add_states(&hosts.ranks[i]))
            return false;
    return true;
}

bool pd_ranks_build(struct hosts hosts, const struct plan *plan)
{
    for (uint32_t i = 0; i < hosts.count; i++)
        init_rank(&hosts.ranks[i], hosts.first + i, plan);
    return add_processes(hosts, &plan->placement);
}

void pd_rank_free(struct rank *rank)
{
    for (uint32_t i = 0; rank->states != NULL && i < rank->process_map.count; i++) {
        const struct process *const process = &rank->processes[i];
        if (type_of(rank, process)->destroy != NULL)
            type_of(rank, process)->destroy(process->state);
        if (rank->plan->shuffles_lps)
            pd_poison(process->state, type_of(rank, process)->state_size);
    }
    for (uint32_t i = 0; rank->links != NULL && i < rank->link_map.count; i++) {
        pd_buffer_free(&rank->links[i].outbox);
        pd_link_free_outputs(&rank->links[i]);
    }
    free(rank->states);
    free(rank->processes);
    pd_channels_free(&rank->channels);
    pd_old_timers_free(&rank->old_timers);
    free(rank->links);
    pd_buffer_free(&rank->horizons);
    pd_id_map_free(&rank->process_map);
    pd_id_map_free(&rank->link_map);
    pd_buffer_free(&rank->spans);
    free(rank->meter.course);
    pd_speculation_free(rank);
    pd_journal_free(&rank->journal);
    pd_list_free(&rank->list);
    pd_store_free(&rank->store);
}
