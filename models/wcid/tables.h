/* The caches, TLBs and predictor of all threads at once. Each set or counter keeps the values
 * that differ between threads, so one access serves them all. */
#ifndef WCID_TABLES_H
#define WCID_TABLES_H

#include "wcid/changes.h"

struct tables;

struct table_counts {
    uint64_t accesses;
    uint64_t substates; /* the values of a set or counter that they had to tell apart */
};

/* Empty tables, or NULL if memory is short. `machine` and `program` must outlive them. */
struct tables *tables_create(const struct machine *machine, const struct program *program);
/* NULL is ignored. */
void tables_destroy(struct tables *tables);

/* Threads 0 to `born` - 1 run `instruction`, which has the index `slot` in its interval. `born`
 * never falls; the tables of a new thread are empty. False if memory is short. */
bool tables_look_up(struct tables *tables, const struct instruction *instruction, uint16_t slot,
                    uint32_t born, struct changes *changes);

struct table_counts tables_counts(const struct tables *tables);

bool tables_carry(pdes_lp *lp, struct tables *tables);

#endif
