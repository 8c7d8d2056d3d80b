/* The results as a person reads them: a line for each place and class, `system` first, and a column
 * for each measure. Lines whose measures have little in common go into different blocks. */
#ifndef APP_OVERVIEW_H
#define APP_OVERVIEW_H

#include "job/request.h"
#include "report/results.h"
#include "text/table.h"

/* A row of the results that is shown. Its names are numbered in the order in which they appear. */
struct pick {
    size_t row;
    uint32_t place, class_number, measure; /* `system` is place 0, and all classes are class 0 */
    bool period;
};

struct overview {
    const struct results *results;
    struct list picks; /* by place and class */
    struct labels measures;
    struct arena texts;

    char busiest[PDES_MESSAGE_SIZE]; /* a sentence on the bottleneck, or "" */
    size_t hidden_places, hidden_periods;
    bool hides_classes, hides_measures;
    bool ranked; /* the places that are shown are the busiest, in that order */
};

/* Unless `showing` names them, at most `most_places` are shown. False if memory is short; free it
 * in any case. */
bool overview_open(struct overview *overview, const struct results *results, struct showing showing,
                   size_t most_places);
void overview_free(struct overview *overview);

/* What is not shown and the options that show it, or "". Returns `text`. */
const char *overview_omissions(const struct overview *overview, char text[PDES_MESSAGE_SIZE]);

/* Warns of each item of the lists that names no result, and drops a list that has no other. */
struct showing overview_check(const struct results *results, struct showing showing,
                              const char *program);

/* Calls `write` for each block. Values without an interval keep `digits` digits. False if memory is
 * short. */
bool overview_write(const struct overview *overview, int digits, FILE *stream,
                    void (*write)(FILE *stream, const struct table *table));

#endif
