/* Student's interval for independent values. */
#include "numerics/interval.h"

#include <math.h>

double pd_student_t(size_t freedom)
{
    static const double exact[] = {
        12.706204736, 4.302652730, 3.182446305, 2.776445105, 2.570581836, 2.446911851, 2.364624252,
        2.306004135,  2.262157163, 2.228138852, 2.200985160, 2.178812830, 2.160368656, 2.144786688,
        2.131449546,  2.119905299, 2.109815578, 2.100922040, 2.093024054, 2.085963447, 2.079613845,
        2.073873068,  2.068657610, 2.063898562, 2.059538553, 2.055529439, 2.051830516, 2.048407142,
        2.045229642,  2.042272456, 2.039513446, 2.036933343,
    };
    if (freedom <= sizeof exact / sizeof *exact)
        return exact[freedom - 1];

    /* Abramowitz and Stegun, "Handbook of Mathematical Functions", 26.7.5: within 1e-7 here. */
    const double z = 1.959963984540054;
    const double s = z * z;
    const double n = (double)freedom;
    const double first = (s + 1) / 4;
    const double second = ((5 * s + 16) * s + 3) / 96;
    const double third = (((3 * s + 19) * s + 17) * s - 15) / 384;
    const double fourth = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
    return z * (1 + (first + (second + (third + fourth / n) / n) / n) / n);
}

pdes_estimate pdes_sample_mean(const double *values, size_t count)
{
    if (count == 0)
        return (pdes_estimate){NAN, NAN};
    /* Summing differences keeps equal values exact, and a large offset from costing digits. */
    const double base = isfinite(values[0]) ? values[0] : 0;
    const double n = (double)count;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i] - base;
    const double mean = base + sum / n;
    if (count == 1)
        return (pdes_estimate){mean, NAN};

    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    return (pdes_estimate){mean, pd_student_t(count - 1) * sqrt(squares / (n - 1) / n)};
}
