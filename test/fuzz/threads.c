/* Makes the doings of a few threads out of any bytes, however senseless, and schedules the steps
 * that come of them. Aborts unless every thread reaches its end. */
#include <stdlib.h>

#include "multiprocessor/threads/scheduler.h"
#include "multiprocessor/threads/threads.h"

enum { THREADS = 8, MOST_EVENTS = 400, MOST_STEPS = 4096 };

struct script {
    struct step steps[MOST_STEPS];
    uint32_t length, next;
    bool recorded;
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static bool add_step(void *context, uint32_t thread, struct step step)
{
    struct script *const script = (struct script *)context + thread;
    require(script->length < MOST_STEPS);
    script->steps[script->length++] = step;
    script->recorded = true;
    return true;
}

/* Two bytes: who does what, and where. As in the reader, a thread that starts has a new number. */
static void take_in(struct threads *threads, const uint8_t *event, uint32_t *started)
{
    const unsigned what = event[0] >> 3;
    struct trace_reference reference = {.processor = event[0] % *started,
                                        .address = (event[1] & 7U) << 10,
                                        .size = event[1] >> 6,
                                        .kind = what <= TRACE_TAKE ? TRACE_SYNC : what % TRACE_HOLD,
                                        .sync = (uint8_t)what};
    threads->line++;
    if (reference.kind != TRACE_SYNC) {
        bool hidden;
        require(threads_watch(threads, &reference, &hidden));
        ((struct script *)threads->context)[reference.processor].recorded |=
            threads->recording && !hidden;
    } else if (what != TRACE_START || *started < THREADS) {
        reference.processor = what == TRACE_START ? (*started)++ : reference.processor;
        require(threads_sync(threads, &reference));
    }
}

static void call(struct scheduler *scheduler, const struct workload *workload, uint32_t processor,
                 struct script *scripts)
{
    struct script *const script =
        &scripts[workload->programs[scheduler->seats[processor].thread].number];
    const struct step step = script->next < script->length ? script->steps[script->next++]
                                                           : (struct step){.operation = SYNC_EXIT};
    const struct call next = {
        .operation = step.operation, .target = step.target, .line = step.line};
    require(scheduler_serve(scheduler, workload, processor, &next));
}

static void schedule(const struct workload *workload, struct script *scripts, uint64_t seed)
{
    struct scheduler scheduler;
    require(scheduler_init(&scheduler, workload));
    for (uint32_t i = 0; i < workload->processors; i++)
        require(scheduler_serve(&scheduler, workload, i, &(struct call){.operation = SYNC_BOOT}));
    pdes_random random = pdes_random_seed(seed, 0, 0);
    while (scheduler.living > 0) {
        uint32_t processor = (uint32_t)pdes_random_below(&random, workload->processors);
        for (uint32_t tries = 1; scheduler.seats[processor].thread == PDES_NONE; tries++) {
            require(tries < workload->processors);
            processor = (processor + 1) % workload->processors;
        }
        if (pdes_random_below(&random, 8) == 0)
            require(scheduler_serve(&scheduler, workload, processor,
                                    &(struct call){.operation = SYNC_YIELD}));
        else
            call(&scheduler, workload, processor, scripts);
    }
    require(scheduler.locks.count == 0);
    scheduler_free(&scheduler);
}

/* The first three bytes are the number of processors, the start of the window, and a seed. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct script scripts[THREADS];
    if (size < 3 || size > 2 * (size_t)MOST_EVENTS)
        return 0;
    for (size_t i = 0; i < THREADS; i++)
        scripts[i].length = scripts[i].next = scripts[i].recorded = 0;
    struct threads threads = {.add_step = add_step, .context = scripts};
    uint32_t started = 1;
    require(threads_sync(&threads, &(struct trace_reference){.sync = TRACE_START}));
    for (size_t i = 3; i + 1 < size; i += 2) {
        threads.recording = i > data[1];
        take_in(&threads, data + i, &started);
    }
    require(threads_finish(&threads));

    const struct multiprocessor_parameters parameters = {.inputs = {.count = 1}};
    struct program programs[THREADS] = {0};
    struct workload workload = {
        .parameters = &parameters, .processors = 1U + data[0] % THREADS, .programs = programs};
    for (uint32_t number = 0; number < THREADS; number++) {
        struct program *const program = &programs[workload.program_count];
        program->number = number;
        threads_describe(&threads, number, &program->begins, &program->slot);
        workload.threads = workload.program_count += scripts[number].recorded;
    }
    threads_free(&threads);
    if (workload.threads > 0)
        schedule(&workload, scripts, data[2]);
    return 0;
}
