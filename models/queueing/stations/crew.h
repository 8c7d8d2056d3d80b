/* The servers of a queue that work in shifts, or break down. Those on duty are the first so many,
 * and each fails whether it is busy, idle or off duty.
 *
 * Changes are events only while they can matter to a job. The rest are made up for later, from a
 * random stream of their own, so that a run which is stuck or done comes to an end. */
#ifndef QUEUEING_STATIONS_CREW_H
#define QUEUEING_STATIONS_CREW_H

#include "queueing/stations/node.h"

/* Sets node->crew if the station needs one. False if memory is short. */
bool crew_open(pdes_lp *lp, struct node *node);
void crew_free(struct crew *crew);

/* The rest need node->crew. */
void crew_carry(pdes_lp *lp, struct node *node);
/* Before all else in an event: makes the changes up to now, and tells the engine. */
void crew_update(pdes_lp *lp, struct node *node);
/* When the next change needs an event; INFINITY if none does. */
double crew_next_change(const struct node *node);
/* In a report: the share of the servers that are under repair. */
pdes_estimate crew_share_down(pdes_lp *lp, struct node *node);

#endif
