/* A track is a chain of chunks. A step is one byte for its kind and a short computing time, then
 * numbers of seven bits a byte: a long computing time, the distance from the previous target, and
 * the line of a lock operation. A call to the scheduler has one more byte, for its operation. */
#include "multiprocessor/spool.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    CHUNK_BYTES = 2032,
    LONGEST_STEP_BYTES = 2 + 3 * 10,
    KIND_MASK = 7,
    CONTINUED = 8,
    CYCLES_SHIFT = 4,
    LONG_CYCLES = 15
};

struct chunk {
    uint64_t next;
    uint64_t length;
    uint8_t bytes[CHUNK_BYTES];
};

const char *spool_folder(void)
{
    const char *const folder = getenv("TMPDIR");
    return folder != NULL && *folder != '\0' ? folder : "/tmp";
}

bool spool_open(struct spool *spool)
{
    char path[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s/pdes-XXXXXX", spool_folder()) >= sizeof path) {
        errno = ENAMETOOLONG;
        return false;
    }
    spool->descriptor = mkstemp(path);
    if (spool->descriptor < 0)
        return false;
    spool->size = sizeof(struct chunk);
    return unlink(path) == 0;
}

void spool_close(struct spool *spool)
{
    if (spool->size != 0)
        close(spool->descriptor);
    spool->size = 0;
}

static uint64_t set_aside(struct spool *spool)
{
    const uint64_t offset = spool->size;
    spool->size += sizeof(struct chunk);
    return offset;
}

bool track_open(struct track *track, uint64_t start)
{
    *track = (struct track){.chunk = calloc(1, sizeof *track->chunk), .offset = start};
    if (track->chunk == NULL)
        errno = ENOMEM;
    return track->chunk != NULL;
}

void track_close(struct track *track)
{
    free(track->chunk);
    track->chunk = NULL;
}

bool track_create(struct track *track, struct spool *spool, uint64_t *start)
{
    *start = set_aside(spool);
    return track_open(track, *start);
}

static bool flush(struct track *track, struct spool *spool)
{
    struct chunk *const chunk = track->chunk;
    chunk->next = set_aside(spool);
    chunk->length = track->used;
    /* After a short write, the next one tells why. */
    for (size_t done = 0; done < sizeof *chunk;) {
        const ssize_t count = pwrite(spool->descriptor, (const char *)chunk + done,
                                     sizeof *chunk - done, (off_t)(track->offset + done));
        if (count < 0)
            return false;
        done += (size_t)count;
    }
    track->offset = chunk->next;
    track->used = 0;
    return true;
}

static uint8_t *put_number(uint8_t *at, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *at++ = (uint8_t)(number | 0x80);
    *at++ = (uint8_t)number;
    return at;
}

static const uint8_t *get_number(const uint8_t *at, uint64_t *number)
{
    uint64_t sum = *at & 0x7f;
    for (unsigned shift = 7; *at++ >= 0x80; shift += 7)
        sum |= (uint64_t)(*at & 0x7f) << shift;
    *number = sum;
    return at;
}

bool track_write(struct track *track, struct spool *spool, const struct step *step)
{
    if (track->used > CHUNK_BYTES - LONGEST_STEP_BYTES && !flush(track, spool))
        return false;
    uint8_t *at = track->chunk->bytes + track->used;
    const uint64_t cycles = step->cycles < LONG_CYCLES ? step->cycles : LONG_CYCLES;
    *at++ = (uint8_t)(cycles << CYCLES_SHIFT | (step->continued ? CONTINUED : 0) | step->kind);
    if (cycles == LONG_CYCLES)
        at = put_number(at, step->cycles);
    /* With its sign in the lowest bit, a short distance is a small number either way. */
    const uint64_t distance = step->target - track->target;
    at = put_number(at, distance << 1 ^ -(distance >> 63));
    if (!step_touches_block(step))
        at = put_number(at, step->line);
    if (step->kind == STEP_SYNC)
        *at++ = (uint8_t)step->operation;
    track->target = step->target;
    track->used = (size_t)(at - track->chunk->bytes);
    return true;
}

bool track_finish(struct track *track, struct spool *spool, uint64_t cycles)
{
    const struct step end = {.kind = STEP_END, .cycles = cycles};
    if (!track_write(track, spool, &end) || !flush(track, spool))
        return false;
    track_close(track);
    return true;
}

static bool load(struct track *track, const struct spool *spool)
{
    struct chunk *const chunk = track->chunk;
    const ssize_t count = pread(spool->descriptor, chunk, sizeof *chunk, (off_t)track->offset);
    if (count != (ssize_t)sizeof *chunk) {
        errno = count < 0 ? errno : EIO;
        return false;
    }
    track->loaded = track->offset;
    track->offset = chunk->next;
    track->used = 0;
    return true;
}

struct place track_place(const struct track *track)
{
    return (struct place){track->loaded != 0 ? track->loaded : track->offset, track->used,
                          track->target};
}

bool track_seek(struct track *track, const struct spool *spool, struct place place)
{
    if (place.chunk != track->loaded) {
        track->offset = place.chunk;
        if (!load(track, spool))
            return false;
    }
    track->used = place.used;
    track->target = place.target;
    return true;
}

bool track_read(struct track *track, const struct spool *spool, struct step *step)
{
    if (track->used == track->chunk->length && !load(track, spool))
        return false;
    const uint8_t *at = track->chunk->bytes + track->used;
    const uint8_t head = *at++;
    *step = (struct step){.kind = (enum step_kind)(head & KIND_MASK),
                          .continued = (head & CONTINUED) != 0,
                          .cycles = head >> CYCLES_SHIFT};
    if (step->cycles == LONG_CYCLES)
        at = get_number(at, &step->cycles);
    uint64_t folded;
    at = get_number(at, &folded);
    step->target = track->target += folded >> 1 ^ -(folded & 1);
    if (!step_touches_block(step))
        at = get_number(at, &step->line);
    if (step->kind == STEP_SYNC)
        step->operation = *at++;
    track->used = (size_t)(at - track->chunk->bytes);
    return true;
}
