/* Which arrangement to run under. The judge has a few *ideas* for changing it, and believes only in
 * a *trial*: it makes the change, and takes it back unless the run gets faster.
 *
 * A trial costs two moves, so an idea must earn it first. Its *credit* grows by the time that it
 * hopes to have saved, and for some ideas by a small share of all time, since the model may have
 * changed unseen. Each defeat lowers its hopes. Nothing here talks to other ranks, or reads a
 * clock.
 */
#ifndef KERNEL_JUDGE_H
#define KERNEL_JUDGE_H

#include "balance/profile.h"

enum idea {
    IDEA_EVEN,       /* move the borders between the ranks */
    IDEA_INTERLEAVE, /* give each rank stripes, for load that moves */
    IDEA_SWITCH,     /* from waiting to speculating, or back */
    IDEA_FEWER,      /* ranks */
    IDEA_MORE,
    IDEA_MORE_SPECULATING,
    IDEAS,
    NO_IDEA = IDEAS
};

struct prospect {
    double credit;
    double loss;  /* by its last trial */
    double hunch; /* a share of the time that it may save, for no reason that a leg shows */
    uint32_t defeats;
};

/* What the judge is told at a review, beside the leg. */
struct outlook {
    double clock;
    double time_left;     /* simulated; INFINITY if that is not known */
    double move_seconds;  /* what one would cost each rank: this much, */
    double carry_seconds; /* and its share of this */
};

struct trial {
    enum idea idea;
    bool on_a_hunch;
    double began, seconds, events;
    struct stint rival; /* of the arrangement before it */
};

struct judge {
    double tick; /* a time that is long beside a review, and short beside a run */
    bool may_speculate;
    struct arrangement present;
    struct arrangement other; /* during a trial the one before it, and else a draft */
    struct profile profile;
    struct outlook outlook;
    struct trial trial;
    struct prospect prospects[IDEAS];
    double event_seconds;   /* from one event to the next, of late, on all ranks together */
    double since;           /* the clock at the last change */
    bool fresh;             /* no leg has ended since */
    double wasted;          /* on trials that were lost */
    struct stint reference; /* as the last trial left it, to tell when the model changes */
    bool changed;           /* it has, since; that doubles what trials may waste */
    bool recut;             /* borders have moved since the number of ranks changed */
    bool load_moves;        /* if the ranks are uneven again, or still */
};

/* ---- judge.c ---- */

/* All `homes` work at first. False if memory is short; free it even so. */
bool pd_judge_init(struct judge *judge, uint32_t blocks, uint32_t homes, double tick,
                   bool may_speculate);
void pd_judge_free(struct judge *judge);

enum ruling { RULING_NONE, RULING_TRY, RULING_KEEP, RULING_TAKE_BACK };

/* With RULING_TRY and RULING_TAKE_BACK, `present` has changed, and `other` is what it was. After
 * the last two, `trial` is the one that has ended, but for its idea, which is stored in `*idea`. */
enum ruling pd_judge_leg(struct judge *judge, const struct leg *leg, struct outlook outlook,
                         enum idea *idea);
/* How long the next leg should be. */
double pd_leg_seconds(const struct judge *judge);

static inline double rate_of(struct stint stint)
{
    return stint.events / stint.seconds;
}

/* How many ranks' time went into events. One rank alone would be at least 1 / this as fast. */
static inline double busy_ranks(struct stint stint)
{
    return stint.work / stint.seconds;
}

/* The share of the time for which the ranks waited for the busiest. */
static inline double unevenness(struct stint stint)
{
    return stint.uneven / stint.seconds;
}

/* Of a move between two numbers of ranks. */
static inline double move_seconds(const struct outlook *outlook, uint32_t from, uint32_t to)
{
    return outlook->move_seconds + outlook->carry_seconds / (from < to ? from : to);
}

/* ---- prospects.c ---- */

/* Adds a leg of this length to the credits. If an idea has earned a trial, drafts it as `other`. */
enum idea pd_choose_idea(struct judge *judge, double seconds);

#endif
