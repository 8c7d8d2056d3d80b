#include "text/text.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

bool text_is_whole(double value)
{
    return fabs(value) <= 0x1p53 && value == floor(value);
}

int text_exact_digits(double value)
{
    int digits = DBL_DIG;
    for (; digits < DBL_DECIMAL_DIG; digits++) {
        char buffer[TEXT_NUMBER_SIZE];
        snprintf(buffer, sizeof buffer, "%.*g", digits, value);
        if (strtod(buffer, NULL) == value)
            break;
    }
    return digits;
}

const char *text_exact(char buffer[TEXT_NUMBER_SIZE], double value)
{
    return text_rounded(buffer, value, text_exact_digits(value));
}

const char *text_rounded(char buffer[TEXT_NUMBER_SIZE], double value, int digits)
{
    const double size = fabs(value);
    if (size < 1e15 && size >= pow(10, digits - 1))
        snprintf(buffer, TEXT_NUMBER_SIZE, "%.0f", value);
    else
        snprintf(buffer, TEXT_NUMBER_SIZE, "%.*g", digits, value);
    return buffer;
}

void text_estimate(char mean[TEXT_NUMBER_SIZE], char interval[TEXT_NUMBER_SIZE],
                   pdes_estimate estimate)
{
    enum { MOST_DIGITS = 7, MOST_DECIMALS = 7 };
    const double half = estimate.ci95, size = fabs(estimate.mean);
    /* The power of ten of the last digit that is shown. */
    const int last = half > 0 ? (int)floor(log10(half / 2.95)) : 0;
    const int digits = half > 0 && size > 0 ? (int)floor(log10(size)) - last + 1 : MOST_DIGITS;
    if (half > 0 && last >= -MOST_DECIMALS && fmax(size, half) < 1e15 &&
        (digits <= MOST_DIGITS || last >= 0)) {
        const int decimals = last < 0 ? -last : 0;
        snprintf(mean, TEXT_NUMBER_SIZE, "%.*f", decimals, estimate.mean);
        snprintf(interval, TEXT_NUMBER_SIZE, "±%.*f", decimals, half);
    } else {
        text_rounded(mean, estimate.mean,
                     digits < 2             ? 2
                     : digits < MOST_DIGITS ? digits
                                            : MOST_DIGITS);
        snprintf(interval, TEXT_NUMBER_SIZE, "±%.2g", half);
    }
}

bool text_same(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

uint32_t text_decode(const char **text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *const bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return TEXT_INVALID;

    const unsigned more = bytes[0] < 0xe0 ? 1 : bytes[0] < 0xf0 ? 2 : 3;
    uint32_t code = bytes[0] & (0x3fU >> more);
    for (unsigned i = 1; i <= more; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return TEXT_INVALID;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    if (code < least[more] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
        return TEXT_INVALID;
    *text += more;
    return code;
}

bool text_is_printable(uint32_t code)
{
    return code != TEXT_INVALID && code >= 0x20 && (code < 0x7f || code >= 0xa0) &&
           code != 0xfffe && code != 0xffff;
}

const char *text_write_character(FILE *stream, const char *text)
{
    const char *byte = text;
    const bool plain = text_is_printable(text_decode(&text));
    for (; byte < text; byte++) {
        if (plain)
            putc(*byte, stream);
        else
            fprintf(stream, "\\x%02x", (unsigned char)*byte);
    }
    return text;
}

/* Returns the place of the first `end` or terminator. */
static const char *write_up_to(FILE *stream, const char *text, char end)
{
    while (*text && *text != end)
        text = text_write_character(stream, text);
    return text;
}

void text_write(FILE *stream, const char *text)
{
    write_up_to(stream, text, '\0');
}

/* Names are UTF-8 whatever the user's locale. Without this one, each character counts once. */
static size_t columns_of(uint32_t code)
{
    static locale_t unicode;
    if (code < 0x80)
        return 1;
    if (!unicode)
        unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    const locale_t before = uselocale(unicode);
    const int columns = wcwidth((wchar_t)code);
    uselocale(before);
    return columns < 0 ? 1 : (size_t)columns;
}

static size_t width_up_to(const char *text, char end)
{
    size_t width = 0;
    while (*text && *text != end) {
        const char *const start = text;
        const uint32_t code = text_decode(&text);
        width += text_is_printable(code) ? columns_of(code)
                                         : (sizeof "\\xNN" - 1) * (size_t)(text - start);
    }
    return width;
}

size_t text_width(const char *text)
{
    return width_up_to(text, '\0');
}

void text_paragraph(FILE *stream, const char *prefix, const char *text, size_t width)
{
    fputs(prefix, stream);
    for (size_t column = strlen(prefix); *text; text++) {
        column += width_up_to(text, ' ');
        if (!*(text = write_up_to(stream, text, ' ')))
            break;
        const bool fits = column + 1 + width_up_to(text + 1, ' ') <= width;
        fputs(fits ? " " : "\n  ", stream);
        column = fits ? column + 1 : 2;
    }
    putc('\n', stream);
}

void text_line(FILE *stream, const char *prefix, const char *text)
{
    fputs(prefix, stream);
    text_write(stream, text);
    putc('\n', stream);
}

void text_lines(FILE *stream, const char *text)
{
    while (*text) {
        text = write_up_to(stream, text, '\n');
        putc('\n', stream);
        text += *text == '\n';
    }
}

void text_complain(const char *program, const char *kind, const char *text)
{
    text_write(stderr, program);
    fputs(": ", stderr);
    text_line(stderr, kind, text);
}

void text_warn(const char *program, const char *format, ...)
{
    char text[4 * PDES_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_complain(program, "warning: ", text);
}
