#include "multiprocessor/threads/scheduler.h"

#include <stdlib.h>

#include "multiprocessor/carry.h"

enum { WORD_BITS = 64 };
enum seat_set { SEATS_WAITING, SEATS_VACANT, SEAT_SETS };

struct lock {
    uint32_t holders;
    bool exclusive;
    struct line_up sleepers;
};

/* One call, and all that it needs. */
struct turn {
    struct scheduler *scheduler;
    const struct workload *workload;
    struct scheduled_thread *threads;
};

static void line_up(struct scheduled_thread *threads, struct line_up *line, uint32_t thread)
{
    threads[thread].next = PDES_NONE;
    *(line->first == PDES_NONE ? &line->first : &threads[line->last].next) = thread;
    line->last = thread;
}

static void step_out(struct scheduled_thread *threads, struct line_up *line, uint32_t thread)
{
    uint32_t *link = &line->first, previous = PDES_NONE;
    for (; *link != thread; link = &threads[previous].next)
        previous = *link;
    *link = threads[thread].next;
    if (line->last == thread)
        line->last = previous;
}

/* ---- Processors ---- */

static size_t seat_words(const struct workload *workload)
{
    return workload->processors / WORD_BITS + 1;
}

static void file_seat(const struct turn *turn, uint32_t processor)
{
    const struct seat *const seat = &turn->scheduler->seats[processor];
    const uint64_t bit = UINT64_C(1) << processor % WORD_BITS;
    uint64_t *const words = turn->scheduler->free_seats + (size_t)processor / WORD_BITS * SEAT_SETS;
    const bool waits = seat->thread == PDES_NONE;
    words[SEATS_WAITING] = (words[SEATS_WAITING] & ~bit) | (waits ? bit : 0);
    words[SEATS_VACANT] = (words[SEATS_VACANT] & ~bit) | (waits && seat->tenants == 0 ? bit : 0);
}

static uint32_t first_seat(const struct turn *turn, enum seat_set set)
{
    for (size_t word = 0; word < seat_words(turn->workload); word++) {
        const uint64_t bits = turn->scheduler->free_seats[word * SEAT_SETS + set];
        if (bits != 0)
            return (uint32_t)(word * WORD_BITS) + (uint32_t)__builtin_ctzll(bits);
    }
    return PDES_NONE;
}

static void leave_home(const struct turn *turn, uint32_t thread)
{
    const uint32_t home = turn->threads[thread].home;
    if (home != PDES_NONE) {
        turn->scheduler->seats[home].tenants--;
        file_seat(turn, home);
    }
}

static void seat(const struct turn *turn, uint32_t processor, uint32_t thread, bool goes_on)
{
    struct scheduler *const scheduler = turn->scheduler;
    leave_home(turn, thread);
    turn->threads[thread].home = processor;
    struct seat *const chosen = &scheduler->seats[processor];
    chosen->thread = thread;
    chosen->tenants++;
    chosen->goes_on = goes_on;
    file_seat(turn, processor);
    scheduler->woken[scheduler->woken_count++] = processor;
}

static uint32_t *awake_with(const struct turn *turn, uint32_t thread)
{
    return &turn->scheduler->awake[workload_process(turn->workload, thread)];
}

/* A processor waits only while no thread is ready. */
static void wake(const struct turn *turn, uint32_t thread)
{
    ++*awake_with(turn, thread);
    uint32_t processor = turn->threads[thread].home;
    if (processor == PDES_NONE || turn->scheduler->seats[processor].thread != PDES_NONE)
        processor = first_seat(turn, SEATS_VACANT);
    if (processor == PDES_NONE)
        processor = first_seat(turn, SEATS_WAITING);
    if (processor == PDES_NONE)
        line_up(turn->threads, &turn->scheduler->ready, thread);
    else
        seat(turn, processor, thread, false);
}

/* Gives the processor the thread whose turn it is, or lets it wait. */
static void vacate(const struct turn *turn, uint32_t processor)
{
    struct scheduler *const scheduler = turn->scheduler;
    const uint32_t thread = scheduler->ready.first;
    scheduler->seats[processor].thread = PDES_NONE;
    file_seat(turn, processor);
    if (thread != PDES_NONE) {
        step_out(turn->threads, &scheduler->ready, thread);
        seat(turn, processor, thread, false);
    }
}

/* ---- Marks ---- */

/* Returns whether the mark that the thread's call names has been passed. */
static bool await(const struct turn *turn, uint32_t thread)
{
    struct scheduled_thread *const threads = turn->threads;
    const struct call *const call = &threads[thread].call;
    const uint32_t other = workload_sibling(turn->workload, thread, (uint32_t)call->target);
    if (threads[other].syncs >= call->syncs)
        return true;
    uint32_t *link = &threads[other].awaiter;
    while (*link != PDES_NONE && threads[*link].call.syncs < call->syncs)
        link = &threads[*link].next;
    threads[thread].next = *link;
    *link = thread;
    return false;
}

static void wake_awaiters(const struct turn *turn, struct scheduled_thread *thread)
{
    for (uint32_t first; (first = thread->awaiter) != PDES_NONE &&
                         turn->threads[first].call.syncs <= thread->syncs;) {
        thread->awaiter = turn->threads[first].next;
        wake(turn, first);
    }
}

/* ---- Locks ---- */

/* Of the lock that the thread's call names. Each process has its own. */
static uint64_t lock_key(const struct turn *turn, uint32_t thread)
{
    return turn->threads[thread].call.target | (uint64_t)workload_process(turn->workload, thread)
                                                   << SPACE_ADDRESS_BITS;
}

static bool admits(const struct lock *lock, const struct scheduled_thread *thread)
{
    return lock->holders == 0 || (!lock->exclusive && thread->call.operation == SYNC_SHARE);
}

static void grant(struct lock *lock, struct scheduled_thread *thread)
{
    lock->exclusive = thread->call.operation == SYNC_LOCK || (lock->holders > 0 && lock->exclusive);
    lock->holders++;
    thread->wants_lock = false;
}

static void grant_to_sleeper(const struct turn *turn, struct lock *lock, uint32_t thread)
{
    step_out(turn->threads, &lock->sleepers, thread);
    grant(lock, &turn->threads[thread]);
    wake(turn, thread);
}

/* First come, first served. False if memory is short. */
static bool take_lock(const struct turn *turn, uint32_t thread)
{
    struct lock *const lock = map_insert(&turn->scheduler->locks, lock_key(turn, thread));
    if (lock == NULL)
        return false;
    if (lock->holders == 0)
        lock->sleepers.first = PDES_NONE;
    turn->threads[thread].wants_lock = true;
    if (lock->sleepers.first == PDES_NONE && admits(lock, &turn->threads[thread]))
        grant(lock, &turn->threads[thread]);
    else
        line_up(turn->threads, &lock->sleepers, thread);
    return true;
}

static void free_lock(const struct turn *turn, uint32_t thread)
{
    struct lock *const lock = map_find(&turn->scheduler->locks, lock_key(turn, thread));
    lock->holders--;
    while (lock->sleepers.first != PDES_NONE && admits(lock, &turn->threads[lock->sleepers.first]))
        grant_to_sleeper(turn, lock, lock->sleepers.first);
    if (lock->holders == 0)
        map_remove(&turn->scheduler->locks, lock);
}

/* Locks that are taken in another order than the trace's can block each other, where the program
 * would have backed off or gone another way. The sleeper that came first in the trace goes on. */
static void break_deadlock(const struct turn *turn, uint32_t sibling)
{
    const struct scheduled_thread *const threads = turn->threads;
    uint32_t thread, end, chosen = PDES_NONE;
    for (workload_siblings(turn->workload, sibling, &thread, &end); thread < end; thread++)
        if (threads[thread].wants_lock &&
            (chosen == PDES_NONE || threads[thread].call.line < threads[chosen].call.line))
            chosen = thread;
    if (chosen == PDES_NONE) /* All have ended. */
        return;
    turn->scheduler->forced++;
    grant_to_sleeper(turn, map_find(&turn->scheduler->locks, lock_key(turn, chosen)), chosen);
}

/* ---- Calls ---- */

static void fall_asleep(const struct turn *turn, uint32_t processor, uint32_t thread)
{
    --*awake_with(turn, thread);
    if (turn->threads[thread].syncs == MARK_END) {
        turn->scheduler->living--;
        leave_home(turn, thread);
    }
    vacate(turn, processor);
}

bool scheduler_serve(struct scheduler *scheduler, const struct workload *workload,
                     uint32_t processor, const struct call *call)
{
    const struct turn turn = {scheduler, workload, scheduler->threads};
    scheduler->woken_count = 0;
    if (call->operation == SYNC_BOOT) {
        vacate(&turn, processor);
        return true;
    }
    const uint32_t number = scheduler->seats[processor].thread;
    struct scheduled_thread *const thread = &scheduler->threads[number];
    thread->call = *call;
    if (call->operation == SYNC_YIELD) {
        line_up(turn.threads, &scheduler->ready, number);
        vacate(&turn, processor);
        return true;
    }

    thread->syncs = call->operation == SYNC_EXIT ? MARK_END : thread->syncs + 1;
    if (call->operation == SYNC_UNLOCK)
        free_lock(&turn, number);
    if ((call->operation == SYNC_LOCK || call->operation == SYNC_SHARE) &&
        !take_lock(&turn, number))
        return false;
    if (thread->wants_lock || call->operation == SYNC_EXIT ||
        (call->operation == SYNC_AWAIT && !await(&turn, number)))
        fall_asleep(&turn, processor, number);
    else
        seat(&turn, processor, number, true);
    wake_awaiters(&turn, thread);
    if (*awake_with(&turn, number) == 0)
        break_deadlock(&turn, number);
    return true;
}

void scheduler_dispatch(const struct scheduler *scheduler, uint32_t processor,
                        struct dispatch *dispatch)
{
    const struct seat *const chosen = &scheduler->seats[processor];
    dispatch->thread = chosen->thread;
    dispatch->goes_on = chosen->goes_on;
    dispatch->bookmark = scheduler->threads[chosen->thread].call.bookmark;
}

/* A thread begins as if it had called to await its start. */
static void admit_threads(const struct turn *turn)
{
    const struct workload *const workload = turn->workload;
    for (uint32_t i = 0; i < workload->threads; i++) {
        const struct mark start = workload->programs[i % workload->program_count].begins;
        turn->threads[i].call.target = start.thread;
        turn->threads[i].call.syncs = start.syncs;
        turn->threads[i].awaiter = turn->threads[i].home = PDES_NONE;
        if (start.syncs == 0) {
            ++*awake_with(turn, i);
            line_up(turn->threads, &turn->scheduler->ready, i);
        }
    }
    /* Backwards, so that each goes to the head of its list. */
    for (uint32_t i = workload->threads; i-- > 0;)
        if (turn->threads[i].call.syncs != 0)
            await(turn, i);
}

static uint32_t count_processes(const struct workload *workload)
{
    return workload_process(workload, workload->threads - 1) + 1;
}

bool scheduler_init(struct scheduler *scheduler, const struct workload *workload)
{
    *scheduler =
        (struct scheduler){.threads = calloc(workload->threads, sizeof *scheduler->threads),
                           .seats = calloc(workload->processors, sizeof *scheduler->seats),
                           .awake = calloc(count_processes(workload), sizeof(uint32_t)),
                           .free_seats = calloc(seat_words(workload) * SEAT_SETS, sizeof(uint64_t)),
                           .locks = map_make(sizeof(struct lock)),
                           .ready = {.first = PDES_NONE},
                           .living = workload->threads,
                           .woken = calloc(workload->processors, sizeof *scheduler->woken)};
    if (scheduler->threads == NULL || scheduler->seats == NULL || scheduler->awake == NULL ||
        scheduler->free_seats == NULL || scheduler->woken == NULL)
        return false;
    admit_threads(&(struct turn){scheduler, workload, scheduler->threads});
    return true;
}

void scheduler_free(struct scheduler *scheduler)
{
    free(scheduler->threads);
    free(scheduler->seats);
    free(scheduler->awake);
    free(scheduler->free_seats);
    map_free(&scheduler->locks);
    free(scheduler->woken);
}

void scheduler_carry(pdes_lp *lp, struct scheduler *scheduler, const struct workload *workload)
{
    CARRY_ARRAY(lp, scheduler->threads, workload->threads);
    CARRY_ARRAY(lp, scheduler->seats, workload->processors);
    CARRY_ARRAY(lp, scheduler->awake, count_processes(workload));
    CARRY_ARRAY(lp, scheduler->free_seats, seat_words(workload) * SEAT_SETS);
    carry_map(lp, &scheduler->locks);
    PDES_CARRY(lp, scheduler->ready);
    PDES_CARRY(lp, scheduler->living);
    PDES_CARRY(lp, scheduler->forced);
    CARRY_ARRAY(lp, scheduler->woken, workload->processors);
    PDES_CARRY(lp, scheduler->woken_count);
}
