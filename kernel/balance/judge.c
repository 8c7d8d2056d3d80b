/* The course of a trial, and what is learnt from it. */
#include "balance/judge.h"

#include <math.h>
#include <stdlib.h>

/* In ticks. A leg also lasts a share of the time since the last change, so that the first are
 * short.
 */
static const double SHORTEST_LEG = 2, USUAL_LEG = 16, LONGEST_LEG = 256;

/* Nothing is judged by fewer events on each rank than the first, and the second are not forgotten.
 */
static const double LEAST_EVENTS = 32, MEMORY_EVENTS = 128;

/* At the end of a leg the ranks wait for each other. With so many events on each, chance makes that
 * little. */
static const double FULL_LEG_EVENTS = 4096;

/* A trial ends after one leg if it is this much faster or slower, and else after so many. */
static const double CLEAR_RATIO = 1.6, TRIAL_LEGS = 3;
/* A tie goes to fewer ranks, to waiting, or else to what was there. */
static const double MARGIN = 1.03;

/* The model has changed when its events are this much denser or sparser, dearer or cheaper. */
static const double CHANGE_RATIO = 2;
static const double HUNCH_AFTER_CHANGE = 0.3, HUNCH_AFTER_VICTORY = 0.1;

bool pd_judge_init(struct judge *judge, uint32_t blocks, uint32_t homes, double tick,
                   bool may_speculate)
{
    *judge = (struct judge){.tick = tick,
                            .may_speculate = may_speculate,
                            .present = {homes, .owners = calloc(blocks, sizeof(uint32_t))},
                            .other.owners = calloc(blocks, sizeof(uint32_t)),
                            .trial.idea = NO_IDEA};
    if (judge->present.owners == NULL || judge->other.owners == NULL ||
        !pd_profile_init(&judge->profile, blocks, homes))
        return false;
    pd_arrange_by_homes(&judge->profile, &judge->present);
    return true;
}

void pd_judge_free(struct judge *judge)
{
    free(judge->present.owners);
    free(judge->other.owners);
    pd_profile_free(&judge->profile);
}

/* There is no use in looking much more often than LPs could move. */
double pd_leg_seconds(const struct judge *judge)
{
    const struct outlook *const outlook = &judge->outlook;
    const uint32_t ranks = judge->present.ranks;
    const double round = ranks > 1 ? ranks * judge->event_seconds : 0;
    const double shortest = fmax(fmax(SHORTEST_LEG * judge->tick, LEAST_EVENTS * round),
                                 move_seconds(outlook, ranks, ranks) / 3);
    const double longest =
        fmax(fmin(fmax(USUAL_LEG * judge->tick, outlook->clock / 64), LONGEST_LEG * judge->tick),
             FULL_LEG_EVENTS * round);
    return judge->trial.idea != NO_IDEA
               ? shortest
               : fmax(shortest, fmin((outlook->clock - judge->since) / 4, longest));
}

static void swap_arrangements(struct judge *judge)
{
    const struct arrangement present = judge->present;
    judge->present = judge->other;
    judge->other = present;
    judge->since = judge->outlook.clock;
    judge->fresh = true;
}

/* ---- Trials ---- */

/* Events differ in cost, so their rate can mislead. But ranks that are together busy for less than
 * one can beat no rank alone. */
static bool has_won(const struct judge *judge, double ratio)
{
    const uint32_t ranks = judge->present.ranks;
    const uint32_t before = judge->other.ranks;
    if (before == 1 && busy_ranks(judge->profile.stint) < 1)
        return false;
    if (ranks == 1 && busy_ranks(judge->trial.rival) < 1 / CLEAR_RATIO)
        return true;
    const bool plainer = ranks < before ||
                         (ranks == before && judge->other.speculates && !judge->present.speculates);
    return ratio > (plainer ? 1 / MARGIN : MARGIN);
}

static void note_defeat(struct judge *judge)
{
    const struct trial *const trial = &judge->trial;
    const double back = move_seconds(&judge->outlook, judge->present.ranks, judge->other.ranks);
    const double gained = fmin(trial->events / rate_of(trial->rival), trial->seconds);
    struct prospect *const prospect = &judge->prospects[trial->idea];
    /* A stall that happens to fall into a trial is not going to fall into the next. */
    const double planned = 2 * back + TRIAL_LEGS * pd_leg_seconds(judge);
    prospect->loss = fmin(judge->outlook.clock - trial->began + back - gained, planned);
    prospect->defeats++;
    judge->wasted += prospect->loss;
}

static enum idea opposite_of(const struct judge *judge)
{
    if (judge->trial.idea == IDEA_FEWER)
        return judge->other.speculates ? IDEA_MORE_SPECULATING : IDEA_MORE;
    return judge->present.ranks > judge->other.ranks ? IDEA_FEWER
           : judge->trial.idea == IDEA_SWITCH        ? IDEA_SWITCH
                                                     : NO_IDEA;
}

/* The loser may have had a bad moment, so it soon gets one more chance. */
static void note_victory(struct judge *judge)
{
    const enum idea idea = judge->trial.idea;
    const bool same_ranks = judge->present.ranks == judge->other.ranks;
    for (int i = 0; i < IDEAS; i++)
        judge->prospects[i] = same_ranks ? (struct prospect){.loss = judge->prospects[i].loss,
                                                             .defeats = judge->prospects[i].defeats}
                                         : (struct prospect){0};
    const enum idea opposite = opposite_of(judge);
    if (opposite != NO_IDEA) {
        judge->prospects[opposite].hunch = judge->trial.on_a_hunch ? 0 : HUNCH_AFTER_VICTORY;
        judge->prospects[opposite].defeats = judge->trial.on_a_hunch;
    }
    if (judge->present.ranks > judge->other.ranks)
        judge->prospects[idea].hunch = HUNCH_AFTER_CHANGE;
    /* Saving and undoing pass for work, so the ranks may seem far better used than they are. */
    if (idea == IDEA_SWITCH && judge->present.speculates)
        judge->prospects[IDEA_FEWER].hunch = HUNCH_AFTER_CHANGE;
    if (idea == IDEA_INTERLEAVE)
        judge->prospects[IDEA_EVEN].defeats = 2;
    const double uneven = unevenness(judge->profile.stint);
    judge->load_moves =
        idea == IDEA_EVEN && (judge->recut || uneven > unevenness(judge->trial.rival) / 2);
    judge->recut = same_ranks && (judge->recut || idea == IDEA_EVEN);
}

static enum ruling weigh_trial(struct judge *judge)
{
    struct trial *const trial = &judge->trial;
    const double ratio = rate_of(judge->profile.stint) / rate_of(trial->rival);
    const double legs = trial->seconds / pd_leg_seconds(judge);
    const bool clear = ratio > CLEAR_RATIO || ratio < 1 / CLEAR_RATIO;
    /* One stall must not undo a dear move. */
    const double back = move_seconds(&judge->outlook, judge->present.ranks, judge->other.ranks);
    if (legs < (clear ? 0.75 : TRIAL_LEGS) || (ratio < 1 && trial->seconds < back))
        return RULING_NONE;
    const bool won = has_won(judge, ratio);
    judge->reference = won ? judge->profile.stint : trial->rival;
    if (won) {
        note_victory(judge);
    } else {
        note_defeat(judge);
        swap_arrangements(judge);
    }
    trial->idea = NO_IDEA;
    return won ? RULING_KEEP : RULING_TAKE_BACK;
}

static void begin_trial(struct judge *judge, enum idea idea)
{
    struct prospect *const prospect = &judge->prospects[idea];
    judge->trial = (struct trial){idea, prospect->hunch > 0, judge->outlook.clock,
                                  .rival = judge->profile.stint};
    prospect->credit = prospect->hunch = 0;
    judge->changed = false;
    swap_arrangements(judge);
}

/* ---- Between trials ---- */

static bool differ(double a, double b)
{
    return a > CHANGE_RATIO * b || b > CHANGE_RATIO * a;
}

static void watch_for_change(struct judge *judge)
{
    const struct stint now = judge->profile.stint;
    const struct stint then = judge->reference;
    if (then.events == 0 || !(differ(now.events * then.time, then.events * now.time) ||
                              differ(now.work * then.events, then.work * now.events)))
        return;
    judge->reference = now;
    for (int i = 0; i < IDEAS; i++)
        judge->prospects[i].defeats = 0;
    judge->changed = true;
    judge->prospects[IDEA_MORE].hunch = HUNCH_AFTER_CHANGE;
    judge->prospects[IDEA_MORE_SPECULATING].hunch = HUNCH_AFTER_CHANGE / 2;
    judge->prospects[IDEA_SWITCH].hunch = judge->present.speculates ? HUNCH_AFTER_CHANGE : 0;
}

enum ruling pd_judge_leg(struct judge *judge, const struct leg *leg, struct outlook outlook,
                         enum idea *idea)
{
    const double ranks = judge->present.ranks;
    judge->outlook = outlook;
    const double age =
        fmin(leg->seconds / pd_leg_seconds(judge), leg->events / (MEMORY_EVENTS * ranks));
    pd_profile_add(&judge->profile, &judge->present, leg, judge->fresh ? 0 : 1 / (1 + age));
    judge->fresh &= leg->events == 0; /* it has only been getting ready */
    if (leg->events > 0)
        judge->event_seconds = fmax(leg->seconds / leg->events, 1 / rate_of(judge->profile.stint));
    judge->trial.seconds += leg->seconds;
    judge->trial.events += leg->events;

    const struct stint stint = judge->profile.stint;
    *idea = judge->trial.idea;
    if (!(stint.seconds > judge->tick && stint.events >= LEAST_EVENTS * ranks))
        return RULING_NONE;
    if (*idea != NO_IDEA)
        return weigh_trial(judge);
    watch_for_change(judge);
    *idea = pd_choose_idea(judge, leg->seconds);
    if (*idea == NO_IDEA)
        return RULING_NONE;
    begin_trial(judge, *idea);
    return RULING_TRY;
}
