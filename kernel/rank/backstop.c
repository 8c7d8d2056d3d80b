/* The global reduction: it pauses the run, spreads a failure, opens windows, and rescues a policy
 * that cannot advance. Ranks contribute at different moments and go on working meanwhile, so a sum
 * has to account for the batches that cross that cut. All ranks see the same sums, and so take the
 * same decisions. */
#include "speculate/speculation.h"

enum { BEFORE, CURRENT, NEXT };

/* Events on each rank between two reductions. */
enum { DENSE_WINDOW = 64 };

/* While bounds lead, `auto` still asks for a window when nulls could have gone this many times
 * round all ranks without an event. */
enum { CRAWLING_ROUNDS = 4 };

/* One standstill is a sign of more to come: ranks then join this many reductions without waiting.
 */
enum { EAGER_REDUCTIONS = 8 };

/* One part of a model can be stuck while another runs on, so that there never is a standstill. It
 * takes this many reductions without a sign of life to tell that from slowness, the first time and
 * just after a rescue. Once there is a suspicion, busy ranks join reductions without being urged.
 */
enum { FIRST_STALL = 32, FURTHER_STALL = 3, SUSPICIOUS_STALL = 2 };

void pd_backstop_count(struct rank *rank, const struct batch *batch, int change)
{
    struct backstop *const backstop = &rank->backstop;
    /* A peer is at most one epoch ahead: its next reduction cannot end without this rank. */
    const uint32_t lead = batch->epoch - backstop->epoch;
    const int epoch = lead == 0 ? CURRENT : lead == 1 ? NEXT : BEFORE;
    backstop->batches[epoch] += (uint32_t)change;
    if (batch->lines > 0)
        backstop->loaded[epoch] += (uint32_t)change;
}

static void close_epoch(uint32_t balances[3])
{
    balances[BEFORE] += balances[CURRENT];
    balances[CURRENT] = balances[NEXT];
    balances[NEXT] = 0;
}

/* A rank that waits on a handshake is about to be answered, and has no use for a window. A rank
 * without inputs never waits, and must not keep the others from theirs. Nor must one
 * that speculates, for they can commit only by windows. */
static bool wants_window(const struct rank *rank)
{
    const struct link *const link = rank->limiting;
    if (rank->speculation != NULL)
        return true;
    if (rank->plan->races && !rank->race.by_windows)
        return rank->view.idle_nulls / CRAWLING_ROUNDS >= rank->plan->placement.ranks;
    if (!rank->passive)
        return rank->input_lookahead == INFINITY;
    return rank->plan->races || link == NULL || link->open_count == 0 ||
           !key_before(link->heard.counted, link->heard.plain);
}

/* Only a reduction can get such a rank further. */
static bool has_stopped_short(const struct rank *rank)
{
    return rank->allowed < rank->until && rank->floor.time >= rank->allowed;
}

static bool is_time_to_contribute(const struct rank *rank)
{
    const struct backstop *const backstop = &rank->backstop;
    if (backstop->urged || backstop->stall_rescued || backstop->stalls >= SUSPICIOUS_STALL ||
        rank->phase == PHASE_DRAINING || has_failed(&rank->failure))
        return true;
    if (rank->plan->policy.windows && wants_window(rank))
        return true;
    return rank->passive &&
           (backstop->eagerness > 0 || rank->link_map.count == 0 || has_stopped_short(rank));
}

/* The earliest that the rank could send, unless something arrives first. What it has attempted will
 * send just the messages that are held. */
static struct key first_output(struct rank *rank, struct key first)
{
    if (rank->speculation == NULL)
        return key_after(first, rank->output_lookahead);
    return key_min(pd_first_held(rank), key_after(pd_next_key(rank), rank->output_lookahead));
}

void pd_backstop_offer(struct rank *rank)
{
    struct backstop *const backstop = &rank->backstop;
    if (backstop->contributed || !is_time_to_contribute(rank))
        return;
    struct census *const own = &backstop->own;
    const struct key first = pd_first_key(rank);
    own->pending = stamp_of(first, rank->number);
    census_add_output(own, stamp_of(first_output(rank, first), rank->number));
    own->late = backstop->batches[BEFORE];
    close_epoch(backstop->loaded);
    close_epoch(backstop->batches);
    own->loaded = backstop->loaded[BEFORE];
    own->batches = backstop->batches[BEFORE];
    own->events = rank->counters.events;
    own->nulls = rank->counters.nulls;
    own->clock = rank->transport->clock(rank->transport) - rank->clock_origin;
    own->end = rank->end;
    own->pause = rank->pause;
    own->halting = rank->halting;
    own->active = !rank->passive;
    own->catching_up =
        backstop->floor.time <= backstop->earliest.time && key_before(backstop->floor, rank->floor);
    backstop->floor = rank->floor;
    own->failed = has_failed(&rank->failure);

    rank->transport->contribute(rank->transport, own);
    *own = CENSUS_EMPTY;
    backstop->epoch++;
    backstop->contributed = true;
    backstop->urged = false;
}

/* A rank that runs up to the others' outputs ends up ahead, and they take turns from then on. That
 * saves reductions where events are sparse, and wastes half the machine where they are dense. */
static bool should_keep_step(const struct rank *rank, const struct census *sum, uint64_t events)
{
    return events >= (uint64_t)DENSE_WINDOW * rank->plan->placement.ranks &&
           sum->outputs[1].time < sum->outputs[0].time + 2 * rank->plan->least_lookahead;
}

/* What arrives from now on comes from another rank's outputs, or is an echo of what this rank has
 * sent since it contributed, or was already on its way. */
static void open_window(struct rank *rank, const struct census *sum, uint64_t events)
{
    const bool leads = sum->outputs[0].rank == rank->number && !should_keep_step(rank, sum, events);
    const struct stamp others = sum->outputs[leads ? 1 : 0];
    const struct key echo = key_after(stamp_key(rank->backstop.own.sent), rank->input_lookahead);
    struct key horizon = key_min(stamp_key(others), echo);
    if (sum->loaded > 0 && !rank->transport->census_delivers)
        horizon = key_min(horizon, stamp_key(sum->sent));
    rank->window_horizon = key_max(rank->window_horizon, horizon);
}

/* Every event yet to be made lies above the earliest one in time or depth, so that one is safe. */
static void rescue_if_stuck(struct rank *rank, const struct census *sum, struct stamp earliest,
                            bool standstill)
{
    struct backstop *const backstop = &rank->backstop;
    const bool moving = sum->catching_up || stamp_before(backstop->earliest, earliest) ||
                        key_before(stamp_key(earliest), rank->cleared);
    backstop->stalls = moving ? 0 : backstop->stalls + 1;
    const bool stalled =
        backstop->stalls >= (backstop->stall_rescued ? FURTHER_STALL : FIRST_STALL);
    if (!standstill && !stalled)
        return;
    rank->cleared = key_at(earliest.time, earliest.depth + 1);
    rank->counters.rescues++;
    backstop->stall_rescued = !standstill;
    backstop->eagerness = EAGER_REDUCTIONS;
}

static void agree_on_pause(struct rank *rank, const struct census *sum)
{
    const double until = fmin(sum->pause, just_after(sum->end));
    if (until < rank->until) {
        rank->until = until;
        pd_update_stop(rank);
    }
}

void pd_backstop_apply(struct rank *rank, const struct census *sum)
{
    struct backstop *const backstop = &rank->backstop;
    const uint64_t events = sum->events - backstop->last.events;
    backstop->contributed = false;
    backstop->last = *sum;
    backstop->eagerness -= backstop->eagerness > 0;
    backstop->stall_rescued &= backstop->eagerness > 0;
    rank->counters.reductions += rank->plan->placement.ranks > 1;
    if (rank->transport->spend != NULL && rank->plan->placement.ranks > 1)
        rank->transport->spend(rank->transport, COST_NULL);

    agree_on_pause(rank, sum);

    /* Only a batch can wake a passive rank, so if none was under way, none has woken since. */
    const bool standstill = !sum->active && sum->batches == 0;
    /* `sent` covers one epoch; with an older batch under way the earliest event is not known. */
    const bool known = sum->late == 0;
    const struct stamp earliest =
        sum->loaded > 0 ? stamp_min(sum->pending, sum->sent) : sum->pending;

    if (rank->phase == PHASE_DRAINING || sum->failed || (known && earliest.time >= rank->until)) {
        rank->phase = standstill ? PHASE_PAUSED : PHASE_DRAINING;
        if (rank->speculation != NULL)
            pd_undo_all(rank);
        return;
    }
    if (!known)
        return;
    /* If the earliest event has waited for word of an end, or on a leash, the policy is not to
     * blame. */
    const bool awaited = earliest.time >= just_after(rank->reach);
    if (rank->plan->policy.windows)
        open_window(rank, sum, events);
    else
        rescue_if_stuck(rank, sum, earliest, standstill && !awaited);
    if (rank->leash.length < INFINITY)
        pd_leash_update(&rank->leash, (struct milestone){sum->clock, earliest.time, sum->events},
                        rank->plan->placement.ranks);
    if (rank->reach < INFINITY)
        pd_note_earliest(rank, earliest.time);
    backstop->earliest = earliest;
    if (rank->plan->races && rank->plan->most_links <= RACE_MOST_LINKS && rank->speculation == NULL)
        pd_race_update(
            &rank->race,
            (struct reading){sum->clock, earliest.time, sum->events, sum->nulls, standstill},
            rank->plan->least_lookahead);
    if (standstill || awaited)
        backstop->eagerness = EAGER_REDUCTIONS;
}
