/* The rows on waits and losses, which a network has if its layout counts fates. They follow the
 * other rows of each queue and pool, and of each class at `system`. */
#ifndef QUEUEING_RESULTS_FINDING_ROWS_H
#define QUEUEING_RESULTS_FINDING_ROWS_H

#include "queueing/results/rows.h"
#include "queueing/stations/findings.h"

/* What can happen to a job at a station, or anywhere if that is PDES_NONE. */
struct prospects {
    bool target, abandons, balks, drops;
};

struct prospects finding_prospects(const struct network *network, uint32_t station);
const char *finding_name(enum finding finding);

/* `station` is PDES_NONE for the system. */
void finding_rows_write(struct row_writer *writer, uint32_t station,
                        const struct findings *findings, bool unstable);

#endif
