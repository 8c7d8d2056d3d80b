#include "picture/scale.h"

enum { LOGARITHMIC_SPAN = 20 };
/* Beyond these, the sums that lay an axis out would overflow, here or in gnuplot. */
static const double LARGEST = 1e150, SMALLEST = 1e-150;

void scale_include(struct scale *scale, double value)
{
    if (!(fabs(value) <= LARGEST))
        return;
    if (fabs(value) < SMALLEST)
        value = 0;
    scale->low = fmin(scale->low, value);
    scale->high = fmax(scale->high, value);
    if (value > 0)
        scale->least_positive = fmin(scale->least_positive, value);
}

void scale_settle(struct scale *scale, double margin, bool may_be_logarithmic, bool from_zero)
{
    if (isnan(scale->low))
        *scale = (struct scale){.low = 0, .high = 1};
    scale->logarithmic = may_be_logarithmic && scale->low >= 0 && scale->least_positive > 0 &&
                         scale->high >= LOGARITHMIC_SPAN * scale->least_positive;
    if (scale->logarithmic) {
        if (scale->low == 0)
            scale->low = scale->zero = pow(10, floor(log10(scale->least_positive / 3)));
        const double factor = pow(scale->high / scale->low, margin);
        scale->low /= factor;
        scale->high *= factor;
        return;
    }
    from_zero &= scale->low >= 0;
    const double span = scale->high - (from_zero ? 0 : scale->low);
    const double size = scale->high == 0 ? 1 : fabs(scale->high);
    const double room = span > 1e-9 * size ? margin * span : size / 2;
    /* An axis that all but starts at 0 may as well. */
    scale->low =
        from_zero || (scale->low >= room && scale->low - room < span / 50) ? 0 : scale->low - room;
    scale->high += room;
}

double scale_share(const struct scale *scale, double value)
{
    if (scale->logarithmic)
        return log(fmax(value, scale->zero) / scale->low) / log(scale->high / scale->low);
    return (value - scale->low) / (scale->high - scale->low);
}

/* A long axis counts in thousands, millions or billions. */
static void write_tic(FILE *stream, const struct scale *scale, double value, const char **separator)
{
    static const char *const units[] = {"", "k", "M", "G"};
    int unit = 0;
    if (fmax(scale->high, -scale->low) >= 1e5 && fabs(value) >= 1e3 && fabs(value) < 1e12)
        unit = (int)floor(log10(fabs(value)) / 3 + 1e-9);
    fprintf(stream, "%s'%.10g%s' %.12g", *separator, value / pow(1000, unit), units[unit], value);
    *separator = ", ";
}

/* At 1, 2 and 5 times the powers of ten, or at 1 and 3, or at some of the powers alone. */
static void write_logarithmic_tics(FILE *stream, const struct scale *scale, double tics)
{
    static const double multiples[][4] = {{1}, {1, 3}, {1, 2, 5}};
    const double decades = log10(scale->high / scale->low);
    const int step = (int)ceil(decades / tics);
    const size_t kind = 3 * decades <= tics + 1 ? 2 : 2 * decades <= tics + 1 ? 1 : 0;
    const char *separator = scale->zero > 0 ? ", " : "";
    if (scale->zero > 0)
        fprintf(stream, "'0' %g", scale->zero);
    const int first = (int)floor(log10(scale->zero > 0 ? scale->zero : scale->low) + 1e-9);
    for (int power = first; pow(10, power) <= scale->high; power += step) {
        for (const double *multiple = multiples[kind]; *multiple > 0; multiple++) {
            const double value = *multiple * pow(10, power);
            if (value >= fmax(scale->low, 2.5 * scale->zero) && value <= scale->high)
                write_tic(stream, scale, value, &separator);
        }
    }
}

static void write_linear_tics(FILE *stream, const struct scale *scale, double tics)
{
    const double least = (scale->high - scale->low) / tics;
    const double power = pow(10, floor(log10(least)));
    const double step = power * (least <= power       ? 1
                                 : least <= 2 * power ? 2
                                 : least <= 5 * power ? 5
                                                      : 10);
    const char *separator = "";
    for (long long i = llround(ceil(scale->low / step)); (double)i * step <= scale->high; i++)
        write_tic(stream, scale, (double)i * step, &separator);
}

void scale_write(FILE *stream, char axis, const struct scale *scale, double tics)
{
    if (scale->logarithmic)
        fprintf(stream, "set logscale %c\n", axis);
    fprintf(stream, "set %crange [%.12g:%.12g]\nset %ctics (", axis, scale->low, scale->high, axis);
    (scale->logarithmic ? write_logarithmic_tics : write_linear_tics)(stream, scale, tics);
    if (scale->zero > 0)
        fprintf(stream, ")\n%c_at(value) = value <= 0 ? %g : value\n", axis, scale->zero);
    else
        fprintf(stream, ")\n%c_at(value) = value\n", axis);
}
