/* Text as people save and type it: the one place where files are read and decoded. */
#ifndef QUEUEING_FILES_FILE_TEXT_H
#define QUEUEING_FILES_FILE_TEXT_H

#include "queueing/files/reader.h"

#define FILE_TEXT_MAX_BYTES ((size_t)128 << 20)

/* The text of a regular file, to free(), which becomes the reader's file in hand. UTF-16 and UTF-32
 * turn into UTF-8, a byte-order mark goes, and every kind of line end becomes '\n'; other bytes are
 * left as they are. `line` is where the file so far in hand names this one, or 0. */
char *file_text_read(struct reader *reader, uint32_t line, const char *path);

/* The first byte that is not UTF-8, or NULL. */
const char *file_text_find_invalid(const char *text);
/* Takes a text to free(), and returns one. If it is not UTF-8, it is taken to be what a spreadsheet
 * saves in western Europe and America: Windows-1252. */
char *file_text_from_windows(char *text);
/* The first character that editors show as a plain space or colon, or not at all; or NULL. Sets
 * `name`, unless that is NULL, to a phrase for it. */
const char *file_text_find_lookalike(const char *text, const char **name);
uint32_t file_text_line_of(const char *text, const char *position);

/* The length of the unsigned decimal number at `text`, such as 12, .5 or 1e-3; 0 if none. */
size_t file_text_number_length(const char *text);
/* Whether all of `text` is a finite decimal number, with a sign or without. */
bool file_text_to_number(const char *text, double *value);
bool file_text_has_decimal_comma(const char *text);

/* Keywords match in any letter case, and with '-', '_' or ' ' between their words. */
bool file_text_is_keyword(const char *text, const char *keyword);

#endif
