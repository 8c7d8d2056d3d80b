/* Results by period, at places such as "desk@8-9": for each queue, delay and pool, and for
 * `system`, with all classes together. A level counts when it holds, and a job's fate in the period
 * in which it came. */
#ifndef QUEUEING_RESULTS_PERIODS_H
#define QUEUEING_RESULTS_PERIODS_H

#include "queueing/stations/watch.h"

/* For one call of `measure`, which owns the memory. */
struct periods {
    pdes_app *app;
    const struct layout *layout;
    double from, to;
    bool any_line;     /* there is a queue or pool, beside which a delay says little */
    uint32_t stations; /* that have been written */
    double *lengths;   /* [period]: how much of it has been measured */
    double *servers;   /* [period]: the area under those of the station in hand */
    double *system;    /* sums, as a watch has them */
};

/* False after failing the command. */
bool periods_open(struct periods *periods, pdes_app *app, const struct layout *layout);
void periods_write_station(struct periods *periods, uint32_t number, const double *sums);
void periods_add_to_system(struct periods *periods, const double *sums);
void periods_write_system(const struct periods *periods);

/* In `conclude`: plots of the results in hand. */
void periods_draw(pdes_app *app, const struct layout *layout);

#endif
