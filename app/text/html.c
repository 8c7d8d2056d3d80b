#include "text/html.h"

#include <string.h>

#include "text/table.h"
#include "text/text.h"

/* The policy makes a browser refuse any script, and anything from outside. */
static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
    "<link rel=\"icon\" href=\"data:,\">\n"
    "<style>\n"
    "body{font:15px/1.45 system-ui,sans-serif;color:#1c1c1c;background:#fff;max-width:72rem;"
    "margin:0 auto;padding:1rem 1rem 3rem;overflow-wrap:anywhere}\n"
    "h1{font-size:1.6rem;margin:.5rem 0}\n"
    "h2{font-size:1.2rem;margin:2rem 0 .75rem;border-bottom:1px solid #ccc}\n"
    "h3{font-size:1rem;margin:0 0 .25rem}\n"
    "pre{font-size:.85rem;background:#f3f4f6;padding:.6rem .8rem;white-space:pre-wrap}\n"
    ".note,.alert,.missing{border-left:4px solid #e69f00;background:#fff8e6;padding:.4rem .8rem}\n"
    ".alert{border-color:#c0392b;background:#fdecea;font-weight:600}\n"
    ".lead{font-size:1.1rem}\n"
    ".lead::first-letter{text-transform:uppercase}\n"
    ".aside,figcaption,dt{color:#595959;font-size:.85rem}\n"
    /* A shadow at the right edge, which the end of the content covers. */
    ".scroll{overflow-x:auto;background:linear-gradient(#fff,#fff) right/16px 200% no-repeat local,"
    "linear-gradient(to left,#0005,#0000) right/14px 100% no-repeat scroll}\n"
    "table{border-collapse:collapse;margin:0 0 1rem;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:.2rem .6rem;text-align:left;white-space:pre;border-bottom:1px solid #e4e4e4}\n"
    "th{border-color:#888}\n"
    "tr>:first-child{position:sticky;left:0;background:#fff;padding-left:0;white-space:pre-wrap;"
    "min-width:5.5rem}\n"
    ".number{text-align:right}\n"
    "th[colspan]{text-align:center}\n"
    "td.aside{padding-left:0}\n"
    "dl{display:flex;flex-wrap:wrap;gap:.5rem 1.75rem}\n"
    "dd{margin:0}\n"
    "summary{cursor:pointer;margin:.5rem 0;color:#005a8e}\n"
    ".figures,.panels{display:grid;gap:1.5rem;"
    "grid-template-columns:repeat(auto-fill,minmax(min(100%,26rem),1fr))}\n"
    ".panels{grid-template-columns:repeat(auto-fill,minmax(min(100%,21rem),1fr))}\n"
    "figure{margin:0;min-width:0;break-inside:avoid}\n"
    "figure:not(.wide) text{paint-order:stroke;stroke:#fff;stroke-width:3px}\n"
    ".wide{grid-column:1/-1}\n"
    "svg{display:block;width:100%;max-width:34rem;margin-bottom:.3rem}\n"
    "@media(max-width:36rem){h1{font-size:1.2rem}table{font-size:.8rem}th,td{padding:.2rem "
    ".35rem}}\n"
    "</style>\n";

void html_begin(FILE *page, const char *title)
{
    fputs(head, page);
    html_element(page, "title", title);
    fputs("</head>\n<body>\n", page);
    html_element(page, "h1", title);
}

void html_end(FILE *page)
{
    fputs("</body>\n</html>\n", page);
}

/* Returns the place of the next character. */
static const char *write_character(FILE *page, const char *text)
{
    static const char special[] = "&<>\"";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
    const char *const found = strchr(special, *text);
    if (!found)
        return text_write_character(page, text);
    fputs(entities[found - special], page);
    return text + 1;
}

void html_text(FILE *page, const char *text)
{
    while (*text)
        text = write_character(page, text);
}

void html_element(FILE *page, const char *tag, const char *text)
{
    fprintf(page, "<%s>", tag);
    html_text(page, text);
    fprintf(page, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

/* Writes `text`, with `replacement` in place of each `character`. */
static void write_replacing(FILE *page, const char *text, char character, const char *replacement)
{
    while (*text) {
        if (*text == character)
            fputs(replacement, page);
        text = *text == character ? text + 1 : write_character(page, text);
    }
}

void html_lines(FILE *page, const char *text)
{
    fputs("<pre>", page);
    write_replacing(page, text, '\n', "\n");
    fputs("</pre>\n", page);
}

static void write_word(FILE *page, const char *word)
{
    const char *const quote = *word && !strpbrk(word, " \t\n!\"#$&'()*;<>?[\\]^`{|}~") ? "" : "'";
    fputs(quote, page);
    write_replacing(page, word, '\'', "'\\''");
    fputs(quote, page);
}

void html_command(FILE *page, const char *program, const char *const *arguments, size_t count)
{
    fputs("<pre>", page);
    write_word(page, program);
    for (size_t i = 0; i < count; i++) {
        putc(' ', page);
        write_word(page, arguments[i]);
    }
    fputs("</pre>\n", page);
}

static void write_cell(FILE *page, struct cell cell, struct column column)
{
    char buffer[TEXT_NUMBER_SIZE];
    fputs(column.numeric ? "<td class=\"number\">" : "<td>", page);
    html_text(page, cell_text(cell, buffer));
    if (column.aside > 0) {
        fputs("</td><td class=\"aside\">", page);
        html_text(page, cell.aside ? cell.aside : "");
    }
    fputs("</td>", page);
}

static void write_part(FILE *page, const struct table_part *part)
{
    const struct table *const table = part->table;
    const struct column *const columns = part->columns;
    fputs("<div class=\"scroll\"><table>\n<thead><tr>", page);
    for (size_t i = 0; i < part->end; i = part_next_column(part, i))
        html_element(page,
                     columns[i].aside > 0 ? "th colspan=\"2\""
                     : columns[i].numeric ? "th class=\"number\""
                                          : "th",
                     table->headings[i]);
    fputs("</tr></thead><tbody>\n", page);
    for (size_t row = 0; row < table->rows; row++) {
        if (!part_has_row(part, row))
            continue;
        fputs("<tr>", page);
        for (size_t i = 0; i < part->end; i = part_next_column(part, i))
            write_cell(page, table->cell(table->context, row, i), columns[i]);
        fputs("</tr>\n", page);
    }
    fputs("</tbody></table></div>\n", page);
}

void table_write_html(FILE *page, const struct table *table)
{
    table_write_parts(page, table, write_part);
}
