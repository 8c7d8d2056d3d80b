#include "picture/curve.h"

/* `b` makes up this share of the result. */
static struct xy merge(const struct curve *curve, struct xy a, struct xy b, double share)
{
    if (curve->peaks)
        return b.y > a.y ? b : a;
    return (struct xy){a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share};
}

bool curve_add(struct curve *curve, struct xy point)
{
    struct xy *const points = curve->points.items;
    if (curve->points.count > 0 && curve->in_last < curve_merged(curve)) {
        struct xy *const last = &points[curve->points.count - 1];
        *last = merge(curve, *last, point, 1 / (double)++curve->in_last);
        return true;
    }
    if (curve->points.count == CURVE_MAX_POINTS) {
        curve->points.count /= 2;
        curve->halvings++;
        for (size_t i = 0; i < curve->points.count; i++)
            points[i] = merge(curve, points[2 * i], points[2 * i + 1], 0.5);
    }
    curve->in_last = 1;
    return list_append(&curve->points, &point, 1, sizeof point);
}
