/* Whether bounds or windows carry a run faster depends on the model, the placement and the machine,
 * and changes as the run goes. So `auto` races them: it keeps to the faster, and now and then gives
 * the other a lap. All ranks read the same reductions, and so change together. */
#ifndef KERNEL_RACE_H
#define KERNEL_RACE_H

#include "pdes.h"

/* Where a rank has more links, a round of nulls costs too much to try, and windows lead for good.
 */
enum { RACE_MOST_LINKS = 48 };

/* How far all ranks together had come at a reduction. */
struct reading {
    double clock; /* of the machine */
    double time;  /* simulated */
    uint64_t events, nulls;
    bool standstill; /* all were waiting, and nothing was under way */
};

/* For each unit of the clock. Each alone misleads: events come in bursts when a rank runs ahead,
 * and time comes in jumps, or not at all. */
struct pace {
    double events, time;
};

/* Zeroed at the start, when bounds lead. */
struct race {
    bool by_windows;
    bool settled;           /* a reduction has passed since the last change, so the lap has begun */
    bool on_trial;          /* the other has the lead, and this has one lap to take it */
    bool stood_still;       /* in this lap */
    struct reading lap;     /* where it began */
    uint32_t readings;      /* in it */
    uint32_t defeats;       /* trials in a row that have been lost */
    struct pace own, rival; /* of late */
    double origin;          /* the clock at its first reading */
    double next_trial;      /* by the clock; 0 before the first */
};

/* Takes in a reduction, and may change `by_windows`. `lookahead` is the least between ranks. */
void pd_race_update(struct race *race, struct reading now, double lookahead);

#endif
