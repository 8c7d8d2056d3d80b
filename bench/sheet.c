#include "sheet.h"

#include "text/html.h"

enum { MOST_ROWS_ON_A_PAGE = 1000 };

void sheet_head(struct sheet *sheet, const char *names)
{
    words_split(sheet->bench, &sheet->headings, names);
}

static void add(struct sheet *sheet, struct cell cell)
{
    struct cell *const cells =
        bench_make_room(sheet->bench, sheet->cells, sheet->count, &sheet->capacity, sizeof cell);
    if (cells) {
        sheet->cells = cells;
        cells[sheet->count++] = cell;
    }
}

void sheet_text(struct sheet *sheet, const char *text)
{
    add(sheet, (struct cell){.text = text});
}

void sheet_number(struct sheet *sheet, double number, int digits)
{
    add(sheet, (struct cell){.number = number, .digits = digits});
}

void sheet_aside(struct sheet *sheet, const char *text)
{
    if (bench_ok(sheet->bench))
        sheet->cells[sheet->count - 1].aside = text;
}

void sheet_spread(struct sheet *sheet, struct spread spread, int digits)
{
    sheet_number(sheet, spread.median, digits);
    sheet_number(sheet, spread.low, digits);
    sheet_number(sheet, spread.high, digits);
}

static struct cell cell_at(const void *context, size_t row, size_t column)
{
    const struct sheet *const sheet = context;
    return sheet->cells[row * sheet->headings.count + column];
}

static struct table table_of(const struct sheet *sheet)
{
    const size_t columns = sheet->headings.count;
    return (struct table){sheet->headings.items, columns, sheet->count / columns, cell_at,
                          .context = sheet};
}

void sheet_show(const struct sheet *sheet, enum page_part part)
{
    FILE *const page = bench_ok(sheet->bench) ? page_part(sheet->bench, part) : NULL;
    if (!page)
        return;
    struct table table = table_of(sheet);
    html_element(page, "h2", sheet->title ? sheet->title : sheet->headings.items[0]);
    if (table.rows > MOST_ROWS_ON_A_PAGE) {
        fprintf(page, "<p>The first %d of %zu rows.</p>\n", MOST_ROWS_ON_A_PAGE, table.rows);
        table.rows = MOST_ROWS_ON_A_PAGE;
    }
    table_write_html(page, &table);
    if (sheet->legend)
        html_element(page, "p class=\"aside\"", sheet->legend);
}

void sheet_print(const struct sheet *sheet)
{
    sheet_show(sheet, PAGE_TABLES);
    if (bench_ok(sheet->bench)) {
        const struct table table = table_of(sheet);
        table_write(stdout, &table);
    }
}

bool sheet_save(const struct sheet *sheet, const char *name)
{
    struct output output;
    if (!bench_open(sheet->bench, &output, name))
        return false;
    const struct table table = table_of(sheet);
    table_write_csv(output.stream, &table);
    return bench_commit(sheet->bench, &output);
}
