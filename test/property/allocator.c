#include "property/allocator.h"

#include <errno.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 100000 };

static struct {
    bool counting;
    size_t first, last;
    allocations totals;
    void *blocks[MOST_BLOCKS]; /* the `totals.leaked` that have not been freed yet */
} ledger;

void allocator_refuse(size_t first, size_t last)
{
    ledger.counting = true;
    ledger.first = first;
    ledger.last = last;
    ledger.totals = (allocations){0};
}

allocations allocator_stop(void)
{
    ledger.counting = false;
    return ledger.totals;
}

static bool refuses(void)
{
    if (!ledger.counting)
        return false;
    const size_t number = ledger.totals.requested++;
    if (number < ledger.first || number > ledger.last)
        return false;
    ledger.totals.refused++;
    errno = ENOMEM;
    return true;
}

static void *remember(void *block)
{
    if (ledger.counting && block != NULL) {
        if (ledger.totals.leaked == MOST_BLOCKS)
            abort();
        ledger.blocks[ledger.totals.leaked++] = block;
    }
    return block;
}

/* A block that a shared library allocated is not in the ledger. */
static void forget(const void *block)
{
    for (size_t i = ledger.totals.leaked; ledger.counting && block != NULL && i-- > 0;) {
        if (ledger.blocks[i] == block) {
            ledger.blocks[i] = ledger.blocks[--ledger.totals.leaked];
            return;
        }
    }
}

/* Declares the library's function and ours under the names that the linker gives them. */
#define WRAP(result, name, parameters)                                                             \
    result real_##name parameters __asm__("__real_" #name);                                        \
    __attribute__((used)) result wrap_##name parameters __asm__("__wrap_" #name);                  \
    result wrap_##name parameters

WRAP(void *, malloc, (size_t size))
{
    return refuses() ? NULL : remember(real_malloc(size));
}

WRAP(void *, calloc, (size_t count, size_t size))
{
    return refuses() ? NULL : remember(real_calloc(count, size));
}

WRAP(void *, realloc, (void *block, size_t size))
{
    void *const moved = refuses() ? NULL : real_realloc(block, size);
    if (moved != NULL)
        forget(block);
    return remember(moved);
}

WRAP(void *, aligned_alloc, (size_t alignment, size_t size))
{
    return refuses() ? NULL : remember(real_aligned_alloc(alignment, size));
}

WRAP(int, posix_memalign, (void **block, size_t alignment, size_t size))
{
    const int error = refuses() ? ENOMEM : real_posix_memalign(block, alignment, size);
    if (error == 0)
        remember(*block);
    return error;
}

WRAP(char *, strdup, (const char *text))
{
    return refuses() ? NULL : remember(real_strdup(text));
}

WRAP(void, free, (void *block))
{
    forget(block);
    real_free(block);
}
