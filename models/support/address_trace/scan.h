/* Characters, words and numbers in a line of a trace. Each function stops at the end of the line at
 * the latest, so none needs a length. For this folder alone. */
#ifndef SUPPORT_ADDRESS_TRACE_SCAN_H
#define SUPPORT_ADDRESS_TRACE_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TEXT_OF(number) #number
#define TEXT(number) TEXT_OF(number)

/* A digit's value plus one; 0 for any other character. */
static const uint8_t hex_digits[256] = {
    ['0'] = 1,  ['1'] = 2,  ['2'] = 3,  ['3'] = 4,  ['4'] = 5,  ['5'] = 6,  ['6'] = 7,  ['7'] = 8,
    ['8'] = 9,  ['9'] = 10, ['a'] = 11, ['b'] = 12, ['c'] = 13, ['d'] = 14, ['e'] = 15, ['f'] = 16,
    ['A'] = 11, ['B'] = 12, ['C'] = 13, ['D'] = 14, ['E'] = 15, ['F'] = 16};

static inline bool ends_line(char character)
{
    return character == '\n' || character == '\r';
}

static inline bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

static inline bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static inline bool ends_fields(char character)
{
    return ends_line(character) || character == '#';
}

static inline bool ends_field(char character)
{
    return is_blank(character) || ends_fields(character);
}

static inline char lower(char character)
{
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static inline const char *skip_blanks(const char *at)
{
    while (is_blank(*at))
        at++;
    return at;
}

static inline const char *skip_line(const char *at)
{
    while (!ends_line(*at))
        at++;
    return at;
}

/* What follows the lower-case `prefix`, or NULL if the text does not start with it in any case. */
static inline const char *after(const char *at, const char *prefix)
{
    for (; *prefix != '\0'; prefix++, at++)
        if (lower(*at) != *prefix)
            return NULL;
    return at;
}

static inline const char *after_word(const char *at, const char *word)
{
    at = after(at, word);
    return at != NULL && ends_field(*at) ? at : NULL;
}

/* Reads no digits as 0, and a number beyond UINT32_MAX as some other such number. */
static inline const char *read_decimal(const char *at, uint64_t *value)
{
    uint64_t sum = 0;
    for (; is_digit(*at); at++)
        if (sum <= UINT32_MAX)
            sum = sum * 10 + (uint64_t)(*at - '0');
    *value = sum;
    return at;
}

/* NULL unless a whole field is a hexadecimal number. `*lost` is set if it exceeds 64 bits. */
static inline const char *read_hex(const char *at, uint64_t *value, bool *lost)
{
    if (at[0] == '0' && lower(at[1]) == 'x')
        at += 2;
    const char *const first = at;
    uint64_t sum = 0, seen = 0;
    for (unsigned digit; (digit = hex_digits[(unsigned char)*at]) != 0; at++) {
        seen |= sum;
        sum = (sum << 4) + digit - 1;
    }
    *value = sum;
    *lost = seen >> 60 != 0;
    return at > first && (*at == ',' || ends_field(*at)) ? at : NULL;
}

#endif
