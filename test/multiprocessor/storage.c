/* The cache, the hash table and the spool, each against a plain array. */
#include "multiprocessor/spool.h"
#include "pdes.h"
#include "support/cache.h"
#include "support/map.h"
#include "support/suite.h"

/* Check's own assertions cost a system call each. */
#define REQUIRE(condition) ((condition) ? (void)0 : (void)ck_abort_msg("%s", #condition))

START_TEST(a_block_hits_if_fewer_than_ways_others_of_its_set_came_since)
{
    enum { BLOCKS = 64, SETS = 4 };
    const uint32_t ways = (uint32_t)_i;
    struct cache_shape shape;
    ck_assert_ptr_null(cache_shape_init(&shape, UINT64_C(16) * SETS * ways, ways, 16));
    struct cache cache;
    ck_assert(cache_init(&cache, shape));
    pdes_random random = pdes_random_seed(1, 0, ways);
    uint32_t last_use[BLOCKS] = {0};
    for (uint32_t time = 1; time < 5000; time++) {
        const uint64_t block =
            cache_block_of(&shape, pdes_random_below(&random, UINT64_C(16) * BLOCKS));
        uint32_t newer = 0;
        for (uint64_t other = block % SETS; other < BLOCKS; other += SETS)
            newer += last_use[other] > last_use[block];
        REQUIRE(cache_set_access(cache_set_of(&cache, block), ways, block) ==
                (last_use[block] != 0 && newer < ways));
        last_use[block] = time;
    }
    cache_free(&cache);
}
END_TEST

START_TEST(sets_that_behave_alike_are_equal_in_memory)
{
    cache_line one[3] = {0}, other[3] = {0};
    for (uint64_t block = 0; block < 3; block++)
        cache_set_access(one, 3, block);
    cache_set_remove(one, 3, cache_set_find(one, 3, 1));
    cache_set_access(other, 3, 0);
    cache_set_access(other, 3, 2);
    ck_assert_mem_eq(one, other, sizeof one);
}
END_TEST

START_TEST(impossible_shapes_are_refused)
{
    static const uint64_t sizes[][3] = {{1024, 2, 48}, {1024, 2, 2},  {1024, 0, 64},
                                        {64, 2, 64},   {3072, 4, 64}, {UINT64_C(1) << 40, 1, 64}};
    struct cache_shape shape;
    ck_assert_ptr_nonnull(cache_shape_init(&shape, sizes[_i][0], sizes[_i][1], sizes[_i][2]));
}
END_TEST

START_TEST(the_map_keeps_what_an_array_keeps)
{
    enum { KEYS = 200 };
    pdes_random random = pdes_random_seed(2, 0, 0);
    uint64_t keys[KEYS] = {0, UINT64_MAX - 1}, values[KEYS] = {0};
    for (size_t i = 2; i < KEYS; i++)
        keys[i] = pdes_random_bits(&random);
    struct map map = map_make(sizeof(uint64_t));
    for (uint64_t time = 1; time < 100000; time++) {
        const uint64_t i = pdes_random_below(&random, KEYS);
        uint64_t *const value = map_insert(&map, keys[i]);
        REQUIRE(*value == values[i]);
        values[i] = *value = pdes_random_below(&random, 3) == 0 ? 0 : time;
        if (values[i] == 0)
            map_remove(&map, value);
    }
    uint64_t sum = 0, key;
    size_t position = 0;
    for (const uint64_t *value; (value = map_next(&map, &position, &key)) != NULL;)
        sum += *value ^ key;
    for (size_t i = 0; i < KEYS; i++)
        sum -= values[i] != 0 ? values[i] ^ keys[i] : 0;
    ck_assert_uint_eq(sum, 0);
    ck_assert_uint_le(map.capacity, 256);
    map_free(&map);
}
END_TEST

static uint64_t any_magnitude(pdes_random *random)
{
    const uint64_t bits = pdes_random_bits(random);
    return bits >> pdes_random_below(random, 64);
}

static struct step random_step(pdes_random *random)
{
    struct step step = {.kind = (enum step_kind)pdes_random_below(random, STEP_END)};
    step.continued = pdes_random_below(random, 2) == 0;
    step.cycles = any_magnitude(random);
    step.target = any_magnitude(random);
    step.line = step_touches_block(&step) ? 0 : any_magnitude(random);
    if (step.kind == STEP_SYNC)
        step.operation = (enum sync_operation)pdes_random_below(random, SYNC_BOOT);
    return step;
}

START_TEST(interleaved_tracks_read_back_as_written)
{
    enum { TRACKS = 3, STEPS = 3000 };
    struct spool spool = {0};
    struct track tracks[TRACKS];
    uint64_t starts[TRACKS];
    pdes_random random = pdes_random_seed(3, 0, 0), replay = random;
    ck_assert(spool_open(&spool));
    for (size_t i = 0; i < TRACKS; i++)
        ck_assert(track_create(&tracks[i], &spool, &starts[i]));
    for (size_t i = 0; i < STEPS; i++) {
        const struct step step = random_step(&random);
        REQUIRE(track_write(&tracks[i % TRACKS], &spool, &step));
    }
    for (size_t i = 0; i < TRACKS; i++)
        ck_assert(track_finish(&tracks[i], &spool, i) && track_open(&tracks[i], starts[i]));

    struct step step;
    for (size_t i = 0; i < STEPS; i++) {
        const struct step written = random_step(&replay);
        REQUIRE(track_read(&tracks[i % TRACKS], &spool, &step));
        REQUIRE(step.kind == written.kind && step.continued == written.continued &&
                step.cycles == written.cycles && step.target == written.target &&
                step.line == written.line && step.operation == written.operation);
    }
    for (size_t i = 0; i < TRACKS; i++) {
        ck_assert(track_read(&tracks[i], &spool, &step));
        ck_assert(step.kind == STEP_END && step.cycles == i);
        track_close(&tracks[i]);
    }
    spool_close(&spool);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_block_hits_if_fewer_than_ways_others_of_its_set_came_since, 1, 9);
    tcase_add_test(tests, sets_that_behave_alike_are_equal_in_memory);
    tcase_add_loop_test(tests, impossible_shapes_are_refused, 0, 6);
    tcase_add_test(tests, the_map_keeps_what_an_array_keeps);
    tcase_add_test(tests, interleaved_tracks_read_back_as_written);
}
