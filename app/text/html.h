/* A page that needs no other file, no network and no script. Check the stream for errors. */
#ifndef APP_HTML_H
#define APP_HTML_H

#include "pdes_app.h"

/* All up to the heading, and all after the content. */
void html_begin(FILE *page, const char *title);
void html_end(FILE *page);

/* As text_write(), fit for an element or an attribute in double quotes. */
void html_text(FILE *page, const char *text);
/* `tag` may have attributes. */
void html_element(FILE *page, const char *tag, const char *text);
/* Keeps the lines of `text` as they are. */
void html_lines(FILE *page, const char *text);
/* A command line, quoted so that a shell would read the same words. */
void html_command(FILE *page, const char *program, const char *const *arguments, size_t count);

#endif
