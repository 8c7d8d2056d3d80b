/* A checkpoint's folder: an *index*, and one *part* of cargo from each process that saved.
 *
 * Each save has an id, which is in the names of its parts. They are written and synced first, and
 * then a new index is renamed over the old. So the index always names parts that are whole, and any
 * others are left over. doc/checkpoints.md gives the format. */
#ifndef KERNEL_CHECKPOINT_H
#define KERNEL_CHECKPOINT_H

#include <stdio.h>

#include "move/arrival.h"

enum { CHECKPOINT_FORMAT = 1 };

/* The label follows it, padded to whole words, and then a hash of all that. */
struct index {
    char magic[WORD];
    uint64_t format;
    uint64_t id; /* 0 if nothing is saved */
    uint64_t parts, label_size;
    struct standing standing;
};

struct pdes_checkpoint {
    pdes_world *world;
    int folder;          /* rank 0 has it locked */
    struct buffer index; /* the whole file */
    struct buffer name;  /* "checkpoint PATH", for messages */
};

static inline const struct index *index_of(const pdes_checkpoint *checkpoint)
{
    return checkpoint->index.data;
}

/* ---- folder.c ---- */

/* Returns false. `deed` is a verb, and errno has the cause. */
bool pd_fail_file(const pdes_checkpoint *checkpoint, const char *deed, const char *file,
                  struct failure *failure);
/* NULL after a failure. */
FILE *pd_open_file(const pdes_checkpoint *checkpoint, const char *file, bool writes,
                   struct failure *failure);
/* Closes a file that has been written, once all of it is on the disk. */
bool pd_close_synced(const pdes_checkpoint *checkpoint, FILE *stream, const char *file,
                     struct failure *failure);
/* On rank 0: removes the parts that the index does not name. */
void pd_sweep_parts(const pdes_checkpoint *checkpoint);

/* ---- index.c ---- */

#define INDEX_FILE "index"

/* `index` needs no magic and no format. */
bool pd_make_index(struct buffer *file, struct index index, const void *label,
                   struct failure *failure);
/* On rank 0. */
bool pd_write_index(const pdes_checkpoint *checkpoint, const struct buffer *file,
                    struct failure *failure);
bool pd_read_index(pdes_checkpoint *checkpoint, struct failure *failure);
/* Collective, and agrees. Gives rank 0's `file` to the others, where it is empty. */
bool pd_share_index(pdes_world *world, struct buffer *file, struct failure *failure);

/* ---- part.c ---- */

#define PART_PREFIX "part-"

/* A row of blocks, each behind its size and a hash of all so far. An empty one ends it. */
struct part {
    const pdes_checkpoint *checkpoint;
    struct failure *failure;
    struct phrase file;
    FILE *stream;
    uint64_t hash;
    uint64_t left; /* bytes to read */
};

struct part pd_open_part(const pdes_checkpoint *checkpoint, uint64_t id, uint64_t number,
                         bool writes, struct failure *failure);
bool pd_write_block(const struct buffer *block, void *part);
/* Ends and closes one that is being written, even after a failure. */
bool pd_finish_part(struct part *part);
/* False at the end or after a failure; the part is then closed. */
bool pd_read_block(struct part *part, struct buffer *block);

#endif
