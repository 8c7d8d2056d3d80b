/* The numbers in one column of a text or CSV file, for a replay or a schedule. */
#ifndef QUEUEING_FILES_COLUMN_H
#define QUEUEING_FILES_COLUMN_H

#include "queueing/files/csv.h"

#define COLUMN_MAX_BYTES ((size_t)1 << 30) /* of all such files of a network */

struct column {
    const char *file; /* relative to the model's folder */
    uint32_t line;    /* in the model */
    /* By its heading, or its number from 1; neither, if there is only one. */
    const char *heading;
    uint32_t number;
    bool every_cell; /* instead of a column: all values, however many a line holds */
    double scale;
    size_t room;
    const char *noun, *limit; /* for messages: what a value is, and what sets `room` */

    /* A second column, named likewise, whose cell is passed on after each value. */
    const char *key_heading;
    uint32_t key_number;
    void (*take_key)(const struct csv *csv, const char *cell, void *context);
    void *context;
    const struct decimal_marks *key_marks; /* to be checked at the end; or NULL */
};

/* Where a file that the model names is. In the reader's memory; NULL if that is short. */
const char *column_path(struct reader *reader, const char *file);

/* Returns the values, as doubles to free(), and adds the size of the file to `bytes`. */
struct list column_read(struct reader *reader, const struct column *wanted, size_t *bytes);

#endif
