#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>

#include "base/hash.h"
#include "checkpoint/checkpoint.h"

struct block_head {
    uint64_t size, hash;
};

struct part pd_open_part(const pdes_checkpoint *checkpoint, uint64_t id, uint64_t number,
                         bool writes, struct failure *failure)
{
    struct part part = {checkpoint, failure, .hash = hash_add(hash_add(1, id), number)};
    (void)snprintf(part.file.text, sizeof part.file.text, PART_PREFIX "%016" PRIx64 "-%" PRIu64, id,
                   number);
    part.stream = pd_open_file(checkpoint, part.file.text, writes, failure);
    struct stat facts;
    if (part.stream != NULL && fstat(fileno(part.stream), &facts) == 0)
        part.left = (uint64_t)facts.st_size;
    return part;
}

bool pd_write_block(const struct buffer *block, void *context)
{
    struct part *const part = context;
    part->hash = hash_words(part->hash, block->data, block->size);
    const struct block_head head = {block->size, part->hash};
    if (fwrite(&head, sizeof head, 1, part->stream) != 1 ||
        (block->size > 0 && fwrite(block->data, block->size, 1, part->stream) != 1))
        return pd_fail_file(part->checkpoint, "write", part->file.text, part->failure);
#ifdef SYNC_FILE_RANGE_WRITE
    /* The disk works while the next block is packed. */
    (void)sync_file_range(fileno(part->stream), 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
    return true;
}

bool pd_finish_part(struct part *part)
{
    if (!has_failed(part->failure))
        pd_write_block(&(const struct buffer){0}, part);
    return pd_close_synced(part->checkpoint, part->stream, part->file.text, part->failure);
}

static bool refuse(const struct part *part, const char *fault)
{
    return pd_fail(part->failure, PDES_INVALID, "%s has been %s", part->file.text, fault);
}

static bool read_bytes(struct part *part, void *data, size_t size)
{
    part->left -= size;
    if (size == 0 || fread(data, size, 1, part->stream) == 1)
        return true;
    return ferror(part->stream)
               ? pd_fail_file(part->checkpoint, "read", part->file.text, part->failure)
               : refuse(part, "cut off");
}

static bool read_block(struct part *part, struct buffer *block)
{
    struct block_head head;
    if (!read_bytes(part, &head, sizeof head))
        return false;
    if (head.size > part->left || head.size % WORD != 0)
        return refuse(part, "cut off or altered");
    block->size = 0;
    if (head.size > 0 && buffer_extend(block, (size_t)head.size) == NULL)
        return pd_fail_memory(part->failure);
    if (!read_bytes(part, block->data, block->size))
        return false;
    part->hash = hash_words(part->hash, block->data, block->size);
    if (part->hash != head.hash || (head.size == 0 && part->left > 0))
        return refuse(part, "altered");
    return head.size > 0;
}

bool pd_read_block(struct part *part, struct buffer *block)
{
    if (part->stream == NULL)
        return false;
    if (!has_failed(part->failure) && read_block(part, block))
        return true;
    (void)fclose(part->stream);
    part->stream = NULL;
    return false;
}
