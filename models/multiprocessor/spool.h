/* Tracks of steps in one nameless temporary file.
 *
 * Simulated processors go through a trace at different speeds, and any distance apart. Sorting its
 * lines into a track for each, on disk and at a few bytes a step, lets each read on its own in
 * constant memory, however many there are. */
#ifndef MODELS_MULTIPROCESSOR_SPOOL_H
#define MODELS_MULTIPROCESSOR_SPOOL_H

#include <stddef.h>

#include "multiprocessor/step.h"

struct spool {
    int descriptor;
    uint64_t size; /* bytes set aside so far; 0 while there is no file */
};

/* A position in a track, for writing or for reading. */
struct track {
    struct chunk *chunk;
    uint64_t offset; /* of the chunk being written, or of the next to be read */
    uint64_t loaded; /* the offset of the chunk being read, or 0 */
    uint64_t target; /* of the previous step */
    size_t used;
};

/* A position for reading, as a plain value. The same files give the same spool, so it holds on
 * every rank, and in a later run. */
struct place {
    uint64_t chunk; /* never 0 */
    uint64_t used, target;
};

/* $TMPDIR, or else /tmp. */
const char *spool_folder(void);

/* All that return false leave the cause in errno. */
bool spool_open(struct spool *spool);
void spool_close(struct spool *spool);

/* Starts a new track, and gives the `start` from which it can be read once it is finished. */
bool track_create(struct track *track, struct spool *spool, uint64_t *start);
bool track_write(struct track *track, struct spool *spool, const struct step *step);
/* Writes the last step, which computes for `cycles`, and closes the track. */
bool track_finish(struct track *track, struct spool *spool, uint64_t cycles);

bool track_open(struct track *track, uint64_t start);
/* Not to be called after STEP_END. */
bool track_read(struct track *track, const struct spool *spool, struct step *step);
struct place track_place(const struct track *track);
/* Takes an open track there, be it a place of another one. */
bool track_seek(struct track *track, const struct spool *spool, struct place place);

/* Also accepts a zeroed or closed track. */
void track_close(struct track *track);

#endif
