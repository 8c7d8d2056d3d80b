/* When threads start, and who waits for their ends. Both are read from valgrind's own lines, so
 * they need no help from the traced program.
 *
 * A join leaves no such line. But the C library keeps a descriptor of each thread just above its
 * stack, and whoever reads that after the thread has ended is joining it, or reusing its stack. */
#include "multiprocessor/threads/threads.h"

#include <string.h>

#include "support/array.h"

enum {
    PROBES = 32,
    /* A thread's function and its argument lie this close to the first address that it uses. */
    FIRST_FRAME_BYTES = 256,
    /* An address's granule and the two beside it cover the fields that a join reads. */
    GRANULE_BITS = 10
};

bool marks_push(struct marks *marks, struct mark mark)
{
    if (marks->first > marks->end / 2) {
        marks->end -= marks->first;
        memmove(marks->items, marks->items + marks->first, marks->end * sizeof mark);
        marks->first = 0;
    }
    struct mark *const items =
        array_make_room(marks->items, marks->end, &marks->capacity, sizeof mark);
    if (items == NULL)
        return false;
    marks->items = items;
    items[marks->end++] = mark;
    return true;
}

bool marks_pop(struct marks *marks, struct mark *mark)
{
    if (marks->first == marks->end)
        return false;
    *mark = marks->items[marks->first++];
    return true;
}

static bool add(struct threads *threads, uint32_t number, struct step step)
{
    struct traced_thread *const thread = &threads->all[number];
    thread->syncs++;
    thread->recorded = true;
    step.kind = STEP_SYNC;
    return threads->add_step(threads->context, number, step);
}

bool threads_add(struct threads *threads, uint32_t thread, enum sync_operation operation,
                 uint64_t target, struct mark *mark)
{
    const struct step step = {.operation = operation, .target = target, .line = threads->line};
    if (threads->recording && !add(threads, thread, step))
        return false;
    if (mark != NULL)
        *mark = (struct mark){.thread = thread, .syncs = threads->all[thread].syncs};
    return true;
}

bool threads_await(struct threads *threads, uint32_t thread, struct mark mark)
{
    if (mark.syncs == 0 || mark.thread == thread)
        return true;
    struct map *const awaited = &threads->all[thread].awaited;
    if (awaited->capacity == 0)
        *awaited = map_make(sizeof mark.syncs);
    uint64_t *const latest = map_insert(awaited, mark.thread);
    if (latest == NULL || *latest >= mark.syncs)
        return latest != NULL;
    *latest = mark.syncs;
    return add(threads, thread,
               (struct step){.operation = SYNC_AWAIT, .target = mark.thread, .syncs = mark.syncs});
}

/* The slot is taken now, since valgrind may start the thread much later. */
static bool spawn(struct threads *threads, uint32_t creator)
{
    struct mark mark, slot;
    if (!marks_pop(&threads->free_slots, &slot))
        slot = (struct mark){.thread = ++threads->slots};
    return threads_add(threads, creator, SYNC_MARK, 0, &mark) &&
           marks_push(&threads->spawns, mark) && marks_push(&threads->spawn_slots, slot);
}

static bool start(struct threads *threads, uint32_t number)
{
    struct traced_thread *const thread = &threads->all[number];
    if (number == 0) {
        thread->slot = ++threads->slots;
        return true;
    }
    if (threads->spawns.first == threads->spawns.end && !spawn(threads, threads->running))
        return false;
    struct mark slot = {0};
    marks_pop(&threads->spawns, &thread->start);
    marks_pop(&threads->spawn_slots, &slot);
    thread->slot = slot.thread;
    thread->probes = PROBES;
    threads->spawned = true;
    return true;
}

static bool end(struct threads *threads, uint32_t number)
{
    threads->all[number].ended = true;
    const uint64_t granule = threads->all[number].descriptor >> GRANULE_BITS;
    for (uint64_t key = granule - 1; granule != 0 && key <= granule + 1; key++) {
        uint32_t *const entry = map_insert(&threads->ended, key);
        if (entry == NULL)
            return false;
        *entry = number;
    }
    return primitives_unlock_all(threads, number);
}

static bool join(struct threads *threads, uint32_t joiner, uint32_t number)
{
    struct traced_thread *const thread = &threads->all[number];
    const uint64_t granule = thread->descriptor >> GRANULE_BITS;
    for (uint64_t key = granule - 1; key <= granule + 1; key++) {
        uint32_t *const entry = map_find(&threads->ended, key);
        if (entry != NULL && *entry == number)
            map_remove(&threads->ended, entry);
    }
    thread->descriptor = 0;
    const struct mark last = {.thread = number, .syncs = thread->recorded ? MARK_END : 0};
    return marks_push(&threads->free_slots, (struct mark){.thread = thread->slot}) &&
           threads_await(threads, joiner, last);
}

/* The first thing that a new thread reads from above its stack is its descriptor. */
static void probe(struct traced_thread *thread, const struct trace_reference *reference)
{
    if (thread->probes-- == PROBES) {
        thread->stack = reference->address;
    } else if (reference->kind == TRACE_READ && reference->address > thread->stack &&
               reference->address - thread->stack > FIRST_FRAME_BYTES) {
        thread->descriptor = reference->address;
        thread->probes = 0;
    }
}

/* NULL if memory is short. */
static struct traced_thread *meet(struct threads *threads, uint32_t number)
{
    while (number >= threads->count) {
        struct traced_thread *const all =
            array_make_room(threads->all, threads->count, &threads->capacity, sizeof *all);
        if (all == NULL)
            return NULL;
        threads->all = all;
        all[threads->count++] = (struct traced_thread){0};
    }
    return &threads->all[number];
}

bool threads_watch(struct threads *threads, const struct trace_reference *reference, bool *hidden)
{
    struct traced_thread *const thread = meet(threads, reference->processor);
    if (thread == NULL)
        return false;
    threads->running = reference->processor;
    if (reference->kind == TRACE_FETCH)
        thread->in_tracer = reference->address - threads->tracer < threads->tracer_size;
    *hidden = thread->paused || thread->in_tracer || thread->ended;
    thread->recorded |= threads->recording && !*hidden;
    if (*hidden || reference->kind == TRACE_FETCH)
        return true;
    if (thread->probes > 0)
        probe(thread, reference);
    if (thread->section.open && !section_touch(&thread->section, reference))
        return false;
    const uint32_t *const ended =
        reference->kind != TRACE_WRITE
            ? map_find(&threads->ended, reference->address >> GRANULE_BITS)
            : NULL;
    return ended == NULL || join(threads, reference->processor, *ended);
}

bool threads_sync(struct threads *threads, const struct trace_reference *reference)
{
    if (threads->all == NULL) {
        threads->ended = map_make(sizeof(uint32_t));
        threads->objects = map_make(sizeof(struct object));
        threads->cells = map_make(sizeof(struct cell));
    }
    const struct traced_thread *const thread = meet(threads, reference->processor);
    if (thread == NULL || thread->ended)
        return thread != NULL;
    switch (reference->sync) {
    case TRACE_SPAWN:
        return spawn(threads, reference->processor);
    case TRACE_START:
        return start(threads, reference->processor);
    case TRACE_EXIT:
        return end(threads, reference->processor);
    default:
        return primitives_apply(threads, reference);
    }
}

bool threads_finish(struct threads *threads)
{
    for (uint32_t number = 0; number < threads->count; number++)
        if (!primitives_unlock_all(threads, number))
            return false;
    return true;
}

void threads_describe(const struct threads *threads, uint32_t number, struct mark *begins,
                      uint32_t *slot)
{
    const bool started = number < threads->count && threads->all[number].slot != 0;
    *begins = started ? threads->all[number].start : (struct mark){0};
    *slot = started ? TRACE_MAX_PROCESSORS + threads->all[number].slot : number;
}

void threads_free(struct threads *threads)
{
    primitives_free(threads);
    conditions_free(threads);
    for (uint32_t number = 0; number < threads->count; number++)
        map_free(&threads->all[number].awaited);
    map_free(&threads->ended);
    free(threads->spawns.items);
    free(threads->spawn_slots.items);
    free(threads->free_slots.items);
    free(threads->all);
}
