/* What a handler can ask about its LP. */
#include "base/burn.h"
#include "base/system.h"
#include "rank/violation.h"

double pdes_now(const pdes_lp *lp)
{
    return lp->now.time;
}

pdes_lp_id pdes_self(const pdes_lp *lp)
{
    return lp->process->id;
}

uint32_t pdes_index(const pdes_lp *lp)
{
    return lp->process->id - const_rank_of(lp)->groups[lp->process->group].first;
}

const void *pdes_context(const pdes_lp *lp)
{
    return const_rank_of(lp)->groups[lp->process->group].context;
}

pdes_random *pdes_stream(pdes_lp *lp)
{
    return &lp->process->random;
}

pdes_random pdes_stream_open(const pdes_lp *lp, uint64_t number)
{
    return pdes_random_seed(const_rank_of(lp)->plan->options.seed, lp->process->id, number);
}

void pdes_spend(pdes_lp *lp, double seconds)
{
    struct rank *const rank = rank_of(lp);
    if (!(seconds >= 0 && seconds <= LARGEST_COST))
        pd_report_spending(rank, seconds);
    else if (rank->transport->occupy != NULL)
        rank->transport->occupy(rank->transport, seconds);
    else
        burn(&rank->work_owed, seconds, pd_wall_seconds);
}

void pdes_fail(pdes_lp *lp, pdes_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    pd_fail_list(&rank_of(lp)->failure, status == PDES_OK ? PDES_FAILED : status, format,
                 arguments);
    va_end(arguments);
}

bool pdes_failed(const pdes_lp *lp)
{
    return has_failed(&const_rank_of(lp)->failure) || const_rank_of(lp)->list.out_of_memory;
}

void pd_begin_inspection(struct rank *rank, struct process *process, double time,
                         struct buffer *items)
{
    rank->report = items;
    rank->put_aside = rank->lp;
    rank->inspected = *process;
    rank->lp = (struct pdes_lp){.process = process, .now = key_at(time, 0)};
}

void pd_inspect(struct rank *rank, uint32_t position, double time, struct buffer *items)
{
    struct process *const process = &rank->processes[position];
    const pdes_lp_type *const type = type_of(rank, process);
    void (*const handler)(pdes_lp *, const void *) =
        rank->journal.sampling ? type->sample : type->report;
    if (handler == NULL)
        return;
    pd_begin_inspection(rank, process, time, items);
    handler(&rank->lp, process->state);
    pd_end_inspection(rank);
}

void pd_end_inspection(struct rank *rank)
{
    if (rank->report != NULL) {
        if (rank->lp.process->serial != rank->inspected.serial)
            pd_report_change_in_report(rank);
        *rank->lp.process = rank->inspected;
        rank->lp = rank->put_aside;
    }
    rank->report = NULL;
}
