/* Streams an address trace, plain or gzip, in constant memory. Unless the format is named, the
 * first references decide it:
 *
 *   lackey      I  0401ab70,3     from valgrind --tool=lackey --trace-mem=yes; also L, S and M
 *   din         2 401ab70         Dinero: 0 read, 1 write, 2 fetch, 3 other (taken as a read)
 *               i 401ab70 3       its extended form: r, w, i or m, and a hexadecimal size
 *   processors  3 r 401ab70       a processor's number, then r, w, hold or release
 *   cs4223      2 0x3e8           as din, but 2 computes for that many cycles
 *   pin         0x400: R 0x7ffc   from Pin's pinatrace
 *   load-store  l 0x1000 1        or s, load, store, read, write; the rest is ignored
 *
 * Blank lines, comments from # on, and valgrind's own messages are passed over. */
#ifndef SUPPORT_ADDRESS_TRACE_TRACE_H
#define SUPPORT_ADDRESS_TRACE_TRACE_H

#include "pdes.h"

#define TRACE_MAX_PROCESSORS 65536
#define TRACE_MAX_SIZE 65535  /* bytes in one reference */
#define TRACE_MAX_LINE 262144 /* bytes in one line, with its end */

enum trace_format {
    TRACE_UNDECIDED,
    TRACE_LACKEY,
    TRACE_DIN,
    TRACE_PROCESSORS,
    TRACE_CS4223,
    TRACE_PIN,
    TRACE_LOAD_STORE
};

/* Of addresses without 0x, other than lackey's and Pin's. Unstated, it is 16. */
enum trace_radix { TRACE_UNSTATED, TRACE_HEXADECIMAL, TRACE_DECIMAL };

/* What the user says of a file; zeros leave it to the reader. */
struct trace_options {
    unsigned format; /* enum trace_format */
    unsigned radix;  /* enum trace_radix */
};

/* By those enums, and ended by NULL. */
extern const char *const trace_format_names[], *const trace_radix_names[];

/* Two rows for a table of pdes_app_option, which fill the struct trace_options at this offset. */
#define TRACE_OPTION_ROWS(at)                                                                      \
    TRACE_OPTION_ROW(at, "trace-format", "NAME", "the format of the input", format,                \
                     trace_format_names),                                                          \
        TRACE_OPTION_ROW(at, "trace-radix", "N", "of addresses without 0x; auto: 16", radix,       \
                         trace_radix_names)
#define TRACE_OPTION_ROW(at, option, value, text, field, names)                                    \
    {                                                                                              \
        .name = (option), .value_name = (value), .help = (text), .fallback = "auto",               \
        .offset = (at) + offsetof(struct trace_options, field), .type = PDES_APP_CHOICE,           \
        .choices = (names)                                                                         \
    }

enum trace_kind {
    TRACE_FETCH, /* an instruction; its data references follow it */
    TRACE_READ,
    TRACE_WRITE,
    TRACE_MODIFY, /* one instruction reads and then writes the same bytes */
    TRACE_HOLD,
    TRACE_RELEASE,
    TRACE_COMPUTE, /* for as many cycles as `address` says, below 2^32 */
    TRACE_SYNC     /* only after trace_follow_threads() */
};

/* What a thread of a lackey trace does besides using memory. */
enum trace_sync {
    /* From valgrind, under --trace-sched=yes. */
    TRACE_SPAWN, /* it has created a thread, which starts later */
    TRACE_START,
    TRACE_EXIT,

    /* From the library of pdes-trace, as "**PID** pdes WORD ADDRESS NUMBER". All but the first two
     * have an address, which is below TRACE_SYNC_LIMIT. */
    TRACE_PAUSE, /* its references are the library's business, until it resumes */
    TRACE_RESUME,
    TRACE_CODE, /* the library's own instructions lie in `size` bytes from there */
    TRACE_LOCK,
    TRACE_SHARE, /* locks for reading */
    TRACE_UNLOCK,
    TRACE_SIGNAL, /* a condition */
    TRACE_SLEEP,  /* on a condition; it unlocks the mutex next */
    TRACE_WAKE,
    TRACE_PUBLISH, /* whoever next awaits that address comes after this */
    TRACE_AWAIT,
    TRACE_ARRIVE, /* at a barrier */
    TRACE_DEPART,
    TRACE_FILL, /* a semaphore starts at `size`, which may be 0, or at more if that is the most */
    TRACE_POST,
    TRACE_TAKE
};

#define TRACE_SYNC_LIMIT ((UINT64_C(1) << 48) - 1)

struct trace_reference {
    uint64_t address;
    /* From 0. In a lackey trace made with --trace-sched=yes, threads count as they start. */
    uint32_t processor;
    uint16_t size; /* at least 1, and 1 if the format has none; the last byte is below 2^64 */
    uint8_t kind;  /* enum trace_kind */
    uint8_t sync;  /* enum trace_sync, for that kind */
};

struct trace;

/* Opens `path`, which is copied; "-" is standard input. NULL if memory is short. Any other failure
 * is kept for trace_status(). All functions below take NULL as a trace that ran out of memory. */
struct trace *trace_open(const char *path);
/* Both before the first reference is read. */
void trace_expect(struct trace *trace, struct trace_options options);
void trace_follow_threads(struct trace *trace);
void trace_close(struct trace *trace);

/* What messages call the file at `path`. */
const char *trace_name(const char *path);

/* False at the end of the trace, and from the first failure on. */
bool trace_next(struct trace *trace, struct trace_reference *reference);

/* PDES_OK, PDES_INVALID or PDES_NO_MEMORY. A trace that ends without any reference is invalid. */
pdes_status trace_status(const struct trace *trace);
/* "FILE:LINE: cause", or "FILE: cause" if no line is to blame; "" if there is no failure. */
const char *trace_error(const struct trace *trace);

/* Known once a reference has been read. */
enum trace_format trace_format(const struct trace *trace);
/* The line of the latest reference, from 1. */
uint64_t trace_line(const struct trace *trace);
/* At the end: whether valgrind's opening banner came without its closing lines, as when a trace is
 * cut off between two lines. */
bool trace_unfinished(const struct trace *trace);
/* Why what has been read may not be what the user meant, to follow the file's name; or NULL. */
const char *trace_caveat(const struct trace *trace);

#endif
