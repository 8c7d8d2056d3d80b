/* Numbers and users' text, made fit to print. */
#ifndef APP_TEXT_H
#define APP_TEXT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "pdes.h"

enum { TEXT_NUMBER_SIZE = 32 };

/* What text_decode() gives for a byte that is no part of a UTF-8 character. */
#define TEXT_INVALID UINT32_MAX

/* Whether `value` is an integer that a double counts exactly. */
bool text_is_whole(double value);
/* The precision for %g at which the finite `value` reads back unchanged. */
int text_exact_digits(double value);
/* Both return `buffer`. The first reads back unchanged; the second keeps `digits` significant
 * digits, and all of those before the point. */
const char *text_exact(char buffer[TEXT_NUMBER_SIZE], double value);
const char *text_rounded(char buffer[TEXT_NUMBER_SIZE], double value, int digits);
/* A finite mean and its interval, rounded alike. The interval keeps one digit, or two if the first
 * is 1 or 2. */
void text_estimate(char mean[TEXT_NUMBER_SIZE], char interval[TEXT_NUMBER_SIZE],
                   pdes_estimate estimate);

/* Whether two texts are equal; either may be NULL. */
bool text_same(const char *a, const char *b);

/* Returns the character at `*text`, which is not the terminator, and steps over it. */
uint32_t text_decode(const char **text);
/* Whether a terminal, a page and a picture can all show it. */
bool text_is_printable(uint32_t code);

/* Writes `text` on one line: control characters and bad UTF-8 become \xNN. */
void text_write(FILE *stream, const char *text);
/* The same for its first character; returns the place of the next. */
const char *text_write_character(FILE *stream, const char *text);
/* The columns that text_write() takes. Wide characters count double. */
size_t text_width(const char *text);
/* Writes the line `prefix`, `text` in the manner of text_write(). */
void text_line(FILE *stream, const char *prefix, const char *text);
/* The same, broken at spaces into lines of `width` columns. */
void text_paragraph(FILE *stream, const char *prefix, const char *text, size_t width);
/* The same as text_line() for each line of `text`. */
void text_lines(FILE *stream, const char *text);

/* The lines "PROGRAM: kind text" and "PROGRAM: warning: ..." on standard error. */
void text_complain(const char *program, const char *kind, const char *text);
void text_warn(const char *program, const char *format, ...) PDES_PRINTF(2, 3);

#endif
