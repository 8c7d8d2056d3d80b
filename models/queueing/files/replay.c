#include "queueing/files/replay.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/file_text.h"

struct table {
    struct reader *reader;
    const struct replay *replay;
    char separator; /* ' ' for any run of blanks */
    uint32_t line;
    struct list cells;   /* char *: of the row in hand, without the empty ones at its end */
    size_t column;       /* from 1; 0 until it is known */
    size_t header_cells; /* of the last row before the values */
    uint32_t headings, last_heading; /* how many rows were skipped as such, and the last's line */
    uint32_t summary;   /* the line of the latest value, if its row is labelled as a total */
    struct list values; /* double */
    size_t room;        /* for values */
};

/* With its end, if it has one. */
static size_t line_length(const char *line)
{
    const size_t length = strcspn(line, "\n");
    return length + (line[length] != '\0');
}

/* Not #17 or #N/A, which are cells. */
static bool is_comment(const char *line)
{
    line += strspn(line, " \t");
    return *line == '#' && strchr(" \t\n", line[strspn(line, "#")]);
}

static bool holds_data(const char *line)
{
    const char first = line[strspn(line, " \t,;|\"")];
    return first != '\n' && first != '\0' && !is_comment(line);
}

/* Titles and headings hold any punctuation, so the last row decides. */
static char find_separator(const char *text)
{
    const char *last = "";
    for (const char *line = text; *line; line += line_length(line))
        if (holds_data(line))
            last = line + strspn(line, " ");
    for (const char *candidate = "\t;|,"; *candidate; candidate++) {
        bool quoted = false;
        for (const char *at = last; *at && *at != '\n'; at++) {
            quoted ^= *at == '"';
            if (*at == *candidate && !quoted)
                return *candidate;
        }
    }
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
static char cut_cell(struct table *table, char **cursor)
{
    const char separator = table->separator;
    char *out = *cursor, *end = out, *in = skip_blanks(out, separator);
    if (*in == '"') {
        const uint32_t line = table->line;
        for (in++; *in && (*in != '"' || *++in == '"'); in++) {
            table->line += *in == '\n';
            *out++ = *in;
        }
        if (!*in && in[-1] != '"')
            reader_fail(table->reader, line, "a quotation mark is not closed");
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

static char *cut_row(struct table *table, char *cursor)
{
    size_t filled = table->cells.count = 0;
    for (char ending = ' '; ending && ending != '\n' && reader_ok(table->reader);) {
        char *const start = cursor;
        ending = cut_cell(table, &cursor);
        const char *const cell = skip_blanks(start, ' ');
        list_add(table->reader, &table->cells, (const void *)&cell, sizeof cell);
        filled = *cell ? table->cells.count : filled;
    }
    table->cells.count = filled;
    return cursor;
}

static void take_value(struct table *table, const char *cell)
{
    struct reader *const reader = table->reader;
    double value;
    if (!*cell)
        reader_fail(reader, table->line, "no value in column %zu", table->column);
    else if (!file_text_to_number(cell, &value))
        reader_fail(reader, table->line, "'%.40s' is not a number%s", cell,
                    file_text_has_decimal_comma(cell)
                        ? ": write a point for a decimal comma, and no thousands separator"
                        : "");
    else if (value < 0)
        reader_fail(reader, table->line, "the time %.40s is negative", cell);
    else if (table->values.count == table->room)
        reader_fail(reader, table->line, "over the limit of %d replayed values", REPLAY_MAX_VALUES);
    else
        list_add(reader, &table->values, &(double){value * table->replay->scale}, sizeof value);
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

static void find_heading(struct table *table)
{
    const char *const *const cells = table->cells.items;
    for (size_t i = 0; i < table->cells.count; i++) {
        if (strcasecmp(cells[i], table->replay->heading) != 0)
            continue;
        if (table->column)
            reader_fail(table->reader, table->line, "two columns are headed '%.80s'", cells[i]);
        table->column = i + 1;
    }
    table->header_cells = table->cells.count;
}

static void take_row(struct table *table)
{
    const char *const *const cells = table->cells.items;
    const size_t count = table->cells.count;
    const struct replay *const replay = table->replay;
    const char *const cell = table->column <= count ? cells[table->column - 1] : "";
    if (table->values.count == 0 && !replay->heading &&
        is_heading(table->column <= count ? cell : cells[0])) {
        table->header_cells = table->column <= count ? count : 0;
        table->headings++;
        table->last_heading = table->line;
    } else if (replay->every_cell) {
        for (size_t i = 0; i < count; i++)
            take_value(table, cells[i]);
    } else if (!replay->column && !replay->heading && count > 1) {
        reader_fail(table->reader, table->line, "%zu columns: choose one with 'column'%s", count,
                    table->separator == ',' ? "; or, if this is a decimal comma, write a point"
                                            : "");
    } else if (table->separator == ',' && table->header_cells && count > table->header_cells) {
        reader_fail(table->reader, table->line,
                    "more cells than headings; if this is a decimal comma, write a point");
    } else {
        static const char *const summaries[] = {"total", "grand total", "sum",
                                                "mean",  "average",     NULL};
        table->summary = is_among(cells[0], summaries) ? table->line : 0;
        take_value(table, cell);
    }
}

static void conclude(const struct table *table)
{
    struct reader *const reader = table->reader;
    if (table->column == 0)
        reader_fail(reader, 1, "no column is headed '%.80s'", table->replay->heading);
    else if (table->values.count == 0)
        reader_fail(reader, 1, "no numbers in column %zu", table->column);
    else if (table->summary)
        reader_fail(reader, table->summary, "the last row sums up the others; remove it");
    if (table->headings > 1 && reader_ok(reader)) {
        char note[PDES_MESSAGE_SIZE];
        snprintf(note, sizeof note, "%.400s: the %u rows up to line %u were taken as headings.",
                 reader->path, table->headings, table->last_heading);
        reader_note(reader, note);
    }
}

static void read_table(struct table *table, char *text)
{
    if (!table->replay->heading)
        table->column = table->replay->column ? table->replay->column : 1;
    table->separator = ' ';
    if (!table->replay->every_cell)
        table->separator = find_separator(text);

    for (table->line = 1; *text && reader_ok(table->reader); table->line++) {
        if (is_comment(text) && table->column != 0) {
            text += line_length(text);
            continue;
        }
        text = cut_row(table, text);
        if (table->cells.count > 0 && reader_ok(table->reader))
            (table->column ? take_row : find_heading)(table);
    }
    conclude(table);
}

const char *replay_path(struct reader *reader, const char *file)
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

static uint32_t read_replay(struct reader *reader, struct replays *replays,
                            const struct replay *replay)
{
    const char *const subject = reader->subject, *const path = replay_path(reader, replay->file);
    char *const text = path ? file_text_read(reader, replay->line, path) : NULL;
    struct table table = {
        .reader = reader, .replay = replay, .room = REPLAY_MAX_VALUES - replays->values};
    if (text) {
        if (reader->request->replay)
            reader->request->replay(path, reader->request->context);
        replays->bytes += strlen(text);
        read_table(&table, text);
    }
    reader->path = reader->request->path;
    reader->subject = subject;
    if (replays->bytes > REPLAY_MAX_BYTES)
        reader_fail(reader, replay->line, "over the limit of 1 GiB of replay files");
    replays->values += table.values.count;
    const uint32_t distribution = network_add_distribution(
        reader->network,
        (struct distribution){replay->at_random ? DISTRIBUTION_SAMPLE : DISTRIBUTION_REPLAY,
                              replay->line, replay->shift, table.values.items, table.values.count});
    free(table.values.items);
    free(table.cells.items);
    free(text);
    return distribution;
}

uint32_t replay_add(struct reader *reader, struct replays *replays, const struct replay *replay)
{
    char *key;
    if (asprintf(&key, "%d %a %a %u %zu %s%s", replay->at_random, replay->scale, replay->shift,
                 replay->column, strlen(replay->file), replay->file,
                 replay->heading ? replay->heading : "") < 0) {
        reader_out_of_memory(reader);
        return PDES_NONE;
    }
    uint32_t distribution = names_find(&replays->known, key);
    if (distribution == PDES_NONE && reader_ok(reader)) {
        distribution = read_replay(reader, replays, replay);
        const char *const kept = reader_copy(reader, key, strlen(key));
        if (kept)
            names_set(reader, &replays->known, kept, distribution);
    }
    free(key);
    return distribution;
}
