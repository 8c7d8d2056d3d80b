/* Random workloads on random small machines, with all caches inspected after every cycle. */
#include "multiprocessor/processor.h"
#include "multiprocessor/wiring.h"
#include "support/suite.h"

enum { MOST_PROCESSORS = 12, SHARED_BLOCKS = 6, LOCKS = 2, SEEDS = 40 };

/* The machine is the context of every LP, and so leads to the rest. */
struct watch {
    struct machine machine;
    struct sightings *sightings;
};

struct sightings {
    const struct processor *processors[MOST_PROCESSORS];
    int holders[LOCKS]; /* as the processors themselves believe */
};

static void watch_start(pdes_lp *lp, void *state)
{
    const struct watch *const watch = pdes_context(lp);
    watch->sightings->processors[pdes_index(lp)] = state;
    processor_type.start(lp, state);
}

static void watch_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    const struct watch *const watch = pdes_context(lp);
    const struct step *const step = &((const struct processor *)state)->step;
    if (event->channel == reply_channel(pdes_index(lp)) &&
        ((const struct reply *)event->data)->service == SERVICE_LOCK)
        watch->sightings->holders[step->target] += step->kind == STEP_HOLD ? 1 : -1;
    processor_type.event(lp, state, event);
}

static void inspect(const struct sightings *sightings, uint32_t processors)
{
    for (uint64_t block = 0; block < SHARED_BLOCKS + LOCKS; block++) {
        unsigned copies = 0, writers = 0;
        for (uint32_t i = 0; i < processors; i++) {
            const enum cache_state state =
                controller_state(&sightings->processors[i]->controller, block);
            copies += state != CACHE_INVALID;
            writers += state == CACHE_EXCLUSIVE || state == CACHE_MODIFIED;
        }
        if (writers > 0 && copies > 1)
            ck_abort_msg("a block has %u copies, %u of them writable", copies, writers);
    }
    for (size_t lock = 0; lock < LOCKS; lock++)
        if (sightings->holders[lock] != 0 && sightings->holders[lock] != 1)
            ck_abort_msg("a lock has %d holders", sightings->holders[lock]);
}

static uint64_t between(pdes_random *random, uint64_t low, uint64_t high)
{
    return low + pdes_random_below(random, high - low + 1);
}

static struct multiprocessor_parameters random_parameters(pdes_random *random, enum mode mode)
{
    struct multiprocessor_parameters parameters = {.mode = mode,
                                                   .synthetic = {.references = 200,
                                                                 .private_blocks = 8,
                                                                 .shared_blocks = SHARED_BLOCKS,
                                                                 .sharing = 0.7,
                                                                 .writes = 0.3,
                                                                 .critical = 0.1,
                                                                 .critical_length = 3,
                                                                 .locks = LOCKS}};
    struct latencies *const cycles = &parameters.cycles;
    uint64_t *const positive[] = {&cycles->hit,        &cycles->memory,    &cycles->transfer,
                                  &cycles->invalidate, &cycles->writeback, &cycles->lock,
                                  &cycles->retry};
    for (size_t i = 0; i < sizeof positive / sizeof(uint64_t *); i++)
        *positive[i] = between(random, 1, 3);
    cycles->think = between(random, 0, 3);
    return parameters;
}

/* Returns the sum of one count over all processors. */
static uint64_t total(const struct sightings *sightings, uint32_t processors, enum count count)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < processors; i++)
        sum += sightings->processors[i]->controller.counts[count];
    return sum;
}

static pdes_sim *run_watched(pdes_model *model, const struct watch *watch, uint64_t seed)
{
    const pdes_options options = {.size = sizeof options, .seed = seed};
    pdes_sim *const sim = pdes_sim_create(NULL, model, &options);
    for (uint64_t time = 1; time == 1 || pdes_sim_summary(sim)->pending > 0; time++) {
        if (pdes_sim_run(sim, (double)time) != PDES_OK)
            ck_abort_msg("%s", pdes_sim_error(sim));
        inspect(watch->sightings, watch->machine.workload.processors);
    }
    return sim;
}

START_TEST(a_block_has_one_writer_or_only_readers_and_a_lock_one_holder)
{
    const uint64_t seed = (uint64_t)_i;
    pdes_random random = pdes_random_seed(seed, 0, 0);
    const struct multiprocessor_parameters parameters =
        random_parameters(&random, _i % 2 ? MODE_HYBRID : MODE_TRACE);
    const uint32_t processors = (uint32_t)between(&random, 2, MOST_PROCESSORS);
    struct odds odds = {.hit = 0.5, .read = 0.5, .dirty = 0.5};
    struct habits habits = {.phases = &odds, .phase_count = 1, .phase_steps = 1};
    struct sightings sightings = {0};
    struct watch watch = {
        {.parameters = &parameters,
         .until = LAST_CYCLE,
         .workload = {&parameters, seed, processors, .threads = processors, .any_shared = true},
         .habits = &habits,
         .habit_count = 1},
        &sightings};
    watch.machine.shape.sets = (uint32_t)between(&random, 1, 2);
    watch.machine.shape.ways = (uint32_t)between(&random, 1, 4);

    pdes_lp_type watched = processor_type;
    watched.start = watch_start;
    watched.event = watch_event;
    pdes_model *const model = pdes_model_create();
    wiring_build(model, &watch.machine, &watched);
    pdes_sim *const sim = run_watched(model, &watch, seed);

    ck_assert_uint_eq(total(&sightings, processors, COUNT_READS) +
                          total(&sightings, processors, COUNT_WRITES),
                      processors * parameters.synthetic.references);
    ck_assert_uint_gt(total(&sightings, processors, COUNT_INVALIDATIONS), 0);
    ck_assert_uint_gt(total(&sightings, processors, COUNT_RETRIES), 0);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
}
END_TEST

START_TEST(hybrid_mode_keeps_nothing_of_private_blocks)
{
    struct controller cache;
    ck_assert(controller_init(&cache, (struct cache_shape){1024, 2, 6}, false));
    const struct reply reply = {.service = SERVICE_MEMORY, .state = CACHE_EXCLUSIVE};
    for (uint64_t block = 0; block <= 2048; block++) {
        const struct step step = {.target = block, .shared = block == 0, .by_chance = block != 0};
        const struct request request = controller_request(&cache, &step);
        ck_assert(request.kind == (block == 0 ? REQUEST_READ : REQUEST_ANONYMOUS_BLOCK));
        ck_assert(controller_complete(&cache, &step, &request, &reply));
        /* The second private miss in its set pushes the one shared block out. */
        ck_assert_uint_eq(cache.sets.count, block < 2048);
    }
    ck_assert_ptr_null(cache.cache.lines);
    controller_free(&cache);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_block_has_one_writer_or_only_readers_and_a_lock_one_holder, 0,
                        SEEDS);
    tcase_add_test(tests, hybrid_mode_keeps_nothing_of_private_blocks);
}
