/* The study's page, COMMAND.html in the output folder. Its parts are filled side by side, as the
 * tables are printed and the plots drawn. */
#ifndef BENCH_PAGE_H
#define BENCH_PAGE_H

#include <stdbool.h>
#include <stdio.h>

enum page_part { PAGE_REMARKS, PAGE_VERDICT, PAGE_PLOTS, PAGE_TABLES, PAGE_PARTS };

/* Zeroed means empty. */
struct page {
    FILE *streams[PAGE_PARTS];
    char *texts[PAGE_PARTS];
    size_t sizes[PAGE_PARTS];
};

struct bench;

/* The stream of a part; NULL if memory is short. */
FILE *page_part(struct bench *bench, enum page_part part);
/* Prints a remark, and puts it on the page too. */
void page_remark(struct bench *bench, const char *text);
/* Returns the name of its file. */
const char *page_save(struct bench *bench);
void page_free(struct page *page);

#endif
