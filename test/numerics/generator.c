/* The generator, its seeding, and uniform variates. */
#include "pdes.h"
#include "support/suite.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The outputs of Blackman and Vigna's reference code, as the tests of Rust's rand_xoshiro list
 * them. */
START_TEST(bits_match_the_published_vector)
{
    static const uint64_t expected[] = {41943041U,
                                        58720359U,
                                        3588806011781223U,
                                        3591011842654386U,
                                        9228616714210784205U,
                                        9973669472204895162U,
                                        14011001112246962877U,
                                        12406186145184390807U,
                                        15849039046786891736U,
                                        10450023813501588000U};
    pdes_random random = {{1, 2, 3, 4}};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        ck_assert_uint_eq(pdes_random_bits(&random), expected[i]);
}
END_TEST

/* Users' results depend on the seeding, so it may never change. From a separate program. */
START_TEST(seeding_stays_as_released)
{
    const uint64_t expected[] = {0xbfac9ab21638028fU, 0xce3def0624ebccbcU, 0x500651e6865fca05U,
                                 0xdf8a3a906d64debdU};
    const pdes_random random = pdes_random_seed(1, 2, 3);
    ck_assert_mem_eq(random.state, expected, sizeof expected);
}
END_TEST

static int compare_words(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

START_TEST(neighbouring_triples_give_different_streams)
{
    enum { SIDE = 48, TRIPLES = SIDE * SIDE * SIDE };
    static uint64_t first[TRIPLES];
    for (uint32_t i = 0; i < TRIPLES; i++) {
        pdes_random random = pdes_random_seed(i % SIDE, i / SIDE % SIDE, i / SIDE / SIDE);
        first[i] = pdes_random_bits(&random);
    }
    qsort(first, TRIPLES, sizeof *first, compare_words);
    size_t repeats = 0;
    for (size_t i = 1; i < TRIPLES; i++)
        repeats += first[i] == first[i - 1];
    ck_assert_uint_eq(repeats, 0);
}
END_TEST

/* The bits are numbered: 64 of the seed, 64 of the number, then 32 of the LP. */
static pdes_random seeded_with_flip(uint32_t lp, int bit)
{
    const uint64_t flip = UINT64_C(1) << bit % 64;
    return pdes_random_seed(bit / 64 == 0 ? flip : 0, bit / 64 == 2 ? lp ^ (uint32_t)flip : lp,
                            bit / 64 == 1 ? flip : 0);
}

START_TEST(each_bit_of_a_triple_flips_each_bit_of_the_state_half_the_time)
{
    enum { TRIALS = 400 };
    double worst = 0;
    for (int bit = 0; bit < 160; bit++) {
        uint64_t flips[256] = {0};
        for (uint32_t trial = 0; trial < TRIALS; trial++) {
            const uint32_t lp = trial * 7;
            const pdes_random plain = pdes_random_seed(0, lp, 0);
            const pdes_random flipped = seeded_with_flip(lp, bit);
            for (size_t i = 0; i < 256; i++)
                flips[i] += (plain.state[i / 64] ^ flipped.state[i / 64]) >> i % 64 & 1;
        }
        for (size_t i = 0; i < 256; i++)
            worst = fmax(worst, fabs((double)flips[i] - TRIALS / 2.0));
    }
    ck_assert_double_lt(worst, 5.5 * sqrt(TRIALS / 4.0));
}
END_TEST

START_TEST(streams_of_neighbouring_lps_are_uncorrelated)
{
    enum { LPS = 100000 };
    double previous = 0;
    double products = 0;
    for (uint32_t lp = 0; lp < LPS; lp++) {
        pdes_random random = pdes_random_seed(0, lp, 0);
        const double centred = pdes_random_unit(&random) - 0.5;
        products += centred * previous;
        previous = centred;
    }
    ck_assert_double_lt(fabs(products), 4 * sqrt(LPS) / 12);
}
END_TEST

/* The next output of this state is `bits`. */
static pdes_random about_to_give(uint64_t bits)
{
    return (pdes_random){{0, 1, 2, bits >> 23 | bits << 41}};
}

START_TEST(unit_includes_zero_and_excludes_one)
{
    pdes_random lowest = about_to_give(0);
    pdes_random highest = about_to_give(UINT64_MAX);
    ck_assert_double_eq(pdes_random_unit(&lowest), 0);
    ck_assert_double_eq(pdes_random_unit(&highest), 1 - DBL_EPSILON / 2);
}
END_TEST

START_TEST(uniform_stays_inside_its_range)
{
    pdes_random random = about_to_give(UINT64_MAX);
    ck_assert_double_eq(pdes_random_uniform(&random, 2, 4), nextafter(4, 0));
    ck_assert_double_eq(pdes_random_uniform(&random, 3, 3), 3);
    random = about_to_give(UINT64_C(1) << 63);
    ck_assert_double_eq(pdes_random_uniform(&random, -DBL_MAX, DBL_MAX), 0);
}
END_TEST

START_TEST(below_handles_the_extreme_bounds)
{
    pdes_random random = about_to_give(UINT64_MAX);
    ck_assert_uint_eq(pdes_random_below(&random, UINT64_MAX), UINT64_MAX - 1);
    ck_assert_uint_eq(pdes_random_below(&random, 1), 0);
    ck_assert_uint_eq(pdes_random_below(&random, 0), 0);
}
END_TEST

/* At 3 * 2^62, a remainder favours the lowest third and a bare product the multiples of 3. */
START_TEST(below_has_no_bias)
{
    enum { DRAWS = 90000 };
    const uint64_t third = _i == 0 ? 3 : UINT64_C(1) << 62;
    pdes_random random = pdes_random_seed(1, 0, 0);
    unsigned cells[10] = {0};
    for (int i = 0; i < DRAWS; i++) {
        const uint64_t value = pdes_random_below(&random, 3 * third);
        cells[value < 3 * third ? value / third * 3 + value % 3 : 9]++;
    }
    ck_assert_uint_eq(cells[9], 0);
    for (size_t i = 0; i < 9; i++)
        ck_assert_double_eq_tol(cells[i], DRAWS / 9.0, 4 * sqrt(DRAWS / 9.0));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, bits_match_the_published_vector);
    tcase_add_test(tests, seeding_stays_as_released);
    tcase_add_test(tests, neighbouring_triples_give_different_streams);
    tcase_add_test(tests, each_bit_of_a_triple_flips_each_bit_of_the_state_half_the_time);
    tcase_add_test(tests, streams_of_neighbouring_lps_are_uncorrelated);
    tcase_add_test(tests, unit_includes_zero_and_excludes_one);
    tcase_add_test(tests, uniform_stays_inside_its_range);
    tcase_add_test(tests, below_handles_the_extreme_bounds);
    tcase_add_loop_test(tests, below_has_no_bias, 0, 2);
}
