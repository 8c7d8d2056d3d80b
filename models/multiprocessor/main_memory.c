#include "multiprocessor/main_memory.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "multiprocessor/carry.h"

enum { NAMED_WAITERS = 6 };

struct client {
    uint64_t lock; /* while it waits */
    bool waits, finished;
};

bool main_memory_init(struct main_memory *memory, const struct workload *workload)
{
    *memory =
        (struct main_memory){.workload = workload,
                             .locks = map_make(sizeof(uint32_t)),
                             .clients = calloc(workload->processors, sizeof *memory->clients)};
    return memory->clients != NULL && directory_init(&memory->directory, workload->processors);
}

void main_memory_free(struct main_memory *memory)
{
    directory_free(&memory->directory);
    map_free(&memory->locks);
    free(memory->clients);
}

void main_memory_carry(pdes_lp *lp, struct main_memory *memory, const struct workload *workload)
{
    memory->workload = workload;
    directory_carry(lp, &memory->directory, workload->processors);
    carry_map(lp, &memory->locks);
    CARRY_ARRAY(lp, memory->clients, workload->processors);
    PDES_CARRY(lp, memory->nobody_waits);
}

/* Adds to the error message. */
PDES_PRINTF(2, 3) static void say(struct main_memory *memory, const char *format, ...)
{
    const size_t length = strlen(memory->error);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(memory->error + length, sizeof memory->error - length, format, arguments);
    va_end(arguments);
}

static pdes_status run_out(struct main_memory *memory)
{
    say(memory, "out of memory");
    return PDES_NO_MEMORY;
}

static uint32_t holder_of(const struct main_memory *memory, uint64_t lock)
{
    const uint32_t *const holder = map_find(&memory->locks, lock);
    return holder != NULL ? *holder : PDES_NONE;
}

/* Starts a message with "FILE:LINE: TOPICcpuN ". */
static void blame(struct main_memory *memory, uint32_t processor, uint64_t line, const char *topic)
{
    say(memory, "%s:%" PRIu64 ": %scpu%" PRIu32 " ", workload_path(memory->workload, processor),
        line, topic, workload_label(memory->workload, processor));
}

static void say_lock(struct main_memory *memory, const char *verb, uint64_t lock)
{
    const struct workload *const workload = memory->workload;
    const uint32_t holder = holder_of(memory, lock);
    say(memory, "%s lock 0x%" PRIx64, verb,
        workload->separate ? lock % (UINT64_C(1) << SPACE_ADDRESS_BITS) : lock);
    if (holder != PDES_NONE)
        say(memory, ", held by cpu%" PRIu32, workload_label(workload, holder));
}

/* The processor that keeps `waiter` from going on, or PDES_NONE. */
static uint32_t blocker_of(const struct main_memory *memory, uint32_t waiter)
{
    const struct client *const client = &memory->clients[waiter];
    return client->waits ? holder_of(memory, client->lock) : PDES_NONE;
}

/* Only a failed hold can close a cycle of waiters, and each is checked. So the walk meets no cycle
 * but one through `processor`. A waiter for a finished processor fails at its next try. */
static bool is_deadlocked(const struct main_memory *memory, uint32_t processor)
{
    uint32_t blocker = blocker_of(memory, processor);
    if (memory->clients[blocker].finished)
        return true;
    while (blocker != PDES_NONE && blocker != processor)
        blocker = blocker_of(memory, blocker);
    return blocker == processor;
}

static pdes_status report_deadlock(struct main_memory *memory, uint32_t processor, uint64_t line)
{
    blame(memory, processor, line, "deadlock: ");
    uint32_t waiter = processor;
    for (unsigned named = 1;; named++) {
        say_lock(memory, named == 1 ? "waits for" : ", which waits for",
                 memory->clients[waiter].lock);
        waiter = blocker_of(memory, waiter);
        if (waiter == processor)
            return PDES_INVALID;
        if (memory->clients[waiter].finished || named == NAMED_WAITERS)
            break;
    }
    say(memory, memory->clients[waiter].finished ? ", which has ended without releasing it"
                                                 : ", and so on in a circle");
    return PDES_INVALID;
}

static pdes_status hold(struct main_memory *memory, uint32_t processor,
                        const struct request *request, struct reply *reply)
{
    const bool taken = holder_of(memory, request->target) != PDES_NONE;
    memory->clients[processor] = (struct client){.lock = request->target, .waits = taken};
    reply->service = taken ? SERVICE_REFUSAL : SERVICE_LOCK;
    if (!taken) {
        uint32_t *const holder = map_insert(&memory->locks, request->target);
        if (holder == NULL)
            return run_out(memory);
        *holder = processor;
    } else if (is_deadlocked(memory, processor)) {
        return report_deadlock(memory, processor, request->line);
    } else if (memory->nobody_waits) {
        blame(memory, processor, request->line, "");
        say_lock(memory, "takes", request->target);
        say(memory, "; under --order file nobody can wait for a release");
        return PDES_INVALID;
    }
    return PDES_OK;
}

static pdes_status release(struct main_memory *memory, uint32_t processor,
                           const struct request *request)
{
    uint32_t *const holder = map_find(&memory->locks, request->target);
    if (holder == NULL || *holder != processor) {
        blame(memory, processor, request->line, "release without a hold: ");
        say_lock(memory, "does not hold", request->target);
        return PDES_INVALID;
    }
    map_remove(&memory->locks, holder);
    return PDES_OK;
}

void main_memory_leave(struct main_memory *memory, uint32_t processor)
{
    memory->clients[processor].finished = true;
}

pdes_status main_memory_serve(struct main_memory *memory, uint32_t processor,
                              const struct request *request, struct reply *reply,
                              struct snoops *snoops)
{
    struct directory *const directory = &memory->directory;
    *reply = (struct reply){.service = SERVICE_LOCK};
    *snoops = (struct snoops){0};
    switch (request->kind) {
    case REQUEST_READ:
    case REQUEST_WRITE:
        reply->wrote_back = directory_replace(directory, processor, request->victim);
        return directory_serve(directory, processor, request, reply, snoops) ? PDES_OK
                                                                             : run_out(memory);
    case REQUEST_HOLD:
        return hold(memory, processor, request, reply);
    case REQUEST_RELEASE:
        return release(memory, processor, request);
    case REQUEST_ANONYMOUS_BLOCK:
        reply->service = SERVICE_MEMORY;
        reply->wrote_back = directory_replace(directory, processor, request->victim);
        break;
    case REQUEST_ANONYMOUS_UPGRADE:
        reply->service = SERVICE_UPGRADE;
        break;
    case REQUEST_ANONYMOUS_LOCK:
        break;
    case REQUEST_LEAVE:
        reply->service = SERVICE_NONE;
        main_memory_leave(memory, processor);
        break;
    }
    return PDES_OK;
}
