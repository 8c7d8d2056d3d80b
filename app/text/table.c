#include "text/table.h"

#include <math.h>
#include <string.h>

enum { GAP = 2, DEFAULT_DIGITS = 6 };
/* Long names in the first columns do not push the others into a table each. */
enum { MOST_KEY_WIDTH = 40 };

/* A cell as it is shown. */
struct shown {
    const char *text, *aside;
    size_t width;
    size_t fraction;
    bool numeric;
};

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

const char *cell_text(struct cell cell, char buffer[TEXT_NUMBER_SIZE])
{
    if (cell.text)
        return cell.text;
    const int digits = cell.digits ? cell.digits : DEFAULT_DIGITS;
    return isnan(cell.number) ? "-" : text_rounded(buffer, cell.number, digits);
}

static struct shown show(struct cell cell, char buffer[TEXT_NUMBER_SIZE])
{
    const char *const text = cell_text(cell, buffer);
    const size_t width = text_width(text);
    const bool numeric = !cell.text || cell.numeric;
    return (struct shown){text, cell.aside ? cell.aside : "", width,
                          numeric ? width - strcspn(text, ".e%") : 0, numeric};
}

static struct column measure(const struct table *table, size_t index)
{
    struct column column = {0};
    size_t whole = 0;
    for (size_t row = 0; row < table->rows; row++) {
        char buffer[TEXT_NUMBER_SIZE];
        const struct shown shown = show(table->cell(table->context, row, index), buffer);
        column.numeric |= shown.numeric;
        column.blanks += shown.width == 0;
        column.width = larger(column.width, shown.width);
        column.fraction = larger(column.fraction, shown.fraction);
        column.aside = larger(column.aside, *shown.aside ? 1 + text_width(shown.aside) : 0);
        if (shown.numeric)
            whole = larger(whole, shown.width - shown.fraction);
    }
    column.width = larger(column.width, whole + column.fraction);
    column.width =
        larger(column.width + column.aside, text_width(table->headings[index])) - column.aside;
    return column;
}

static size_t measure_all(const struct table *table, struct column columns[TABLE_MAX_COLUMNS])
{
    const size_t count = table->columns < TABLE_MAX_COLUMNS ? table->columns : TABLE_MAX_COLUMNS;
    for (size_t i = 0; i < count; i++)
        columns[i] = measure(table, i);
    return count;
}

/* Spaces are owed until text follows them, so that no line ends in any. */
static void put(FILE *stream, const char *text, size_t *owed)
{
    if (*text) {
        fprintf(stream, "%*s", (int)*owed, "");
        text_write(stream, text);
        *owed = 0;
    }
}

/* A heading may reach over the asides. */
static void place(FILE *stream, const struct column *column, struct shown shown, size_t *owed)
{
    size_t before = 0;
    if (column->numeric && shown.width < column->width)
        before =
            column->width - shown.width - (shown.numeric ? column->fraction - shown.fraction : 0);
    *owed += before;
    put(stream, shown.text, owed);
    size_t used = before + shown.width;
    if (*shown.aside) {
        *owed += column->width + 1 - used;
        put(stream, shown.aside, owed);
        used = column->width + 1 + text_width(shown.aside);
    }
    *owed += column->width + column->aside - used + GAP;
}

bool part_has_row(const struct table_part *part, size_t row)
{
    const struct table *const table = part->table;
    for (size_t i = part->first; i < part->end; i++)
        if (table->keys == 0 || !text_same(table->cell(table->context, row, i).text, ""))
            return true;
    return false;
}

static void write_part(FILE *stream, const struct table_part *part)
{
    const struct table *const table = part->table;
    fputs(part->first > table->keys ? "\n" : "", stream);
    for (size_t line = 0; line <= table->rows; line++) {
        if (line > 0 && !part_has_row(part, line - 1))
            continue;
        size_t owed = 0;
        for (size_t i = 0; i < part->end; i = part_next_column(part, i)) {
            char buffer[TEXT_NUMBER_SIZE];
            const struct cell cell = line == 0 ? (struct cell){.text = table->headings[i]}
                                               : table->cell(table->context, line - 1, i);
            place(stream, &part->columns[i], show(cell, buffer), &owed);
        }
        putc('\n', stream);
    }
}

static size_t width_of(const struct column *columns, size_t first, size_t end)
{
    size_t width = 0;
    for (size_t i = first; i < end; i++)
        width += columns[i].width + columns[i].aside + GAP;
    return width;
}

/* Columns that few rows have stay together, if they then fit into the next part. */
static size_t end_of_part(const struct column *columns, size_t first, size_t count, size_t room)
{
    size_t end = first + 1;
    while (end < count && width_of(columns, first, end + 1) <= room)
        end++;
    if (end == count || columns[end].blanks == 0)
        return end;
    size_t start = end;
    while (start > first && columns[start - 1].blanks == columns[end].blanks)
        start--;
    return start > first && width_of(columns, start, count) <= room ? start : end;
}

void table_write_parts(FILE *stream, const struct table *table,
                       void (*write)(FILE *stream, const struct table_part *part))
{
    struct column columns[TABLE_MAX_COLUMNS] = {0};
    const size_t count = measure_all(table, columns);
    const size_t keys = width_of(columns, 0, table->keys);
    const size_t room = table->keys > 0
                            ? TABLE_WIDTH + GAP - (keys < MOST_KEY_WIDTH ? keys : MOST_KEY_WIDTH)
                            : SIZE_MAX;
    for (size_t first = table->keys, end; first < count; first = end) {
        end = end_of_part(columns, first, count, room);
        write(stream, &(struct table_part){table, columns, first, end});
    }
}

void table_write(FILE *stream, const struct table *table)
{
    table_write_parts(stream, table, write_part);
}
