/* What each idea hopes to save, and when it has earned a trial. */
#include <math.h>
#include <string.h>

#include "balance/judge.h"

/* Shares of the time: the least that is worth saving, what a blind idea may lose, and all doubtful
 * ones together. A blind one also waits for this share of the run so far, so trials get ever rarer.
 */
static const double LEAST_HOPE = 0.07, BLIND_SHARE = 0.02, WASTE_SHARE = 0.025, RARITY = 1.0 / 8;

/* Ranks that spend this share of their time on events have no need to be fewer, or to speculate;
 * below the last, more would do no good. */
static const double WELL_USED = 0.72, FULLY_USED = 0.85, HALF_USED = 0.5;

/* In ticks: a run is taken to last the first, and is believed to last up to the second. */
static const double SHORT_RUN = 250, LONG_RUN = 2000;

/* Credit counts as many times as the rest of the run would repay the trial: up to this many, and
 * down to its inverse, since another run may follow. */
static const double EAGERNESS = 4;
/* In ticks. At such a cost only the first move of the borders is in a hurry: a large model starts
 * slowly, which looks like waiting. */
static const double DEAR_TRIAL = 32;

/* In ticks, so 0.15 µs. Cheaper events cost less than saving their LPs, and to speculate on them
 * cannot beat one rank, unless waiting already does. */
static const double CHEAP_EVENT = 1.5e-4;

/* Another number of ranks begins with whole homes, unless the busiest would have this much more. */
static const double CLEARLY_UNEVEN = 1.25;

struct hope {
    bool applies;
    bool blind; /* it is tried now and then without a reason */
    bool sure;  /* the legs show the gain, and do not merely suggest it */
    double share;
};

static const struct hope BLIND_HOPE = {.applies = true, .blind = true};

/* The numbers of ranks are `homes`, half of that, and so on, rounded up. */
static uint32_t more_ranks(uint32_t homes, uint32_t ranks)
{
    while ((homes + 1) / 2 > ranks)
        homes = (homes + 1) / 2;
    return homes;
}

/* Halves until the ranks would be well used, if they got as much done as now. */
static uint32_t fewer_ranks(const struct judge *judge)
{
    const double busy = busy_ranks(judge->profile.stint);
    uint32_t ranks = (judge->present.ranks + 1) / 2;
    while (ranks > 1 &&
           (busy < 1 || (judge->prospects[IDEA_FEWER].defeats == 0 && ranks > 4 * busy)))
        ranks = (ranks + 1) / 2;
    return ranks;
}

static uint32_t ranks_for(const struct judge *judge, enum idea idea)
{
    if (idea == IDEA_MORE || idea == IDEA_MORE_SPECULATING)
        return more_ranks(judge->profile.homes, judge->present.ranks);
    return idea == IDEA_FEWER ? fewer_ranks(judge) : judge->present.ranks;
}

static double believed(const struct judge *judge, enum idea idea, double share)
{
    return ldexp(share, -2 * (int)fmin(judge->prospects[idea].defeats, 16));
}

/* The load moves if borders that were right have become wrong, if moving them has not made them
 * right, or if the ranks are uneven leg by leg and even in the sum. */
static void hope_for_evenness(struct judge *judge, struct hope hopes[IDEAS])
{
    struct profile *const profile = &judge->profile;
    const struct arrangement *const present = &judge->present;
    const double lasting =
        (pd_longest_work(profile, present) - pd_even_work(profile, present->ranks)) /
        profile->stint.seconds;
    const double passing = unevenness(profile->stint);
    judge->load_moves |= passing < LEAST_HOPE && judge->recut;
    /* A rank that shares its processor explains all that without any load that moves. */
    const bool undisturbed = pd_processors_had(profile, present->ranks) == present->ranks;
    const bool moves = present->stripes > 1 ||
                       (undisturbed && (judge->load_moves || passing > lasting + 2 * LEAST_HOPE));
    const bool stripes_first = moves && judge->prospects[IDEA_INTERLEAVE].defeats == 0;
    if (moves && passing > LEAST_HOPE)
        hopes[IDEA_INTERLEAVE] = (struct hope){.applies = true, .sure = true, .share = passing};
    if (!stripes_first && lasting > LEAST_HOPE)
        hopes[IDEA_EVEN] = (struct hope){.applies = true, .sure = true, .share = lasting};
    else if (present->stripes > 1)
        hopes[IDEA_EVEN] = BLIND_HOPE;
}

static bool is_worth_speculating(const struct judge *judge)
{
    const struct stint stint = judge->profile.stint;
    return judge->may_speculate &&
           (stint.work > CHEAP_EVENT * judge->tick * stint.events || busy_ranks(stint) > 2);
}

static void hope_for_more_ranks(const struct judge *judge, struct hope hopes[IDEAS])
{
    const struct arrangement *const present = &judge->present;
    const bool alone = present->ranks == 1;
    if (present->ranks == judge->profile.homes ||
        (!alone && busy_ranks(judge->profile.stint) < HALF_USED * present->ranks))
        return;
    if (!present->speculates)
        hopes[IDEA_MORE] = BLIND_HOPE;
    if (alone ? is_worth_speculating(judge) : present->speculates)
        hopes[IDEA_MORE_SPECULATING] = BLIND_HOPE;
}

/* Time spent waiting for the busiest rank is no reason for fewer ranks, nor for speculation. And
 * evenness goes first where it promises more, or where a slow processor may cause the waiting. */
static void hope_for_less_waiting(const struct judge *judge, struct hope hopes[IDEAS])
{
    const struct arrangement *const present = &judge->present;
    const double busy = busy_ranks(judge->profile.stint);
    const double waiting = 1 - busy / present->ranks - unevenness(judge->profile.stint);
    const double crowding = 1 - pd_processors_had(&judge->profile, present->ranks) / present->ranks;
    const double well_used = present->speculates ? FULLY_USED : WELL_USED;
    const double needless =
        fmax(1 - (1 - fmax(waiting, crowding)) / well_used, 1 - busy * WELL_USED);
    const bool evens_first = hopes[IDEA_EVEN].share > (crowding > 0 ? 0 : needless) &&
                             judge->prospects[IDEA_EVEN].defeats == 0;
    if (needless > 0)
        hopes[IDEA_FEWER] = (struct hope){.applies = true,
                                          .blind = true,
                                          .sure = busy < HALF_USED * (fewer_ranks(judge) + 0.5),
                                          .share = evens_first ? 0 : needless};
    if (present->speculates)
        hopes[IDEA_SWITCH] = BLIND_HOPE;
    else if (is_worth_speculating(judge) && waiting > 1 - FULLY_USED && crowding == 0)
        hopes[IDEA_SWITCH] = (struct hope){.applies = true, .blind = true, .share = waiting / 2};
}

static double cost_of(const struct judge *judge, enum idea idea)
{
    const double moves =
        2 * move_seconds(&judge->outlook, judge->present.ranks, ranks_for(judge, idea));
    return fmax(judge->prospects[idea].loss, idea == IDEA_SWITCH ? judge->tick : moves);
}

static double seconds_left(const struct judge *judge)
{
    const struct stint stint = judge->profile.stint;
    return fmin(judge->outlook.time_left * stint.seconds / stint.time,
                fmax(LONG_RUN * judge->tick, 8 * judge->outlook.clock));
}

/* Returns how many trials the idea has earned: 0 if it may have none. */
static double add_credit(struct judge *judge, enum idea idea, struct hope hope, double seconds)
{
    struct prospect *const prospect = &judge->prospects[idea];
    if (!hope.applies) {
        prospect->credit /= 2;
        return 0;
    }
    const double clock = judge->outlook.clock;
    const double cost = cost_of(judge, idea);
    const double left = seconds_left(judge);
    const double share = fmax(believed(judge, idea, hope.share), prospect->hunch);
    const double eagerness =
        cost > DEAR_TRIAL * judge->tick && (idea != IDEA_EVEN || judge->recut) ? 1 : EAGERNESS;
    prospect->credit += seconds * share * fmin(fmax(share * left / cost, 1 / EAGERNESS), eagerness);
    if (hope.blind)
        prospect->credit += seconds * fmin(BLIND_SHARE, cost / (RARITY * clock));
    const double run = fmax(clock + left, SHORT_RUN * judge->tick);
    const bool affordable = (hope.sure && prospect->defeats == 0) ||
                            judge->wasted + cost < (judge->changed ? 2 : 1) * WASTE_SHARE * run;
    return affordable ? prospect->credit / cost : 0;
}

/* False if it turns out to be no better than the present. */
static bool draft(struct judge *judge, enum idea idea)
{
    struct profile *const profile = &judge->profile;
    const struct arrangement *const present = &judge->present;
    struct arrangement *const draft = &judge->other;
    draft->ranks = ranks_for(judge, idea);
    draft->speculates = idea == IDEA_MORE_SPECULATING ||
                        (draft->ranks > 1 && present->speculates != (idea == IDEA_SWITCH));
    const double worthwhile = LEAST_HOPE / 2 * profile->stint.seconds;
    switch (idea) {
    case IDEA_SWITCH:
        draft->stripes = present->stripes;
        memcpy(draft->owners, present->owners, profile->blocks * sizeof *draft->owners);
        return true;
    case IDEA_INTERLEAVE:
        pd_arrange_in_stripes(profile, draft);
        return draft->stripes > present->stripes &&
               pd_longest_work(profile, draft) < pd_longest_work(profile, present) + worthwhile;
    case IDEA_EVEN:
        pd_arrange_by_costs(profile, draft);
        return present->stripes > 1 ||
               pd_longest_work(profile, draft) < pd_longest_work(profile, present) - worthwhile;
    default:
        pd_arrange_by_homes(profile, draft);
        if (draft->ranks > 1 && present->stripes > 1)
            pd_arrange_in_stripes(profile, draft);
        else if (pd_longest_work(profile, draft) >
                 CLEARLY_UNEVEN * pd_even_work(profile, draft->ranks))
            pd_arrange_by_costs(profile, draft);
        return true;
    }
}

enum idea pd_choose_idea(struct judge *judge, double seconds)
{
    struct hope hopes[IDEAS] = {{0}};
    hope_for_more_ranks(judge, hopes);
    if (judge->present.ranks > 1) {
        hope_for_evenness(judge, hopes);
        hope_for_less_waiting(judge, hopes);
    }
    enum idea best = NO_IDEA;
    double most = 1;
    for (enum idea idea = 0; idea < IDEAS; idea++) {
        const double earned = add_credit(judge, idea, hopes[idea], seconds);
        best = earned > most ? idea : best;
        most = fmax(most, earned);
    }
    if (best == NO_IDEA || draft(judge, best))
        return best;
    judge->prospects[best].credit = 0;
    judge->prospects[best].defeats++;
    return NO_IDEA;
}
