/* Where a rank stops although its next event is safe: at the end of the run, at an end that the
 * model has called or might have, at the end of its leash, for a pause, and for a sample.
 *
 * An end is called by an event, with at least the declared notice. A reduction gives the earliest
 * event anywhere and the earliest end so far, and any end that it has missed is called by that
 * event or a later one. So a rank that keeps within the notice of that event passes no end. */
#include "rank/rank.h"

void pd_update_stop(struct rank *rank)
{
    rank->allowed = fmin(fmin(rank->until, rank->pause), just_after(fmin(rank->end, rank->reach)));
    rank->stop = fmin(rank->allowed, rank->journal.next_sample);
    rank->limit = key_min(rank->limit, key_at(rank->stop, 0));
}

void pd_note_earliest(struct rank *rank, double time)
{
    const struct plan *const plan = rank->plan;
    /* Within a lookahead, ranks may well be busy at different times. */
    const double lookahead = plan->least_lookahead < INFINITY ? plan->least_lookahead : 0;
    const double lead = fmin(plan->end_notice, fmax(rank->leash.length, lookahead));
    rank->reach = plan->placement.ranks > 1 ? time + lead : INFINITY;
    pd_update_stop(rank);
}

void pd_ask_for_pause(struct rank *rank, double time)
{
    rank->pause = fmin(rank->pause, time);
    pd_update_stop(rank);
}

void pd_ask_for_halt(struct rank *rank)
{
    rank->halting = true;
    pd_ask_for_pause(rank, 0);
}

static COLD void refuse_end(struct rank *rank, const pdes_lp_type *type, double time)
{
    const struct phrase name = pd_lp_name(rank->plan->model, rank->lp.process->id);
    const double now = rank->lp.now.time;
    if (rank->report != NULL)
        pd_fail(&rank->failure, PDES_INVALID, "%s calls pdes_end() in its %s handler", name.text,
                inspector_name(rank));
    else if (!type->may_end)
        pd_fail(&rank->failure, PDES_INVALID,
                "%s at time %s ends the run, but its type does not say that it may: set may_end "
                "and end_notice",
                name.text, pd_number(now).text);
    else if (!isfinite(time))
        pd_fail(&rank->failure, PDES_BROKEN_PROMISE,
                "%s at time %s ends the run at a time that is not finite: check how the delay is "
                "computed",
                name.text, pd_number(now).text);
    else
        pd_fail(&rank->failure, PDES_BROKEN_PROMISE,
                "%s at time %s ends the run at time %s, under its notice of %s: end it at %s or "
                "later, or declare a smaller end_notice",
                name.text, pd_number(now).text, pd_number(time).text,
                pd_number(type->end_notice).text, pd_number(now + type->end_notice).text);
}

void pdes_end_at(pdes_lp *lp, double time)
{
    struct rank *const rank = rank_of(lp);
    const pdes_lp_type *const type = type_of(rank, lp->process);
    if (rank->report != NULL || !type->may_end ||
        !(time >= lp->now.time + type->end_notice && time < INFINITY)) {
        refuse_end(rank, type, time);
        return;
    }
    rank->end = fmin(rank->end, fabs(time)); /* never -0 */
    pd_update_stop(rank);
}

void pdes_end(pdes_lp *lp, double delay)
{
    pdes_end_at(lp, lp->now.time + delay);
}
