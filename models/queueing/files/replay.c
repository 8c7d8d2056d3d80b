#include "queueing/files/replay.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t read_replay(struct reader *reader, struct replays *replays,
                            const struct replay *replay)
{
    const struct column wanted = {replay->file,
                                  replay->line,
                                  replay->heading,
                                  replay->column,
                                  replay->every_cell,
                                  replay->scale,
                                  REPLAY_MAX_VALUES - replays->values,
                                  "time",
                                  .limit = "50000000 replayed values"};
    const struct list values = column_read(reader, &wanted, &replays->bytes);
    replays->values += values.count;
    const uint32_t distribution = network_add_distribution(
        reader->network,
        (struct distribution){replay->at_random ? DISTRIBUTION_SAMPLE : DISTRIBUTION_REPLAY,
                              replay->line, replay->shift, values.items, values.count});
    free(values.items);
    return distribution;
}

uint32_t replay_add(struct reader *reader, struct replays *replays, const struct replay *replay)
{
    char *key;
    if (asprintf(&key, "%d %a %a %u %zu %s%s", replay->at_random, replay->scale, replay->shift,
                 replay->column, strlen(replay->file), replay->file,
                 replay->heading ? replay->heading : "") < 0) {
        reader_out_of_memory(reader);
        return PDES_NONE;
    }
    uint32_t distribution = names_find(&replays->known, key);
    if (distribution == PDES_NONE && reader_ok(reader)) {
        distribution = read_replay(reader, replays, replay);
        const char *const kept = reader_copy(reader, key, strlen(key));
        if (kept)
            names_set(reader, &replays->known, kept, distribution);
    }
    free(key);
    return distribution;
}
