/* Opening a checkpoint's folder, and the files in it. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "checkpoint/checkpoint.h"

/* The ranks of a job that was killed may take a moment to go. */
static const double LOCK_SECONDS = 3;

bool pd_fail_file(const pdes_checkpoint *checkpoint, const char *deed, const char *file,
                  struct failure *failure)
{
    const int error = errno != 0 ? errno : EIO;
    return pd_fail(failure, error == ENOMEM ? PDES_NO_MEMORY : PDES_FAILED,
                   "cannot %s %.700s%s%s: %s", deed, (const char *)checkpoint->name.data,
                   file != NULL ? "/" : "", file != NULL ? file : "", strerror(error));
}

/* It does not wait for a pipe that has taken the place of a file. */
FILE *pd_open_file(const pdes_checkpoint *checkpoint, const char *file, bool writes,
                   struct failure *failure)
{
    const int mode = writes ? O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW : O_RDONLY;
    const int descriptor = openat(checkpoint->folder, file, mode | O_CLOEXEC | O_NONBLOCK, 0666);
    FILE *const stream = descriptor >= 0 ? fdopen(descriptor, writes ? "w" : "r") : NULL;
    if (stream == NULL && !writes && errno == ENOENT)
        pd_fail(failure, PDES_INVALID, "%s is missing", file);
    else if (stream == NULL)
        pd_fail_file(checkpoint, writes ? "write" : "read", file, failure);
    if (stream == NULL && descriptor >= 0)
        close(descriptor);
    return stream;
}

bool pd_close_synced(const pdes_checkpoint *checkpoint, FILE *stream, const char *file,
                     struct failure *failure)
{
    if (!has_failed(failure) && (fflush(stream) != 0 || fsync(fileno(stream)) != 0))
        pd_fail_file(checkpoint, "write", file, failure);
    if (fclose(stream) != 0)
        pd_fail_file(checkpoint, "write", file, failure);
    return !has_failed(failure);
}

static DIR *list_folder(const pdes_checkpoint *checkpoint)
{
    const int descriptor = openat(checkpoint->folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *const listing = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    if (listing == NULL && descriptor >= 0)
        close(descriptor);
    return listing;
}

/* The id in the name of a part, or 0 for any other name. */
static uint64_t id_of_part(const char *name)
{
    enum { PREFIX = sizeof PART_PREFIX - 1, DIGITS = 16 };
    if (strncmp(name, PART_PREFIX, PREFIX) != 0 ||
        strspn(name + PREFIX, "0123456789abcdef") != DIGITS || name[PREFIX + DIGITS] != '-')
        return 0;
    const char *const number = name + PREFIX + DIGITS + 1;
    return number[strspn(number, "0123456789")] == '\0' ? strtoull(name + PREFIX, NULL, 16) : 0;
}

void pd_sweep_parts(const pdes_checkpoint *checkpoint)
{
    DIR *const listing = list_folder(checkpoint);
    if (listing == NULL)
        return;
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
        const uint64_t id = id_of_part(entry->d_name);
        if (id != 0 && id != index_of(checkpoint)->id)
            unlinkat(checkpoint->folder, entry->d_name, 0);
    }
    closedir(listing);
}

/* Hidden files and the folder that a file system keeps for itself do not count. */
static bool check_empty(const pdes_checkpoint *checkpoint, struct failure *failure)
{
    DIR *const listing = list_folder(checkpoint);
    if (listing == NULL)
        return pd_fail_file(checkpoint, "read", NULL, failure);
    for (const struct dirent *entry; !has_failed(failure) && (entry = readdir(listing)) != NULL;)
        if (id_of_part(entry->d_name) != 0)
            pd_fail(failure, PDES_INVALID, "%.700s is damaged: its " INDEX_FILE " is missing",
                    (const char *)checkpoint->name.data);
        else if (entry->d_name[0] != '.' && strcmp(entry->d_name, "lost+found") != 0)
            pd_fail(failure, PDES_INVALID,
                    "%.600s holds other files, such as '%.200s'; name a new or empty folder",
                    (const char *)checkpoint->name.data, entry->d_name);
    closedir(listing);
    return !has_failed(failure);
}

/* A file system that has no such locks goes without. */
static bool lock(const pdes_checkpoint *checkpoint, struct failure *failure)
{
    const double deadline = pd_wall_seconds() + LOCK_SECONDS;
    while (flock(checkpoint->folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (pd_wall_seconds() > deadline)
            return pd_fail(failure, PDES_INVALID, "%.800s is in use by another run",
                           (const char *)checkpoint->name.data);
        nanosleep(&(const struct timespec){.tv_nsec = 10000000}, NULL);
    }
    return true;
}

static bool make_folders(const char *path)
{
    char *const copy = strdup(path);
    if (copy == NULL)
        return false;
    for (char *slash = copy; *slash != '\0' && (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        mkdir(copy, 0777); /* the last one tells of a failure */
        *slash = '/';
    }
    free(copy);
    return mkdir(path, 0777) == 0 || errno == EEXIST;
}

static bool open_first(pdes_checkpoint *checkpoint, const char *path, struct failure *failure)
{
    if (!make_folders(path) ||
        (checkpoint->folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        return pd_fail_file(checkpoint, "open", NULL, failure);
    if (!lock(checkpoint, failure))
        return false;
    if (faccessat(checkpoint->folder, INDEX_FILE, F_OK, 0) == 0)
        return pd_read_index(checkpoint, failure);
    return check_empty(checkpoint, failure) &&
           pd_make_index(&checkpoint->index, (struct index){.id = 0}, NULL, failure) &&
           pd_write_index(checkpoint, &checkpoint->index, failure);
}

static void open_too(pdes_checkpoint *checkpoint, const char *path, struct failure *failure)
{
    checkpoint->folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (checkpoint->folder < 0 || faccessat(checkpoint->folder, INDEX_FILE, F_OK, 0) != 0)
        pd_fail(failure, PDES_INVALID,
                "rank %" PRIu32 " cannot reach %.800s; name a folder that all hosts share",
                pdes_world_rank(checkpoint->world), (const char *)checkpoint->name.data);
}

pdes_status pdes_checkpoint_open(pdes_checkpoint **checkpoint, pdes_world *world,
                                 const char *folder, char message[PDES_MESSAGE_SIZE])
{
    struct failure failure = {0};
    pdes_checkpoint own = {.world = world, .folder = -1};
    *checkpoint = malloc(sizeof own);
    if (*checkpoint == NULL || !pd_buffer_print(&own.name, "checkpoint %s", folder))
        pd_fail_memory(&failure);
    else if (pdes_world_rank(world) == 0)
        open_first(&own, folder, &failure);
    if (pd_share_index(world, &own.index, &failure) && pdes_world_rank(world) > 0)
        open_too(&own, folder, &failure);
    if (*checkpoint != NULL)
        **checkpoint = own;
    else
        pd_buffer_free(&own.name);
    if (!pd_world_agree(world, &failure)) {
        memcpy(message, failure.message, PDES_MESSAGE_SIZE);
        pdes_checkpoint_close(*checkpoint);
        *checkpoint = NULL;
    }
    return failure.status;
}

void pdes_checkpoint_close(pdes_checkpoint *checkpoint)
{
    if (checkpoint == NULL)
        return;
    if (checkpoint->folder >= 0)
        close(checkpoint->folder);
    pd_buffer_free(&checkpoint->index);
    pd_buffer_free(&checkpoint->name);
    free(checkpoint);
}
