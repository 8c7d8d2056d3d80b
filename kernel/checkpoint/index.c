#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"
#include "checkpoint/checkpoint.h"

#define NEW_INDEX_FILE ".index.new"

static const char MAGIC[WORD] = {'p', 'd', 'e', 's', ' ', 'c', 'p', '\n'};

static size_t file_size(uint64_t label_size)
{
    return sizeof(struct index) + round_up((size_t)label_size, WORD) + WORD;
}

/* Of all but the last word, which is where it belongs. */
static uint64_t hash_file(const struct buffer *file)
{
    return hash_words(1, file->data, file->size - WORD);
}

static uint64_t *last_word(const struct buffer *file)
{
    return (uint64_t *)file->data + (file->size / WORD - 1);
}

bool pd_make_index(struct buffer *file, struct index index, const void *label,
                   struct failure *failure)
{
    memcpy(index.magic, MAGIC, sizeof MAGIC);
    index.format = CHECKPOINT_FORMAT;
    char *const bytes = buffer_extend(file, file_size(index.label_size));
    if (bytes == NULL)
        return pd_fail_memory(failure);
    memset(bytes, 0, file->size);
    memcpy(bytes, &index, sizeof index);
    if (label != NULL)
        memcpy(bytes + sizeof index, label, index.label_size);
    *last_word(file) = hash_file(file);
    return true;
}

/* The names of the parts reach the disk before the index that needs them, and that before the old
 * parts are removed. Not every file system can sync a folder. */
bool pd_write_index(const pdes_checkpoint *checkpoint, const struct buffer *file,
                    struct failure *failure)
{
    const int folder = checkpoint->folder;
    FILE *const stream = pd_open_file(checkpoint, NEW_INDEX_FILE, true, failure);
    if (stream == NULL)
        return false;
    if (fwrite(file->data, 1, file->size, stream) != file->size)
        pd_fail_file(checkpoint, "write", INDEX_FILE, failure);
    pd_close_synced(checkpoint, stream, INDEX_FILE, failure);
    (void)fsync(folder);
    if (!has_failed(failure) && renameat(folder, NEW_INDEX_FILE, folder, INDEX_FILE) != 0)
        pd_fail_file(checkpoint, "write", INDEX_FILE, failure);
    if (has_failed(failure))
        unlinkat(folder, NEW_INDEX_FILE, 0);
    (void)fsync(folder);
    return !has_failed(failure);
}

/* Every format begins with the magic and its number, and ends with the hash. */
static bool check_index(const pdes_checkpoint *checkpoint, struct failure *failure)
{
    const char *const name = checkpoint->name.data;
    const struct buffer *const file = &checkpoint->index;
    const struct index *const index = file->data;
    if (memcmp(index->magic, MAGIC, file->size < WORD ? file->size : WORD) != 0)
        return pd_fail(failure, PDES_INVALID,
                       "%.800s is damaged, or a folder of other files: its " INDEX_FILE
                       " is not one of pdes",
                       name);
    const bool whole = file->size >= (size_t)3 * WORD && file->size % WORD == 0 &&
                       *last_word(file) == hash_file(file);
    if (whole && index->format != CHECKPOINT_FORMAT)
        return pd_fail(failure, PDES_INVALID,
                       "%.800s has format %" PRIu64 ", and needs a later pdes than " PDES_VERSION,
                       name, index->format);
    return (whole && file->size > sizeof *index && index->label_size <= PDES_MAX_PAYLOAD &&
            file->size == file_size(index->label_size) && index->parts <= INT32_MAX) ||
           pd_fail(failure, PDES_INVALID,
                   "%.800s is damaged: its " INDEX_FILE " has been cut off or altered", name);
}

bool pd_read_index(pdes_checkpoint *checkpoint, struct failure *failure)
{
    FILE *const stream = pd_open_file(checkpoint, INDEX_FILE, false, failure);
    if (stream == NULL)
        return false;
    struct stat facts = {0};
    (void)fstat(fileno(stream), &facts);
    const size_t most = file_size(PDES_MAX_PAYLOAD) + 1;
    const size_t size = (size_t)facts.st_size < most ? (size_t)facts.st_size : most;
    struct buffer *const file = &checkpoint->index;
    if (pd_buffer_reserve(file, size + sizeof(struct index)))
        file->size = fread(file->data, 1, size, stream);
    else
        pd_fail_memory(failure);
    if (ferror(stream))
        pd_fail_file(checkpoint, "read", INDEX_FILE, failure);
    (void)fclose(stream);
    return !has_failed(failure) && check_index(checkpoint, failure);
}

bool pd_share_index(pdes_world *world, struct buffer *file, struct failure *failure)
{
    uint64_t size = has_failed(failure) ? 0 : file->size;
    pdes_world_broadcast(world, &size, sizeof size);
    if (pdes_world_rank(world) > 0 && size > 0 && buffer_extend(file, (size_t)size) == NULL)
        pd_fail_memory(failure);
    if (!pd_world_agree(world, failure))
        return false;
    pdes_world_broadcast(world, file->data, file->size);
    return true;
}

const void *pdes_checkpoint_label(const pdes_checkpoint *checkpoint, size_t *size)
{
    const struct index *const index = index_of(checkpoint);
    *size = index->id != 0 ? (size_t)index->label_size : 0;
    return index->id != 0 ? index + 1 : NULL;
}
