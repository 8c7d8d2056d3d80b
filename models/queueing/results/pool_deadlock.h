/* Deadlock on pools: jobs that each wait for units which the others hold. */
#ifndef QUEUEING_RESULTS_POOL_DEADLOCK_H
#define QUEUEING_RESULTS_POOL_DEADLOCK_H

#include "queueing/stations/records.h"

/* Zeroed means empty; free `items`. */
struct claims {
    struct open_claim *items;
    size_t count;
    uint32_t room;
};

/* False if memory is short. */
bool claims_add(struct claims *claims, const struct open_claim *claim);

/* Fails, naming a cycle, if some of these jobs could not go on even if all others gave their units
 * back. At a `standstill` no event is left, so any cycle among them is a deadlock. Reorders them.
 */
pdes_status pool_deadlock_check(const struct network *network, struct claims *claims,
                                bool standstill, char message[PDES_MESSAGE_SIZE]);

#endif
