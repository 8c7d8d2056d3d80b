/* The plain simulation: one processor with real caches, TLBs and predictor.
 *
 * The tables are consulted in program order, so what they decide does not depend on timing. */
#ifndef WCID_PROCESSOR_H
#define WCID_PROCESSOR_H

#include "wcid/pipeline.h"

struct processor;

/* An empty processor, or NULL if memory is short. `machine` must outlive it. */
struct processor *processor_create(const struct machine *machine);
/* NULL is ignored. */
void processor_destroy(struct processor *processor);

/* What an interrupt does: empties everything. Cycles count from 0 again. */
void processor_reset(struct processor *processor);

/* Runs the instructions from index `first` up to `end`. Returns the cycles from the last reset up
 * to and including the one in which the last of them commits. */
int64_t processor_run(struct processor *processor, const struct program *program, uint32_t first,
                      uint32_t end);

void processor_carry(pdes_lp *lp, struct processor *processor);

#endif
