/* Locks, barriers and semaphores, from the words that the tracer's library prints.
 *
 * Locks are fought for anew in the simulation, since the order in which valgrind granted them is an
 * accident of its time slices. All else becomes a wait for the mark of another thread. */
#include <stdlib.h>

#include "multiprocessor/threads/threads.h"

struct holding {
    uint32_t depth; /* a recursive lock is taken once */
    bool recorded;  /* it was taken within the window */
};

static bool let_go(struct threads *threads, uint32_t number, uint64_t address,
                   const struct holding *holding)
{
    const struct section *const section = &threads->all[number].section;
    struct object *const object = map_find(&threads->objects, address);
    object->owner = 0;
    struct mark mark = {0};
    if (holding->recorded && !threads_add(threads, number, SYNC_UNLOCK, address, &mark))
        return false;
    return !section->open || section->mutex != address || section_end(threads, number, mark);
}

/* Frees the lock at any depth. */
static bool drop(struct threads *threads, uint32_t number, uint64_t address)
{
    struct map *const held = &threads->all[number].held;
    struct holding *const holding = map_find(held, address);
    const bool good = let_go(threads, number, address, holding);
    map_remove(held, holding);
    return good;
}

static bool lock(struct threads *threads, uint32_t number, uint64_t address, struct object *object,
                 enum sync_operation operation)
{
    /* A lock can lose its owner unseen, as when its memory is used again. */
    if (object->owner != 0 && object->owner != number + 1 &&
        !drop(threads, object->owner - 1, address))
        return false;
    struct map *const held = &threads->all[number].held;
    if (held->capacity == 0)
        *held = map_make(sizeof(struct holding));
    struct holding *const holding = map_insert(held, address);
    if (holding == NULL)
        return false;
    if (holding->depth++ > 0)
        return true;
    holding->recorded = threads->recording;
    object->owner = operation == SYNC_LOCK ? number + 1 : 0;
    section_begin(&threads->all[number].section, address);
    return threads_add(threads, number, operation, address, NULL);
}

static bool unlock(struct threads *threads, uint32_t number, uint64_t address,
                   const struct object *object)
{
    struct holding *const holding = map_find(&threads->all[number].held, address);
    if (holding != NULL)
        return --holding->depth > 0 || drop(threads, number, address);
    return object->owner == 0 || drop(threads, object->owner - 1, address);
}

bool primitives_unlock_all(struct threads *threads, uint32_t thread)
{
    struct map *const held = &threads->all[thread].held;
    size_t position = 0;
    uint64_t address;
    for (const struct holding *holding; (holding = map_next(held, &position, &address)) != NULL;)
        if (!let_go(threads, thread, address, holding))
            return false;
    map_free(held);
    return true;
}

/* The first thread to leave a barrier shows that all have come. It waits for them where they now
 * stand, which is after any OpenMP tasks that they ran meanwhile, and they wait for it. */
static bool open_barrier(struct threads *threads, uint32_t number, struct marks *arrivals)
{
    struct mark mark;
    for (uint32_t i = arrivals->first; i < arrivals->end; i++) {
        const uint32_t other = arrivals->items[i].thread;
        if (other != number && (!threads_add(threads, other, SYNC_MARK, 0, &mark) ||
                                !threads_await(threads, number, mark)))
            return false;
    }
    if (!threads_add(threads, number, SYNC_MARK, 0, &mark))
        return false;
    for (struct mark arrival; marks_pop(arrivals, &arrival);) {
        threads->all[arrival.thread].arrived = false;
        threads->all[arrival.thread].opening = mark;
    }
    return true;
}

static bool take(struct threads *threads, uint32_t number, struct object *semaphore)
{
    struct mark post;
    if (semaphore->tokens == 0)
        return !marks_pop(&semaphore->queued, &post) || threads_await(threads, number, post);
    semaphore->tokens--;
    return true;
}

static bool apply_to_object(struct threads *threads, const struct trace_reference *reference,
                            struct object *object)
{
    const uint32_t number = reference->processor;
    struct traced_thread *const thread = &threads->all[number];
    struct mark mark = {.thread = number};
    switch (reference->sync) {
    case TRACE_LOCK:
        return lock(threads, number, reference->address, object, SYNC_LOCK);
    case TRACE_SHARE:
        return lock(threads, number, reference->address, object, SYNC_SHARE);
    case TRACE_UNLOCK:
        return unlock(threads, number, reference->address, object);
    case TRACE_PUBLISH:
        return threads_add(threads, number, SYNC_MARK, 0, &object->published);
    case TRACE_AWAIT:
        return threads_await(threads, number, object->published);
    case TRACE_SIGNAL:
    case TRACE_SLEEP:
    case TRACE_WAKE:
        return conditions_apply(threads, reference, object);
    case TRACE_ARRIVE:
        thread->arrived = true;
        return marks_push(&object->queued, mark);
    case TRACE_DEPART:
        return thread->arrived ? open_barrier(threads, number, &object->queued)
                               : threads_await(threads, number, thread->opening);
    case TRACE_FILL:
        object->tokens = reference->size;
        object->queued.first = object->queued.end;
        return true;
    case TRACE_POST:
        return threads_add(threads, number, SYNC_MARK, 0, &mark) &&
               marks_push(&object->queued, mark);
    default:
        return take(threads, number, object);
    }
}

bool primitives_apply(struct threads *threads, const struct trace_reference *reference)
{
    threads->traced = true;
    if (reference->sync == TRACE_CODE) {
        threads->tracer = reference->address;
        threads->tracer_size = reference->size;
        return true;
    }
    if (reference->sync == TRACE_PAUSE || reference->sync == TRACE_RESUME) {
        threads->all[reference->processor].paused = reference->sync == TRACE_PAUSE;
        return true;
    }
    struct object *const object = map_insert(&threads->objects, reference->address);
    return object != NULL && apply_to_object(threads, reference, object);
}

void primitives_free(struct threads *threads)
{
    size_t position = 0;
    uint64_t address;
    for (struct object *object; (object = map_next(&threads->objects, &position, &address));)
        free(object->queued.items);
    map_free(&threads->objects);
    for (uint32_t number = 0; number < threads->count; number++)
        map_free(&threads->all[number].held);
}
