/* The rank's loop. A driver calls it until the rank has paused. */
#include "rank/rank.h"

struct step pd_rank_step(struct rank *rank, uint32_t budget)
{
    struct transport *const transport = rank->transport;
    struct step step = {0};

    /* Listen. The reduction comes first, since it may vouch for the pass that follows. */
    struct census sum;
    step.counted = rank->backstop.contributed && transport->poll(transport, &sum);
    step.worked = pd_links_receive(rank);
    if (step.counted)
        pd_backstop_apply(rank, &sum);
    if (rank->phase == PHASE_PAUSED)
        return step;

    if (step.worked || step.counted || !rank->passive) {
        /* Run what is safe. */
        pd_update_limit(rank);
        const double start = transport->clock(transport);
        step.events = pd_run_events(rank, budget);
        step.seconds = step.events == budget ? transport->clock(transport) - start : 0;

        /* Tell the others. */
        const uint64_t batches = rank->counters.batches;
        const bool blocked = !pd_update_floor(rank);
        const bool flushed = pd_links_flush(rank, blocked);
        rank->passive = blocked && flushed;
        step.worked |= step.events > 0 || rank->counters.batches > batches;
        if (!flushed)
            return step;
    }
    pd_backstop_offer(rank);
    return step;
}

void pd_rank_start(struct rank *rank)
{
    for (uint32_t i = 0; i < rank->process_map.count && !has_failed(&rank->failure); i++) {
        struct process *const process = &rank->processes[i];
        const pdes_lp_type *const type = &rank->groups[process->group].type;
        rank->lp.process = process;
        if (type->start != NULL)
            type->start(&rank->lp, process->state);
        if (rank->list.out_of_memory)
            pd_fail_memory(&rank->failure);
    }
}

void pd_rank_resume(struct rank *rank, double until)
{
    rank->until = until;
    rank->phase = PHASE_RUNNING;
    rank->passive = false;
}
