/* The rank's loop. A driver calls it until the rank has paused. */
#include "speculate/speculation.h"

/* A rank that hears from many is kept busy by their nulls, and more have come meanwhile. If `auto`
 * takes those in before it answers, one round of nulls does for two. */
static bool should_listen_twice(struct rank *rank, uint32_t events)
{
    enum { MANY_NULLS = 6 };
    rank->listened_twice =
        rank->plan->races && !rank->listened_twice && rank->fresh_nulls >= MANY_NULLS + events;
    return rank->listened_twice;
}

/* Runs what is safe, and tells the others. False if it has more to tell. */
static bool work(struct rank *rank, uint32_t budget, struct step *step)
{
    struct transport *const transport = rank->transport;
    pd_update_limit(rank);
    const double start = transport->clock(transport);
    step->events = (rank->plan->meters ? pd_run_metered : run_due)(rank, budget, start);
    if (rank->stop < rank->allowed)
        pd_sample_if_due(rank);
    const bool blocked = !pd_update_floor(rank) && !can_run_ahead(rank);
    step->seconds = blocked ? 0 : transport->clock(transport) - start;

    const uint64_t batches = rank->counters.batches;
    const bool flushed = !should_listen_twice(rank, step->events) && pd_links_flush(rank, blocked);
    rank->passive = blocked && flushed;
    step->worked |= step->events > 0 || rank->counters.batches > batches;
    return flushed;
}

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

    const bool idle = rank->passive && !step.worked && !step.counted;
    if (idle || work(rank, budget, &step))
        pd_backstop_offer(rank);
    return step;
}

void pd_rank_start(struct rank *rank)
{
    for (uint32_t i = 0; i < rank->process_map.count && !has_failed(&rank->failure); i++) {
        struct process *const process = &rank->processes[i];
        const pdes_lp_type *const type = type_of(rank, process);
        rank->lp.process = process;
        if (type->start != NULL)
            type->start(&rank->lp, process->state);
        if (rank->list.out_of_memory)
            pd_fail_memory(&rank->failure);
    }
}

void pd_rank_resume(struct rank *rank, double until)
{
    rank->until = fmin(until, just_after(rank->backstop.last.end));
    pd_update_stop(rank);
    pd_speculation_switch(rank, rank->plan->speculates && rank->plan->placement.ranks > 1);
    rank->phase = PHASE_RUNNING;
    rank->passive = false;
}
