/* A parser returns where it stopped, or NULL after naming the cause. */
#include "support/address_trace/syntax.h"

#include <endian.h>
#include <string.h>

/* A letter's kind plus one. */
static const uint8_t lackey_kinds[256] = {
    ['I'] = 1 + TRACE_FETCH,  ['L'] = 1 + TRACE_READ,  ['S'] = 1 + TRACE_WRITE,
    ['M'] = 1 + TRACE_MODIFY, ['i'] = 1 + TRACE_FETCH, ['l'] = 1 + TRACE_READ,
    ['s'] = 1 + TRACE_WRITE,  ['m'] = 1 + TRACE_MODIFY};

static inline const char *parse_hex_address(struct syntax *syntax, const char *at,
                                            uint64_t *address)
{
    at = skip_blanks(at);
    bool lost;
    const char *const end = read_hex(at, address, &lost);
    if (end == NULL)
        return syntax_refuse(syntax, ends_fields(*at) ? "the address is missing"
                                                      : "the address is not hexadecimal");
    return lost ? syntax_refuse(syntax, "the address has more than 64 bits") : end;
}

static const char *parse_decimal_address(struct syntax *syntax, const char *at, uint64_t *address)
{
    const char *const first = at;
    for (*address = 0; is_digit(*at); at++)
        if (__builtin_mul_overflow(*address, 10, address) ||
            __builtin_add_overflow(*address, *at - '0', address))
            return syntax_refuse(syntax, "the address has more than 64 bits");
    if (at > first && ends_field(*at))
        return at;
    return syntax_refuse(syntax, ends_fields(*first) ? "the address is missing"
                                                     : "the address is not decimal");
}

/* Keeps the evidence on whether addresses that were read as hexadecimal are decimal. */
static void weigh_radix(struct radix_evidence *evidence, const char *at, const char *end,
                        uint64_t address)
{
    evidence->settled = at[0] == '0' && end - at > 1;
    uint64_t decimal = 0;
    for (; at < end; at++) {
        evidence->settled |= !is_digit(*at);
        decimal = decimal * 10 + (uint64_t)(*at - '0');
    }
    evidence->differs |= decimal != address;
    evidence->decimal_bits |= decimal;
    evidence->hexadecimal_bits |= address;
}

/* For the formats that people also write in decimal. */
static const char *parse_address(struct syntax *syntax, const char *at,
                                 struct trace_reference *reference)
{
    at = skip_blanks(at);
    if (syntax->options.radix == TRACE_DECIMAL && after(at, "0x") == NULL)
        return parse_decimal_address(syntax, at, &reference->address);
    const char *const end = parse_hex_address(syntax, at, &reference->address);
    if (end != NULL && !syntax->radix.settled && reference->kind < TRACE_HOLD)
        weigh_radix(&syntax->radix, at, end, reference->address);
    return end;
}

static const char *set_size(struct syntax *syntax, const char *at, uint64_t size,
                            struct trace_reference *reference)
{
    if (size == 0 || size > TRACE_MAX_SIZE)
        return syntax_refuse(syntax, "the size must be from 1 to " TEXT(TRACE_MAX_SIZE));
    if (size - 1 > UINT64_MAX - reference->address)
        return syntax_refuse(syntax, "the reference runs past the highest address");
    reference->size = (uint16_t)size;
    return at;
}

static const char *parse_lackey(struct syntax *syntax, const char *at,
                                struct trace_reference *reference)
{
    const uint8_t kind = lackey_kinds[(unsigned char)*at];
    if (kind == 0 || !ends_field(at[1]))
        return syntax_refuse(syntax,
                             "a lackey line starts with I, L, S or M (valgrind's --log-file "
                             "keeps the program's own output out of the trace)");
    reference->kind = (uint8_t)(kind - 1);
    at = parse_hex_address(syntax, at + 1, &reference->address);
    if (at == NULL)
        return NULL;
    at = skip_blanks(at);
    if (*at != ',' || ends_fields(*skip_blanks(at + 1)))
        return syntax_refuse(syntax, "the size is missing after the address; is the line cut off?");
    uint64_t size;
    at = read_decimal(skip_blanks(at + 1), &size);
    return set_size(syntax, at, size, reference);
}

/* Dinero leaves the rest of the line to comments. */
static const char *parse_din(struct syntax *syntax, const char *at,
                             struct trace_reference *reference)
{
    static const char labels[8] = {'0', '1', '2', '3', 'r', 'w', 'i', 'm'};
    static const uint8_t kinds[4] = {TRACE_READ, TRACE_WRITE, TRACE_FETCH, TRACE_READ};
    const char *const label = memchr(labels, lower(*at), sizeof labels);
    if (label == NULL || !ends_field(at[1]))
        return syntax_refuse(syntax,
                             "a din line starts with 0, 1, 2, 3, r, w, i or m (flushes are not "
                             "supported)");
    reference->kind = kinds[(label - labels) % 4];
    at = parse_address(syntax, at + 1, reference);
    if (at == NULL || *at == ',')
        return at;
    at = skip_blanks(at);
    if (ends_fields(*at))
        return at;
    if (is_digit(*label)) {
        syntax->remarks = true;
        return skip_line(at);
    }
    uint64_t size;
    bool lost = false;
    if (syntax->options.radix == TRACE_DECIMAL && after(at, "0x") == NULL)
        at = read_decimal(at, &size);
    else
        at = read_hex(at, &size, &lost);
    if (at == NULL || lost || !ends_field(*at))
        return set_size(syntax, at, 0, reference);
    return set_size(syntax, skip_line(at), size, reference);
}

static const char *parse_cs4223(struct syntax *syntax, const char *at,
                                struct trace_reference *reference)
{
    static const uint8_t kinds[] = {TRACE_READ, TRACE_WRITE, TRACE_COMPUTE};
    if (*at < '0' || *at > '2' || !ends_field(at[1]))
        return syntax_refuse(syntax,
                             "a cs4223 line starts with 0, 1 or 2 (for Dinero's format, give "
                             "--trace-format din)");
    reference->kind = kinds[*at - '0'];
    at = parse_address(syntax, at + 1, reference);
    if (at != NULL && reference->kind == TRACE_COMPUTE && reference->address > UINT32_MAX)
        return syntax_refuse(syntax, "a line computes for 2^32 cycles or more (if this is an "
                                     "instruction's address, give --trace-format din)");
    return at;
}

struct operation {
    const char *word; /* NULL ends a list */
    uint8_t kind;
};

/* One of `operations`, and its address. */
static const char *parse_operation(struct syntax *syntax, const char *at,
                                   const struct operation *operations, const char *otherwise,
                                   struct trace_reference *reference)
{
    for (; operations->word != NULL; operations++) {
        const char *const end = after_word(at, operations->word);
        if (end != NULL) {
            reference->kind = operations->kind;
            return parse_address(syntax, end, reference);
        }
    }
    return syntax_refuse(syntax, otherwise);
}

static const char *parse_processors(struct syntax *syntax, const char *at,
                                    struct trace_reference *reference)
{
    static const struct operation operations[] = {{"r", TRACE_READ},
                                                  {"w", TRACE_WRITE},
                                                  {"hold", TRACE_HOLD},
                                                  {"release", TRACE_RELEASE},
                                                  {0}};
    uint64_t processor;
    const char *const end = read_decimal(at, &processor);
    if (!ends_field(*end))
        return syntax_refuse(syntax, "the line must start with a processor's number and a space");
    if (processor >= TRACE_MAX_PROCESSORS)
        return syntax_refuse(syntax,
                             "the processor's number must be below " TEXT(TRACE_MAX_PROCESSORS));
    reference->processor = (uint32_t)processor;
    return parse_operation(syntax, skip_blanks(end), operations,
                           "the operation must be r, w, hold or release", reference);
}

/* A third field is a size in some of these traces, and a count of instructions in others. */
static const char *parse_load_store(struct syntax *syntax, const char *at,
                                    struct trace_reference *reference)
{
    static const struct operation operations[] = {
        {"l", TRACE_READ},    {"s", TRACE_WRITE},     {"r", TRACE_READ},
        {"w", TRACE_WRITE},   {"load", TRACE_READ},   {"store", TRACE_WRITE},
        {"read", TRACE_READ}, {"write", TRACE_WRITE}, {0}};
    at = parse_operation(syntax, at, operations,
                         "a load-store line starts with l, s, r, w, load, store, read or write",
                         reference);
    if (at == NULL)
        return NULL;
    syntax->remarks |= !ends_fields(*skip_blanks(at));
    return skip_line(at);
}

/* One of Pin's two tools of this name adds a size, and then the data. */
static const char *parse_pin(struct syntax *syntax, const char *at,
                             struct trace_reference *reference)
{
    at = syntax_after_pin_counter(at);
    if (at != NULL)
        at = skip_blanks(at);
    if (at == NULL || (after_word(at, "r") == NULL && after_word(at, "w") == NULL))
        return syntax_refuse(syntax, "a pinatrace line is INSTRUCTION: R|W ADDRESS");
    reference->kind = lower(*at) == 'r' ? TRACE_READ : TRACE_WRITE;
    syntax->unclosed = true;
    at = parse_hex_address(syntax, at + 1, &reference->address);
    if (at == NULL || !is_digit(*skip_blanks(at)))
        return at;
    uint64_t size;
    at = read_decimal(skip_blanks(at), &size);
    return set_size(syntax, skip_line(at), ends_field(*at) ? size : 0, reference);
}

static const char *parse_reference(struct syntax *syntax, const char *at,
                                   struct trace_reference *reference)
{
    reference->size = 1;
    switch (syntax->format) {
    case TRACE_LACKEY:
        return parse_lackey(syntax, at, reference);
    case TRACE_DIN:
        return parse_din(syntax, at, reference);
    case TRACE_PROCESSORS:
        return parse_processors(syntax, at, reference);
    case TRACE_CS4223:
        return parse_cs4223(syntax, at, reference);
    case TRACE_PIN:
        return parse_pin(syntax, at, reference);
    case TRACE_LOAD_STORE:
        return parse_load_store(syntax, at, reference);
    default:
        return syntax_refuse(syntax,
                             "not an address trace: expected valgrind lackey output, Dinero din, "
                             "pinatrace, l|s ADDRESS, or PROCESSOR r|w|hold|release ADDRESS");
    }
}

/* Whether the next eight bytes are lower-case hexadecimal digits, all converted at once. */
static bool read_eight_digits(const char *at, uint64_t *value)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t text;
    memcpy(&text, at, sizeof text);
    text = be64toh(text);
    uint64_t digits = (text & 15 * ones) + 9 * (text >> 6 & ones);
    /* They are digits if printing them gives the same text. */
    const uint64_t letters = (digits + 6 * ones) >> 4 & ones;
    if ((digits & 16 * ones) != 0 || digits + '0' * ones + ('a' - '0' - 10) * letters != text)
        return false;
    digits = (digits | digits >> 4) & UINT64_C(0x00ff00ff00ff00ff);
    digits = (digits | digits >> 8) & UINT64_C(0x0000ffff0000ffff);
    *value = (digits | digits >> 16) & UINT32_MAX;
    return true;
}

/* Reads a line that is spelled just as lackey prints it, as nearly all lines of long traces are.
 * Anything else, right or wrong, is left to the full grammar. */
static bool parse_plain_lackey(const char **cursor, struct trace_reference *reference)
{
    const char *at = *cursor;
    const bool indented = at[0] == ' ';
    const uint8_t kind = lackey_kinds[(unsigned char)at[indented]];
    uint64_t address, size;
    if (kind == 0 || at[!indented] != ' ' || at[2] != ' ' || !read_eight_digits(at + 3, &address))
        return false;
    /* With at most 15 digits, neither the address nor its last byte can overflow. */
    for (at += 3 + 8; hex_digits[(unsigned char)*at] != 0 && at < *cursor + 3 + 15; at++)
        address = address * 16 + hex_digits[(unsigned char)*at] - 1;
    if (*at != ',')
        return false;
    at = read_decimal(at + 1, &size);
    if (!ends_line(*at) || size == 0 || size > TRACE_MAX_SIZE)
        return false;
    reference->address = address;
    reference->size = (uint16_t)size;
    reference->kind = (uint8_t)(kind - 1);
    *cursor = at;
    return true;
}

static bool parse_any_line(struct syntax *syntax, const char **cursor,
                           struct trace_reference *reference)
{
    const char *at = skip_blanks(*cursor);
    const bool message = valgrind_is_message(at);
    bool found = !message && !ends_fields(*at);
    if (message)
        at = valgrind_parse_message(syntax, at, reference, &found);
    else if (found)
        at = parse_reference(syntax, at, reference);
    else if (after_word(at, "#eof") != NULL)
        syntax->unclosed = false;
    if (at == NULL)
        return false;

    at = skip_blanks(at);
    if (!ends_fields(*at)) {
        syntax_refuse(syntax, "unexpected text after the reference");
        return false;
    }
    *cursor = skip_line(at);
    return found;
}

bool syntax_parse(struct syntax *syntax, const char **cursor, struct trace_reference *reference)
{
    reference->processor = syntax->processor;
    return (syntax->format == TRACE_LACKEY && parse_plain_lackey(cursor, reference)) ||
           parse_any_line(syntax, cursor, reference);
}
