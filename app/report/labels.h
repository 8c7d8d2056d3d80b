/* The pairs of a class and a measure that rows bear, each kept once and known by a number. */
#ifndef APP_LABELS_H
#define APP_LABELS_H

#include "memory/arena.h"
#include "memory/list.h"
#include "pdes_app.h"

enum { LABELS_MOST = 1 << 26 };

struct label {
    const char *class_name, *measure; /* either may be NULL */
};

/* Zeroed means empty. */
struct labels {
    struct list all; /* struct label */
    uint32_t *slots; /* a hash table, at most half full: 1 + a number, or 0 */
    size_t slot_count;
};

static inline struct label labels_at(const struct labels *labels, uint32_t number)
{
    return ((const struct label *)labels->all.items)[number];
}

/* Its number, or PDES_NONE. */
uint32_t labels_find(const struct labels *labels, struct label label);
/* Adds it if it is new, with its text copied into `texts`. PDES_NONE if memory is short. */
uint32_t labels_enter(struct labels *labels, struct arena *texts, struct label label);
void labels_free(struct labels *labels);

#endif
