/* Cycle counts worked out from the rules in the manual. Cycles are numbered from 0. An instruction
 * fetched in cycle f issues in f + 1, executes in f + 2 and commits in f + 3, which makes f + 4. */
#include "wcid/processor.h"

#include "support/suite.h"
#include "wcid/cases.h"

enum { DATA = 0x10000, BLOCK = 64, PAGE = 4096 };

static struct machine machine;
static struct program program;

static void set_up(void)
{
    machine = simple_machine();
    program = (struct program){.block_bits = 6};
}

static void tear_down(void)
{
    program_destroy(&program);
}

/* The first fetch now takes 110 cycles, and a load that misses both levels 112. */
static void slow_memory(void)
{
    machine.l2_latency = 10;
    machine.memory_latency = 100;
}

static int64_t cycles(void)
{
    struct processor *const processor = processor_create(&machine);
    ck_assert(processor != NULL && program_finish(&program));
    const int64_t count = processor_run(processor, &program, 0, program.length);
    processor_destroy(processor);
    return count;
}

START_TEST(one_instruction_passes_four_stages)
{
    add_code(&program, 0, 1);
    ck_assert_int_eq(cycles(), 4);
}
END_TEST

START_TEST(a_wider_processor_fetches_more_at_once)
{
    /* The last of 12 is fetched in cycle 11, 5 or 3. */
    static const int64_t expected[] = {[1] = 15, [2] = 9, [3] = 7};
    machine.width = (uint32_t)_i;
    add_code(&program, 0, 12);
    ck_assert_int_eq(cycles(), expected[_i]);
}
END_TEST

START_TEST(a_load_that_hits_takes_the_level_1_latency)
{
    machine.l1_latency = 5;
    add_load(&program, 0, DATA);
    ck_assert_int_eq(cycles(), 8); /* executes in 2 to 6 */
}
END_TEST

START_TEST(fetch_stalls_for_each_new_page_and_block)
{
    slow_memory();
    machine.tlb_latency = 30;
    add_code(&program, 0, 17);
    /* The first block is fetched in 140 to 147; the second is asked for in 148. */
    ck_assert_int_eq(cycles(), 148 + 110 + 4);
}
END_TEST

START_TEST(bytes_across_a_boundary_need_both_blocks)
{
    slow_memory();
    add_load(&program, BLOCK - 2, DATA + BLOCK - 4);
    /* Fetched in 220, executes from 222 for 2 + 220. */
    ck_assert_int_eq(cycles(), 445);
}
END_TEST

START_TEST(misses_overlap_up_to_the_limit)
{
    /* The loads could start in 112, 112, 113 and 113. */
    static const struct {
        uint32_t misses;
        int64_t last_commit;
    } cases[] = {{4, 113 + 112}, {2, 112 + 2 * 112}, {1, 112 + 4 * 112}};
    slow_memory();
    machine.misses = cases[_i].misses;
    for (uint64_t i = 0; i < 4; i++)
        add_load(&program, 4 * i, DATA + BLOCK * i);
    ck_assert_int_eq(cycles(), cases[_i].last_commit + 1);
}
END_TEST

START_TEST(misses_overlap_only_within_the_window)
{
    /* The first load commits in 224. With 8 entries the second issues only then, and executes from
     * 225. With 9 it executes from 116 and is done in 228, when its turn to commit comes. */
    slow_memory();
    machine.window = (uint32_t)_i;
    add_load(&program, 0, DATA);
    add_code(&program, 4, 7);
    add_load(&program, 32, DATA + BLOCK);
    ck_assert_int_eq(cycles(), _i == 8 ? 225 + 112 + 1 : 229);
}
END_TEST

START_TEST(the_fetch_queue_hides_a_fetch_miss_behind_a_full_window)
{
    /* The third and fourth instructions wait in the queue until 224, and commit in 226. With room
     * for a third entry the next block is asked for in 112, and its instruction issues in 226. */
    slow_memory();
    machine.window = 2;
    machine.fetch_queue = (uint32_t)_i;
    add_load(&program, BLOCK - 16, DATA);
    add_code(&program, BLOCK - 12, 4);
    ck_assert_int_eq(cycles(), _i == 2 ? 224 + 110 + 4 : 229);
}
END_TEST

START_TEST(level_2_catches_what_level_1_loses)
{
    slow_memory();
    machine.misses = 1;
    machine.tables[TABLE_L1D] = shape_of(1, 1);
    for (uint64_t i = 0; i < 3; i++)
        add_load(&program, 4 * i, DATA + BLOCK * (i % 2));
    ck_assert_int_eq(cycles(), 112 + 112 + 112 + 12 + 1);
}
END_TEST

START_TEST(code_and_data_share_level_2)
{
    slow_memory();
    add_load(&program, 0, 8);
    ck_assert_int_eq(cycles(), 112 + 12 + 1);
}
END_TEST

START_TEST(a_tlb_replaces_the_least_recently_used_page)
{
    /* Pages 0, 1, 2 and the second 1 miss, one after another from cycle 32 on. */
    static const uint64_t pages[] = {0, 1, 0, 2, 0, 1};
    machine.tlb_latency = 30;
    machine.misses = 1;
    machine.tables[TABLE_DTLB] = shape_of(1, 2);
    for (uint64_t i = 0; i < 6; i++)
        add_load(&program, 4 * i, DATA + PAGE * pages[i]);
    ck_assert_int_eq(cycles(), 32 + 4 * 32 + 1);
}
END_TEST

/* Below, the fetch after a misprediction comes 6 cycles after the branch's, and else 1. */

START_TEST(a_loop_is_mispredicted_twice_at_first_and_once_at_its_end)
{
    for (int i = 0; i < 6; i++)
        add_code(&program, 0, 1);
    add_code(&program, 4, 1);
    ck_assert_int_eq(cycles(), 6 + 6 + 1 + 1 + 1 + 6 + 4);
}
END_TEST

START_TEST(a_jump_needs_its_entry_in_the_target_buffer)
{
    /* Two branches jump to each other, 7 times in all. */
    machine.tables[TABLE_BTB] = shape_of(1, (uint32_t)_i);
    for (uint64_t i = 0; i < 8; i++)
        add_code(&program, 16 * (i % 2), 1);
    ck_assert_int_eq(cycles(), _i == 1 ? 7 * 6 + 4 : 4 * 6 + 3 + 4);
}
END_TEST

START_TEST(a_jump_to_a_new_target_is_mispredicted)
{
    for (int i = 0; i < 4; i++)
        add_code(&program, 0, 1);
    add_code(&program, 32, 1);
    ck_assert_int_eq(cycles(), 6 + 6 + 1 + 6 + 4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, one_instruction_passes_four_stages);
    tcase_add_loop_test(tests, a_wider_processor_fetches_more_at_once, 1, 4);
    tcase_add_test(tests, a_load_that_hits_takes_the_level_1_latency);
    tcase_add_test(tests, fetch_stalls_for_each_new_page_and_block);
    tcase_add_test(tests, bytes_across_a_boundary_need_both_blocks);
    tcase_add_loop_test(tests, misses_overlap_up_to_the_limit, 0, 3);
    tcase_add_loop_test(tests, misses_overlap_only_within_the_window, 8, 10);
    tcase_add_loop_test(tests, the_fetch_queue_hides_a_fetch_miss_behind_a_full_window, 2, 4);
    tcase_add_test(tests, level_2_catches_what_level_1_loses);
    tcase_add_test(tests, code_and_data_share_level_2);
    tcase_add_test(tests, a_tlb_replaces_the_least_recently_used_page);
    tcase_add_test(tests, a_loop_is_mispredicted_twice_at_first_and_once_at_its_end);
    tcase_add_loop_test(tests, a_jump_needs_its_entry_in_the_target_buffer, 1, 3);
    tcase_add_test(tests, a_jump_to_a_new_target_is_mispredicted);
}
