/* The channels of a station, by a rule: this is where lookahead is derived from the description.
 *
 * Its ports go class by class. Each link that leads elsewhere has one, after one to poll on if it
 * is chosen by the state of its station. A fork then has one to its join. */
#ifndef QUEUEING_STATIONS_WIRING_H
#define QUEUEING_STATIONS_WIRING_H

#include "queueing/stations/stage.h"

/* The rule. Its context is a layout. */
void wiring_rule(pdes_ports *ports, pdes_lp_id station, const void *layout);

/* Gives a visit's stage its links, in the room at `links`, and its notice. They take the ports from
 * `port` on; returns the next. */
uint32_t wiring_lay(const struct network *network, uint32_t visit, struct stage *stage,
                    struct link *links, uint32_t port);

static inline pdes_channel wiring_poll_channel(const struct link *link)
{
    return link->channel - 1;
}

/* Where a poll or an offer is answered. */
static inline pdes_channel wiring_reply_channel(pdes_lp *lp, const pdes_event *request)
{
    return pdes_way_back(lp, pdes_input(lp, request));
}

#endif
