#include "queueing/files/file_text.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DIGITS "0123456789"

static const char *read_all(int file, char **bytes, size_t *size)
{
    struct stat facts;
    if (fstat(file, &facts) != 0)
        return strerror(errno);
    if (!S_ISREG(facts.st_mode))
        return S_ISDIR(facts.st_mode) ? "it is a folder" : "it is not a regular file";
    const size_t room = (size_t)facts.st_size;
    if (room > FILE_TEXT_MAX_BYTES)
        return "it is larger than the limit of 128 MiB";
    *bytes = malloc(room + 1);
    for (*size = 0; *bytes && *size < room;) {
        const ssize_t got = read(file, *bytes + *size, room - *size);
        if (got < 0 && errno != EINTR)
            return strerror(errno);
        if (got == 0)
            break;
        *size += got > 0 ? (size_t)got : 0;
    }
    return NULL;
}

static char *read_file(struct reader *reader, uint32_t line, const char *path, size_t *size)
{
    const struct netfile_request *const request = reader->request;
    if (request->open) {
        char *const bytes = request->open(path, size, request->context);
        if (!bytes)
            reader_fail(reader, line, "cannot read %.400s", path);
        return bytes;
    }
    /* Without O_NONBLOCK a named pipe would hang here. */
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    char *bytes = NULL;
    const char *const problem = file < 0 ? strerror(errno) : read_all(file, &bytes, size);
    if (file >= 0)
        close(file);
    if (problem) {
        reader_fail(reader, line, "cannot read %.400s: %s", line ? path : "the file", problem);
        free(bytes);
        return NULL;
    }
    if (!bytes)
        reader_out_of_memory(reader);
    return bytes;
}

/* Without a byte-order mark, the zero bytes of the first character give the encoding away. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size >= 4 && bytes[0] == 0 && bytes[1] == 0)
        return "UTF-32BE";
    if (size >= 4 && bytes[2] == 0 && bytes[3] == 0)
        return "UTF-32LE";
    if (size >= 2 && (bytes[0] == 0 || memcmp(bytes, "\xfe\xff", 2) == 0))
        return "UTF-16BE";
    if (size >= 2 && (bytes[1] == 0 || memcmp(bytes, "\xff\xfe", 2) == 0))
        return "UTF-16LE";
    return NULL;
}

/* Returns the size of the UTF-8, for which `text` has twice the room of `bytes`. */
static size_t convert(struct reader *reader, const char *encoding, const char *bytes, size_t size,
                      char *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return reader_out_of_memory(reader);
    char *in = (char *)bytes, *out = text;
    size_t room = 2 * size;
    if (iconv(converter, &in, &size, &out, &room) == (size_t)-1)
        reader_fail(reader, file_text_line_of(text, out),
                    "the file starts as %s, but is not such text", encoding);
    iconv_close(converter);
    return (size_t)(out - text);
}

static void tidy_lines(struct reader *reader, const char *in, size_t size, char *text)
{
    const char *const end = in + size;
    while (end - in >= 3 && memcmp(in, "\xef\xbb\xbf", 3) == 0)
        in += 3;
    char *out = text;
    for (; in < end && *in; in++)
        if (*in != '\r')
            *out++ = *in;
        else if (in + 1 == end || in[1] != '\n')
            *out++ = '\n';
    if (in < end)
        reader_fail(reader, file_text_line_of(text, out), "a zero byte: this is not a text file");
    /* DOS tools end a file with Ctrl-Z. */
    out[out > text && out[-1] == '\x1a' ? -1 : 0] = '\0';
}

static char *decode(struct reader *reader, const char *bytes, size_t size)
{
    const char *const encoding = wide_encoding(bytes, size);
    char *const text = calloc((encoding ? 2 : 1) * size + 1, 1);
    if (!text)
        reader_out_of_memory(reader);
    else if (encoding)
        tidy_lines(reader, text, convert(reader, encoding, bytes, size, text), text);
    else
        tidy_lines(reader, bytes, size, text);
    if (reader_ok(reader))
        return text;
    free(text);
    return NULL;
}

char *file_text_read(struct reader *reader, uint32_t line, const char *path)
{
    size_t size = 0;
    char *const bytes = read_file(reader, line, path, &size);
    if (!bytes)
        return NULL;
    reader->path = path;
    reader->subject = NULL;
    char *const text = decode(reader, bytes, size);
    free(bytes);
    return text;
}

/* By the table of well-formed sequences in RFC 3629; 0 for any other. */
static size_t character_length(const unsigned char *bytes)
{
    const unsigned first = bytes[0];
    const size_t length = first < 0x80   ? 1
                          : first < 0xc2 ? 0
                          : first < 0xe0 ? 2
                          : first < 0xf0 ? 3
                          : first < 0xf5 ? 4
                                         : 0;
    const unsigned low = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
    const unsigned high = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
    for (size_t i = 1; i < length; i++)
        if (bytes[i] < (i == 1 ? low : 0x80) || bytes[i] > (i == 1 ? high : 0xbf))
            return 0;
    return length;
}

const char *file_text_find_invalid(const char *text)
{
    for (size_t length; *text; text += length)
        if ((length = character_length((const unsigned char *)text)) == 0)
            return text;
    return NULL;
}

char *file_text_from_windows(char *text)
{
    size_t size = strlen(text), room = 3 * size;
    char *const converted = file_text_find_invalid(text) ? calloc(room + 1, 1) : NULL;
    if (!converted)
        return text;
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    char *in = text, *out = converted;
    if ((intptr_t)converter != -1) {
        iconv(converter, &in, &size, &out, &room);
        iconv_close(converter);
    }
    free(size == 0 ? text : converted);
    return size == 0 ? converted : text;
}

const char *file_text_find_lookalike(const char *text, const char **name)
{
    static const struct {
        const char *first, *last, *name;
    } lookalikes[] = {{"\u00a0", "\u00a0", "a no-break space (U+00A0)"},
                      {"\u00ad", "\u00ad", "a soft hyphen (U+00AD)"},
                      {"\u2000", "\u200a", "a typographic space (U+2000 to U+200A)"},
                      {"\u200b", "\u200f", "an invisible character (U+200B to U+200F)"},
                      {"\u202f", "\u202f", "a narrow no-break space (U+202F)"},
                      {"\u2060", "\u2060", "an invisible word joiner (U+2060)"},
                      {"\u3000", "\u3000", "a wide space (U+3000)"},
                      {"\ufeff", "\ufeff", "an invisible byte-order mark (U+FEFF)"},
                      {"\uff0c", "\uff0c", "a wide comma (U+FF0C)"},
                      {"\uff1a", "\uff1a", "a wide colon (U+FF1A)"}};
    for (; *text; text++) {
        for (size_t i = 0;
             (unsigned char)*text >= 0xc2 && i < sizeof lookalikes / sizeof *lookalikes; i++) {
            const size_t length = strlen(lookalikes[i].first);
            if (strncmp(text, lookalikes[i].first, length) < 0 ||
                strncmp(text, lookalikes[i].last, length) > 0)
                continue;
            if (name)
                *name = lookalikes[i].name;
            return text;
        }
    }
    return NULL;
}

uint32_t file_text_line_of(const char *text, const char *position)
{
    uint32_t line = 1;
    for (; text < position; text++)
        line += *text == '\n';
    return line;
}

size_t file_text_number_length(const char *text)
{
    size_t length = strspn(text, DIGITS), digits = length;
    if (text[length] == '.') {
        digits += strspn(text + length + 1, DIGITS);
        length = digits + 1;
    }
    if (digits == 0)
        return 0;
    if (text[length] != 'e' && text[length] != 'E')
        return length;
    const size_t start = length + 1 + (text[length + 1] == '-' || text[length + 1] == '+');
    const size_t exponent = strspn(text + start, DIGITS);
    return exponent > 0 ? start + exponent : length;
}

bool file_text_to_number(const char *text, double *value)
{
    const char *const digits = text + (*text == '-' || *text == '+');
    const size_t length = file_text_number_length(digits);
    if (length == 0 || digits[length] != '\0')
        return false;
    *value = strtod(text, NULL);
    return isfinite(*value);
}

bool file_text_has_decimal_comma(const char *text)
{
    const char *const comma = strchr(text, ',');
    return comma && comma > text && strchr(DIGITS, comma[-1]) && strspn(comma + 1, DIGITS) > 0;
}

static int fold(char letter)
{
    if (letter == '_' || letter == ' ')
        return '-';
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool file_text_is_keyword(const char *text, const char *keyword)
{
    for (; *text && fold(*text) == fold(*keyword); text++)
        keyword++;
    return !*text && !*keyword;
}
