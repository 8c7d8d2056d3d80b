#include "sheet.h"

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
    return (struct table){sheet->headings.items, columns, sheet->count / columns, cell_at, sheet};
}

void sheet_print(const struct sheet *sheet)
{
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
