/* A table that is filled cell by cell, row after row. */
#ifndef BENCH_SHEET_H
#define BENCH_SHEET_H

#include "spread.h"
#include "text/table.h"
#include "words.h"

struct sheet {
    struct bench *bench;
    const char *title, *legend; /* on the page; either may be NULL */
    struct words headings;
    struct cell *cells;
    size_t count, capacity;
};

/* Adds the headings in `names`, between spaces. */
void sheet_head(struct sheet *sheet, const char *names);

/* The text is borrowed. `digits` are those shown to a person; CSV keeps them all. */
void sheet_text(struct sheet *sheet, const char *text);
void sheet_number(struct sheet *sheet, double number, int digits);
/* For a person, after the latest cell. */
void sheet_aside(struct sheet *sheet, const char *text);
/* Three cells: the median, the lowest and the highest. */
void sheet_spread(struct sheet *sheet, struct spread spread, int digits);

/* The first puts it on the page, and the second prints it too. */
void sheet_show(const struct sheet *sheet, enum page_part part);
void sheet_print(const struct sheet *sheet);
/* As CSV, in the output folder. */
bool sheet_save(const struct sheet *sheet, const char *name);

#endif
