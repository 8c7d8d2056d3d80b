/* Keys, keywords and numbers, and what to say when they are wrong. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "queueing/files/file_text.h"
#include "queueing/files/yaml/yaml_file.h"

enum { WORDS_SIZE = 400 };

bool yaml_spend(struct yaml_file *file, const struct node *node)
{
    const size_t bytes = strlen(node->text) + 1;
    file->work += bytes;
    file->station_work += bytes;
    if (file->work > YAML_MAX_WORK || file->station_work * file->repeats > YAML_MAX_WORK)
        reader_fail(file->reader, node->line,
                    "with its repetitions written out, the file is over the limit of %d bytes",
                    YAML_MAX_WORK);
    return reader_ok(file->reader);
}

bool yaml_is_empty(const struct node *node)
{
    return node->kind == NODE_SCALAR &&
           (!*node->text || !strcmp(node->text, "~") || file_text_is_keyword(node->text, "null"));
}

struct hint {
    char text[80];
};

static struct hint hint_for(const char *text)
{
    struct hint hint = {""};
    const char *name;
    if (file_text_find_lookalike(text, &name))
        snprintf(hint.text, sizeof hint.text, " (it holds %s)", name);
    else if (strchr(text, ':'))
        snprintf(hint.text, sizeof hint.text, " (a colon needs a space after it)");
    return hint;
}

bool yaml_expect(struct yaml_file *file, const struct node *node, const char *key,
                 enum node_kind kind)
{
    static const char *const kinds[] = {"a single value", "a list", "a mapping (key: value)"};
    if (node->kind == kind)
        return yaml_spend(file, node);
    if (node->kind == NODE_SCALAR && *node->text)
        return reader_fail(file->reader, node->line, "%s must be %s, not '%.80s'%s", key,
                           kinds[kind], node->text, hint_for(node->text).text);
    return reader_fail(file->reader, node->line, "%s must be %s, not %s", key, kinds[kind],
                       node->kind == NODE_SCALAR ? "empty" : kinds[node->kind]);
}

static const char *list_words(char buffer[WORDS_SIZE], const char *const *words, uint64_t allowed)
{
    size_t used = 0;
    buffer[0] = '\0';
    for (unsigned i = 0; words[i] && used < WORDS_SIZE; i++)
        if (allowed >> i & 1)
            used += (size_t)snprintf(buffer + used, WORDS_SIZE - used, "%s%s", used ? ", " : "",
                                     words[i]);
    return buffer;
}

/* Other names that the field has for the same thing. */
static const struct {
    const char *other, *own;
} synonyms[] = {{"fifo", "fcfs"},
                {"first-come-first-served", "fcfs"},
                {"lifo", "lcfs"},
                {"siro", "random"},
                {"processor-sharing", "ps"},
                {"lcfs-pr", "preemptive-lcfs"},
                {"preemptive-lifo", "preemptive-lcfs"},
                {"pre-emptive-lcfs", "preemptive-lcfs"},
                {"pre-emptive-priority", "preemptive-priority"},
                {"jsq", "shortest-queue"},
                {"exp", "exponential"},
                {"fixed", "constant"},
                {"gaussian", "normal"},
                {"log-normal", "lognormal"},
                {"hyper-exponential", "hyperexponential"},
                {"inter-arrival", "interarrival"},
                {"std", "sd"},
                {"stdev", "sd"},
                {"stddev", "sd"},
                {"standard-deviation", "sd"},
                {"average", "mean"},
                {"minimum", "min"},
                {"maximum", "max"},
                {"true", "yes"},
                {"false", "no"}};

static unsigned position_of(const char *text, const char *const *words)
{
    unsigned i = 0;
    while (words[i] && !file_text_is_keyword(text, words[i]))
        i++;
    for (size_t k = 0; !words[i] && k < sizeof synonyms / sizeof *synonyms; k++)
        if (file_text_is_keyword(text, synonyms[k].other))
            return position_of(synonyms[k].own, words);
    return i;
}

bool yaml_fields(struct yaml_file *file, const struct node *map, const char *what,
                 const char *const *keys, uint64_t allowed, const struct node **values)
{
    if (yaml_is_empty(map) || !yaml_expect(file, map, what, NODE_MAP))
        return reader_ok(file->reader);
    uint64_t seen = 0;
    for (size_t pair = 0; pair < map->count; pair++) {
        const struct node *const key = node_key(map, pair);
        const unsigned i = position_of(key->text, keys);
        char words[WORDS_SIZE];
        if (!keys[i] || !(allowed >> i & 1))
            return reader_fail(file->reader, key->line, "unknown key '%.80s'%s; %s takes %s",
                               key->text, hint_for(key->text).text, what,
                               list_words(words, keys, allowed));
        if (!(seen >> i & 1))
            values[i] = node_value(map, pair);
        else if (pair < map->own)
            return reader_fail(file->reader, key->line, "the key '%s' is given twice", keys[i]);
        seen |= UINT64_C(1) << i;
        yaml_spend(file, key);
    }
    return reader_ok(file->reader);
}

const struct node *yaml_find(const struct node *map, const char *key)
{
    for (size_t pair = 0; map->kind == NODE_MAP && pair < map->count; pair++)
        if (file_text_is_keyword(node_key(map, pair)->text, key))
            return node_value(map, pair);
    return NULL;
}

unsigned yaml_choice(struct yaml_file *file, const struct node *node, const char *key,
                     const char *const *choices)
{
    if (!yaml_expect(file, node, key, NODE_SCALAR))
        return 0;
    const unsigned i = position_of(node->text, choices);
    if (choices[i])
        return i;
    char words[WORDS_SIZE];
    return reader_fail(file->reader, node->line, "unknown %s '%.80s'%s; choose from %s", key,
                       node->text, hint_for(node->text).text,
                       list_words(words, choices, UINT32_MAX));
}

double yaml_number(struct yaml_file *file, const struct node *node, const char *key,
                   enum yaml_range range)
{
    if (!yaml_expect(file, node, key, NODE_SCALAR))
        return NAN;
    const double value = formula_evaluate(file->reader, node->line, &file->scope, node->text, NULL);
    /* 1 - 0.9 - 0.1 is meant to be 0. */
    if (range == YAML_PROBABILITY && fabs(value - 0.5) < 0.5 + 1e-12)
        return fmin(fmax(value, 0), 1);
    const char *const need = range == YAML_PROBABILITY                 ? "be between 0 and 1"
                             : range == YAML_POSITIVE && !(value > 0)  ? "be positive"
                             : range == YAML_NOT_NEGATIVE && value < 0 ? "not be negative"
                                                                       : NULL;
    if (!need)
        return value;
    reader_fail(file->reader, node->line, "%s must %s, but is %g", key, need, value);
    return NAN;
}

int64_t yaml_whole(struct yaml_file *file, const struct node *node, const char *key, int64_t low,
                   int64_t high)
{
    const double value = yaml_number(file, node, key, YAML_ANY), whole = round(value);
    if (fabs(value - whole) < 1e-9 && whole >= (double)low && whole <= (double)high)
        return (int64_t)whole;
    reader_fail(file->reader, node->line,
                "%s must be a whole number from %" PRId64 " to %" PRId64 ", but is %.12g", key, low,
                high, value);
    return low;
}

uint32_t yaml_class(struct yaml_file *file, const struct node *node, const char *key)
{
    if (!yaml_expect(file, node, key, NODE_SCALAR))
        return PDES_NONE;
    if (file->class_names.count == 0)
        reader_fail(file->reader, node->line,
                    "unknown class '%.80s'; list it under 'classes' at the top level", node->text);
    return names_require(file->reader, node->line, &file->class_names, "class", node->text,
                         strlen(node->text));
}
