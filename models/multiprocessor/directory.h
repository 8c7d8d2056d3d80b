/* Memory's half of the Illinois protocol: which caches hold each block. */
#ifndef MODELS_MULTIPROCESSOR_DIRECTORY_H
#define MODELS_MULTIPROCESSOR_DIRECTORY_H

#include "multiprocessor/protocol.h"
#include "pdes.h"
#include "support/map.h"

struct directory {
    struct map blocks; /* only those that some cache holds */
    uint16_t *snooped; /* room for all caches */
};

/* False if memory is short. A directory is to be freed even then; a zeroed one may be. */
bool directory_init(struct directory *directory, uint32_t caches);
void directory_free(struct directory *directory);
void directory_carry(pdes_lp *lp, struct directory *directory, uint32_t caches);

/* Takes back a line that `cache` replaces. Returns whether it has to be written to memory. */
bool directory_replace(struct directory *directory, uint32_t cache, cache_line victim);

/* Serves a read or write. `snoops` is valid until the next call. False if memory is short. */
bool directory_serve(struct directory *directory, uint32_t cache, const struct request *request,
                     struct reply *reply, struct snoops *snoops);

#endif
