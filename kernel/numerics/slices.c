#include "numerics/slices.h"

#include <float.h>
#include <math.h>

_Static_assert((PDES_BATCHES & (PDES_BATCHES - 1)) == 0, "widths must stay powers of two");

double pd_width_for(double width, double elapsed)
{
    if (elapsed < width * PDES_BATCHES)
        return width;
    /* A width above elapsed / PDES_BATCHES is needed, and frexp() gives the next power of two. */
    int exponent;
    frexp(fmax(elapsed / PDES_BATCHES, DBL_MIN), &exponent);
    return ldexp(1, exponent);
}

size_t pd_batch_of(double width, double elapsed)
{
    return (size_t)(elapsed / width);
}

size_t pd_open_batch(const double *head)
{
    /* The end of the last batch overflows at the largest width. */
    return (size_t)fmin(head[PD_LIMIT] / head[PD_WIDTH], PDES_BATCHES) - 1;
}

void pd_widen(double amounts[PDES_BATCHES], double width, double wider)
{
    if (width == wider)
        return;
    for (size_t batch = 1; batch < PDES_BATCHES; batch++) {
        const double amount = amounts[batch];
        amounts[batch] = 0;
        amounts[pd_batch_of(wider, (double)batch * width)] += amount;
    }
}
