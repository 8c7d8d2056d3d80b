/* The bus, with memory behind it.
 *
 * It serves first come, first served, so a request's place and length are known when it arrives.
 * The bus books it at once, and stamps the reply and the snoops with the end of the transaction,
 * which is when it takes effect in every cache. All stalls are spent here, and counted here. */
#include <stdlib.h>
#include <string.h>

#include "multiprocessor/carry.h"
#include "multiprocessor/main_memory.h"
#include "multiprocessor/results.h"
#include "multiprocessor/threads/scheduler.h"
#include "multiprocessor/wiring.h"

struct bus {
    const struct machine *machine;
    struct bus_record record;
    struct stalls *stalls;     /* of each processor */
    struct timeline *timeline; /* NULL unless one is wanted */
    struct main_memory memory;
    struct scheduler scheduler; /* zero unless the workload is scheduled */
};

/* Adds what is simulated of `cycles` from `start` to `*total`, and returns when they end. */
static uint64_t spend(struct bus *bus, enum use use, uint64_t *total, uint64_t start,
                      uint64_t cycles)
{
    const uint64_t span = machine_span(bus->machine, start, start + cycles);
    *total += span;
    if (bus->timeline != NULL)
        timeline_add(bus->timeline, use, start, start + span);
    return start + cycles;
}

static uint64_t stall(struct bus *bus, uint32_t processor, enum use use, uint64_t start,
                      uint64_t cycles)
{
    struct stalls *const stalls = &bus->stalls[processor];
    struct stretch *const latest = &stalls->latest[use];
    *latest = (struct stretch){latest->to == start ? latest->from : start, start + cycles};
    return spend(bus, use, &stalls->cycles[use], start, cycles);
}

/* Puts a transaction behind all earlier ones, and returns when it ends. */
static uint64_t book(struct bus *bus, uint32_t processor, uint64_t now, const struct reply *reply)
{
    const struct latencies *const cycles = &bus->machine->parameters->cycles;
    const struct {
        enum use cause;
        uint64_t cycles;
    } services[] = {[SERVICE_MEMORY] = {USE_STALL_MEMORY, cycles->memory},
                    [SERVICE_TRANSFER] = {USE_STALL_COHERENCE, cycles->transfer},
                    [SERVICE_UPGRADE] = {USE_STALL_COHERENCE, cycles->invalidate},
                    [SERVICE_LOCK] = {USE_STALL_LOCK, cycles->lock},
                    [SERVICE_REFUSAL] = {USE_STALL_LOCK, cycles->lock}};
    const enum use cause = services[reply->service].cause;

    const uint64_t start = bus->record.free_at > now ? bus->record.free_at : now;
    uint64_t end =
        stall(bus, processor, cause == USE_STALL_LOCK ? cause : USE_STALL_BUS, now, start - now);
    if (reply->wrote_back)
        end = stall(bus, processor, USE_STALL_WRITEBACK, end, cycles->writeback);
    end = stall(bus, processor, cause, end, services[reply->service].cycles);
    if (reply->service == SERVICE_REFUSAL)
        stall(bus, processor, cause, end, cycles->retry);

    bus->record.transactions += end < bus->machine->until;
    bus->record.free_at = spend(bus, USE_BUS, &bus->record.busy, start, end - start);
    return end;
}

static void serve_request(pdes_lp *lp, struct bus *bus, uint32_t processor,
                          const struct request *request)
{
    struct reply reply;
    struct snoops snoops;
    const pdes_status status = main_memory_serve(&bus->memory, processor, request, &reply, &snoops);
    if (status != PDES_OK) {
        pdes_fail(lp, status, "%s", bus->memory.error);
        return;
    }

    /* Even a processor that leaves is answered: an open handshake would hold up its rank. */
    const uint64_t now = (uint64_t)pdes_now(lp);
    const uint64_t end = reply.service == SERVICE_NONE
                             ? now + bus->machine->parameters->cycles.memory
                             : book(bus, processor, now, &reply);
    for (uint32_t i = 0; i < snoops.count; i++)
        pdes_send_at(lp, snoop_channel(bus->machine, snoops.caches[i]), (double)end, snoops.state,
                     &request->target, sizeof request->target);
    pdes_send_at(lp, reply_channel(processor), (double)end, MESSAGE_MEMORY, &reply, sizeof reply);
}

static void dispatch(pdes_lp *lp, struct bus *bus, uint32_t processor, uint64_t time)
{
    struct stalls *const stalls = &bus->stalls[processor];
    stall(bus, processor, stalls->waiting_for, stalls->waiting_since, time - stalls->waiting_since);
    stalls->waits = false;
    struct dispatch reply;
    memset(&reply, 0, sizeof reply);
    scheduler_dispatch(&bus->scheduler, processor, &reply);
    pdes_send_at(lp, reply_channel(processor), (double)time, MESSAGE_SCHEDULER, &reply,
                 sizeof reply);
}

/* A call takes the bus as a lock operation does, so those that it wakes start after all earlier
 * transactions. A thread that must wait sleeps, and leaves the bus alone. */
static void serve_call(pdes_lp *lp, struct bus *bus, uint32_t processor, const struct call *call)
{
    const uint64_t now = (uint64_t)pdes_now(lp);
    const bool boots = call->operation == SYNC_BOOT;
    const uint64_t end = boots
                             ? now + bus->machine->parameters->cycles.lock
                             : book(bus, processor, now, &(struct reply){.service = SERVICE_LOCK});
    struct stalls *const stalls = &bus->stalls[processor];
    stalls->waits = true;
    stalls->waiting_since = boots ? 0 : end;
    stalls->waiting_for =
        call->operation == SYNC_LOCK || call->operation == SYNC_SHARE ? USE_STALL_LOCK : USE_IDLE;
    if (call->operation == SYNC_EXIT)
        main_memory_leave(&bus->memory, processor);

    struct scheduler *const scheduler = &bus->scheduler;
    if (!scheduler_serve(scheduler, &bus->machine->workload, processor, call)) {
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
        return;
    }
    for (uint32_t i = 0; i < scheduler->woken_count; i++)
        dispatch(lp, bus, scheduler->woken[i], end);
    bus->record.forced = scheduler->forced;
    if (scheduler->living == 0 && end < bus->record.end)
        bus->record.end = end;
}

static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    const uint32_t processor = event->sender - FIRST_PROCESSOR_LP;
    if (event->kind == MESSAGE_MEMORY)
        serve_request(lp, state, processor, event->data);
    else
        serve_call(lp, state, processor, event->data);
}

static void start(pdes_lp *lp, void *state)
{
    struct bus *const bus = state;
    const struct machine *const machine = bus->machine = pdes_context(lp);
    const bool plotted = machine->keeps_timeline;
    bus->record.end = machine->until;
    bus->stalls = calloc(machine->workload.processors, sizeof *bus->stalls);
    bus->timeline = plotted ? timeline_create(machine->parameters->interval) : NULL;
    if (!main_memory_init(&bus->memory, &machine->workload) || bus->stalls == NULL ||
        (plotted && bus->timeline == NULL) ||
        (machine->workload.scheduled && !scheduler_init(&bus->scheduler, &machine->workload)))
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
}

static void report(pdes_lp *lp, const void *state)
{
    const struct bus *const bus = state;
    pdes_report(lp, RECORD_BUS, &bus->record, sizeof bus->record);
    pdes_report(lp, RECORD_STALLS, bus->stalls,
                bus->machine->workload.processors * sizeof *bus->stalls);
    if (bus->timeline != NULL)
        pdes_report(lp, RECORD_TIMELINE, bus->timeline, timeline_size(bus->timeline));
}

static void carry(pdes_lp *lp, void *state)
{
    struct bus *const bus = state;
    const struct machine *const machine = bus->machine = pdes_context(lp);
    PDES_CARRY(lp, bus->record);
    CARRY_ARRAY(lp, bus->stalls, machine->workload.processors);
    size_t size = bus->timeline != NULL ? timeline_size(bus->timeline) : 0;
    PDES_CARRY(lp, size);
    bus->timeline = pdes_carry_block(lp, bus->timeline, size);
    main_memory_carry(lp, &bus->memory, &machine->workload);
    if (machine->workload.scheduled)
        scheduler_carry(lp, &bus->scheduler, &machine->workload);
}

static void destroy(void *state)
{
    struct bus *const bus = state;
    main_memory_free(&bus->memory);
    scheduler_free(&bus->scheduler);
    free(bus->stalls);
    free(bus->timeline);
}

const pdes_lp_type bus_type = {.size = sizeof(pdes_lp_type),
                               .state_size = sizeof(struct bus),
                               .start = start,
                               .event = handle,
                               .report = report,
                               .destroy = destroy,
                               .carry = carry,
                               .version = CARRY_VERSION,
                               .speculative = true};
