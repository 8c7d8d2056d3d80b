#include "process/child.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Returns an errno value, or 0. */
static int open_stream(int *stream, const char *text)
{
    const size_t size = strlen(text);
    *stream = memfd_create("stream", MFD_CLOEXEC);
    const ssize_t written = *stream < 0 ? -1 : pwrite(*stream, text, size, 0);
    return written < 0 ? errno : (size_t)written < size ? EFBIG : 0;
}

static int spawn(pid_t *id, const char *const *command, const int streams[3], const char *folder)
{
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);

    int error = folder ? posix_spawn_file_actions_addchdir_np(&actions, folder) : 0;
    for (int i = STDIN_FILENO; i <= STDERR_FILENO && !error; i++)
        error = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    if (!error)
        error =
            posix_spawnp(id, command[0], &actions, &attributes, (char *const *)command, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return error;
}

int child_start(struct child *child, const char *const *command, const char *input,
                const char *folder)
{
    int streams[] = {-1, -1, -1};
    int error = 0;
    for (int i = STDIN_FILENO; i <= STDERR_FILENO && !error; i++)
        error = open_stream(&streams[i], i == STDIN_FILENO ? input : "");
    *child = (struct child){.output = streams[STDOUT_FILENO], .errors = streams[STDERR_FILENO]};
    if (!error)
        error = spawn(&child->id, command, streams, folder);
    if (streams[STDIN_FILENO] >= 0)
        close(streams[STDIN_FILENO]);
    return error;
}

char *child_take_text(int stream)
{
    if (stream < 0)
        return calloc(1, 1);
    const off_t size = lseek(stream, 0, SEEK_END);
    char *text = size < 0 ? NULL : calloc((size_t)size + 1, 1);
    if (text && pread(stream, text, (size_t)size, 0) != size) {
        free(text);
        text = NULL;
    }
    close(stream);
    return text;
}
