#include "spread.h"

#include <math.h>
#include <stdlib.h>

static int compare(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

struct spread spread_of(double *values, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            values[kept++] = values[i];
    if (kept == 0)
        return (struct spread){NAN, NAN, NAN};
    qsort(values, kept, sizeof *values, compare);
    const double median = (values[(kept - 1) / 2] + values[kept / 2]) / 2;
    return (struct spread){median, values[0], values[kept - 1]};
}
