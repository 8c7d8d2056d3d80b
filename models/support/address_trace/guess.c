#include "support/address_trace/guess.h"

enum {
    SAMPLE_LINES = 1000,
    LONGEST_INSTRUCTION = 15,
    /* Systems keep code above this address, and few programs compute so long without memory. */
    LOWEST_CODE = 0x10000
};

static enum trace_format guess_after_number(const char *at)
{
    uint64_t value;
    bool lost;
    at = read_decimal(at, &value);
    if (!is_blank(*at))
        return TRACE_UNDECIDED;
    at = skip_blanks(at);
    return is_digit(*at) || read_hex(at, &value, &lost) != NULL ? TRACE_DIN : TRACE_PROCESSORS;
}

/* Decides on as little as it can, so that a mistake in the first line gets its own message. */
static enum trace_format guess_from_line(const struct syntax *syntax, const char *at)
{
    if (syntax_after_pin_counter(at) != NULL)
        return TRACE_PIN;
    if (is_digit(*at))
        return guess_after_number(at);
    if (after_word(at, "load") != NULL || after_word(at, "store") != NULL ||
        after_word(at, "read") != NULL || after_word(at, "write") != NULL)
        return TRACE_LOAD_STORE;
    if (!is_blank(at[1]))
        return TRACE_UNDECIDED;
    const char *end = at;
    while (!ends_fields(*end) && *end != ',')
        end++;
    const bool lackey = *end == ',' || syntax->process != 0;
    switch (lower(*at)) {
    case 'l':
    case 's':
        return lackey ? TRACE_LACKEY : TRACE_LOAD_STORE;
    case 'i':
    case 'm':
        return lackey ? TRACE_LACKEY : TRACE_DIN;
    case 'r':
    case 'w':
        return TRACE_DIN;
    default:
        return TRACE_UNDECIDED;
    }
}

/* Of the lines with the label 2, which is an instruction in din and a time in cs4223. */
struct twos {
    unsigned count;
    unsigned high;      /* at LOWEST_CODE or above */
    unsigned advancing; /* an instruction's length above the one before */
    bool unprefixed;    /* some line of any label lacks the 0x that cs4223 has */
};

/* False unless all the lines have the form of cs4223. */
static bool count_twos(const char *at, const char *limit, struct twos *twos)
{
    uint64_t previous = 0;
    for (unsigned lines = 0; at < limit && lines < SAMPLE_LINES; at = skip_line(at) + 1) {
        if (!syntax_is_reference(at))
            continue;
        lines++;
        at = skip_blanks(at);
        const char label = *at;
        if (label < '0' || label > '2' || !is_blank(at[1]))
            return false;
        at = skip_blanks(at + 1);
        twos->unprefixed |= after(at, "0x") == NULL;
        uint64_t value;
        bool lost;
        at = read_hex(at, &value, &lost);
        if (at == NULL || !ends_fields(*skip_blanks(at)))
            return false;
        if (label == '2') {
            twos->high += value >= LOWEST_CODE;
            twos->advancing += twos->count++ > 0 && value - previous - 1 < LONGEST_INSTRUCTION;
            previous = value;
        }
    }
    return true;
}

/* A program counter mostly advances by one instruction, whereas times rise and fall alike. And a
 * trace with instructions starts with one. */
static void tell_din_from_cs4223(struct syntax *syntax, const char *first, const char *limit)
{
    struct twos twos = {0};
    if (!count_twos(first, limit, &twos) || 2 * twos.high >= twos.count)
        return;
    const bool like_code = *first == '2' && 3 * twos.advancing >= 2 * (twos.count - 1);
    syntax->ambiguous = !like_code || !twos.unprefixed;
    if (!like_code && !twos.unprefixed)
        syntax->format = TRACE_CS4223;
}

void guess_format(struct syntax *syntax, const char *first, const char *limit)
{
    syntax->format = (enum trace_format)syntax->options.format;
    if (syntax->format != TRACE_UNDECIDED)
        return;
    first = skip_blanks(first);
    syntax->format = guess_from_line(syntax, first);
    if (syntax->format == TRACE_DIN)
        tell_din_from_cs4223(syntax, first, limit);
}

/* Addresses are aligned, so the radix in which they are rounder is the likelier. */
static bool may_be_decimal(const struct radix_evidence *evidence)
{
    const uint64_t decimal = evidence->decimal_bits, hexadecimal = evidence->hexadecimal_bits;
    return !evidence->settled && evidence->differs &&
           (decimal & -decimal) >= (hexadecimal & -hexadecimal);
}

const char *guess_doubt(const struct syntax *syntax)
{
    if (syntax->options.radix == TRACE_UNSTATED && may_be_decimal(&syntax->radix))
        return "is read as hexadecimal, but its addresses have only the digits 0 to 9. If they are "
               "decimal, give --trace-radix 10.";
    if (syntax->options.format != TRACE_UNDECIDED)
        return NULL;
    if (syntax->ambiguous && syntax->format == TRACE_CS4223)
        return "is read as cs4223: \"2 N\" computes for N cycles. If N is the address of an "
               "instruction, give --trace-format din.";
    if (syntax->ambiguous)
        return "is read as Dinero din: \"2 N\" is an instruction at address N. If it computes for "
               "N cycles, give --trace-format cs4223.";
    if (syntax->remarks && syntax->format == TRACE_DIN)
        return "is read as Dinero din: LABEL ADDRESS for one processor, and the rest of a line is "
               "ignored. For several, write PROCESSOR r|w ADDRESS.";
    if (syntax->remarks)
        return "is read as load-store: each reference is one byte, and what follows its address "
               "is ignored.";
    return NULL;
}
