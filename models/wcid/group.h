/* A group is one active thread, the dominator, and the threads that sleep while their pipelines
 * equal its own. Only the dominator has a pipeline. A thread's cycles so far are those of its
 * group's pipeline, plus its entry in the tree of differences.
 *
 * A sleeper has no record of its own. It is known only as a place where a value changes in some
 * table, so it is dropped simply by the last such difference going. */
#ifndef WCID_GROUP_H
#define WCID_GROUP_H

#include "wcid/pipeline.h"
#include "wcid/tree.h"

/* Neighbouring threads. */
struct span {
    uint32_t first, last;
    struct span *older;
};

struct group {
    struct span *spans; /* the youngest first; mostly there is only one */
    uint32_t span_count;
    uint32_t oldest;    /* thread */
    struct group *next; /* in its owner's list */
    struct pipeline *pipeline;
};

/* What the groups of one analysis share. A zeroed value can be destroyed. */
struct group_store {
    const struct machine *machine;
    size_t pipeline_size;
    struct tree tree;
    struct group *spare_groups;
    struct span *spare_spans;
};

/* False if memory is short. */
bool group_store_create(struct group_store *store, const struct machine *machine, uint32_t threads);
/* Destroy its groups first. */
void group_store_destroy(struct group_store *store);

/* A new thread, alone and with an empty pipeline. NULL if memory is short. */
struct group *group_create(struct group_store *store, uint32_t thread);
void group_destroy(struct group_store *store, struct group *group);

static inline uint32_t group_youngest(const struct group *group)
{
    return group->spans->last;
}

/* Wakes the threads from `first` on as a new group; there must be threads on both sides.
 * NULL if memory is short. */
struct group *group_split(struct group_store *store, struct group *group, uint32_t first);

/* Makes one of two groups whose pipelines compare equal, and returns it. The other is destroyed. */
struct group *group_join(struct group_store *store, struct group *one, struct group *other);

/* At the end of the program: makes its threads' entries in the tree their whole cycles. */
void group_settle(struct group_store *store, const struct group *group);

#endif
