/* The units in which LPs are measured and moved. They lie on a *line* that keeps neighbours
 * together: by the rank on which the LPs started, their *home*, and there by number. Each home has
 * the same number of blocks, some of which may be empty. */
#ifndef KERNEL_BLOCKS_H
#define KERNEL_BLOCKS_H

#include "model/placement.h"

struct blocks {
    uint32_t lps, homes, count;
    uint32_t *of_lp; /* NULL if the homes are equal runs of consecutive LPs */
};

static inline uint32_t block_of(const struct blocks *blocks, pdes_lp_id lp)
{
    return blocks->of_lp != NULL ? blocks->of_lp[lp] : equal_part(lp, blocks->lps, blocks->count);
}

/* These return false if memory is short. The caller frees `of_lp`, and the placement's table. */
bool pd_blocks_make(struct blocks *blocks, const struct placement *homes);
/* `owners` gives a rank below `ranks` for each block. */
bool pd_blocks_place(const struct blocks *blocks, const uint32_t *owners, uint32_t ranks,
                     struct placement *placement);

#endif
