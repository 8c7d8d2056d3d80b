#include "queueing/files/csv.h"

#include <string.h>

#include "queueing/files/file_text.h"

#define DIGITS "0123456789"
#define SEPARATORS "\t;|,"

size_t csv_line_length(const char *line)
{
    const size_t length = strcspn(line, "\n");
    return length + (line[length] != '\0');
}

/* Not #17 or #N/A, which are cells; but also the fence of a table that was copied from Markdown. */
bool csv_is_comment(const char *line)
{
    line += strspn(line, " \t");
    return (*line == '#' && strchr(" \t\n", line[strspn(line, "#")])) ||
           strncmp(line, "```", 3) == 0;
}

static bool holds_data(const char *line)
{
    const char first = line[strspn(line, " \t,;|\"")];
    return first != '\n' && first != '\0' && !csv_is_comment(line);
}

/* The length of a number such as 12,5 at `text`; 0 if there is none. */
static size_t comma_number_length(const char *text)
{
    const size_t whole = strspn(text, DIGITS);
    const size_t part = whole > 0 && text[whole] == ',' ? strspn(text + whole + 1, DIGITS) : 0;
    return part > 0 ? whole + 1 + part : 0;
}

/* A spreadsheet with decimal commas saves a lone column without any separator. That shows if a row
 * has no comma, be it a heading or a whole number, and all the others are numbers. */
static bool is_one_column_with_commas(const char *text)
{
    bool shown = false;
    for (const char *line = text; *line; line += csv_line_length(line)) {
        if (!holds_data(line))
            continue;
        const size_t length = comma_number_length(line);
        if (line[strcspn(line, ",\n")] != ',')
            shown = true;
        else if (length == 0 || !strchr("\n", line[length]))
            return false;
    }
    return shown;
}

static bool separates(const char *line, char separator)
{
    bool quoted = false;
    for (; *line && *line != '\n'; line++) {
        quoted ^= *line == '"';
        if (*line == separator && !quoted)
            return true;
    }
    return false;
}

static bool separates_most(const char *text, char separator)
{
    size_t rows = 0, separated = 0;
    for (const char *line = text; *line; line += csv_line_length(line)) {
        rows += holds_data(line);
        separated += holds_data(line) && separates(line + strspn(line, " \t"), separator);
    }
    return separated > 2 && separated > rows / 2;
}

/* Titles and headings hold any punctuation, so the last row decides, unless it is a footnote. */
char csv_find_separator(const char *text, bool one_column)
{
    if (one_column && strchr(text, ',') && !strpbrk(text, ";\t|") &&
        is_one_column_with_commas(text))
        return '|';
    const char *last = "";
    for (const char *line = text; *line; line += csv_line_length(line))
        if (holds_data(line))
            last = line + strspn(line, " ");
    for (const char *candidate = SEPARATORS; *candidate; candidate++)
        if (separates(last, *candidate))
            return *candidate;
    for (const char *candidate = SEPARATORS; *candidate; candidate++)
        if (separates_most(text, *candidate))
            return *candidate;
    return ' ';
}

static size_t blank_length(const char *text, char separator)
{
    if (strncmp(text, "\xc2\xa0", 2) == 0)
        return 2;
    return *text == ' ' || (*text == '\t' && separator != '\t');
}

static char *skip_blanks(char *text, char separator)
{
    for (size_t length; (length = blank_length(text, separator));)
        text += length;
    return text;
}

/* Unquotes and trims the cell at `*cursor` in place, steps over it, and returns what ended it. */
static char cut_cell(struct csv *csv, char **cursor)
{
    const char separator = csv->separator;
    char *out = *cursor, *end = out, *in = skip_blanks(out, separator);
    if (*in == '"') {
        const uint32_t line = csv->line;
        for (in++; *in && (*in != '"' || *++in == '"'); in++) {
            csv->line += *in == '\n';
            *out++ = *in;
        }
        if (!*in && in[-1] != '"')
            reader_fail(csv->reader, line, "a quotation mark is not closed");
        while (out > end && out[-1] == ' ')
            out--;
        end = out;
    }
    while (*in && *in != '\n' && *in != separator) {
        const size_t blank = blank_length(in, separator);
        if (blank && separator == ' ')
            break;
        *out++ = (char)(blank ? ' ' : *in);
        in += blank ? blank : 1;
        end = blank ? end : out;
    }
    const char ending = *in;
    *cursor = in + (!ending ? 0 : ending == '\xc2' ? 2 : 1);
    *end = '\0';
    return ending;
}

char *csv_cut_row(struct csv *csv, char *cursor)
{
    size_t filled = csv->cells.count = 0;
    for (char ending = ' '; ending && ending != '\n' && reader_ok(csv->reader);) {
        char *const start = cursor;
        ending = cut_cell(csv, &cursor);
        const char *const cell = skip_blanks(start, ' ');
        list_add(csv->reader, &csv->cells, (const void *)&cell, sizeof cell);
        filled = *cell ? csv->cells.count : filled;
    }
    csv->cells.count = filled;
    return cursor;
}

bool csv_read_number(const struct csv *csv, struct decimal_marks *marks, const char *cell,
                     double *value)
{
    if (file_text_to_number(cell, value)) {
        marks->point = marks->point || !strchr(cell, '.') ? marks->point : csv->line;
        return true;
    }
    char copy[64];
    const char *const digits = cell + (*cell == '-' || *cell == '+');
    const size_t length = comma_number_length(digits), whole = strspn(digits, DIGITS);
    if (length == 0 || strlen(cell) >= sizeof copy)
        return false;
    memcpy(copy, cell, strlen(cell) + 1);
    copy[(size_t)(digits - cell) + whole] = '.';
    marks->comma = marks->comma ? marks->comma : csv->line;
    /* Only where the comma is the decimal mark do spreadsheets separate by semicolons. */
    marks->certain |= csv->separator == ';' || whole > 3 || *digits == '0' || length != whole + 4;
    return file_text_to_number(copy, value);
}

void csv_check_marks(const struct csv *csv, const struct decimal_marks *marks)
{
    if (marks->comma && marks->point)
        reader_fail(csv->reader, marks->comma > marks->point ? marks->comma : marks->point,
                    "line %u has a decimal comma and line %u a point; write one of them "
                    "throughout, and no thousands separator",
                    marks->comma, marks->point);
    else if (marks->comma && !marks->certain)
        reader_fail(csv->reader, marks->comma,
                    "a comma before three digits could be a decimal comma or a thousands "
                    "separator; write a point for the first, and leave the second out");
}
