/* A job's dealings with pools on its way from one visit to the next. What it holds follows from the
 * two visits, so a job carries no list of its own. */
#ifndef QUEUEING_STATIONS_HOLDING_H
#define QUEUEING_STATIONS_HOLDING_H

#include "queueing/stations/job_list.h"
#include "queueing/stations/layout.h"

/* Visits. `from` is PDES_NONE for a job of the start, and `to` for one that is lost. */
struct move {
    uint32_t from, to;
};

/* MESSAGE_CLAIM: a job asks a pool for units. */
struct claim {
    struct ticket ticket;
    struct move move;
};

/* MESSAGE_RETURN: a job gives its units back, and takes those of `new_class` unless that is
 * PDES_NONE. */
struct exchange {
    uint32_t old_class, new_class;
};

/* As the job leaves `from`: gives back what it does not hold at `to`. */
void holding_leave(pdes_lp *lp, const struct layout *layout, struct move move);
/* Sends the job to the next pool that it lacks, which follows `last_taken` unless that is
 * PDES_NONE. False if it lacks none. */
bool holding_claim_next(pdes_lp *lp, const struct layout *layout, const struct claim *claim,
                        uint32_t last_taken, double delay);
/* Gives back all that a job holds while it waits for this LP's pool. */
void holding_give_up(pdes_lp *lp, const struct layout *layout, struct move move);

/* Writes the pools that a job holds while it waits for `awaited`, and returns their number. */
uint32_t holding_list(const struct network *network, struct move move, uint32_t awaited,
                      uint32_t pools[NETWORK_MAX_HOLDS]);

#endif
