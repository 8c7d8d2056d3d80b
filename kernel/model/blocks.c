#include "model/blocks.h"

#include <stdlib.h>

/* Enough for shares that are right to a per cent, unless the ranks are very many. */
enum { MOST_IN_A_HOME = 256, LEAST_IN_A_HOME = 8, MOST_IN_ALL = 1 << 15 };

static uint32_t blocks_in_a_home(const struct placement *homes)
{
    uint32_t count = MOST_IN_A_HOME;
    while (count > LEAST_IN_A_HOME &&
           ((uint64_t)count * homes->ranks > MOST_IN_ALL || count / 2 >= homes->lps))
        count /= 2;
    return count;
}

bool pd_blocks_make(struct blocks *blocks, const struct placement *homes)
{
    const uint32_t each = blocks_in_a_home(homes);
    *blocks = (struct blocks){homes->lps, homes->ranks, each * homes->ranks, NULL};
    if (homes->table == NULL)
        return true;
    uint32_t *const sizes = calloc(homes->ranks, sizeof *sizes);
    uint32_t *const of_lp = sizes != NULL ? calloc(homes->lps, sizeof *of_lp) : NULL;
    for (pdes_lp_id lp = 0; of_lp != NULL && lp < homes->lps; lp++)
        of_lp[lp] = sizes[homes->table[lp]]++;
    for (pdes_lp_id lp = 0; of_lp != NULL && lp < homes->lps; lp++)
        of_lp[lp] = homes->table[lp] * each + equal_part(of_lp[lp], sizes[homes->table[lp]], each);
    free(sizes);
    blocks->of_lp = of_lp;
    return of_lp != NULL;
}

bool pd_blocks_place(const struct blocks *blocks, const uint32_t *owners, uint32_t ranks,
                     struct placement *placement)
{
    *placement = (struct placement){.lps = blocks->lps, .ranks = ranks};
    if (ranks == 1)
        return true;
    placement->runs = blocks->of_lp == NULL ? blocks->count : 0;
    const uint32_t size = placement->runs > 0 ? placement->runs : blocks->lps;
    placement->table = calloc(size, sizeof *placement->table);
    for (uint32_t i = 0; placement->table != NULL && i < size; i++)
        placement->table[i] = owners[blocks->of_lp != NULL ? blocks->of_lp[i] : i];
    return placement->table != NULL;
}
