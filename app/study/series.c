/* An LP's observations, in batches of five for MSER-5. Memory is bounded: a long series doubles its
 * batches, to 10, 20, and so on. */
#include <math.h>
#include <stdlib.h>

#include "study/mser.h"

enum { BATCH = 5, FIRST_ROOM = 8, MOST_BATCHES = 2048 };

struct pdes_app_series {
    uint32_t count, room;
    uint32_t doublings;
    uint64_t open_count;
    double open_sum;
    struct mser_batch batches[];
};

static size_t size_with(uint32_t batches)
{
    return sizeof(pdes_app_series) + batches * sizeof(struct mser_batch);
}

static void join_pairs(pdes_app_series *series)
{
    series->count /= 2;
    series->doublings++;
    for (size_t i = 0; i < series->count; i++) {
        const struct mser_batch *const pair = &series->batches[2 * i];
        series->batches[i] = (struct mser_batch){pair[0].sum + pair[1].sum, pair[1].end};
    }
}

static pdes_app_series *grow(pdes_app_series *series)
{
    const uint32_t room = series ? 2 * series->room : FIRST_ROOM;
    const bool is_new = !series;
    pdes_app_series *const larger = realloc(series, size_with(room));
    if (larger && is_new)
        *larger = (pdes_app_series){0};
    if (larger)
        larger->room = room;
    return larger;
}

void pdes_app_series_add(pdes_lp *lp, pdes_app_series **series, double time, double value)
{
    pdes_app_series *const own =
        *series && (*series)->count < (*series)->room ? *series : grow(*series);
    if (!own) {
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
        return;
    }
    *series = own;
    own->open_sum += value;
    if (++own->open_count < (uint64_t)BATCH << own->doublings)
        return;
    own->batches[own->count++] = (struct mser_batch){own->open_sum, time};
    own->open_sum = 0;
    own->open_count = 0;
    if (own->count == MOST_BATCHES)
        join_pairs(own);
}

struct mser_cut series_cut(const pdes_app_series *series)
{
    struct mser_cut cut = mser_cut(series->batches, series->count);
    cut.weight = ldexp(cut.weight, (int)series->doublings);
    return cut;
}

void pdes_app_series_report(pdes_lp *lp, const pdes_app_series *series)
{
    if (!series || series->count == 0)
        return;
    const struct mser_cut cut = series_cut(series);
    pdes_report(lp, MSER_RECORD, &cut, sizeof cut);
}

void pdes_app_series_carry(pdes_lp *lp, pdes_app_series **series)
{
    uint32_t room = *series ? (*series)->room : 0;
    PDES_CARRY(lp, room);
    if (pdes_arriving(lp) && room > 0 && !(*series = malloc(size_with(room))))
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
    if (!*series)
        return;
    pdes_carry(lp, *series, size_with(0));
    pdes_carry(lp, (*series)->batches, (*series)->count * sizeof(struct mser_batch));
}

void pdes_app_series_destroy(pdes_app_series *series)
{
    free(series);
}
