/* Jobs in a station, and the container that holds them. */
#ifndef QUEUEING_STATIONS_JOB_LIST_H
#define QUEUEING_STATIONS_JOB_LIST_H

#include "pdes.h"

/* A job as it travels. */
struct ticket {
    double born;          /* when it entered the system, or began its cycle */
    uint64_t family;      /* of a task: which fork made it, and of which job; else 0 */
    uint32_t class_index; /* among the classes of the station that it goes to */
    uint32_t tag;         /* a driver's label */
};

_Static_assert(sizeof(struct ticket) <= PDES_INLINE_PAYLOAD, "a job should fit inside its event");

struct held_job {
    struct ticket ticket;
    double arrived;
    double waited;
    union {
        double work; /* left to do after an interruption; negative until the job is first served */
        struct {
            uint32_t from_visit, to_visit; /* at a pool: the job's move */
        };
    };
    double key; /* in service: when that ends */
    union {
        uint64_t order; /* of arrival */
        struct {
            uint32_t route;     /* along which it has been offered */
            pdes_channel reply; /* at the queue that it is offered to */
        };
    };
};

/* Used either as a ring, or as a heap by key, `tie` and order. Zeroed means empty; free `jobs`.
 * The functions that add a job return false if memory is short. */
struct job_list {
    struct held_job *jobs;
    uint32_t head, count;
    uint32_t room; /* 0 or a power of two */
    uint32_t tie;  /* enum network_order; a size is the magnitude of `work` */
};

bool job_list_grow(struct job_list *list);

/* In a `carry` handler. */
bool job_list_carry(pdes_lp *lp, struct job_list *list);

static inline struct held_job *job_list_at(const struct job_list *list, uint32_t place)
{
    return &list->jobs[(list->head + place) & (list->room - 1)];
}

static inline bool job_list_append(struct job_list *list, const struct held_job *job)
{
    if (list->count == list->room && !job_list_grow(list))
        return false;
    *job_list_at(list, list->count++) = *job;
    return true;
}

static inline void job_list_drop_first(struct job_list *list)
{
    /* Starting over keeps a short list in the same few cache lines. */
    list->head = --list->count > 0 ? list->head + 1 : 0;
}

bool job_list_prepend(struct job_list *list, const struct held_job *job);

/* The place of the job with this `order`, or PDES_NONE. Takes time in proportion to it. */
uint32_t job_list_find(const struct job_list *list, uint64_t order);

/* Keeps the order of the others. Takes time in proportion to `place`. */
static inline struct held_job job_list_take(struct job_list *list, uint32_t place)
{
    const struct held_job job = *job_list_at(list, place);
    for (; place > 0; place--)
        *job_list_at(list, place) = *job_list_at(list, place - 1);
    job_list_drop_first(list);
    return job;
}

/* Puts the last job in its place. */
struct held_job job_list_swap_out(struct job_list *list, uint32_t place);

/* Whether `a` comes before `b` in this heap. */
bool job_heap_prefers(const struct job_list *heap, const struct held_job *a,
                      const struct held_job *b);
bool job_heap_push(struct job_list *heap, const struct held_job *job);
struct held_job job_heap_take(struct job_list *heap, uint32_t place);

#endif
