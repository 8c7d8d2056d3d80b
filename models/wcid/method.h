/* A way to find, for each of a range of interruption points, the cycles that the rest of the
 * program takes on an emptied processor. The run from one point on is called a thread. */
#ifndef WCID_METHOD_H
#define WCID_METHOD_H

#include "wcid/machine.h"
#include "wcid/program.h"

/* Point p lies after p instructions. The last point, program->length, has nothing left to run. */
struct points {
    uint32_t first, count;
};

struct effort {
    uint64_t
        intervals; /* that went through some thread's pipeline, where a part of one counts as one */
    uint64_t accesses;  /* to a cache, TLB or predictor */
    uint64_t substates; /* the values of sets and counters that those looked at */
};

enum method_progress { METHOD_BUSY, METHOD_DONE, METHOD_NO_MEMORY };

struct method {
    /* NULL if memory is short. `machine` and `program` must outlive the analysis. */
    void *(*create)(const struct machine *machine, const struct program *program,
                    struct points points);
    /* Works for a few milliseconds. How far it gets does not depend on the clock. */
    enum method_progress (*advance)(void *analysis);
    /* How much is done, from 0 to 1; it never falls. */
    double (*share_done)(const void *analysis);
    /* Once done: the answer for point points.first + `thread`. */
    int64_t (*cycles)(const void *analysis, uint32_t thread);
    struct effort (*effort)(const void *analysis);
    /* In a `carry` handler. As it arrives, the analysis has just been created. False if memory is
     * short. Whatever is named *_carry() in this folder has the same terms. */
    bool (*carry)(pdes_lp *lp, void *analysis);
    /* NULL is ignored. */
    void (*destroy)(void *analysis);
};

/* Runs every thread to the end. */
extern const struct method naive_method;
/* Nakashima, Konishi and Nakada, "Improvement of Worst Case Interruption Delay Analysis with CAS":
 * runs only the threads that differ. */
extern const struct method differential_method;

#endif
