/* Passes lines through another program, such as addr2line. */
#ifndef WCID_CODE_FILTER_H
#define WCID_CODE_FILTER_H

#include <stdbool.h>
#include <stdio.h>

/* Write to `input`, run, and then read. A zeroed filter can be closed. */
struct filter {
    FILE *input, *output;
    char *line;
    size_t line_size;
};

/* False if there is no memory or descriptor for it. */
bool filter_open(struct filter *filter);
void filter_close(struct filter *filter);

/* Runs the command, which is sought on the PATH, and drops its messages. False if it is missing or
 * fails. */
bool filter_run(struct filter *filter, char *const command[]);

/* The next line of output without its end, valid until the next call; or NULL. */
char *filter_read(struct filter *filter);

#endif
