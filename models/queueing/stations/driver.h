/* A driver is a station whose behaviour a model supplies: an LP that puts jobs into the network
 * along the driver's routes, and is handed those that routes bring back. It may send any class that
 * it has routes for. Its jobs are of open classes, and must not meet a queue that drops or a sink
 * if it wants them back. At `system` they count from driver_send() to their return. */
#ifndef QUEUEING_STATIONS_DRIVER_H
#define QUEUEING_STATIONS_DRIVER_H

#include "support/app.h"

/* The driver, as its handlers see it. */
struct driver {
    pdes_lp *lp; /* for the time, random numbers and timers of kind DRIVER_TIMER */
    void *state; /* zeroed at first; it holds no pointer */
    const void *context;
    double warmup; /* measure from this time */
};

enum { DRIVER_TIMER = 0 };

/* The names of a result, and the traits that a pdes_app_row has. */
struct row {
    const char *at, *class_name, *measure;
    bool part, exact;
};

struct network_driver {
    size_t state_size;
    const void *context;

    void (*start)(const struct driver *driver);
    void (*receive)(const struct driver *driver, uint32_t job_class, uint32_t tag);
    void (*timer)(const struct driver *driver, const pdes_event *event); /* may be NULL */

    /* The driver's own results, which follow the network's and are held to the same precision.
     * `measure` fills one estimate for each row, as of pdes_now(); it may be NULL without rows.
     * A row replaces one of the network's that has the same names. */
    const struct row *rows;
    size_t row_count;
    void (*measure)(const struct driver *driver, pdes_estimate *estimates);
};

/* Sends a job now. It keeps `tag` wherever it goes. */
void driver_send(const struct driver *driver, uint32_t job_class, uint32_t tag);

#endif
