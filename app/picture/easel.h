/* Every picture is drawn here: a script goes to gnuplot or Graphviz, and SVG comes back. */
#ifndef APP_EASEL_H
#define APP_EASEL_H

#include <stdio.h>

#include "pdes.h"

enum tool { TOOL_GNUPLOT, TOOL_GRAPHVIZ, TOOLS };

/* Zeroed means unused. */
struct easel {
    bool (*hurried)(void); /* whether the process has only moments left; may be NULL */
    bool missing[TOOLS];   /* it was sought, and is not installed */
    bool out_of_memory;
    char trouble[PDES_MESSAGE_SIZE / 2]; /* the latest reason for which there was no picture */
    unsigned embedded;                   /* pictures so far */
};

typedef void script_writer(FILE *stream, const void *subject);

/* A whole SVG document to free(), or NULL. */
char *easel_draw(struct easel *easel, enum tool tool, script_writer *write, const void *subject);

/* Draws it as an element of a page, with `label` for those who cannot see it; or says there why it
 * cannot. */
void easel_embed(struct easel *easel, FILE *page, const char *label, enum tool tool,
                 script_writer *write, const void *subject);

#endif
