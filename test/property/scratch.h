/* A folder for checkpoints. */
#ifndef TEST_PROPERTY_SCRATCH_H
#define TEST_PROPERTY_SCRATCH_H

#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { SCRATCH_SIZE = 64 };

/* In memory if the machine has such a place, unless several hosts must share it. The path is "" if
 * none can be made. */
static inline void scratch_make(char path[SCRATCH_SIZE], bool shared)
{
    snprintf(path, SCRATCH_SIZE, "%s/pdes-test-XXXXXX",
             !shared && access("/dev/shm", W_OK) == 0 ? "/dev/shm" : ".");
    if (mkdtemp(path) == NULL)
        path[0] = '\0';
}

static inline void scratch_remove(const char *path)
{
    DIR *const listing = opendir(path);
    if (listing == NULL)
        return;
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;)
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(path);
}

#endif
