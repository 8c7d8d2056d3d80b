#include "wcid/tree.h"

#include "pdes.h"
#include "support/suite.h"

enum { MOST = 300 };

static void require_counts(const struct tree *tree, const int64_t *counts, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (tree_get(tree, i) != counts[i])
            ck_abort_msg("count %u of %u is wrong", i, count);
}

static void add_to_both(struct tree *tree, int64_t *counts, uint32_t first, uint32_t last,
                        int64_t amount)
{
    tree_add(tree, first, last, amount);
    for (uint32_t i = first; i <= last; i++)
        counts[i] += amount;
}

START_TEST(every_range_of_a_small_tree_adds_as_in_an_array)
{
    for (uint32_t count = 1; count <= 34; count++) {
        struct tree tree;
        int64_t counts[MOST] = {0};
        ck_assert(tree_create(&tree, count));
        for (uint32_t first = 0; first < count; first++)
            for (uint32_t last = first; last < count; last++) {
                add_to_both(&tree, counts, first, last, first + last + 1);
                require_counts(&tree, counts, count);
            }
        tree_destroy(&tree);
    }
}
END_TEST

START_TEST(random_additions_of_either_sign_match_an_array)
{
    pdes_random random = pdes_random_seed(1, 0, 0);
    for (int trial = 0; trial < 100; trial++) {
        const uint32_t count = 1 + (uint32_t)pdes_random_below(&random, MOST);
        struct tree tree;
        int64_t counts[MOST] = {0};
        ck_assert(tree_create(&tree, count));
        for (int step = 0; step < 100; step++) {
            const uint32_t first = (uint32_t)pdes_random_below(&random, count);
            const uint32_t last = first + (uint32_t)pdes_random_below(&random, count - first);
            const int64_t amount = (int64_t)(pdes_random_bits(&random) >> 14) - (INT64_C(1) << 49);
            add_to_both(&tree, counts, first, last, amount);
            require_counts(&tree, counts, count);
        }
        tree_destroy(&tree);
    }
}
END_TEST

/* Section 2.2 of the paper adds 7 to threads 6 to 19, and names the nodes that change. */
START_TEST(an_addition_changes_the_nodes_that_the_paper_names)
{
    const int64_t expected[32] = {[6] = 7, [16] = 7, [18] = 7, [4] = -7, [5] = -7, [24] = -7};
    struct tree tree;
    ck_assert(tree_create(&tree, 30));
    tree_add(&tree, 6 - 1, 19 - 1, 7);
    ck_assert_mem_eq(tree.differences, expected, sizeof expected);
    tree_destroy(&tree);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_range_of_a_small_tree_adds_as_in_an_array);
    tcase_add_test(tests, random_additions_of_either_sign_match_an_array);
    tcase_add_test(tests, an_addition_changes_the_nodes_that_the_paper_names);
}
