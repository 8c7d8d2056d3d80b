/* A folder for checkpoints, in memory if the machine has such a place. */
#ifndef TEST_PROPERTY_SCRATCH_H
#define TEST_PROPERTY_SCRATCH_H

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { SCRATCH_SIZE = 64 };

/* The path is "" if none can be made. */
static inline void scratch_make(char path[SCRATCH_SIZE])
{
    snprintf(path, SCRATCH_SIZE, "%s/pdes-test-XXXXXX",
             access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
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
