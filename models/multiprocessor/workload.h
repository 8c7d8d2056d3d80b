/* What the processors are given to do: programs read from traces, or synthetic ones. */
#ifndef MODELS_MULTIPROCESSOR_WORKLOAD_H
#define MODELS_MULTIPROCESSOR_WORKLOAD_H

#include "multiprocessor/spool.h"
#include "multiprocessor/synthetic.h"
#include "support/app.h"
#include "support/map.h"

/* Separate address spaces are told apart by the bits above these. */
enum { SPACE_ADDRESS_BITS = 48, SPACE_BLOCK_BITS = 46 };

/* Blocks are classified in groups of neighbours, one bit each. */
enum { GROUP_BLOCKS = 64 };

/* The references that one file has for one processor or thread. */
struct program {
    uint32_t file;
    uint32_t number; /* as the file calls it */
    uint64_t start;  /* of its track */
    uint64_t steps;  /* that touch a block */
    struct mark begins;
    uint32_t slot; /* programs that never run at the same time may have the same */
};

struct workload {
    const struct multiprocessor_parameters *parameters;
    uint64_t seed;
    uint32_t processors;

    /* Thread i runs program i modulo their count. The synthetic workload has no programs. */
    uint32_t threads;
    bool scheduled; /* else thread i runs on processor i, from cycle 0, and makes no calls */
    bool folded;    /* there are fewer processors than slots */
    struct program *programs;
    uint32_t program_count;
    struct spool spool;
    uint64_t order_start; /* of a track of the steps' processor numbers in file order, or 0 */
    bool keeps_numbers;   /* processors are called what the files call them */
    bool separate;        /* there are several address spaces: one for each copy of each file */

    bool any_shared, all_shared;
    struct map shared; /* from a group to the bits of its shared blocks */
};

/* Reads the input files, if there are any. `workload` is zeroed, and to be freed in any case. */
bool workload_load(struct workload *workload, pdes_app *app,
                   const struct multiprocessor_parameters *parameters, uint32_t block_bits);
void workload_free(struct workload *workload);

/* The N of "cpuN". */
uint32_t workload_label(const struct workload *workload, uint32_t processor);
/* The file that a processor runs, for messages. */
const char *workload_path(const struct workload *workload, uint32_t processor);

/* Each copy of each file is a process. They count from 0, and stay below 65,536. */
static inline uint32_t workload_process(const struct workload *workload, uint32_t thread)
{
    return thread / workload->program_count * (uint32_t)workload->parameters->inputs.count +
           workload->programs[thread % workload->program_count].file;
}

/* In a scheduled workload: the thread that has this `number` in the process of `thread`; and all
 * that process's threads. */
uint32_t workload_sibling(const struct workload *workload, uint32_t thread, uint32_t number);
void workload_siblings(const struct workload *workload, uint32_t thread, uint32_t *first,
                       uint32_t *end);

/* Explains the errno left by a spool, a track or a cursor. */
pdes_status workload_explain(char message[PDES_MESSAGE_SIZE]);
/* The same as a failure of the app. */
bool workload_fail(pdes_app *app);
/* And of a run. */
void workload_fail_run(pdes_lp *lp);

/* One thread's way through its steps. */
struct cursor {
    const struct workload *workload;
    struct synthetic synthetic;
    struct track track;
    uint64_t space, first_space; /* its own, and that of the first copy of its program */
};

/* Both leave the cause of a failure in errno. */
bool cursor_open(struct cursor *cursor, const struct workload *workload, uint32_t thread);
bool cursor_next(struct cursor *cursor, struct step *step);
void cursor_close(struct cursor *cursor);

/* In a `carry` handler: both take the position alone, so what arrives has been opened anew, unless
 * it was closed. A failure is the LP's. */
void cursor_carry(pdes_lp *lp, struct cursor *cursor);
void workload_carry_track(pdes_lp *lp, const struct workload *workload, struct track *track);

#endif
