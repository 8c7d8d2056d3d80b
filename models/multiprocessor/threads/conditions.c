/* Condition variables, whose meaning lies in the data that their mutex guards.
 *
 * To wait just where the trace waits would be wrong both ways. A consumer that valgrind ran late
 * never sleeps, and yet needs what it consumes. And of the threads at a barrier, one signals, but
 * all must have come. To keep the order of all critical sections would be wrong too: under valgrind
 * each task of a pool ends before the next is handed out. So there are three rules.
 *
 * - A thread that wakes comes after the signal.
 * - A section that reads what a signalling section wrote, and leaves it unchanged, comes after it
 *   and after all others that wrote there, as in counting arrivals.
 * - So does the signal itself, if a thread sleeps on the condition or the signaller has done so.
 *
 * A sleeper's earlier sections are left out of those others: they took earlier tasks. *
 * A section's waits follow its unlock, so that no thread sleeps on them with the mutex in hand. */
#include "multiprocessor/threads/threads.h"

/* A section that touches more is doing work, and the rest of it is not looked at. */
enum { MOST_TOUCHED = 1024 };

void section_begin(struct section *section, uint64_t mutex)
{
    if (section->open)
        return;
    map_free(&section->touched);
    *section = (struct section){.open = true, .mutex = mutex, .touched = map_make(sizeof(bool))};
}

bool section_touch(struct section *section, const struct trace_reference *reference)
{
    if (reference->address >= TRACE_SYNC_LIMIT)
        return true;
    const bool full = section->touched.count == MOST_TOUCHED;
    bool *const written = full ? map_find(&section->touched, reference->address)
                               : map_insert(&section->touched, reference->address);
    if (written != NULL)
        *written |= reference->kind != TRACE_READ;
    return written != NULL || full;
}

/* The next address that the section wrote, or that it only read. */
static bool next_address(const struct section *section, bool written, size_t *position,
                         uint64_t *address)
{
    for (const bool *found; (found = map_next(&section->touched, position, address)) != NULL;)
        if (*found == written)
            return true;
    return false;
}

static bool follow_writers(struct threads *threads, uint32_t number, uint64_t condition,
                           const struct cell *cell)
{
    size_t at = 0;
    uint64_t other;
    for (const uint64_t *syncs; (syncs = map_next(&cell->writers, &at, &other)) != NULL;) {
        const struct traced_thread *const writer = &threads->all[other];
        const bool earlier =
            writer->asleep && writer->condition == condition && *syncs != writer->section.end.syncs;
        if (!earlier && !threads_await(threads, number, (struct mark){*syncs, (uint32_t)other}))
            return false;
    }
    return true;
}

static bool follow_signals(struct threads *threads, uint32_t number)
{
    uint64_t address;
    for (size_t at = 0; next_address(&threads->all[number].section, false, &at, &address);) {
        const struct cell *const cell = map_find(&threads->cells, address);
        if (cell != NULL && cell->signal.syncs != 0 &&
            !(threads_await(threads, number, cell->signal) &&
              follow_writers(threads, number, cell->condition, cell)))
            return false;
    }
    return true;
}

/* NULL if memory is short. */
static struct cell *cell_at(struct threads *threads, uint64_t address)
{
    struct cell *const cell = map_insert(&threads->cells, address);
    if (cell != NULL && cell->writers.capacity == 0)
        cell->writers = map_make(sizeof(uint64_t));
    return cell;
}

static bool note_writes(struct threads *threads, uint32_t number)
{
    const struct section *const section = &threads->all[number].section;
    uint64_t address;
    for (size_t at = 0; next_address(section, true, &at, &address);) {
        struct cell *const cell = cell_at(threads, address);
        uint64_t *const syncs = cell != NULL ? map_insert(&cell->writers, number) : NULL;
        if (syncs == NULL)
            return false;
        *syncs = section->end.syncs;
        cell->signal = (struct mark){0};
    }
    return true;
}

/* On behalf of the thread's latest section. */
static bool send_signal(struct threads *threads, uint32_t number, uint64_t condition)
{
    const struct section *const section = &threads->all[number].section;
    struct object *const object = map_find(&threads->objects, condition);
    const bool awaited = object->sleepers > 0 || threads->all[number].condition == condition;
    uint64_t address;
    for (size_t at = 0; awaited && next_address(section, true, &at, &address);) {
        const struct cell *const cell = map_find(&threads->cells, address);
        if (cell != NULL && !follow_writers(threads, number, condition, cell))
            return false;
    }
    if (!threads_add(threads, number, SYNC_MARK, 0, &object->published))
        return false;
    for (size_t at = 0; next_address(section, true, &at, &address);) {
        struct cell *const cell = cell_at(threads, address);
        if (cell == NULL)
            return false;
        cell->signal = object->published;
        cell->condition = condition;
    }
    return true;
}

bool section_end(struct threads *threads, uint32_t number, struct mark unlock)
{
    struct section *const section = &threads->all[number].section;
    section->open = false;
    section->end = unlock;
    const struct object *const mutex = map_find(&threads->objects, section->mutex);
    if (!mutex->guards)
        return true;
    if (!follow_signals(threads, number) || !note_writes(threads, number))
        return false;
    for (uint32_t i = 0; i < section->signal_count; i++)
        if (!send_signal(threads, number, section->signals[i]))
            return false;
    return true;
}

bool conditions_apply(struct threads *threads, const struct trace_reference *reference,
                      struct object *condition)
{
    const uint32_t number = reference->processor;
    struct traced_thread *const thread = &threads->all[number];
    struct section *const section = &thread->section;
    struct object *const mutex = map_find(&threads->objects, section->mutex);
    if (mutex != NULL)
        mutex->guards = true;

    if (reference->sync == TRACE_SIGNAL) {
        if (!section->open || section->signal_count == SECTION_SIGNALS)
            return send_signal(threads, number, reference->address);
        section->signals[section->signal_count++] = reference->address;
        return true;
    }
    thread->asleep = reference->sync == TRACE_SLEEP;
    thread->condition = reference->address;
    if (thread->asleep)
        condition->sleepers++;
    else if (condition->sleepers > 0)
        condition->sleepers--;
    return thread->asleep || threads_await(threads, number, condition->published);
}

void conditions_free(struct threads *threads)
{
    size_t position = 0;
    uint64_t address;
    for (struct cell *cell; (cell = map_next(&threads->cells, &position, &address)) != NULL;)
        map_free(&cell->writers);
    map_free(&threads->cells);
    for (uint32_t number = 0; number < threads->count; number++)
        map_free(&threads->all[number].section.touched);
}
