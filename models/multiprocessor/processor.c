/* A processor and its cache.
 *
 * A hit on a private block gives the same result before and after any snoop, so the processor runs
 * ahead through such hits without events. Any other step waits for its time to come, when all
 * earlier snoops have been heard. Nothing is ever rolled back. */
#include "multiprocessor/processor.h"

#include <string.h>

#include "multiprocessor/carry.h"
#include "multiprocessor/results.h"
#include "multiprocessor/threads/scheduler.h"
#include "multiprocessor/wiring.h"

/* Keeps an event short, so that the run can be interrupted. */
enum { STEPS_PER_EVENT = 4096 };

static void work(struct processor *processor, uint64_t cycles)
{
    const uint64_t start = processor->clock;
    processor->clock += cycles;
    processor->busy += machine_span(processor->machine, start, processor->clock);
}

static bool take_step(pdes_lp *lp, struct processor *processor)
{
    if (processor->clock >= processor->turn_ends) {
        processor->step = (struct step){.kind = STEP_SYNC, .operation = SYNC_YIELD};
        return true;
    }
    if (!source_next(&processor->source, &processor->step)) {
        workload_fail_run(lp);
        return false;
    }
    work(processor, processor->step.cycles);
    return true;
}

static void send_request(pdes_lp *lp, const struct processor *processor, uint64_t time)
{
    pdes_send_at(lp, request_channel(pdes_index(lp)), (double)time, MESSAGE_MEMORY,
                 &processor->request, sizeof processor->request);
}

/* The reply may be long in coming, and name another thread. */
static void call_scheduler(pdes_lp *lp, const struct processor *processor)
{
    const struct step *const step = &processor->step;
    struct call call;
    memset(&call, 0, sizeof call);
    call.operation = step->kind == STEP_END ? SYNC_EXIT : step->operation;
    call.target = step->target;
    call.line = step->line;
    call.bookmark = source_bookmark(&processor->source);
    pdes_send_at(lp, request_channel(pdes_index(lp)),
                 (double)(processor->clock + processor->machine->parameters->cycles.hit),
                 MESSAGE_SCHEDULER, &call, sizeof call);
}

static void ask_bus(pdes_lp *lp, struct processor *processor)
{
    const uint64_t lookup = processor->machine->parameters->cycles.hit;
    if (processor->machine->workload.scheduled && processor->step.kind >= STEP_SYNC) {
        call_scheduler(lp, processor);
        processor->controller.counts[COUNT_HOLDS] +=
            processor->step.kind == STEP_SYNC && processor->step.operation <= SYNC_SHARE;
        work(processor, lookup);
        return;
    }
    processor->request = controller_request(&processor->controller, &processor->step);
    processor->finished = processor->step.kind == STEP_END;
    send_request(lp, processor, processor->clock + lookup);
    if (!processor->finished)
        work(processor, lookup);
}

static void run(pdes_lp *lp, struct processor *processor)
{
    const struct machine *const machine = processor->machine;
    const uint64_t now = (uint64_t)pdes_now(lp), lookup = machine->parameters->cycles.hit;
    const bool snoops = machine_snoops(machine);
    for (unsigned steps = 0; steps < STEPS_PER_EVENT && processor->clock < machine->until;
         steps++) {
        const bool early = snoops && processor->clock > now;
        if (early && processor->step.shared)
            break;
        if (!controller_hit(&processor->controller, &processor->step)) {
            if (early && step_touches_block(&processor->step))
                break; /* A snoop may yet free a way, and spare the victim. */
            ask_bus(lp, processor);
            return;
        }
        work(processor, lookup);
        if (!take_step(lp, processor))
            return;
    }
    pdes_schedule_at(lp, (double)processor->clock, 0, NULL, 0);
}

static void hear_reply(pdes_lp *lp, struct processor *processor, const struct reply *reply)
{
    if (processor->finished)
        return;
    processor->clock = (uint64_t)pdes_now(lp);
    if (!controller_complete(&processor->controller, &processor->step, &processor->request, reply))
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
    else if (reply->service == SERVICE_REFUSAL)
        send_request(lp, processor,
                     processor->clock + processor->machine->parameters->cycles.retry);
    else if (take_step(lp, processor))
        run(lp, processor);
}

static void hear_dispatch(pdes_lp *lp, struct processor *processor, const struct dispatch *dispatch)
{
    const struct machine *const machine = processor->machine;
    processor->clock = (uint64_t)pdes_now(lp);
    if (!dispatch->goes_on && machine->workload.folded)
        processor->turn_ends = processor->clock + machine->parameters->time_slice;
    if (!dispatch->goes_on &&
        !source_resume(&processor->source, dispatch->thread, &dispatch->bookmark))
        workload_fail_run(lp);
    else if (take_step(lp, processor))
        run(lp, processor);
}

static void start(pdes_lp *lp, void *state)
{
    struct processor *const processor = state;
    const struct machine *const machine = processor->machine = pdes_context(lp);
    processor->turn_ends = UINT64_MAX;
    processor->step.operation = SYNC_BOOT;
    if (!controller_init(&processor->controller, machine->shape,
                         machine->parameters->mode == MODE_TRACE))
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
    else if (!source_open(&processor->source, machine, pdes_index(lp)))
        workload_fail_run(lp);
    else if (machine->workload.scheduled)
        call_scheduler(lp, processor);
    else if (take_step(lp, processor))
        pdes_schedule_at(lp, (double)processor->clock, 0, NULL, 0);
}

static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct processor *const processor = state;
    if (event->channel == PDES_NONE)
        run(lp, processor);
    else if (event->channel != reply_channel(pdes_index(lp)))
        controller_snoop(&processor->controller, *(const uint64_t *)event->data,
                         (enum cache_state)event->kind);
    else if (event->kind == MESSAGE_MEMORY)
        hear_reply(lp, processor, event->data);
    else
        hear_dispatch(lp, processor, event->data);
}

static void report(pdes_lp *lp, const void *state)
{
    const struct processor *const processor = state;
    struct processor_record record = {.busy = processor->busy,
                                      .end = processor->finished ? processor->clock
                                                                 : processor->machine->until};
    memcpy(record.counts, processor->controller.counts, sizeof record.counts);
    pdes_report(lp, RECORD_PROCESSOR, &record, sizeof record);
}

static void carry(pdes_lp *lp, void *state)
{
    struct processor *const processor = state;
    processor->machine = pdes_context(lp);
    PDES_CARRY(lp, processor->clock);
    PDES_CARRY(lp, processor->busy);
    PDES_CARRY(lp, processor->turn_ends);
    PDES_CARRY(lp, processor->finished);
    PDES_CARRY(lp, processor->step);
    PDES_CARRY(lp, processor->request);
    controller_carry(lp, &processor->controller);
    source_carry_along(lp, &processor->source, processor->machine);
}

static void destroy(void *state)
{
    struct processor *const processor = state;
    controller_free(&processor->controller);
    source_close(&processor->source);
}

const pdes_lp_type processor_type = {.size = sizeof(pdes_lp_type),
                                     .state_size = sizeof(struct processor),
                                     .start = start,
                                     .event = handle,
                                     .report = report,
                                     .destroy = destroy,
                                     .carry = carry,
                                     .version = CARRY_VERSION};
