/* Options as tables: parsing, range checks, --help and the JSON `parameters` all come from them. */
#ifndef MODELS_OPTION_H
#define MODELS_OPTION_H

#include <stdbool.h>
#include <stddef.h>

/* The type of an option's field in the parameter struct. */
enum option_type {
    OPTION_REAL,   /* double, finite, within [low, high] */
    OPTION_COUNT,  /* uint64_t, within [low, high] */
    OPTION_FLAG,   /* bool; takes no value */
    OPTION_CHOICE, /* unsigned: an index into `choices` */
    OPTION_TEXT,   /* const char *, borrowed from the command line */
    OPTION_TEXTS   /* struct option_texts; the option may be repeated */
};

struct option_texts {
    const char **items;
    size_t count;
};

/* A table ends with a row whose name is NULL. */
struct option_row {
    const char *name;       /* without the dashes */
    const char *value_name; /* for --help, such as "T" */
    const char *help;
    const char *fallback; /* the default, as a user would type it; NULL leaves the field zero */
    size_t offset;        /* of the field in the parameter struct */
    double low, high;
    const char *const *choices; /* ends with NULL */
    enum option_type type;
    bool above_low; /* `low` itself is refused */
};

#endif
