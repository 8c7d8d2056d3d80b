/* The far side of the bus: the directory and the locks. It knows nothing of time. */
#ifndef MODELS_MULTIPROCESSOR_MEMORY_H
#define MODELS_MULTIPROCESSOR_MEMORY_H

#include "multiprocessor/directory.h"
#include "multiprocessor/workload.h"

struct memory {
    const struct workload *workload;
    struct directory directory;
    struct map locks;       /* from the address of a held lock to its holder */
    struct client *clients; /* one for each processor */
    bool nobody_waits;      /* a hold that fails is an error */
    char error[PDES_MESSAGE_SIZE];
};

/* False if memory is short. A memory is to be freed even then; a zeroed one may be. */
bool memory_init(struct memory *memory, const struct workload *workload);
void memory_free(struct memory *memory);

/* Serves the next request in the bus's order. A failure, such as a deadlock, is told in `error`. */
pdes_status memory_serve(struct memory *memory, uint32_t processor, const struct request *request,
                         struct reply *reply, struct snoops *snoops);

#endif
