/* A distribution sort: one counting pass leaves the entries nearly in order, and insertion does the
 * rest. A crowded cell is sorted again on its own, narrower range; when all orders in it are equal,
 * on the next word of the key. So the cost stays linear for bursts and ties. */
#include "events/entry.h"

enum { FEW = 12, CROWDED = 32, MOST_CELLS = 1 << 16 };

enum word { WORD_TIME, WORD_TIE, WORD_SERIAL };

static void sort(struct entry *sorted, struct entry *source, size_t count, struct range range,
                 size_t *counters, enum word word);

size_t pd_sort_cells(size_t count)
{
    return 3 * count < MOST_CELLS ? 3 * count : MOST_CELLS;
}

/* `source` may be `sorted`. */
static void insert_all(struct entry *sorted, const struct entry *source, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct entry entry = source[i];
        size_t hole = i;
        for (; hole > 0 && entry_before(entry, sorted[hole - 1]); hole--)
            sorted[hole] = sorted[hole - 1];
        sorted[hole] = entry;
    }
}

static void sort_ties(struct entry *sorted, struct entry *source, size_t count, size_t *counters,
                      enum word word)
{
    const uint64_t order = source[0].order;
    struct range range = RANGE_EMPTY;
    for (size_t i = 0; i < count; i++) {
        const struct key *const key = &source[i].event->key;
        source[i].order = word == WORD_TIE ? key->tie : key->serial;
        range_add(&range, source[i].order);
    }
    sort(sorted, source, count, range, counters, word);
    for (size_t i = 0; i < count; i++)
        sorted[i].order = order;
}

/* Finishes entries that are in the order of their cells, some of which are crowded. */
static void sort_cells(struct entry *entries, struct entry *scratch, size_t count, uint64_t low,
                       unsigned shift, size_t *counters, enum word word)
{
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        const uint64_t cell = (entries[begin].order - low) >> shift;
        struct range range = RANGE_EMPTY;
        for (; end < count && (entries[end].order - low) >> shift == cell; end++)
            range_add(&range, entries[end].order);
        const size_t length = end - begin;
        if (length < CROWDED) {
            insert_all(entries + begin, entries + begin, length);
        } else {
            memcpy(scratch, entries + begin, length * sizeof *entries);
            sort(entries + begin, scratch, length, range, counters, word);
        }
    }
}

static void sort(struct entry *sorted, struct entry *source, size_t count, struct range range,
                 size_t *counters, enum word word)
{
    /* An event that is made anew after an undo has the key of its cancelled forerunners. */
    if (count <= FEW || (range.low == range.high && word == WORD_SERIAL)) {
        insert_all(sorted, source, count);
        return;
    }
    if (range.low == range.high) {
        sort_ties(sorted, source, count, counters, word == WORD_TIME ? WORD_TIE : WORD_SERIAL);
        return;
    }
    const unsigned shift = range_shift(range, pd_sort_cells(count));
    const size_t cells = (size_t)((range.high - range.low) >> shift) + 1;
    memset(counters, 0, cells * sizeof *counters);
    for (size_t i = 0; i < count; i++)
        counters[(source[i].order - range.low) >> shift]++;

    size_t start = 0;
    size_t all_lengths = 0;
    for (size_t cell = 0; cell < cells; cell++) {
        const size_t length = counters[cell];
        all_lengths |= length;
        counters[cell] = start;
        start += length;
    }
    for (size_t i = 0; i < count; i++)
        sorted[counters[(source[i].order - range.low) >> shift]++] = source[i];

    if (all_lengths < CROWDED)
        insert_all(sorted, sorted, count);
    else
        sort_cells(sorted, source, count, range.low, shift, counters, word);
}

void pd_sort_entries(struct entry *sorted, struct entry *source, size_t count, struct range range,
                     size_t *counters)
{
    sort(sorted, source, count, range, counters, WORD_TIME);
}
