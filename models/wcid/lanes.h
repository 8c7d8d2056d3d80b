/* The pipelines of all active threads, side by side.
 *
 * Hundreds of threads can be active in a loop that waits for memory, and all run the same
 * instructions. So each has a lane: a column in rows of times, which vector instructions advance
 * together. The rules are those of pipeline.c. */
#ifndef WCID_LANES_H
#define WCID_LANES_H

#include "wcid/changes.h"

/* A zeroed value can be destroyed. */
struct lanes {
    const struct machine *machine;
    struct pipeline_layout layout;
    struct row *rows; /* in blocks, each with all rows of a few lanes */
    size_t block_rows;
    int64_t *threads;    /* for each lane: any of those that have its pipeline */
    int64_t *signatures; /* for each lane: the same for pipelines that compare equal */
    uint32_t count, capacity;
    uint32_t position; /* of the next instruction */
};

/* No lanes yet, before the instruction at `position`. */
struct lanes lanes_make(const struct machine *machine, uint32_t position);
void lanes_destroy(struct lanes *lanes);

/* Adds lane number `count`, to be filled by one of the next two. False if memory is short. */
bool lanes_add(struct lanes *lanes);
void lanes_copy(struct lanes *lanes, uint32_t to, uint32_t from);
/* `pipeline` has run up to the lanes' position. */
void lanes_take(struct lanes *lanes, uint32_t lane, const struct pipeline *pipeline);

/* Runs an interval of `count` instructions. All lanes' threads are below `born`, and those of one
 * lane have the same outcomes. */
void lanes_run(struct lanes *lanes, const struct program *program, uint32_t count,
               struct changes *changes, uint32_t born);

/* The cycles up to and including that of the latest commit. */
int64_t lanes_cycles(const struct lanes *lanes, uint32_t lane);

/* Prepares for comparing. Call it after lanes_run() and lanes_take(). */
void lanes_sign(struct lanes *lanes);
/* A total order. 0 means that, given the same outcomes, `left` will commit every further
 * instruction lanes_lag() cycles after `right` does. */
int lanes_compare(const struct lanes *lanes, uint32_t left, uint32_t right);

static inline bool lanes_are_equal(const struct lanes *lanes, uint32_t left, uint32_t right)
{
    return lanes->signatures[left] == lanes->signatures[right] &&
           lanes_compare(lanes, left, right) == 0;
}

int64_t lanes_lag(const struct lanes *lanes, uint32_t left, uint32_t right);

/* As they arrive, as many lanes have been added. */
void lanes_carry(pdes_lp *lp, struct lanes *lanes);

#endif
