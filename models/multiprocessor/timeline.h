/* How cycles were spent, in rows of equal length. When the run outgrows the rows, their length
 * doubles, so memory stays flat. */
#ifndef MODELS_MULTIPROCESSOR_TIMELINE_H
#define MODELS_MULTIPROCESSOR_TIMELINE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "pdes_app.h"

/* Why a processor is not computing; and, last, the bus's own busy time. */
enum use {
    USE_STALL_BUS,
    USE_STALL_MEMORY,
    USE_STALL_COHERENCE,
    USE_STALL_WRITEBACK,
    USE_STALL_LOCK,
    USE_IDLE,
    USE_BUS,
    USES
};

extern const char *const use_names[USES];

struct timeline {
    uint64_t interval;
    uint64_t row_count; /* even */
    uint64_t cycles[][USES];
};

/* `interval` is the length to start with, or 0 for a few hundred rows. NULL if memory is short.
 * A timeline is one block of memory: copy its size, and free() it. */
struct timeline *timeline_create(uint64_t interval);
size_t timeline_size(const struct timeline *timeline);

void timeline_add(struct timeline *timeline, enum use use, uint64_t from, uint64_t to);
/* Lengthens the rows until they hold the cycles before `end`. */
void timeline_reach(struct timeline *timeline, uint64_t end);

/* Both show the cycles before `end`, all of which have been added and reached: as CSV, and as plots
 * if the report has any. */
void timeline_write(const struct timeline *timeline, FILE *stream, uint32_t processors,
                    uint64_t end);
void timeline_draw(const struct timeline *timeline, pdes_app *app, uint32_t processors,
                   uint64_t end);

#endif
