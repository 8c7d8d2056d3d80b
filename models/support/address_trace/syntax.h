/* The grammar of one line of a trace. For this folder alone. */
#ifndef SUPPORT_ADDRESS_TRACE_SYNTAX_H
#define SUPPORT_ADDRESS_TRACE_SYNTAX_H

#include "support/address_trace/scan.h"
#include "support/address_trace/trace.h"

/* The parser may load this many bytes from beyond the end of a line. */
enum { SYNTAX_SLACK = 16 };

/* Of the addresses so far. */
struct radix_evidence {
    bool settled;                            /* by 0x, a letter or a leading zero */
    bool differs;                            /* the radix matters */
    uint64_t decimal_bits, hexadecimal_bits; /* that are set in any of them, read either way */
};

struct syntax {
    struct trace_options options;
    bool follows_threads;
    enum trace_format format;
    bool begun;          /* there has been a reference */
    uint32_t processor;  /* of the thread that valgrind last said it runs */
    uint32_t processors; /* that threads have taken */
    uint32_t *threads;   /* [TRACE_MAX_PROCESSORS]: by valgrind's number, its processor plus one */
    uint64_t process;    /* the latest that valgrind named, or 0 */
    bool several_processes;
    bool unfinished; /* valgrind has printed its banner, and not yet its summary */
    bool unclosed;   /* Pin has printed a reference, and not yet its last line */
    bool remarks;    /* a line has had a field whose meaning is unknown */
    bool ambiguous;  /* it may be either din or cs4223 */
    struct radix_evidence radix;
    const char *cause; /* set by a bad line */
};

/* Parses the line at `*cursor`, which must have an end. Returns whether it is a reference. Unless
 * it sets `cause`, it leaves the cursor at that end. */
bool syntax_parse(struct syntax *syntax, const char **cursor, struct trace_reference *reference);

static inline const char *syntax_refuse(struct syntax *syntax, const char *cause)
{
    syntax->cause = cause;
    return NULL;
}

/* What follows "0x400100:", or NULL. */
static inline const char *syntax_after_pin_counter(const char *at)
{
    const char *end = after(at, "0x") != NULL ? at + 2 : at;
    while (hex_digits[(unsigned char)*end] != 0)
        end++;
    return end > at && *end == ':' ? end + 1 : NULL;
}

bool valgrind_is_message(const char *at);
/* Returns the end of the line, or NULL after naming the cause. Sets `*found` if the line tells what
 * a thread does, and that is wanted. */
const char *valgrind_parse_message(struct syntax *syntax, const char *at,
                                   struct trace_reference *reference, bool *found);

/* Whether a line is meant as a reference. */
static inline bool syntax_is_reference(const char *line)
{
    const char *const at = skip_blanks(line);
    return !ends_fields(*at) && !valgrind_is_message(at);
}

#endif
