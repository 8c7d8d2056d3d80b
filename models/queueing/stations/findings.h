/* What a station's watch reports. */
#ifndef QUEUEING_STATIONS_FINDINGS_H
#define QUEUEING_STATIONS_FINDINGS_H

#include "queueing/stations/watch.h"

/* In the order of the rows. */
enum finding {
    FINDING_HOLDERS,
    FINDING_SERVERS,
    FINDING_DOWN,
    FINDING_WAIT_P50,
    FINDING_WAIT_P95,
    FINDING_WAIT_P99,
    FINDING_SERVICE_LEVEL,
    FINDING_SHARE_WAITED,
    FINDING_SHARE_ABANDONED,
    FINDING_SHARE_LOST,
    FINDING_ABANDONS,
    FINDING_BALKS,
    FINDING_TIME_TO_LOSS,
    FINDING_COUNT
};

struct findings {
    pdes_estimate values[FINDING_COUNT];
    uint32_t job_class; /* PDES_NONE for all together */
};

/* Both report for a node with a watch: the first after the share of a class, and the second after
 * the summaries. */
void findings_report_share(pdes_lp *lp, const struct node *node, uint32_t class_index);
void findings_report(pdes_lp *lp, struct node *node);

void fates_merge(struct fates *fates, const struct fates *other);
/* Fills all that rests on them. */
void fates_summarise(struct findings *findings, const struct fates *fates, double end);

#endif
