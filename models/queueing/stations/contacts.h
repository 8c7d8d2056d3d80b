/* Who talks to whom about pools. A station has one channel to each pool that its jobs give back or
 * go on to take. A pool has one to each station and pool that it is held with. These are the last
 * of an LP's ports. */
#ifndef QUEUEING_STATIONS_CONTACTS_H
#define QUEUEING_STATIONS_CONTACTS_H

#include "queueing/description/network.h"

/* Zeroed means none. */
struct contacts {
    uint64_t *pairs; /* in order, each from << 32 | to */
    uint32_t *first; /* [station], and one more */
};

/* False if memory is short. Free them either way. */
bool contacts_create(struct contacts *contacts, const struct network *network);
void contacts_free(struct contacts *contacts);

/* At the end of the station's rule. */
void contacts_connect(const struct contacts *contacts, pdes_ports *ports, uint32_t station);
pdes_channel contacts_channel(const struct contacts *contacts, const pdes_lp *lp, uint32_t to);

#endif
