/* Any number of points in bounded memory: when there are too many, neighbours are merged in pairs.
 */
#ifndef APP_CURVE_H
#define APP_CURVE_H

#include <stdint.h>

#include "memory/list.h"

enum { CURVE_MAX_POINTS = 400 };

struct xy {
    double x, y;
};

/* Zeroed means empty. */
struct curve {
    const char *name;
    bool peaks;         /* the highest of merged points stands for them; else their mean */
    unsigned halvings;  /* each point stands for 2 to this power, */
    uint64_t in_last;   /* but the last for so many */
    struct list points; /* struct xy */
};

/* False if memory is short. */
bool curve_add(struct curve *curve, struct xy point);

static inline struct xy curve_at(const struct curve *curve, size_t index)
{
    return ((const struct xy *)curve->points.items)[index];
}

static inline uint64_t curve_merged(const struct curve *curve)
{
    return UINT64_C(1) << curve->halvings;
}

#endif
