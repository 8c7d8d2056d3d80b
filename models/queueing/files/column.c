#include "queueing/files/column.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/file_text.h"

struct table {
    struct csv csv;
    const struct column *wanted;
    size_t column, key_column;       /* from 1; 0 until they are known */
    size_t header_cells;             /* of the last row before the values */
    uint32_t headings, last_heading; /* how many rows were skipped as such, and the last's line */
    uint32_t summary; /* the line of the latest value, if its row is labelled as a total */
    struct decimal_marks marks;
    struct list values; /* double */
};

static void take_value(struct table *table, const char *cell)
{
    struct reader *const reader = table->csv.reader;
    double value;
    if (!*cell)
        reader_fail(reader, table->csv.line, "no value in column %zu", table->column);
    else if (!csv_read_number(&table->csv, &table->marks, cell, &value))
        reader_fail(reader, table->csv.line, "'%.40s' is not a number%s", cell,
                    file_text_has_decimal_comma(cell) ? ": write no thousands separator" : "");
    else if (value < 0)
        reader_fail(reader, table->csv.line, "the %s %.40s is negative", table->wanted->noun, cell);
    else if (table->values.count == table->wanted->room)
        reader_fail(reader, table->csv.line, "over the limit of %s", table->wanted->limit);
    else
        list_add(reader, &table->values, &(double){value * table->wanted->scale}, sizeof value);
}

static bool is_among(const char *cell, const char *const *words)
{
    while (*words && !file_text_is_keyword(cell, *words))
        words++;
    return *words != NULL;
}

/* A bad first value, such as 1.2.3, NaN or one in full-width digits, must not pass for a heading.
 */
static bool is_heading(const char *cell)
{
    static const char *const gaps[] = {"-",     "?",      "n/a",     "na",      "null",
                                       "none",  "#n/a",   "#div/0!", "#value!", "#ref!",
                                       "#num!", "#name?", NULL};
    char *end;
    (void)strtod(cell, &end);
    const bool wide_digit = strncmp(cell, "０", 3) >= 0 && strncmp(cell, "９", 3) <= 0;
    return *end && file_text_number_length(cell + (*cell == '-' || *cell == '+')) == 0 &&
           !wide_digit && !is_among(cell, gaps);
}

/* From 1; 0 if the row in hand has no such cell. */
static size_t find_cell(const struct table *table, const char *heading)
{
    const char *const *const cells = table->csv.cells.items;
    size_t found = 0;
    for (size_t i = 0; i < table->csv.cells.count; i++) {
        if (strcasecmp(cells[i], heading) != 0)
            continue;
        if (found)
            reader_fail(table->csv.reader, table->csv.line, "two columns are headed '%.80s'",
                        cells[i]);
        found = i + 1;
    }
    return found;
}

static bool knows_columns(const struct table *table)
{
    return table->column && (table->key_column || !table->wanted->key_heading);
}

static void find_heading(struct table *table)
{
    const struct column *const wanted = table->wanted;
    if (wanted->heading && !table->column)
        table->column = find_cell(table, wanted->heading);
    if (wanted->key_heading && !table->key_column)
        table->key_column = find_cell(table, wanted->key_heading);
    table->header_cells = table->csv.cells.count;
}

static void take_row(struct table *table)
{
    const char *const *const cells = table->csv.cells.items;
    const size_t count = table->csv.cells.count;
    const struct column *const wanted = table->wanted;
    const char *const cell = table->column <= count ? cells[table->column - 1] : "";
    if (table->values.count == 0 && !wanted->heading &&
        is_heading(table->column <= count ? cell : cells[0])) {
        table->header_cells = table->column <= count ? count : 0;
        table->headings++;
        table->last_heading = table->csv.line;
    } else if (wanted->every_cell) {
        for (size_t i = 0; i < count; i++)
            take_value(table, cells[i]);
    } else if (!wanted->number && !wanted->heading && count > 1) {
        reader_fail(
            table->csv.reader, table->csv.line, "%zu columns: choose one with 'column'%s", count,
            table->csv.separator == ',' ? "; or, if this is a decimal comma, write a point" : "");
    } else if (table->csv.separator == ',' && table->header_cells && count > table->header_cells) {
        reader_fail(table->csv.reader, table->csv.line,
                    "more cells than headings; if this is a decimal comma, write a point");
    } else {
        if (table->summary && table->key_column)
            reader_fail(table->csv.reader, table->summary,
                        "this row sums up the others; remove it");
        static const char *const summaries[] = {"total", "grand total", "sum",
                                                "mean",  "average",     NULL};
        table->summary = is_among(cells[0], summaries) ? table->csv.line : 0;
        take_value(table, cell);
        if (table->key_column && !table->summary && reader_ok(table->csv.reader))
            wanted->take_key(&table->csv,
                             table->key_column <= count ? cells[table->key_column - 1] : "",
                             wanted->context);
    }
}

static void conclude(const struct table *table)
{
    struct reader *const reader = table->csv.reader;
    if (table->column == 0)
        reader_fail(reader, 1, "no column is headed '%.80s'", table->wanted->heading);
    else if (!knows_columns(table))
        reader_fail(reader, 1, "no column is headed '%.80s'", table->wanted->key_heading);
    else if (table->values.count == 0)
        reader_fail(reader, 1, "no numbers in column %zu", table->column);
    else if (table->summary)
        reader_fail(reader, table->summary, "the last row sums up the others; remove it");
    csv_check_marks(&table->csv, &table->marks);
    if (table->wanted->key_marks)
        csv_check_marks(&table->csv, table->wanted->key_marks);
    if (table->headings > 1 && reader_ok(reader)) {
        char note[PDES_MESSAGE_SIZE];
        snprintf(note, sizeof note, "%.400s: the %u rows up to line %u were taken as headings.",
                 reader->path, table->headings, table->last_heading);
        reader_note(reader, note);
    }
}

static void read_table(struct table *table, char *text)
{
    if (!table->wanted->heading)
        table->column = table->wanted->number ? table->wanted->number : 1;
    table->key_column = table->wanted->key_number;
    table->csv.separator = ' ';
    if (!table->wanted->every_cell)
        table->csv.separator =
            csv_find_separator(text, !table->wanted->number && !table->wanted->take_key);

    for (table->csv.line = 1; *text && reader_ok(table->csv.reader); table->csv.line++) {
        if (csv_is_comment(text) && knows_columns(table)) {
            text += csv_line_length(text);
            continue;
        }
        text = csv_cut_row(&table->csv, text);
        if (table->csv.cells.count > 0 && reader_ok(table->csv.reader))
            (knows_columns(table) ? take_row : find_heading)(table);
    }
    conclude(table);
}

const char *column_path(struct reader *reader, const char *file)
{
    const char *const model = reader->request->path, *const slash = strrchr(model, '/');
    const int folder = slash && *file != '/' ? (int)(slash + 1 - model) : 0;
    const size_t size = (size_t)folder + strlen(file) + 1;
    char *const path = reader_allocate(reader, size, 1);
    if (!path)
        return NULL;
    snprintf(path, size, "%.*s%s", folder, model, file);
    /* A model that was written on Windows. */
    for (char *at = path + folder; (at = strchr(at, '\\'));)
        *at = '/';
    return path;
}

struct list column_read(struct reader *reader, const struct column *wanted, size_t *bytes)
{
    const char *const subject = reader->subject, *const path = column_path(reader, wanted->file);
    char *text = path ? file_text_read(reader, wanted->line, path) : NULL;
    struct table table = {.csv.reader = reader, .wanted = wanted};
    if (text) {
        if (reader->request->replay)
            reader->request->replay(path, reader->request->context);
        *bytes += strlen(text);
        text = file_text_from_windows(text);
        read_table(&table, text);
    }
    reader->path = reader->request->path;
    reader->subject = subject;
    if (*bytes > COLUMN_MAX_BYTES)
        reader_fail(reader, wanted->line, "over the limit of 1 GiB of replay and schedule files");
    free(table.csv.cells.items);
    free(text);
    return table.values;
}
