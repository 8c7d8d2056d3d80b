/* A rank's pending events, in key order, at a cost that hardly grows with their number.
 *
 * It is a ladder, after Tang, Goh and Thng, "Ladder Queue". A *rung* cuts a stretch of time into
 * unsorted buckets. Rung 0 is one bucket for all the future; each further rung refines the bucket
 * that is due in the rung before. When a bucket falls due it is split into a new rung if it is
 * large, and else sorted into the *run*. Events that arrive for the stretch of the run go to a
 * small heap. Widths always come from the events at hand, so there is nothing to tune. */
#ifndef KERNEL_LIST_H
#define KERNEL_LIST_H

#include "events/bucket.h"

enum {
    LIST_RUNGS = 16,
    LIST_STAGED = 32,
    LIST_FEWEST_TO_SWEEP = 256,
    CACHED_LIST = 1024,  /* so few events need no prefetching */
    LIST_HEAP_SLACK = 24 /* the heap may outgrow the rest of the run by this much */
};

struct rung {
    uint64_t low, limit; /* it takes the orders below `limit` that no finer rung takes */
    unsigned shift;
    struct bucket *buckets;
    size_t due, count; /* buckets before `due` are empty for good */
    size_t capacity;
};

struct event_list {
    const struct entry *next, *end; /* what is left of the run */
    uint64_t open_limit;            /* orders below it are in the run or the heap; no others are */
    /* The owner wants no event of this order or later yet. A crowd at one such time is then left
     * unsorted, since more may join it; it lies at `open_limit`. */
    uint64_t wanted_limit;
    uint64_t last_crowd; /* none waits twice: each time costs a look at all of it */
    bool crowd_waits;
    struct buffer heap;
    const struct entry *prefetch_at; /* for the rank's loop; the start of a new run, if that pays */
    /* Entries on their way to buckets. Moved together, their cache and TLB misses overlap. */
    size_t staged_count;
    struct entry staged[LIST_STAGED];
    struct rung *finest;
    uint64_t count, cancelled; /* `count` includes the cancelled */
    bool out_of_memory;        /* an event has been lost */

    struct pool chunks;
    struct buffer run, scratch, counters;
    struct bucket future;
    struct rung rungs[LIST_RUNGS];
};

/* The list must not move afterwards. */
void pd_list_init(struct event_list *list);
void pd_list_free(struct event_list *list);

/* A cancel can be taken back if the event was given EVENT_PINNED before. The list then drops it by
 * taking the pin away, and does not free it. One of these two must follow. */
void pd_list_unpin(struct event_store *store, struct event *event);
void pd_list_revive(struct event_list *list, struct event *event);

/* Shows all events that are not cancelled, in no order, until `visit` returns false. With a `store`
 * the cancelled are freed on the way, and the list is then good only for pd_list_free(). */
bool pd_list_walk(const struct event_list *list, struct event_store *store,
                  bool (*visit)(struct event *event, void *context), void *context);

/* For the functions below. */
void pd_list_add_open(struct event_list *list, struct entry entry);
void pd_list_unstage(struct event_list *list);
bool pd_list_refill(struct event_list *list);
void pd_list_sweep(struct event_list *list, struct event_store *store);

static inline size_t list_heap_count(const struct event_list *list)
{
    return list->heap.size / sizeof(struct entry);
}

static ALWAYS_INLINE void list_add(struct event_list *list, struct event *event)
{
    const struct entry entry = {time_bits(event->key.time), event};
    list->count++;
    if (entry.order < list->open_limit) {
        pd_list_add_open(list, entry);
        return;
    }
    list->staged[list->staged_count++] = entry;
    if (list->staged_count == LIST_STAGED)
        pd_list_unstage(list);
}

/* The earliest entry, valid until the list changes; NULL if there is none, or if it is in a
 * crowd that waits. */
static ALWAYS_INLINE const struct entry *list_first(struct event_list *list)
{
    if (list->heap.size == 0)
        return list->next != list->end || (list->count > 0 && pd_list_refill(list)) ? list->next
                                                                                    : NULL;
    const struct entry *const top = list->heap.data;
    return list->next != list->end && entry_before(*list->next, *top) ? list->next : top;
}

/* Removes what list_first() has just returned. */
static ALWAYS_INLINE void list_remove(struct event_list *list, const struct entry *first)
{
    list->count--;
    if (first == list->heap.data) {
        heap_pop(list->heap.data, list_heap_count(list));
        list->heap.size -= sizeof *first;
    } else {
        list->next++;
    }
}

/* Marks an event of the list as cancelled. It is still shown, unless the list drops it first. */
static inline void list_cancel(struct event_list *list, struct event_store *store,
                               struct event *event)
{
    event->traits |= EVENT_CANCELLED;
    list->cancelled++;
    if (UNLIKELY(2 * list->cancelled > list->count + LIST_FEWEST_TO_SWEEP))
        pd_list_sweep(list, store);
}

/* For a cancelled event that has been removed. */
static inline void list_drop(struct event_list *list, struct event_store *store,
                             struct event *event)
{
    list->cancelled--;
    if (UNLIKELY(event->traits & EVENT_PINNED))
        event->traits &= ~(uint32_t)EVENT_PINNED;
    else
        store_give(store, event);
}

#endif
