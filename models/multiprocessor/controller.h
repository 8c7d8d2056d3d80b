/* A processor's blocking cache, and its half of the Illinois protocol. It knows nothing of time.
 *
 * Trace mode keeps every set. Hybrid mode keeps only the sets that shared blocks are using; their
 * other ways hold ANONYMOUS_BLOCK, so that private misses push shared blocks out in due course. */
#ifndef MODELS_MULTIPROCESSOR_CONTROLLER_H
#define MODELS_MULTIPROCESSOR_CONTROLLER_H

#include "multiprocessor/protocol.h"
#include "multiprocessor/step.h"
#include "pdes.h"
#include "support/map.h"

enum count {
    COUNT_READS,
    COUNT_WRITES,
    COUNT_READ_MISSES,
    COUNT_WRITE_MISSES,
    COUNT_UPGRADES,
    COUNT_INVALIDATIONS,
    COUNT_WRITEBACKS,
    COUNT_HOLDS,
    COUNT_RETRIES,
    COUNTS
};

struct controller {
    struct cache cache; /* has no lines outside trace mode */
    struct map sets;    /* by index, outside trace mode */
    bool missed;        /* a reference counts as one miss, however many of its blocks do */
    uint64_t counts[COUNTS];
};

/* False if memory is short. A controller is to be freed even then; a zeroed one may be. */
bool controller_init(struct controller *controller, struct cache_shape shape, bool every_set);
void controller_free(struct controller *controller);
void controller_carry(pdes_lp *lp, struct controller *controller);

/* CACHE_INVALID unless the cache holds the block. */
enum cache_state controller_state(const struct controller *controller, uint64_t block);

/* Carries out the step if it needs no bus. Otherwise changes nothing and returns false. */
bool controller_hit(struct controller *controller, const struct step *step);
/* What to ask of the bus for any other step. */
struct request controller_request(const struct controller *controller, const struct step *step);
/* Carries out that step, unless the reply is a refusal. False if memory is short. */
bool controller_complete(struct controller *controller, const struct step *step,
                         const struct request *request, const struct reply *reply);

/* Another cache's request leaves a block that this one holds in `state`. */
void controller_snoop(struct controller *controller, uint64_t block, enum cache_state state);

#endif
