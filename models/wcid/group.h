/* A group is one active thread, the dominator, and the threads that sleep while their pipelines
 * equal its own. Only the dominator has a pipeline. A thread's cycles so far are those of its
 * group's pipeline, plus its entry in the tree of differences.
 *
 * A sleeper has no record of its own. It is known only as a place where a value changes in some
 * table, so it is dropped simply by the last such difference going. */
#ifndef WCID_GROUP_H
#define WCID_GROUP_H

#include "wcid/lanes.h"
#include "wcid/method.h"
#include "wcid/tree.h"

/* Neighbouring threads. */
struct span {
    uint32_t first, last;
    struct span *older;
};

struct group {
    uint32_t youngest, oldest; /* threads */
    uint32_t lane;             /* its pipeline */
    uint32_t span_count;
    struct span *spans; /* the youngest first; mostly there is only one */
};

/* What the groups of one analysis share. A zeroed value can be destroyed. */
struct group_store {
    struct lanes lanes;
    uint32_t *spare_lanes;
    uint32_t spare_count, spare_capacity;
    struct span_slab *slabs;
    struct span *spare_spans;
    struct tree tree;
};

/* False if memory is short. */
bool group_store_create(struct group_store *store, const struct machine *machine,
                        struct points points);
/* Its groups go with it. */
void group_store_destroy(struct group_store *store);

/* Spare lanes run for nothing. If there are many, this moves the groups, which must be all there
 * are, into the first lanes. */
void group_store_pack(struct group_store *store, struct group *groups, uint32_t count);

/* A new thread, alone, whose pipeline has caught up with the lanes. False if memory is short. */
bool group_create(struct group_store *store, struct group *group, uint32_t thread,
                  const struct pipeline *pipeline);

/* Wakes the threads from `first` on as a new group; there must be threads on both sides. False if
 * memory is short. */
bool group_split(struct group_store *store, struct group *group, uint32_t first,
                 struct group *woken);

/* Adds to `group` the threads of another whose pipeline compares equal. */
void group_join(struct group_store *store, struct group *group, struct group other);

/* At the end of the program: makes its threads' entries in the tree their whole cycles. */
void group_settle(struct group_store *store, const struct group *group);

/* The store goes first, and then each group. */
bool group_store_carry(pdes_lp *lp, struct group_store *store);
bool group_carry(pdes_lp *lp, struct group_store *store, struct group *group);

#endif
