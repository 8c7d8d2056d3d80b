/* An output file that appears whole or not at all.
 *
 * The text gathers in a nameless file in the target's folder, so even a killed process leaves
 * nothing behind. Committing copies it to a named one and renames that over the target. Symbolic
 * links are followed and kept, and so are the target's permissions. Devices, pipes and the
 * standard streams are written directly. */
#ifndef APP_OUTPUT_H
#define APP_OUTPUT_H

#include <limits.h>
#include <stdio.h>

#include "pdes.h"

struct output {
    FILE *stream;          /* NULL unless open */
    const char *path;      /* for messages */
    char target[PATH_MAX]; /* the file to replace, without links; "" if written directly */
};

/* `path` is borrowed; NULL and "-" mean standard output. A bad path gives PDES_FAILED. */
pdes_status output_open(struct output *output, const char *path, char message[PDES_MESSAGE_SIZE]);

/* Whether all that was written has been stored. A pipe whose reader has left is no failure,
 * provided that SIGPIPE is ignored. */
pdes_status output_flush(struct output *output, char message[PDES_MESSAGE_SIZE]);

/* Flushes, puts the file in place, and closes. */
pdes_status output_commit(struct output *output, char message[PDES_MESSAGE_SIZE]);

/* Closes, and leaves the target as it was. Harmless on a zeroed or closed output. */
void output_discard(struct output *output);

/* Whether committing would replace the file at `path`, which need not exist yet. */
bool output_replaces(const struct output *output, const char *path);

/* Whether both paths lead to one file that exists. */
bool output_same_file(const char *a, const char *b);

#endif
