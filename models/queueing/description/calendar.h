/* How a network goes on in time: whether it settles, repeats itself or drains, and which periods
 * get results of their own. */
#ifndef QUEUEING_DESCRIPTION_CALENDAR_H
#define QUEUEING_DESCRIPTION_CALENDAR_H

#include "queueing/description/network.h"

#define CALENDAR_MAX_PERIODS 10000

struct calendar {
    bool drains;    /* its arrivals end, and every job can leave */
    bool transient; /* that, or it has no steady state for another reason */
    double cycle;   /* in which all the schedules of a steady network repeat; else 0 */
    double horizon; /* of a transient one: when all that it foresees has happened */
    double jobs;    /* that are expected in the run; 0 if its length is open */
    /* From a time to the number of its period, which is `period_count` beyond the last. Under a
     * cycle each period stands for itself in every round. */
    struct curve periods;
    uint32_t period_count;
    int digits;        /* that tell the ends of periods apart */
    const char *fault; /* why the periods that were asked for cannot be had, or NULL */
};

/* For a run that goes to `until`, which may be INFINITY. False if memory is short; free it either
 * way. */
bool calendar_create(struct calendar *calendar, const struct network *network, double until);
void calendar_free(struct calendar *calendar);

/* When a source's class is expected to make its last job; INFINITY if it never stops. */
double calendar_last_arrival(const struct network *network, const struct network_visit *visit);

/* These need a calendar with periods. */
static inline uint32_t calendar_period_at(const struct calendar *calendar, double time)
{
    return (uint32_t)curve_step_at(&calendar->periods, time, NULL)->value;
}

static inline double calendar_period_end(const struct calendar *calendar, uint32_t period)
{
    const struct curve *const periods = &calendar->periods;
    return period + 1 < periods->count ? periods->steps[period + 1].from : periods->cycle;
}

/* Adds to each period's area what a level contributes between two times. */
void calendar_spread(const struct calendar *calendar, double from, double to, double level,
                     double *areas);

#endif
