/* The rows of a network's results. Each station in turn, and then the system, has a group for all
 * classes together and one for each of its classes. The rows of drivers come last. */
#ifndef QUEUEING_RESULTS_ROWS_H
#define QUEUEING_RESULTS_ROWS_H

#include "queueing/stations/driver.h"
#include "queueing/stations/records.h"

/* What decides which rows there are. It holds nothing for each station. */
struct rows {
    const struct network *network;
    bool by_class;   /* false for a network of one nameless class */
    bool switches;   /* whether a job can change its class */
    bool drops;      /* whether one can be dropped */
    bool transient;  /* one run has no intervals, since its batches are not alike */
    bool *completes; /* [class], and then for any: whether its jobs complete somewhere */
    struct row *of_drivers, *of_drivers_by_name;
    size_t driver_row_count;
};

/* False if memory is short. Free them either way. */
bool rows_create(struct rows *rows, const struct network *network);
void rows_free(struct rows *rows);

const char *rows_name(enum measure measure);
/* Sets `minor` and `load` in a row of this measure at a station, or at `system` if that is NULL.
 * `drops` tells whether any station can drop a job. */
void rows_rate(pdes_app_row *row, const struct network_station *station, enum measure measure,
               bool drops);

/* Adds rows to the results, in the order above. */
struct row_writer {
    pdes_app *app;
    const struct rows *rows;
    const struct network_station *station; /* in hand; NULL for the system */
    unsigned measures;                     /* of that station */
    bool unlimited;                        /* it is a pool without a size */
    bool wrote_previous;                   /* a row is a part only of one that was not left out */
};

void rows_write_station(struct row_writer *writer, uint32_t station, const struct summary *summary,
                        bool unstable);
void rows_write_system(struct row_writer *writer, const struct summary *summary, bool unstable);
/* Adds any other row of the network. */
pdes_app_row *rows_write(struct row_writer *writer, const struct row *row, pdes_estimate estimate,
                         bool unstable);
/* Takes an estimate for each of `of_drivers`. */
void rows_write_drivers(struct row_writer *writer, const pdes_estimate *estimates);

/* Among the results in hand, which may be pooled from replications: a station's row, or NULL.
 * `job_class` may be PDES_NONE for all. Quick if rows are sought in their order. */
pdes_app_row *rows_find(pdes_app *app, const struct rows *rows, uint32_t station,
                        uint32_t job_class, enum measure measure);
/* Marks all the rows of all joins there. */
void rows_mark_joins_unstable(pdes_app *app, const struct rows *rows);

#endif
