/* Times from a text or CSV file, as a distribution. */
#ifndef QUEUEING_FILES_REPLAY_H
#define QUEUEING_FILES_REPLAY_H

#include "queueing/files/column.h"
#include "queueing/files/names.h"

#define REPLAY_MAX_VALUES 50000000 /* in all the replays of a network */

struct replay {
    const char *file; /* relative to the model's folder */
    /* The column, by its heading or its number from 1; neither, if there is only one. */
    const char *heading;
    uint32_t column;
    bool every_cell; /* instead of a column: all values, however many a line holds */
    bool at_random;  /* the values are a sample to draw from, and are not taken in turn */
    double scale, shift;
    uint32_t line; /* in the model */
};

/* Those read so far, so that stations share them. Zeroed means none. */
struct replays {
    struct names known;
    size_t values, bytes;
};

static inline const char *replay_path(struct reader *reader, const char *file)
{
    return column_path(reader, file);
}

/* Returns the number of the distribution in the reader's network, or PDES_NONE. */
uint32_t replay_add(struct reader *reader, struct replays *replays, const struct replay *replay);

#endif
