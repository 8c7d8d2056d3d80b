/* The measures that a user's input has asked for, in each step of a what-if analysis if there is
 * one. Every step has the same, in the same order. */
#ifndef APP_ANSWERS_H
#define APP_ANSWERS_H

#include "memory/list.h"
#include "picture/easel.h"
#include "text/json_writer.h"
#include "text/table.h"

struct answer {
    const char *type, *at, *class_name; /* the last two may be NULL */
    uint32_t step;
    pdes_estimate estimate;
};

/* Zeroed means none, and no analysis. Its texts are borrowed. */
struct answers {
    struct list items;  /* struct answer */
    bool expected;      /* the input is of a kind that asks, even if it asks for nothing */
    const char *varied; /* what the steps change, or NULL */
    struct list values; /* double: of that, in each step so far */
};

/* For a person: calls `write` for each block. Values without an interval keep `digits` digits. */
void answers_write_blocks(const struct answers *answers, int digits, FILE *stream,
                          void (*write)(FILE *stream, const struct table *table));
/* These two are for an analysis. */
void answers_write_plots(const struct answers *answers, struct easel *easel, FILE *page);
void answers_write_csv(const struct answers *answers, FILE *stream);
/* The keys `asked` and `what_if`, where there is something to say. */
void answers_write_json(const struct answers *answers, struct json_writer *json);

#endif
