#include "page.h"

#include <stdlib.h>

#include "bench.h"
#include "text/html.h"
#include "text/table.h"

FILE *page_part(struct bench *bench, enum page_part part)
{
    struct page *const page = &bench->page;
    if (!page->streams[part] &&
        !(page->streams[part] = open_memstream(&page->texts[part], &page->sizes[part])))
        bench_fail(bench, PDES_NO_MEMORY, "out of memory");
    return page->streams[part];
}

void page_remark(struct bench *bench, const char *text)
{
    FILE *const stream = bench_ok(bench) ? page_part(bench, PAGE_REMARKS) : NULL;
    if (stream) {
        text_paragraph(stdout, "", text, TABLE_WIDTH);
        html_element(stream, "p class=\"note\"", text);
    }
}

static void copy_part(struct bench *bench, enum page_part part, FILE *file)
{
    const struct page *const page = &bench->page;
    if (fflush(page->streams[part]) != 0 || ferror(page->streams[part])) {
        bench_fail(bench, PDES_NO_MEMORY, "out of memory");
        return;
    }
    fputs(part == PAGE_PLOTS ? "<h2>Plots</h2>\n<div class=\"panels\">\n" : "", file);
    fwrite(page->texts[part], 1, page->sizes[part], file);
    fputs(part == PAGE_PLOTS ? "</div>\n" : "", file);
}

const char *page_save(struct bench *bench)
{
    const struct page *const page = &bench->page;
    const char *const name = bench_format(bench, "%s.html", bench->arguments.items[0]);
    struct output output;
    if (!bench_open(bench, &output, name))
        return name;
    html_begin(output.stream, bench_format(bench, "pdes-bench %s", bench->arguments.items[0]));
    html_command(output.stream, "pdes-bench", bench->arguments.items, bench->arguments.count);
    if (bench->deferred_status != PDES_OK)
        html_element(
            output.stream, "p class=\"alert\"",
            bench_format(bench, "This study did not go as planned: %s", bench->deferred_message));
    for (enum page_part part = PAGE_REMARKS; part < PAGE_PARTS; part++)
        if (page->streams[part])
            copy_part(bench, part, output.stream);
    html_end(output.stream);
    bench_commit(bench, &output);
    return name;
}

void page_free(struct page *page)
{
    for (enum page_part part = PAGE_REMARKS; part < PAGE_PARTS; part++) {
        if (page->streams[part])
            fclose(page->streams[part]);
        free(page->texts[part]);
    }
}
