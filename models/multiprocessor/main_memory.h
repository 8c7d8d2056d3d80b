/* The far side of the bus: the directory and the locks. It knows nothing of time. */
#ifndef MULTIPROCESSOR_MAIN_MEMORY_H
#define MULTIPROCESSOR_MAIN_MEMORY_H

#include "multiprocessor/directory.h"
#include "multiprocessor/workload.h"

struct main_memory {
    const struct workload *workload;
    struct directory directory;
    struct map locks;       /* from the address of a held lock to its holder */
    struct client *clients; /* one for each processor */
    bool nobody_waits;      /* a hold that fails is an error */
    char error[PDES_MESSAGE_SIZE];
};

/* False if memory is short. A memory is to be freed even then; a zeroed one may be. */
bool main_memory_init(struct main_memory *memory, const struct workload *workload);
void main_memory_free(struct main_memory *memory);
void main_memory_carry(pdes_lp *lp, struct main_memory *memory, const struct workload *workload);

/* Serves the next request in the bus's order. A failure, such as a deadlock, is told in `error`. */
pdes_status main_memory_serve(struct main_memory *memory, uint32_t processor,
                              const struct request *request, struct reply *reply,
                              struct snoops *snoops);
/* The processor's program has ended, and will release no lock. */
void main_memory_leave(struct main_memory *memory, uint32_t processor);

#endif
