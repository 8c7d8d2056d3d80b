/* Promises for ordered channels. */
#include "rank/violation.h"
#include "speculate/speculation.h"

static inline void raise_promise(struct commitments *kept, bool is_time, double value)
{
    double *const promised = is_time ? &kept->promised_time : &kept->promised_delay;
    *promised = value > *promised ? value : *promised;
}

/* With all the checks, and for a channel that may have no commitments yet. */
static NOINLINE void promise_with_care(struct rank *rank, pdes_channel id, bool is_time,
                                       double value)
{
    struct channel *const channel = own_channel(rank, id);
    if (channel == NULL)
        return;
    if (channel->role == ROLE_UNORDERED || isnan(value) || rank->report != NULL) {
        pd_report_promise(rank, channel, id);
        return;
    }
    if (is_attempting(rank) && !pd_note_terms(rank, channel))
        return;
    struct commitments *const kept = pd_commit(&rank->channels, channel);
    if (kept != NULL)
        raise_promise(kept, is_time, value);
    else
        pd_run_out_of_memory(rank);
}

/* The test of the value also catches NaN, and all that an attempt could raise. */
static ALWAYS_INLINE void promise(struct rank *rank, pdes_channel id, bool is_time, double value)
{
    const struct channel *const channel = usual_channel(rank, id);
    if (UNLIKELY(channel == NULL || channel->commitments == 0 || !(value < rank->end_of_time) ||
                 rank->report != NULL))
        promise_with_care(rank, id, is_time, value);
    else
        raise_promise(commitments_of(&rank->channels, channel), is_time, value);
}

void pdes_promise_time(pdes_lp *lp, pdes_channel channel, double time)
{
    promise(rank_of(lp), channel, true, time);
}

void pdes_promise_delay(pdes_lp *lp, pdes_channel channel, double delay)
{
    promise(rank_of(lp), channel, false, delay);
}
