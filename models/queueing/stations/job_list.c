#include "queueing/stations/job_list.h"

#include <math.h>
#include <stdlib.h>

#include "queueing/description/network.h"

_Static_assert(sizeof(struct held_job) == 64, "a job is aligned to fill one cache line");

static struct held_job *allocate(uint32_t room)
{
    return aligned_alloc(sizeof(struct held_job), room * sizeof(struct held_job));
}

bool job_list_grow(struct job_list *list)
{
    const uint32_t room = list->room > 0 ? 2 * list->room : 4;
    struct held_job *const jobs = room > 0 ? allocate(room) : NULL;
    if (!jobs)
        return false;
    for (uint32_t place = 0; place < list->count; place++)
        jobs[place] = *job_list_at(list, place);
    free(list->jobs);
    *list = (struct job_list){.jobs = jobs, .count = list->count, .room = room, .tie = list->tie};
    return true;
}

bool job_list_carry(pdes_lp *lp, struct job_list *list)
{
    PDES_CARRY(lp, list->head);
    PDES_CARRY(lp, list->count);
    PDES_CARRY(lp, list->room);
    if (pdes_arriving(lp) && list->room > 0 && !(list->jobs = allocate(list->room)))
        return false;
    for (uint32_t place = 0; place < list->count; place++)
        PDES_CARRY(lp, *job_list_at(list, place));
    return true;
}

bool job_list_prepend(struct job_list *list, const struct held_job *job)
{
    if (list->count == list->room && !job_list_grow(list))
        return false;
    list->head--;
    list->count++;
    *job_list_at(list, 0) = *job;
    return true;
}

uint32_t job_list_find(const struct job_list *list, uint64_t order)
{
    for (uint32_t place = 0; place < list->count; place++)
        if (job_list_at(list, place)->order == order)
            return place;
    return PDES_NONE;
}

struct held_job job_list_swap_out(struct job_list *list, uint32_t place)
{
    const struct held_job job = *job_list_at(list, place);
    *job_list_at(list, place) = *job_list_at(list, --list->count);
    return job;
}

static bool wins_tie(uint32_t tie, const struct held_job *a, const struct held_job *b)
{
    if (tie < NETWORK_SHORTEST || fabs(a->work) == fabs(b->work))
        return tie == NETWORK_LATEST ? a->order > b->order : a->order < b->order;
    return (fabs(a->work) < fabs(b->work)) ==
           (tie == NETWORK_SHORTEST || tie == NETWORK_SHORTEST_MEAN);
}

static inline bool precedes(const struct job_list *heap, const struct held_job *a,
                            const struct held_job *b)
{
    return a->key < b->key || (a->key == b->key && wins_tie(heap->tie, a, b));
}

bool job_heap_prefers(const struct job_list *heap, const struct held_job *a,
                      const struct held_job *b)
{
    return precedes(heap, a, b);
}

/* Moves the hole up until `job` fits in it. */
static void fill_upwards(struct job_list *heap, uint32_t hole, const struct held_job *job)
{
    for (; hole > 0 && precedes(heap, job, &heap->jobs[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap->jobs[hole] = heap->jobs[(hole - 1) / 2];
    heap->jobs[hole] = *job;
}

bool job_heap_push(struct job_list *heap, const struct held_job *job)
{
    if (heap->count == heap->room && !job_list_grow(heap))
        return false;
    fill_upwards(heap, heap->count++, job);
    return true;
}

struct held_job job_heap_take(struct job_list *heap, uint32_t place)
{
    const struct held_job job = heap->jobs[place];
    const struct held_job last = heap->jobs[--heap->count];
    for (uint32_t child = 2 * place + 1; child < heap->count; child = 2 * place + 1) {
        if (child + 1 < heap->count && precedes(heap, &heap->jobs[child + 1], &heap->jobs[child]))
            child++;
        heap->jobs[place] = heap->jobs[child];
        place = child;
    }
    if (place < heap->count)
        fill_upwards(heap, place, &last);
    return job;
}
