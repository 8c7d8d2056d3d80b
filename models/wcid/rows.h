/* How lanes lie in memory. */
#ifndef WCID_ROWS_H
#define WCID_ROWS_H

#include "wcid/lanes.h"

enum { LANES = 16 }; /* in a block */

struct row {
    _Alignas(64) int64_t at[LANES];
};

/* The rows of a block: the first free tick of each stage, and then as pipeline.times. */
enum { ROW_FETCH, ROW_ISSUE, ROW_COMMIT, ROW_TIMES };

static inline struct row *block_of(const struct lanes *lanes, uint32_t lane)
{
    return lanes->rows + lane / LANES * lanes->block_rows;
}

static inline int64_t *cell_of(const struct lanes *lanes, uint32_t lane, size_t row)
{
    return &block_of(lanes, lane)[row].at[lane % LANES];
}

/* A function whose loops over a row gain from the widest vectors that the processor has. All that
 * it calls must be inlined. */
#if defined __x86_64__ && defined __GLIBC__ && defined __GNUC__ && !defined __clang__ &&           \
    !defined __SANITIZE_ADDRESS__
#define VECTORISED                                                                                 \
    __attribute__((flatten, optimize("no-tree-loop-distribute-patterns"),                          \
                   target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

/* gcc vectorises a loop better than its unrolled copies. This has it unroll only afterwards. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument. */
#define FOR_LANES(i) _Pragma("GCC unroll 4") for (int i = 0; (i) < LANES; (i)++)

#endif
