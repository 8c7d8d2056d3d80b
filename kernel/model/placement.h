/* Which rank hosts which LP. */
#ifndef KERNEL_PLACEMENT_H
#define KERNEL_PLACEMENT_H

#include "model/model.h"

struct placement {
    uint32_t lps, ranks;
    uint32_t *table; /* by LP; NULL for equal blocks of consecutive LPs */
    uint32_t runs;   /* unless 0, the table is by so many equal runs of consecutive LPs */
};

/* Which of `parts` equal ones holds item `number` of `count`. */
static inline uint32_t equal_part(uint32_t number, uint32_t count, uint32_t parts)
{
    return (uint32_t)((uint64_t)number * parts / count);
}

static inline uint32_t placement_owner(const struct placement *placement, pdes_lp_id lp)
{
    if (placement->table == NULL)
        return equal_part(lp, placement->lps, placement->ranks);
    return placement
        ->table[placement->runs > 0 ? equal_part(lp, placement->lps, placement->runs) : lp];
}

/* Where a rank's block begins, if there is no table. `rank` may be one past the last. */
static inline pdes_lp_id placement_block(const struct placement *placement, uint32_t rank)
{
    return (pdes_lp_id)(((uint64_t)rank * placement->lps + placement->ranks - 1) /
                        placement->ranks);
}

/* The LPs of `count` ranks from `first` on lie from `begin` to before `end`, with others between.
 */
struct lp_range {
    pdes_lp_id begin, end;
};

static inline struct lp_range placement_range(const struct placement *placement, uint32_t first,
                                              uint32_t count)
{
    if (placement->table != NULL)
        return (struct lp_range){0, placement->lps};
    return (struct lp_range){placement_block(placement, first),
                             placement_block(placement, first + count)};
}

/* Places the model on `ranks` ranks, no more than it has LPs. `neighbours` lists the ranks so that
 * those close in the machine are close in the list, or is NULL if they already are. */
bool pd_place(struct placement *placement, const pdes_model *model, uint32_t ranks,
              const uint32_t *neighbours, struct failure *failure);

/* Lists the ranks that host part of a mesh, and returns how many there are. `members` and `seen`
 * have room for all ranks; `seen` is all false, before and after. */
uint32_t pd_mesh_ranks(const struct placement *placement, const struct mesh *mesh,
                       uint32_t *members, bool *seen);

#endif
