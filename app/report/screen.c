/* The report as a table for a terminal. */
#include <inttypes.h>
#include <math.h>

#include "report/facts.h"
#include "report/overview.h"

enum { MOST_PLACES = 20 };

/* A list of "name value" that is broken into lines. */
struct items {
    FILE *stream;
    size_t column;
};

static void write_item(void *context, const char *name, const char *value)
{
    struct items *const items = context;
    const size_t width = text_width(name) + (*value ? 1 + text_width(value) : 0);
    if (items->column > 0) {
        const bool fits = items->column + 2 + width < TABLE_WIDTH;
        fputs(fits ? ", " : ",\n  ", items->stream);
        items->column = fits ? items->column + 2 : 2;
    }
    text_write(items->stream, name);
    if (*value)
        putc(' ', items->stream);
    text_write(items->stream, value);
    items->column += width;
}

static void write_if_any(FILE *stream, const char *text)
{
    if (*text)
        text_paragraph(stream, "", text, TABLE_WIDTH);
}

static void write_block(FILE *stream, const struct table *table)
{
    table_write(stream, table);
    putc('\n', stream);
}

static bool write_results(const struct report *report, FILE *stream)
{
    const struct request *const request = report->request;
    const struct showing showing =
        overview_check(&report->results, request->showing, request->program);
    struct overview overview;
    const bool written = overview_open(&overview, &report->results, showing, MOST_PLACES) &&
                         overview_write(&overview, facts_digits(report), stream, write_block);
    char omissions[PDES_MESSAGE_SIZE];
    write_if_any(stream, overview.busiest);
    write_if_any(stream, overview_omissions(&overview, omissions));
    fputs(*overview.busiest || *omissions ? "\n" : "", stream);
    overview_free(&overview);
    return written;
}

static void write_ranks(const struct report *report, FILE *stream)
{
    const uint32_t count = report->summary.ranks;
    if (count <= FACTS_MOST_RANKS) {
        const struct table ranks = facts_of_ranks(report);
        putc('\n', stream);
        table_write(stream, &ranks);
        return;
    }
    double least = INFINITY, most = 0, sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        least = fmin(least, report->ranks[i].efficiency);
        most = fmax(most, report->ranks[i].efficiency);
        sum += report->ranks[i].efficiency;
    }
    fprintf(stream, "efficiency %.2f on average, from %.2f to %.2f\n", sum / count, least, most);
}

static void write_remarks(const struct report *report, FILE *stream)
{
    const char *const *const notes = report->results.notes.items;
    for (size_t i = 0; i < report->results.notes.count; i++) {
        fputs(i == 0 ? "\n" : "", stream);
        text_paragraph(stream, "note: ", notes[i], TABLE_WIDTH);
    }
    if (report->explanation) {
        putc('\n', stream);
        text_lines(stream, report->explanation);
    }
}

bool report_write_table(const struct report *report, FILE *stream)
{
    struct items heading = {.stream = stream}, run = heading;
    char early_end[PDES_MESSAGE_SIZE];
    write_item(&heading, report_title(report), "");
    facts_of_model(report, (struct listener){write_item, &heading});
    putc('\n', stream);
    write_if_any(stream, facts_of_early_end(report, early_end));
    putc('\n', stream);
    answers_write_blocks(&report->answers, facts_digits(report), stream, write_block);
    if (!report->answers.varied && !write_results(report, stream))
        return false;

    if (report->simulated)
        fprintf(stream, "digest %016" PRIx64 "\n", report->summary.digest);
    facts_of_run(report, (struct listener){write_item, &run});
    putc('\n', stream);
    if (report->summary.ranks > 1)
        write_ranks(report, stream);
    write_remarks(report, stream);
    return true;
}
