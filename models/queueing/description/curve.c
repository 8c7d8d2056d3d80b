#include "queueing/description/curve.h"

#include <math.h>

const char *curve_fault(const struct curve *curve)
{
    if (curve->count == 0 || curve->steps[0].from != 0)
        return "a table of steps must start at 0";
    for (uint32_t i = 0; i < curve->count; i++) {
        const struct step *const step = &curve->steps[i];
        if (!isfinite(step->from) || (i > 0 && step->from <= step[-1].from))
            return "each step must start after the one before, at a finite number";
        if (!(step->value >= 0 && isfinite(step->value)))
            return "the value of a step must be finite, and not negative";
    }
    const double last = curve->steps[curve->count - 1].from;
    if (curve->cycle != 0 && !(curve->cycle > last && isfinite(curve->cycle)))
        return "a schedule must repeat after its last step has begun, and in a finite time";
    return NULL;
}

/* Steps are placed by one formula, round * cycle + from, so that the end of one is found to lie in
 * the next however it was rounded. */
const struct step *curve_step_at(const struct curve *curve, double x, double *end)
{
    const double cycle = curve->cycle;
    double round = cycle > 0 ? floor(fmin(x / cycle, 0x1p53)) : 0;
    if (round * cycle > x)
        round--;
    else if (cycle > 0 && (round + 1) * cycle <= x)
        round++;
    uint32_t low = 0;
    for (uint32_t count = curve->count; count > 1; count -= count / 2)
        low += round * cycle + curve->steps[low + count / 2].from <= x ? count / 2 : 0;
    if (end) {
        const double next = low + 1 < curve->count ? round * cycle + curve->steps[low + 1].from
                            : cycle > 0            ? (round + 1) * cycle
                                                   : INFINITY;
        *end = fmax(next, nextafter(x, INFINITY));
    }
    return &curve->steps[low];
}

double curve_most_from(const struct curve *curve, double x)
{
    double most = 0;
    for (const struct step *step = curve->cycle > 0 ? curve->steps : curve_step_at(curve, x, NULL);
         step < curve->steps + curve->count; step++)
        most = fmax(most, step->value);
    return most;
}

static double area_in_a_round(const struct curve *curve, double x)
{
    double area = 0;
    for (uint32_t i = 0; i < curve->count && curve->steps[i].from < x; i++) {
        const double end = i + 1 < curve->count ? fmin(curve->steps[i + 1].from, x) : x;
        area += curve->steps[i].value * (end - curve->steps[i].from);
    }
    return area;
}

double curve_area(const struct curve *curve, double x)
{
    if (curve->cycle == 0)
        return area_in_a_round(curve, x);
    const double rest = fmod(x, curve->cycle);
    return (x - rest) * curve_mean(curve) + area_in_a_round(curve, rest);
}

double curve_reach(const struct curve *curve, double x, double area)
{
    for (uint64_t walked = 0; x < INFINITY; walked++) {
        /* Whole cycles are leapt over; after that, only rounding can keep the walk going. */
        if (curve->cycle > 0 && walked == curve->count) {
            const double each = area_in_a_round(curve, curve->cycle);
            x += floor(area / each) * curve->cycle;
            area = fmod(area, each);
        }
        if (walked > 3 * (uint64_t)curve->count || !(x < INFINITY))
            break;
        double end;
        const double value = curve_step_at(curve, x, &end)->value;
        if (value > 0 && area / value < end - x)
            return x + area / value;
        area = value > 0 ? fmax(0, area - value * (end - x)) : area;
        x = end;
    }
    return x < INFINITY ? x : INFINITY;
}

double curve_mean(const struct curve *curve)
{
    return curve->cycle > 0 ? area_in_a_round(curve, curve->cycle) / curve->cycle
                            : curve->steps[curve->count - 1].value;
}
