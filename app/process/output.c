#include "process/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, COPY_SIZE = 65536 };

/* The static functions return false, or -1, with the cause in errno. */
static bool fail_with(int error)
{
    errno = error;
    return false;
}

static pdes_status explain(const struct output *output, char *message)
{
    const int error = errno ? errno : EIO;
    snprintf(message, PDES_MESSAGE_SIZE, "cannot write %.800s: %s", output->path, strerror(error));
    return error == ENOMEM ? PDES_NO_MEMORY : PDES_FAILED;
}

/* With its final slash. */
static int folder_length(const char *path)
{
    const char *const slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* The path of `name` as seen from the folder of `path`. */
static bool beside(char result[PATH_MAX], const char *path, const char *name)
{
    const int folder = name[0] == '/' ? 0 : folder_length(path);
    return snprintf(result, PATH_MAX, "%.*s%s", folder, path, name) < PATH_MAX ||
           fail_with(ENAMETOOLONG);
}

/* Like realpath(), but the file, or the one that a link leads to, need not exist. */
static bool resolve(char target[PATH_MAX], const char *path)
{
    char current[PATH_MAX];
    char next[PATH_MAX];
    if (!beside(current, "", path))
        return false;
    for (int links = 0;; links++) {
        const ssize_t length = readlink(current, next, sizeof next - 1);
        if (length < 0)
            break;
        next[length] = '\0';
        if (links == MAX_LINKS)
            return fail_with(ELOOP);
        if (!beside(target, current, next))
            return false;
        memcpy(current, target, PATH_MAX);
    }

    const char *const name = current + folder_length(current);
    char folder[PATH_MAX];
    if (!beside(next, current, ".") || !realpath(next, folder))
        return false;
    if (!*name)
        return fail_with(ENOENT);
    return snprintf(target, PATH_MAX, "%s/%s", folder, name) < PATH_MAX || fail_with(ENAMETOOLONG);
}

static int create_temporary(char name[PATH_MAX], const char *target)
{
    return beside(name, target, ".pdes-XXXXXX") ? mkostemp(name, O_CLOEXEC) : -1;
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_behind(FILE *stream, const struct stat *file)
{
    struct stat status;
    return fstat(fileno(stream), &status) == 0 && same_file(&status, file);
}

static bool open_spool(struct output *output, bool exists)
{
    if (!resolve(output->target, output->path) || (exists && access(output->target, W_OK) != 0))
        return false;
    char name[PATH_MAX];
    const int descriptor = create_temporary(name, output->target);
    if (descriptor < 0)
        return false;
    unlink(name);
    output->stream = fdopen(descriptor, "w+");
    if (!output->stream)
        close(descriptor);
    return output->stream != NULL;
}

static bool open_path(struct output *output)
{
    struct stat file;
    if (stat(output->path, &file) != 0)
        return errno == ENOENT && open_spool(output, false);
    if (is_behind(stdout, &file))
        output->stream = stdout;
    else if (is_behind(stderr, &file))
        output->stream = stderr;
    else if (S_ISREG(file.st_mode) && file.st_nlink > 0)
        return open_spool(output, true);
    else
        output->stream = fopen(output->path, "we");
    return output->stream != NULL;
}

pdes_status output_open(struct output *output, const char *path, char message[PDES_MESSAGE_SIZE])
{
    *output = (struct output){.path = path};
    if (path && strcmp(path, "-") != 0)
        return open_path(output) ? PDES_OK : explain(output, message);
    output->path = "standard output";
    if (fcntl(STDOUT_FILENO, F_GETFL) < 0)
        return explain(output, message);
    output->stream = stdout;
    return PDES_OK;
}

/* errno may be stale by now, so ask the pipe or socket itself. */
static bool reader_has_left(FILE *stream)
{
    struct pollfd end = {.fd = fileno(stream)};
    return poll(&end, 1, 0) == 1 && (end.revents & (POLLERR | POLLHUP));
}

pdes_status output_flush(struct output *output, char message[PDES_MESSAGE_SIZE])
{
    if ((fflush(output->stream) == 0 && !ferror(output->stream)) || reader_has_left(output->stream))
        return PDES_OK;
    return explain(output, message);
}

static bool copy(int from, int to)
{
    char buffer[COPY_SIZE];
    for (off_t offset = 0;;) {
        const ssize_t length = pread(from, buffer, sizeof buffer, offset);
        if (length <= 0)
            return length == 0 && fsync(to) == 0;
        const ssize_t written = write(to, buffer, (size_t)length);
        if (written < 0)
            return false;
        offset += written;
    }
}

/* Fills the file `to`, if it could be opened, and closes it. */
static bool fill(const struct output *output, int to)
{
    if (to < 0)
        return false;
    if (copy(fileno(output->stream), to))
        return close(to) == 0;
    const int error = errno;
    close(to);
    return fail_with(error);
}

/* As far as the user's rights and the file system allow. */
static void take_permissions(const char *name, const char *target)
{
    const mode_t mask = umask(0);
    umask(mask);
    struct stat old;
    if (stat(target, &old) != 0)
        old.st_mode = 0666 & ~mask;
    else if (chown(name, old.st_uid, old.st_gid) != 0 && chown(name, (uid_t)-1, old.st_gid) != 0)
        old.st_mode &= ~(mode_t)S_IRWXG; /* it would be another group's */
    chmod(name, old.st_mode & 0777);
}

static bool replace(const struct output *output)
{
    char name[PATH_MAX];
    const int descriptor = create_temporary(name, output->target);
    if (descriptor < 0)
        return false;
    const bool filled = fill(output, descriptor);
    if (filled) {
        take_permissions(name, output->target);
        if (rename(name, output->target) == 0)
            return true;
    }
    const int error = errno;
    unlink(name);
    /* A mount point, or another user's file in a sticky folder, can only be overwritten. */
    if (filled && (error == EBUSY || error == EPERM))
        return fill(output, open(output->target, O_WRONLY | O_TRUNC | O_CLOEXEC));
    return fail_with(error);
}

pdes_status output_commit(struct output *output, char message[PDES_MESSAGE_SIZE])
{
    pdes_status status = output_flush(output, message);
    if (status == PDES_OK && output->target[0] && !replace(output))
        status = explain(output, message);
    output_discard(output);
    return status;
}

void output_discard(struct output *output)
{
    if (output->stream && output->stream != stdout && output->stream != stderr)
        fclose(output->stream);
    output->stream = NULL;
}

bool output_replaces(const struct output *output, const char *path)
{
    char target[PATH_MAX];
    return output->target[0] && resolve(target, path) && strcmp(target, output->target) == 0;
}

bool output_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && same_file(&first, &second);
}
