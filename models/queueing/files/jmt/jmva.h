/* A model of JMVA as it is read. */
#ifndef QUEUEING_FILES_JMT_JMVA_H
#define QUEUEING_FILES_JMT_JMVA_H

#include "queueing/files/jmt/jmt.h"

/* The stations that follow those of the file, as far as its classes need them. */
enum { HUB, CYCLE, ARRIVALS, DEPARTURES, ENDS };

struct jmva_model {
    struct jmt_file file;
    uint32_t stations;
    uint32_t ends[ENDS]; /* their numbers, once they are added */
    double *loads;       /* [class]: its population or arrival rate */
    double *visits;      /* [class]: to all stations together */

    /* The step of a what-if analysis of demands. */
    uint32_t varied_station, varied_class;
    double value;
};

/* The first number of a list such as "1;1.5;2". Moves `list` on, to NULL after the last. */
double jmva_take_amount(struct jmva_model *model, const struct element *element, const char *what,
                        const char **list);

/* Once the classes are there, and before the stations: takes the requested step of `what_if`. */
void jmva_vary(struct jmva_model *model, const struct element *what_if);

#endif
