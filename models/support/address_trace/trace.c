/* Turns a file into whole lines for syntax.c, and its findings into messages. */
#include "support/address_trace/trace.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "support/address_trace/guess.h"

const char *const trace_format_names[] = {"auto",   "lackey", "din",        "processors",
                                          "cs4223", "pin",    "load-store", NULL};
const char *const trace_radix_names[] = {"auto", "16", "10", NULL};

enum { QUOTED_BYTES = 48, NAME_BYTES = 700, ZLIB_BUFFER_BYTES = 1 << 16 };

struct trace {
    /* Whole lines lie in [cursor, limit), and the start of one more in [limit, end). */
    const char *cursor, *limit, *end;
    struct syntax syntax;
    uint64_t line;
    gzFile file;
    bool begun, drained;
    pdes_status status;
    uint32_t threads[TRACE_MAX_PROCESSORS]; /* lent to the syntax */
    char name[NAME_BYTES];
    char error[PDES_MESSAGE_SIZE];
    char buffer[TRACE_MAX_LINE + 1 + SYNTAX_SLACK]; /* the last line may have to be given an end */
};

/* Blames `line`, or the whole file if it is 0. Returns false. */
static bool fail(struct trace *trace, pdes_status status, uint64_t line, const char *cause)
{
    if (line == 0)
        snprintf(trace->error, sizeof trace->error, "%s: %s", trace->name, cause);
    else
        snprintf(trace->error, sizeof trace->error, "%s:%" PRIu64 ": %s", trace->name, line, cause);
    trace->status = status;
    trace->cursor = trace->limit;
    return false;
}

/* Quotes the line, with nothing in it that a terminal would act on. */
static bool fail_at_cursor(struct trace *trace)
{
    const char *const line = trace->cursor;
    char quoted[QUOTED_BYTES + 1];
    size_t length = 0;
    for (; length < QUOTED_BYTES && !ends_line(line[length]); length++) {
        const char character = (char)(line[length] == '\t' ? ' ' : line[length]);
        quoted[length] = (char)(character >= ' ' && character <= '~' ? character : '?');
    }
    quoted[length] = '\0';

    char cause[256];
    snprintf(cause, sizeof cause, "%s: \"%s%s\"", trace->syntax.cause, quoted,
             ends_line(line[length]) ? "" : "...");
    return fail(trace, PDES_INVALID, trace->line, cause);
}

static bool starts_with(const struct trace *trace, const char *mark)
{
    const size_t length = strlen(mark);
    return (size_t)(trace->end - trace->buffer) >= length &&
           memcmp(trace->buffer, mark, length) == 0;
}

/* Passes a byte-order mark, and names the kinds of file that are mistaken for a trace. */
static bool check_beginning(struct trace *trace)
{
    static const struct {
        const char *mark, *cause;
    } strangers[] = {
        {"\xff\xfe", "the file is UTF-16; save it as ASCII or UTF-8"},
        {"\xfe\xff", "the file is UTF-16; save it as ASCII or UTF-8"},
        {"\xfd\x37zXZ", "the file is compressed with xz; only gzip is read"},
        {"\x28\xb5\x2f\xfd", "the file is compressed with zstd; only gzip is read"},
        {"BZh", "the file is compressed with bzip2; only gzip is read"},
        {"PK\x03\x04", "the file is a zip archive; only gzip is read"},
        {"\177ELF", "the file is a program; trace it with valgrind --tool=lackey --trace-mem=yes"}};

    trace->begun = true;
    for (size_t i = 0; i < sizeof strangers / sizeof *strangers; i++)
        if (starts_with(trace, strangers[i].mark))
            return fail(trace, PDES_INVALID, 0, strangers[i].cause);
    if (starts_with(trace, "\xef\xbb\xbf"))
        memset(trace->buffer, ' ', 3);
    return true;
}

/* Fills the buffer behind its first `kept` bytes. */
static bool read_more(struct trace *trace, size_t kept)
{
    const unsigned wanted = (unsigned)(TRACE_MAX_LINE - kept);
    const int count = gzread(trace->file, trace->buffer + kept, wanted);
    int code;
    gzerror(trace->file, &code);
    if (code == Z_ERRNO)
        return fail(trace, PDES_INVALID, 0, strerror(errno));
    if (code == Z_MEM_ERROR)
        return fail(trace, PDES_NO_MEMORY, 0, "out of memory");
    if (code == Z_BUF_ERROR)
        return fail(trace, PDES_INVALID, 0, "the gzip file is cut off");
    /* Newer zlibs hand out what came before the damage, which looks like the end of the file. */
    if (count < 0 || code != Z_OK)
        return fail(trace, PDES_INVALID, 0, "the gzip file is damaged");
    trace->end = trace->buffer + kept + count;
    trace->drained = (unsigned)count < wanted;
    return trace->begun || check_beginning(trace);
}

/* Where the whole lines of a full buffer end. A final CR may yet be followed by its LF. */
static const char *find_limit(const struct trace *trace)
{
    const char *limit = trace->end - (trace->end[-1] == '\r');
    while (limit > trace->buffer && !ends_line(limit[-1]))
        limit--;
    return limit;
}

/* Makes at least one whole line ready, unless the trace has ended or failed. */
static bool refill(struct trace *trace)
{
    if (trace->status != PDES_OK)
        return false;
    if (trace->drained)
        return !trace->syntax.begun &&
               fail(trace, PDES_INVALID, 0,
                    "the trace is empty: it holds no references (lackey needs --trace-mem=yes)");

    const size_t kept = (size_t)(trace->end - trace->limit);
    memmove(trace->buffer, trace->limit, kept);
    if (!read_more(trace, kept))
        return false;
    trace->cursor = trace->buffer;
    if (trace->drained) {
        trace->buffer[trace->end - trace->buffer] = '\n';
        trace->limit = ++trace->end;
        return true;
    }
    trace->limit = find_limit(trace);
    return trace->limit > trace->cursor ||
           fail(trace, PDES_INVALID, trace->line + 1, "the line is longer than 256 KiB");
}

/* At the first reference. The buffer is filled from there on, so that the guess sees the same lines
 * wherever the buffer happened to end. */
static bool decide_format(struct trace *trace)
{
    if (!trace->drained) {
        trace->limit = trace->cursor;
        if (!refill(trace))
            return false;
    }
    guess_format(&trace->syntax, trace->cursor, trace->limit);
    trace->syntax.begun = true;
    return true;
}

bool trace_next(struct trace *trace, struct trace_reference *reference)
{
    while (trace != NULL && (trace->cursor < trace->limit || refill(trace))) {
        if (!trace->syntax.begun && syntax_is_reference(trace->cursor) && !decide_format(trace))
            return false;
        trace->line++;
        const bool found = syntax_parse(&trace->syntax, &trace->cursor, reference);
        if (trace->syntax.cause != NULL)
            return fail_at_cursor(trace);
        trace->cursor += trace->cursor[0] == '\r' && trace->cursor[1] == '\n' ? 2 : 1;
        if (found)
            return true;
    }
    return false;
}

const char *trace_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

struct trace *trace_open(const char *path)
{
    struct trace *const trace = calloc(1, sizeof *trace);
    if (trace == NULL)
        return NULL;
    trace->cursor = trace->limit = trace->end = trace->buffer;
    trace->syntax.threads = trace->threads;
    const bool piped = strcmp(path, "-") == 0;
    snprintf(trace->name, sizeof trace->name, "%s", trace_name(path));

    const int descriptor = piped ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        fail(trace, PDES_INVALID, 0, strerror(errno));
        return trace;
    }
    trace->file = gzdopen(descriptor, "rb");
    if (trace->file == NULL) {
        close(descriptor);
        free(trace);
        return NULL;
    }
    gzbuffer(trace->file, ZLIB_BUFFER_BYTES);
    return trace;
}

void trace_expect(struct trace *trace, struct trace_options options)
{
    if (trace != NULL)
        trace->syntax.options = options;
}

void trace_follow_threads(struct trace *trace)
{
    if (trace != NULL)
        trace->syntax.follows_threads = true;
}

void trace_close(struct trace *trace)
{
    if (trace != NULL && trace->file != NULL)
        gzclose(trace->file);
    free(trace);
}

pdes_status trace_status(const struct trace *trace)
{
    return trace == NULL ? PDES_NO_MEMORY : trace->status;
}

const char *trace_error(const struct trace *trace)
{
    return trace == NULL ? "out of memory" : trace->error;
}

enum trace_format trace_format(const struct trace *trace)
{
    return trace == NULL ? TRACE_UNDECIDED : trace->syntax.format;
}

uint64_t trace_line(const struct trace *trace)
{
    return trace == NULL ? 0 : trace->line;
}

bool trace_unfinished(const struct trace *trace)
{
    return trace != NULL && trace->syntax.unfinished;
}

const char *trace_caveat(const struct trace *trace)
{
    if (trace == NULL)
        return NULL;
    if (trace->syntax.several_processes)
        return "holds several processes, which are read as one. For a file each, give valgrind "
               "--log-file=NAME.%p.";
    if (trace->syntax.unclosed && trace->drained && trace->cursor == trace->limit)
        return "ends without Pin's closing line, #eof; it may be cut off.";
    return guess_doubt(&trace->syntax);
}
