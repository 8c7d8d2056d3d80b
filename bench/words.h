/* Lists of texts: command lines, and the values that an option takes in turn. */
#ifndef BENCH_WORDS_H
#define BENCH_WORDS_H

#include "bench.h"

enum { WORDS_MAX_VALUES = 10000 };

/* Zeroed means empty. The texts are borrowed, and a null pointer follows the last. */
struct words {
    const char **items;
    size_t count;
    size_t capacity;
};

void words_add(struct bench *bench, struct words *words, const char *word);
/* Adds each part of `text` between spaces. */
void words_split(struct bench *bench, struct words *words, const char *text);
/* Adds `--name=value`, unless `value` is NULL. */
void words_add_option(struct bench *bench, struct words *words, const char *name,
                      const char *value);
bool words_contain(const struct words *words, const char *word);
bool words_equal(const struct words *a, const struct words *b);

/* Adds the values of a list such as `met,net`, `1..4`, `0..1+0.25` or `1..64x2`, in which `\,`
 * stands for a comma. `option` names the list in messages. */
bool words_read_list(struct bench *bench, struct words *words, const char *option,
                     const char *list);

/* The finite decimal number that `word` is, or NaN. */
double word_number(const char *word);

#endif
