/* Both ends are files in memory, so neither process ever waits for the other to read. */
#include "wcid/code/filter.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static FILE *open_in_memory(void)
{
    const int descriptor = memfd_create("filter", MFD_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    FILE *const file = fdopen(descriptor, "w+");
    if (file == NULL)
        close(descriptor);
    return file;
}

bool filter_open(struct filter *filter)
{
    *filter = (struct filter){.input = open_in_memory(), .output = open_in_memory()};
    return filter->input != NULL && filter->output != NULL;
}

void filter_close(struct filter *filter)
{
    if (filter->input != NULL)
        fclose(filter->input);
    if (filter->output != NULL)
        fclose(filter->output);
    free(filter->line);
}

static bool start(const struct filter *filter, char *const command[], pid_t *child)
{
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return false;
    const bool started =
        posix_spawn_file_actions_adddup2(&actions, fileno(filter->input), STDIN_FILENO) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, fileno(filter->output), STDOUT_FILENO) == 0 &&
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0) == 0 &&
        posix_spawnp(child, command[0], &actions, NULL, command, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    return started;
}

bool filter_run(struct filter *filter, char *const command[])
{
    pid_t child;
    if (fflush(filter->input) != 0 || ferror(filter->input) ||
        lseek(fileno(filter->input), 0, SEEK_SET) != 0 || !start(filter, command, &child))
        return false;
    /* Where SIGCHLD is ignored, the wait ends without a status. */
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status == 0 && lseek(fileno(filter->output), 0, SEEK_SET) == 0;
}

char *filter_read(struct filter *filter)
{
    if (getline(&filter->line, &filter->line_size, filter->output) < 0)
        return NULL;
    filter->line[strcspn(filter->line, "\n")] = '\0';
    return filter->line;
}
