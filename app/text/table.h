/* Rows and columns, written aligned or as HTML for a person, or as CSV for a program. The caller
 * keeps the data and hands out one cell at a time, so nothing is allocated. Check the stream for
 * errors. */
#ifndef APP_TABLE_H
#define APP_TABLE_H

#include "text/text.h"

enum { TABLE_MAX_COLUMNS = 64, TABLE_WIDTH = 100 };

/* Its texts need only last until the next cell is asked for. */
struct cell {
    const char *text;  /* NULL for a number */
    double number;     /* NaN if there is none */
    int digits;        /* significant digits for a person; 0 means 6. CSV keeps them all. */
    bool numeric;      /* `text` spells a number */
    const char *aside; /* for a person: follows it, as an interval does; may be NULL */
};

struct table {
    const char *const *headings;
    size_t columns; /* a person is shown the first TABLE_MAX_COLUMNS */
    size_t rows;
    struct cell (*cell)(const void *context, size_t row, size_t column);
    const void *context;
    /* If above 0: a person sees a table wider than TABLE_WIDTH as several, which each begin
     * with so many columns, and leave out the rows that have nothing else. */
    size_t keys;
};

/* Text goes to the left, and numbers line up at the point. */
void table_write(FILE *stream, const struct table *table);
void table_write_html(FILE *page, const struct table *table);
void table_write_csv(FILE *stream, const struct table *table);

/* One CSV field, without its separator. Text that a spreadsheet would take for a formula gets a
 * leading apostrophe. A number reads back unchanged, or is empty if it is not finite. */
void csv_text(FILE *stream, const char *text);
void csv_number(FILE *stream, double number);

/* ---- For the writers ---- */

struct column {
    size_t width;    /* without the asides */
    size_t fraction; /* the part of the width from the point on */
    size_t aside;    /* the width that those add */
    size_t blanks;
    bool numeric;
};

/* The keys, and the columns from `first` up to `end`. */
struct table_part {
    const struct table *table;
    const struct column *columns;
    size_t first, end;
};

void table_write_parts(FILE *stream, const struct table *table,
                       void (*write)(FILE *stream, const struct table_part *part));
bool part_has_row(const struct table_part *part, size_t row);

static inline size_t part_next_column(const struct table_part *part, size_t column)
{
    return column + 1 == part->table->keys ? part->first : column + 1;
}

const char *cell_text(struct cell cell, char buffer[TEXT_NUMBER_SIZE]);

#endif
