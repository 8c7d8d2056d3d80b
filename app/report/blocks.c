/* Laying an overview out as tables. */
#include <math.h>
#include <string.h>

#include "report/overview.h"
#include "report/report.h"

enum { KEYS = 2, MOST_MEASURES = TABLE_MAX_COLUMNS - KEYS };
/* A line looks for company among so many of the latest blocks. */
enum { OPEN_BLOCKS = 8 };

/* Picks of one place and class, no two of the same measure. Beneath those with analytic values come
 * two more lines. */
struct line {
    const struct pick *picks;
    uint32_t count;
    enum { LINE_RESULTS, LINE_ANALYTIC, LINE_ERROR } kind;
};

struct block {
    uint32_t measures[MOST_MEASURES];
    size_t count;
    struct list lines;
    bool has_classes, of_periods;
};

struct view {
    const struct overview *overview;
    const struct block *block;
    int digits;
    char *number, *interval; /* the texts of the latest cell */
};

static const struct pick *pick_of(struct line line, uint32_t measure)
{
    for (uint32_t i = 0; i < line.count; i++)
        if (line.picks[i].measure == measure)
            return &line.picks[i];
    return NULL;
}

static struct line line_from(const struct pick *first, const struct pick *end)
{
    struct line line = {.picks = first};
    for (const struct pick *pick = first;
         pick < end && line.count < MOST_MEASURES && pick->place == first->place &&
         pick->class_number == first->class_number && !pick_of(line, pick->measure);
         pick++)
        line.count++;
    return line;
}

/* The block's count if it has none. */
static size_t column_of(const struct block *block, uint32_t measure)
{
    size_t column = 0;
    while (column < block->count && block->measures[column] != measure)
        column++;
    return column;
}

/* Whether one of the two has at least half of its measures in the other. */
static bool suits(const struct block *block, struct line line)
{
    size_t shared = 0;
    for (uint32_t i = 0; i < line.count; i++)
        shared += column_of(block, line.picks[i].measure) < block->count;
    return block->of_periods == line.picks->period &&
           block->count + line.count - shared <= MOST_MEASURES &&
           (2 * shared >= line.count || 2 * shared >= block->count);
}

/* A new measure goes after the one before it in the line. */
static bool join(struct block *block, struct line line, const struct results *results)
{
    bool compares = false;
    for (size_t i = 0, next = 0; i < line.count; i++) {
        size_t column = column_of(block, line.picks[i].measure);
        if (column == block->count) {
            column = next;
            memmove(&block->measures[column + 1], &block->measures[column],
                    (block->count++ - column) * sizeof *block->measures);
            block->measures[column] = line.picks[i].measure;
        }
        next = column + 1;
        compares |= !isnan(results_row(results, line.picks[i].row).analytic);
    }
    block->has_classes |= line.picks->class_number > 0;
    const struct line lines[] = {
        line, {line.picks, line.count, LINE_ANALYTIC}, {line.picks, line.count, LINE_ERROR}};
    return list_append(&block->lines, lines, compares ? 3 : 1, sizeof line);
}

static bool add_line(struct list *blocks, struct line line, const struct results *results)
{
    for (size_t i = blocks->count > OPEN_BLOCKS ? blocks->count - OPEN_BLOCKS : 0;
         i < blocks->count; i++)
        if (suits((struct block *)blocks->items + i, line))
            return join((struct block *)blocks->items + i, line, results);
    return list_append(blocks, &(struct block){.of_periods = line.picks->period}, 1,
                       sizeof(struct block)) &&
           join((struct block *)blocks->items + blocks->count - 1, line, results);
}

static struct cell result_cell(const struct view *view, const pdes_app_row *row)
{
    if (!isfinite(row->estimate.mean) || !isfinite(row->estimate.ci95))
        return (struct cell){.number = row->estimate.mean,
                             .digits = view->digits,
                             .aside = row->unstable ? "unstable" : NULL};
    text_estimate(view->number, view->interval, row->estimate);
    return (struct cell){.text = view->number, .numeric = true, .aside = view->interval};
}

static struct cell cell_at(const void *context, size_t index, size_t column)
{
    const struct view *const view = context;
    const struct results *const results = view->overview->results;
    const struct line line = ((const struct line *)view->block->lines.items)[index];
    const size_t keys = view->block->has_classes ? KEYS : 1;
    const struct pick *const pick =
        column < keys ? line.picks : pick_of(line, view->block->measures[column - keys]);
    if (!pick)
        return (struct cell){.text = ""};
    const pdes_app_row row = results_row(results, pick->row);
    if (column < keys && line.kind == LINE_RESULTS)
        return (struct cell){.text = column == 0 ? row.at : row.class_name ? row.class_name : ""};
    if (column < keys)
        return (struct cell){.text = column > 0                   ? ""
                                     : line.kind == LINE_ANALYTIC ? "  analytic"
                                                                  : "  error"};
    if (line.kind == LINE_RESULTS)
        return result_cell(view, &row);
    const double value = line.kind == LINE_ANALYTIC ? row.analytic : report_error(&row);
    if (isnan(value))
        return (struct cell){.text = ""};
    if (line.kind == LINE_ANALYTIC)
        return (struct cell){.number = value, .digits = view->digits};
    snprintf(view->number, TEXT_NUMBER_SIZE, fabs(value) < 1e6 ? "%+.1f%%" : "%+.2g%%",
             100 * value);
    return (struct cell){.text = view->number, .numeric = true};
}

bool overview_write(const struct overview *overview, int digits, FILE *stream,
                    void (*write)(FILE *stream, const struct table *table))
{
    const struct pick *const picks = overview->picks.items;
    struct list blocks = {0};
    bool good = true;
    for (size_t done = 0; good && done < overview->picks.count;) {
        const struct line line = line_from(picks + done, picks + overview->picks.count);
        good = add_line(&blocks, line, overview->results);
        done += line.count;
    }
    for (size_t i = 0; i < blocks.count; i++) {
        struct block *const block = (struct block *)blocks.items + i;
        char number[TEXT_NUMBER_SIZE], interval[TEXT_NUMBER_SIZE];
        const struct view view = {overview, block, digits, number, interval};
        const size_t keys = block->has_classes ? KEYS : 1;
        const char *headings[TABLE_MAX_COLUMNS] = {"at", "class"};
        for (size_t k = 0; k < block->count; k++)
            headings[keys + k] = labels_at(&overview->measures, block->measures[k]).measure;
        if (good)
            write(stream, &(struct table){headings, keys + block->count, block->lines.count,
                                          cell_at, &view, keys});
        list_free(&block->lines);
    }
    list_free(&blocks);
    return good;
}
