#include "speculate/lead.h"

#include <math.h>

enum { LONGEST_LEAD = 2048, LONGEST_STRIDE = 1 << 16, FEWEST_TO_JUDGE = 64, MEMORY = 8 };

/* The share of attempts that may be undone, and for the stride that of all events. Each grows below
 * its share, and shrinks above twice that. */
static const double LENGTH_SHARE = 1.0 / 8, STRIDE_SHARE = 1.0 / 100;

/* Never below 1. */
static uint32_t adjusted(uint32_t value, double undone, double tolerated, uint32_t most)
{
    if (undone > 2 * tolerated)
        value -= (value + 2) / 4;
    else if (undone <= tolerated)
        value += 1 + value / 4;
    return value < most ? value : most;
}

void pd_lead_adjust(struct lead *lead, uint32_t runs)
{
    lead->stride_reached |= runs >= lead->stride;
    lead->runs += runs;
    if (lead->runs < FEWEST_TO_JUDGE + 2 * lead->length)
        return;
    const double share = (double)lead->undone / lead->runs;
    const double waste = lead->waste + (share - lead->waste) / MEMORY;
    /* A lead that fills may be waiting for commits, which long steps hold up. */
    const double harm = lead->length_reached ? 1 : fmax(share, waste);
    *lead =
        (struct lead){.length = adjusted(lead->length, lead->undone, LENGTH_SHARE * lead->attempts,
                                         lead->length_reached ? LONGEST_LEAD : lead->length),
                      .stride = adjusted(lead->stride, harm, STRIDE_SHARE,
                                         lead->stride_reached ? LONGEST_STRIDE : lead->stride),
                      .waste = waste};
}
