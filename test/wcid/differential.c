#include <stdlib.h>

#include "support/suite.h"
#include "wcid/cases.h"

enum { DATA = 0x100000, BLOCK = 64 };

static void require_naive_answers(const struct machine *machine, const struct program *program,
                                  struct points points, uint64_t seed)
{
    void *const naive = analyse(&naive_method, machine, program, points);
    void *const threads = analyse(&differential_method, machine, program, points);
    for (uint32_t thread = 0; thread < points.count; thread++)
        if (differential_method.cycles(threads, thread) != naive_method.cycles(naive, thread))
            ck_abort_msg("seed %llu, point %u", (unsigned long long)seed, points.first + thread);
    naive_method.destroy(naive);
    differential_method.destroy(threads);
}

/* WCID_SEEDS=N makes a longer search. */
START_TEST(every_point_of_random_programs_on_random_machines_equals_naive)
{
    const char *const asked = getenv("WCID_SEEDS");
    const uint64_t seeds = asked != NULL ? strtoull(asked, NULL, 10) : 500;
    for (uint64_t seed = 0; seed < seeds; seed++) {
        pdes_random random = pdes_random_seed(seed, 0, 1);
        const struct machine machine = random_machine(&random);
        const uint32_t length = 1 + (uint32_t)pdes_random_below(&random, 500);
        struct program program = random_program(&random, &machine, length);
        require_naive_answers(&machine, &program, (struct points){1, length}, seed);
        program_destroy(&program);
    }
}
END_TEST

START_TEST(a_range_in_the_middle_of_a_long_program_equals_naive)
{
    for (uint64_t seed = 0; seed < 40; seed++) {
        pdes_random random = pdes_random_seed(seed, 0, 2);
        const struct machine machine = random_machine(&random);
        struct program program = random_program(&random, &machine, 3000);
        const uint32_t first = 1 + (uint32_t)pdes_random_below(&random, 2000);
        const uint32_t count = 1 + (uint32_t)pdes_random_below(&random, 200);
        require_naive_answers(&machine, &program, (struct points){first, count}, seed);
        program_destroy(&program);
    }
}
END_TEST

/* Loops that keep neighbouring threads apart for good. Each adds one iteration. */

/* Every miss waits for the one a window earlier, so pipelines keep the phase of their birth. */
static void stream(struct program *program, uint64_t iteration)
{
    add_load(program, 0, DATA + 24 * iteration);
    add_code(program, 4, 4);
}

/* Counters that started in the middle of their range would never agree. */
static void alternate(struct program *program, uint64_t iteration)
{
    add_code(program, 0, 2 + iteration % 2);
    add_code(program, 12, 2);
}

/* The code and one block stay in level 1, and so lie in level 2 in the order of each thread's
 * first use. Two more take turns in level 1, and keep the same level-2 set busy. */
static void collide(struct program *program, uint64_t iteration)
{
    add_load(program, 0, DATA);
    add_code(program, 4, 2);
    add_load(program, 12, DATA + BLOCK * (1 + 2 * (iteration % 2)));
}

static void (*const loops[])(struct program *, uint64_t) = {stream, alternate, collide};

static struct machine loop_machine(void)
{
    struct machine machine = simple_machine();
    machine.window = 32;
    machine.misses = 4;
    machine.l2_latency = 10;
    machine.memory_latency = 100;
    machine.tables[TABLE_L1D] = shape_of(2, 1);
    machine.l2 = shape_of(1, 8);
    return machine;
}

static struct program loop_program(int loop, uint32_t iterations)
{
    struct program program = {.block_bits = 6};
    for (uint32_t iteration = 0; iteration < iterations; iteration++)
        loops[loop](&program, iteration);
    ck_assert(program_finish(&program));
    return program;
}

START_TEST(steady_loops_equal_naive)
{
    const struct machine machine = loop_machine();
    struct program program = loop_program(_i, 400);
    require_naive_answers(&machine, &program, (struct points){1, program.length}, 0);
    program_destroy(&program);
}
END_TEST

static struct effort loop_effort(int loop, uint32_t iterations)
{
    const struct machine machine = loop_machine();
    struct program program = loop_program(loop, iterations);
    void *const threads =
        analyse(&differential_method, &machine, &program, (struct points){1, program.length});
    const struct effort effort = differential_method.effort(threads);
    differential_method.destroy(threads);
    program_destroy(&program);
    return effort;
}

START_TEST(the_work_on_steady_loops_grows_in_proportion_to_their_length)
{
    const struct effort shorter = loop_effort(_i, 400), longer = loop_effort(_i, 4000);
    ck_assert_uint_lt(longer.intervals, 12 * shorter.intervals);
    ck_assert_uint_lt(longer.substates, 12 * shorter.substates);
}
END_TEST

void add_tests(TCase *tests)
{
    const int loop_count = sizeof loops / sizeof *loops;
    tcase_add_test(tests, every_point_of_random_programs_on_random_machines_equals_naive);
    tcase_add_test(tests, a_range_in_the_middle_of_a_long_program_equals_naive);
    tcase_add_loop_test(tests, steady_loops_equal_naive, 0, loop_count);
    tcase_add_loop_test(tests, the_work_on_steady_loops_grows_in_proportion_to_their_length, 0,
                        loop_count);
}
