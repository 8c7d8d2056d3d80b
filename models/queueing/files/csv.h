/* The rows and cells of a table as people save it, and the numbers in them. */
#ifndef QUEUEING_FILES_CSV_H
#define QUEUEING_FILES_CSV_H

#include "queueing/files/reader.h"

struct csv {
    struct reader *reader;
    char separator; /* ' ' for any run of blanks */
    uint32_t line;
    struct list
        cells; /* char *: of the row in hand, without the empty ones at its end; to free() */
};

/* `one_column` tells that the model names no column by its number, so the file may have just one.
 */
char csv_find_separator(const char *text, bool one_column);
bool csv_is_comment(const char *line);
/* With its end, if it has one. */
size_t csv_line_length(const char *line);
/* Cuts the row at `cursor` into cells, in place, and returns the start of the next. */
char *csv_cut_row(struct csv *csv, char *cursor);

/* What the numbers of one column have shown of its decimal mark. Zeroed at first. */
struct decimal_marks {
    uint32_t point, comma; /* the first line with one, or 0 */
    bool certain;          /* that a comma is no thousands separator */
};

/* Whether the cell is a finite number, with a decimal point or comma. */
bool csv_read_number(const struct csv *csv, struct decimal_marks *marks, const char *cell,
                     double *value);
/* After the last: fails if the column can be read in two ways. */
void csv_check_marks(const struct csv *csv, const struct decimal_marks *marks);

#endif
