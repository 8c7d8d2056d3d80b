/* What time averages measure and how they merge. Their intervals are tested in intervals.c. */
#include "pdes.h"
#include "support/suite.h"

#include <float.h>
#include <math.h>

START_TEST(a_zeroed_average_holds_level_zero)
{
    const pdes_average average = {0};
    ck_assert_double_eq(pdes_average_mean(&average, 3).mean, 0);
    ck_assert_double_nan(pdes_average_mean(&average, 3).ci95);
    ck_assert_double_nan(pdes_average_mean(&average, 0).mean);
    ck_assert_double_nan(pdes_average_mean(&average, INFINITY).mean);
}
END_TEST

START_TEST(levels_are_weighted_by_how_long_they_hold)
{
    const double unit = (const double[]){1, 0x1p-1000, DBL_MAX / 64}[_i];
    pdes_average average = {0};
    pdes_average_set(&average, 1 * unit, 0.5);
    pdes_average_set(&average, 3 * unit, 99);
    pdes_average_set(&average, 3 * unit, -0.25);
    pdes_average_set(&average, 63 * unit, 2);
    ck_assert_double_eq_tol(pdes_average_mean(&average, 63 * unit).mean, -14.0 / 63, 1e-15);
    ck_assert_double_eq_tol(pdes_average_mean(&average, 64 * unit).mean, -12.0 / 64, 1e-15);
}
END_TEST

START_TEST(a_restart_forgets_the_past_and_keeps_the_level)
{
    pdes_average average = {0};
    pdes_average_set(&average, 1, 100);
    pdes_average_set(&average, 2, 6);
    pdes_average_restart(&average, 10);
    ck_assert_double_eq(pdes_average_mean(&average, 11).mean, 6);
    pdes_average_set(&average, 8, 4);
    ck_assert_double_nan(pdes_average_mean(&average, 9).mean);
    pdes_average_set(&average, 12, 0);
    ck_assert_double_eq(pdes_average_mean(&average, 18).mean, 1);
}
END_TEST

/* Whole times and levels add up exactly. */
START_TEST(merged_parts_equal_one_average_of_the_sum)
{
    enum { PARTS = 4, END = 3000 };
    const double stop[PARTS] = {60, 5, END, 900};
    pdes_average whole = {0};
    pdes_average parts[PARTS];
    double levels[PARTS] = {0};
    pdes_average_restart(&whole, 20);
    for (size_t part = 0; part < PARTS; part++)
        parts[part] = whole;
    pdes_random random = pdes_random_seed(1, 0, (uint64_t)_i);
    for (int now = 0; now < END; now++) {
        const size_t part = (size_t)now % PARTS;
        if (now >= stop[part])
            continue;
        levels[part] = (double)pdes_random_below(&random, part == 2 ? 1000 : 10) + 1;
        pdes_average_set(&parts[part], now, levels[part]);
        pdes_average_set(&whole, now, levels[0] + levels[1] + levels[2] + levels[3]);
    }
    pdes_average merged = {0};
    for (size_t part = 0; part < PARTS; part++)
        pdes_average_merge(&merged, &parts[(part + (size_t)_i) % PARTS], END);
    for (int end = END; end <= END + 100; end += 100) {
        ck_assert_double_eq(pdes_average_mean(&merged, end).mean,
                            pdes_average_mean(&whole, end).mean);
        ck_assert_double_eq(pdes_average_mean(&merged, end).ci95,
                            pdes_average_mean(&whole, end).ci95);
    }
}
END_TEST

START_TEST(levels_merged_during_the_warm_up_add_up)
{
    pdes_average average = {0};
    pdes_average_restart(&average, 10);
    pdes_average_set(&average, 1, 3);
    pdes_average_merge(&average, &average, 5);
    pdes_average_merge(&average, &(const pdes_average){0}, 5);
    ck_assert_double_eq(pdes_average_mean(&average, 20).mean, 6);
}
END_TEST

START_TEST(an_end_before_the_last_change_counts_as_that_change)
{
    pdes_average ahead = {0};
    pdes_average behind = {0};
    pdes_average_set(&ahead, 0, 1);
    pdes_average_set(&ahead, 100, 0);
    pdes_average_set(&behind, 0, 2);
    ck_assert_double_eq(pdes_average_mean(&ahead, 10).mean, 1);
    pdes_average_merge(&ahead, &behind, 10);
    ck_assert_double_eq(pdes_average_mean(&ahead, 10).mean, 3);
}
END_TEST

START_TEST(misuse_gives_nan)
{
    pdes_average average = {0};
    pdes_average_set(&average, 1, 1);
    pdes_average other = average;
    if (_i == 0)
        pdes_average_restart(&other, 2);
    if (_i == 1)
        pdes_average_set(&other, NAN, 0);
    pdes_average_merge(&average, &other, _i == 2 ? INFINITY : 3);
    ck_assert_double_nan(pdes_average_mean(&average, 3).mean);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_zeroed_average_holds_level_zero);
    tcase_add_loop_test(tests, levels_are_weighted_by_how_long_they_hold, 0, 3);
    tcase_add_test(tests, a_restart_forgets_the_past_and_keeps_the_level);
    tcase_add_loop_test(tests, merged_parts_equal_one_average_of_the_sum, 0, 4);
    tcase_add_test(tests, levels_merged_during_the_warm_up_add_up);
    tcase_add_test(tests, an_end_before_the_last_change_counts_as_that_change);
    tcase_add_loop_test(tests, misuse_gives_nan, 0, 3);
}
