/* Jobs that balk at a queue or a pool, or abandon it. */
#ifndef QUEUEING_STATIONS_IMPATIENCE_H
#define QUEUEING_STATIONS_IMPATIENCE_H

#include "queueing/stations/node.h"

/* Sets node->impatience if any class there needs it. False if memory is short. */
bool impatience_open(struct node *node);
void impatience_free(struct impatience *impatience);
void impatience_carry(pdes_lp *lp, struct node *node);

bool impatience_may_balk(const struct node *node, uint32_t class_index);
/* Decides for a job that has come now, and would have to wait. */
bool impatience_balks(pdes_lp *lp, struct node *node, uint32_t class_index);

/* The rest need node->impatience, and know a job by its `order`, which rises from job to job.
 * Unless its patience is ended before, a MESSAGE_DEADLINE comes about its class, with that order.
 */
void impatience_begin(pdes_lp *lp, struct node *node, uint32_t class_index, uint64_t order);
/* Harmless for a job whose patience is not running. */
void impatience_end(pdes_lp *lp, struct node *node, uint64_t order);

#endif
