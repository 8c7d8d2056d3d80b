/* A log and samples gather in nameless files, which a killed process loses. So each save adds what
 * is new to copies in the checkpoint's folder. What goes to a pipe or a terminal needs no copy. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "job/job.h"
#include "memory/hash.h"

enum { PIECE = 1 << 16 };

static const char *const names[JOURNALS] = {[JOURNAL_LOG] = "log", [JOURNAL_SAMPLES] = "samples"};

static bool is_spooled(const struct journal *journal)
{
    return journal->output && journal->output->target[0];
}

static int open_copy(const pdes_app *app, size_t kind, int flags)
{
    char path[PATH_MAX];
    errno = ENAMETOOLONG;
    return snprintf(path, sizeof path, "%s/%s", app->request->checkpoint, names[kind]) < PATH_MAX
               ? open(path, flags | O_CLOEXEC | O_NONBLOCK | O_NOFOLLOW, 0666)
               : -1;
}

static bool write_all(int to, const char *bytes, size_t size, uint64_t offset)
{
    for (ssize_t written; size > 0; bytes += written, size -= (size_t)written) {
        if ((written = pwrite(to, bytes, size, (off_t)offset)) < 0)
            return false;
        offset += (uint64_t)written;
    }
    return true;
}

/* Brings `kept` to `size` bytes, or as far as `from` goes. False if they cannot be written. */
static bool copy(int from, int to, struct kept_journal *kept, uint64_t size)
{
    char piece[PIECE];
    for (ssize_t length = PIECE; length == PIECE;) {
        const uint64_t left = size - kept->whole_size;
        length = pread(from, piece, left < PIECE ? (size_t)left : PIECE, (off_t)kept->whole_size);
        if (length < 0 || !write_all(to, piece, (size_t)length, kept->whole_size))
            return false;
        kept->size = kept->whole_size + (uint64_t)length;
        kept->hash = hash_bytes(kept->whole_hash, piece, (size_t)length);
        if (length == PIECE) {
            kept->whole_size = kept->size;
            kept->whole_hash = kept->hash;
        }
    }
    return true;
}

pdes_status journals_keep(pdes_app *app, char message[PDES_MESSAGE_SIZE])
{
    for (size_t kind = 0; kind < JOURNALS; kind++) {
        struct journal *const journal = &app->journals[kind];
        const pdes_status status =
            journal->output ? output_flush(journal->output, message) : PDES_OK;
        if (status != PDES_OK)
            return status;
        if (!is_spooled(journal))
            continue;
        struct kept_journal kept = app->checkpoint.journals[kind];
        const int to = open_copy(app, kind, O_WRONLY | O_CREAT);
        const bool done = to >= 0 && copy(fileno(journal->output->stream), to, &kept, INT64_MAX) &&
                          fsync(to) == 0;
        if (!done)
            snprintf(message, PDES_MESSAGE_SIZE, "cannot write checkpoint %.800s/%s: %s",
                     app->request->checkpoint, names[kind], strerror(errno));
        if (to >= 0)
            close(to);
        if (!done)
            return PDES_FAILED;
        app->checkpoint.journals[kind] = kept;
    }
    return PDES_OK;
}

void journals_recover(pdes_app *app)
{
    for (size_t kind = 0; kind < JOURNALS; kind++) {
        struct journal *const journal = &app->journals[kind];
        struct kept_journal *const kept = &app->checkpoint.journals[kind];
        const struct kept_journal saved = *kept;
        *kept = (struct kept_journal){0};
        if (saved.size == 0 || !is_spooled(journal))
            continue;
        FILE *const stream = journal->output->stream;
        const int from = open_copy(app, kind, O_RDONLY);
        if (from >= 0 &&
            (!copy(from, fileno(stream), kept, saved.size) || fseek(stream, 0, SEEK_END) != 0))
            pdes_app_fail(app, PDES_FAILED, "cannot copy checkpoint %.400s/%s to %.400s: %s",
                          app->request->checkpoint, names[kind], journal->output->path,
                          strerror(errno));
        else if (kept->size != saved.size || kept->hash != saved.hash)
            pdes_app_fail(app, PDES_INVALID,
                          "checkpoint %.800s is damaged: its file '%s' is missing, cut off or "
                          "altered",
                          app->request->checkpoint, names[kind]);
        journal->begun = app->failure.status == PDES_OK;
        if (from >= 0)
            close(from);
    }
}
