/* How jobs leave a station: the choice of a link, and the messages that go along it. */
#ifndef QUEUEING_STATIONS_OUTLET_H
#define QUEUEING_STATIONS_OUTLET_H

#include "queueing/stations/node.h"

static inline double class_draw(pdes_lp *lp, struct class_state *class_state)
{
    return distribution_draw(class_state->stage.distribution, pdes_stream(lp),
                             &class_state->replayed);
}

double class_draw_by_load(pdes_lp *lp, const struct node *node, struct class_state *class_state);

/* A service time at a station that sends at the end, where it may depend on the load. */
static inline double node_draw(pdes_lp *lp, const struct node *node,
                               struct class_state *class_state)
{
    return class_state->stage.level_count > 0 ? class_draw_by_load(lp, node, class_state)
                                              : class_draw(lp, class_state);
}

/* Makes the first promises of a station that sends ahead. */
void outlet_start(pdes_lp *lp, struct node *node);

/* Sends a job whose service begins at `start`, and returns the time when that ends. */
double outlet_send_ahead(pdes_lp *lp, struct node *node, const struct ticket *ticket, double start);

/* Sends the next `count` jobs of a source, and gives the times at which they leave it. */
void outlet_send_burst(pdes_lp *lp, struct class_state *class_state, double *times, uint32_t count);

/* Sends a job now along one link that needs no answer. */
void outlet_send_along(pdes_lp *lp, const struct link *link, struct ticket ticket);

/* Lets a job go now. False if the outlet keeps it until other stations have answered. */
bool outlet_send(pdes_lp *lp, struct node *node, const struct held_job *job);

/* Handles MESSAGE_ACCEPTED or MESSAGE_LENGTH. True if a job that was kept has now gone. */
bool outlet_hear(pdes_lp *lp, struct node *node, const pdes_event *event, struct held_job *gone);

/* Counts a job through a station that takes no time, and lets it go. */
void outlet_pass(pdes_lp *lp, struct node *node, const struct ticket *ticket);

#endif
