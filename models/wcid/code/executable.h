/* An x86-64 ELF executable: its code and its functions. Addresses are those in the file. */
#ifndef WCID_CODE_EXECUTABLE_H
#define WCID_CODE_EXECUTABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A table that is known to lie within the file. */
struct table_extent {
    size_t offset, count;
};

/* It points into the bytes of the file, and owns nothing. */
struct executable {
    const uint8_t *bytes;
    uint64_t entry;
    bool movable;  /* position-independent */
    bool dynamic;  /* it needs the dynamic loader */
    bool stripped; /* it has only the symbols that it exports, if any */
    struct table_extent segments, symbols, names;
};

struct symbol {
    const char *name;
    uint64_t address, size;
};

/* NULL, or why these bytes are no use, as a phrase to follow the file's name. */
const char *executable_read(struct executable *executable, const uint8_t *bytes, size_t size);

/* The code at `address`, and in `size` how many bytes of it there are; or NULL. */
const uint8_t *executable_code(const struct executable *executable, uint64_t address, size_t *size);

/* Walks over the functions: start with `*position` at 0, and stop at false. */
bool executable_next_function(const struct executable *executable, size_t *position,
                              struct symbol *function);

#endif
