/* Starting another program, without a shell. Its streams are files in memory: unlike pipes, they
 * never make either side wait for the other. */
#ifndef APP_CHILD_H
#define APP_CHILD_H

#include <sys/types.h>

struct child {
    pid_t id;
    int output, errors; /* descriptors, or -1 */
};

/* `command` ends with NULL. `input` is all that it can read. `folder` is where it runs, or NULL for
 * ours. Returns an errno value, or 0: the caller must then wait for it. Take both streams in any
 * case. */
int child_start(struct child *child, const char *const *command, const char *input,
                const char *folder);

/* Closes one of the streams, and returns its text to free(). NULL if memory is short. */
char *child_take_text(int stream);

#endif
