/* What tallies count and how they merge. Their intervals are tested in intervals.c. */
#include "pdes.h"
#include "support/suite.h"

#include <float.h>
#include <math.h>

START_TEST(a_zeroed_tally_is_empty)
{
    const pdes_tally tally = {0};
    ck_assert_uint_eq(pdes_tally_count(&tally), 0);
    ck_assert_double_nan(pdes_tally_mean(&tally).mean);
    ck_assert_double_eq(pdes_tally_rate(&tally, 5).mean, 0);
    ck_assert_double_nan(pdes_tally_rate(&tally, 5).ci95);
    ck_assert_double_nan(pdes_tally_rate(&tally, 0).mean);
}
END_TEST

START_TEST(no_observation_is_lost_at_any_scale_of_time)
{
    const double times[] = {0, 0, DBL_TRUE_MIN, 1e-300, 1, 31, 32, 32, 1e9, 1e300, DBL_MAX};
    pdes_tally tally = {0};
    for (size_t i = 0; i < sizeof times / sizeof *times; i++) {
        pdes_tally_add(&tally, times[i], (double)i);
        ck_assert_uint_eq(pdes_tally_count(&tally), i + 1);
        ck_assert_double_eq(pdes_tally_mean(&tally).mean, (double)i / 2);
    }
}
END_TEST

START_TEST(a_warm_up_is_left_out)
{
    pdes_tally tally = {0};
    pdes_tally_add(&tally, 1, 1000);
    pdes_tally_restart(&tally, 10);
    pdes_tally_add(&tally, 9.5, 1000);
    ck_assert_uint_eq(pdes_tally_count(&tally), 0);
    ck_assert_double_nan(pdes_tally_rate(&tally, 9.5).mean);
    ck_assert_double_eq(pdes_tally_rate(&tally, 11).mean, 0);
    pdes_tally_add(&tally, 10, 3);
    pdes_tally_add(&tally, 18, 5);
    ck_assert_double_eq(pdes_tally_mean(&tally).mean, 4);
    ck_assert_double_eq(pdes_tally_rate(&tally, 18).mean, 0.25);
}
END_TEST

static void assert_same(pdes_estimate actual, pdes_estimate expected)
{
    ck_assert_double_eq(actual.mean, expected.mean);
    ck_assert_double_eq(actual.ci95, expected.ci95);
}

/* The parts stop at very different times, so their widths differ. Whole values add up exactly. */
START_TEST(merged_parts_equal_one_tally_of_everything)
{
    enum { PARTS = 5 };
    const double stop[PARTS] = {40, 0, 3000, 8, 700};
    pdes_tally whole;
    pdes_tally parts[PARTS];
    pdes_tally_restart(&whole, 7.3);
    for (size_t part = 0; part < PARTS; part++)
        parts[part] = whole;
    pdes_random random = pdes_random_seed(1, 0, (uint64_t)_i);
    double now = 0;
    while ((now += pdes_random_exponential(&random, 1)) < 3000) {
        const uint64_t drawn = pdes_random_below(&random, PARTS);
        const double value = (double)pdes_random_below(&random, 100);
        pdes_tally_add(&parts[now < stop[drawn] ? drawn : 2], now, value);
        pdes_tally_add(&whole, now, value);
    }
    pdes_tally merged = {0};
    for (size_t part = 0; part < PARTS; part++)
        pdes_tally_merge(&merged, &parts[(part + (size_t)_i) % PARTS]);
    pdes_tally_add(&merged, now, 1);
    pdes_tally_add(&whole, now, 1);
    ck_assert_uint_eq(pdes_tally_count(&merged), pdes_tally_count(&whole));
    assert_same(pdes_tally_mean(&merged), pdes_tally_mean(&whole));
    assert_same(pdes_tally_rate(&merged, 3050), pdes_tally_rate(&whole, 3050));
}
END_TEST

START_TEST(a_tally_merges_with_itself_and_with_nothing)
{
    pdes_tally tally;
    pdes_tally_restart(&tally, 2);
    pdes_tally_add(&tally, 3, 5);
    pdes_tally_merge(&tally, &tally);
    pdes_tally_merge(&tally, &(const pdes_tally){0});
    ck_assert_double_eq(pdes_tally_mean(&tally).mean, 5);
    ck_assert_double_eq(pdes_tally_rate(&tally, 4).mean, 1);
}
END_TEST

START_TEST(merging_different_starts_gives_nan_for_good)
{
    pdes_tally early = {0};
    pdes_tally late;
    pdes_tally_restart(&late, 1);
    pdes_tally_add(&early, 2, 1);
    pdes_tally_add(&late, 2, 1);
    pdes_tally_merge(&early, &late);
    pdes_tally_add(&early, 3, 1);
    pdes_tally_merge(&late, &early);
    ck_assert_double_nan(pdes_tally_mean(&late).mean);
    ck_assert_double_nan(pdes_tally_rate(&late, 4).mean);
}
END_TEST

START_TEST(a_time_that_is_not_finite_gives_nan)
{
    const double time = _i == 0 ? NAN : INFINITY;
    pdes_tally tally = {0};
    pdes_tally_add(&tally, 1, 1);
    ck_assert_double_nan(pdes_tally_rate(&tally, time).mean);
    pdes_tally_add(&tally, time, 1);
    ck_assert_double_nan(pdes_tally_mean(&tally).mean);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_zeroed_tally_is_empty);
    tcase_add_test(tests, no_observation_is_lost_at_any_scale_of_time);
    tcase_add_test(tests, a_warm_up_is_left_out);
    tcase_add_loop_test(tests, merged_parts_equal_one_tally_of_everything, 0, 5);
    tcase_add_test(tests, a_tally_merges_with_itself_and_with_nothing);
    tcase_add_test(tests, merging_different_starts_gives_nan_for_good);
    tcase_add_loop_test(tests, a_time_that_is_not_finite_gives_nan, 0, 2);
}
