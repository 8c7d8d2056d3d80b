/* What the logical processes report, and the rows that the command makes of it. */
#ifndef MODELS_MULTIPROCESSOR_RESULTS_H
#define MODELS_MULTIPROCESSOR_RESULTS_H

#include "multiprocessor/controller.h"
#include "multiprocessor/machine.h"
#include "multiprocessor/timeline.h"

/* In the order in which they arrive. */
enum record_kind {
    RECORD_BUS,      /* struct bus_record */
    RECORD_STALLS,   /* struct stalls, for each processor in turn */
    RECORD_TIMELINE, /* struct timeline, if one is wanted */
    RECORD_PROCESSOR /* struct processor_record, one for each in turn */
};

struct bus_record {
    uint64_t busy, transactions;
    uint64_t free_at;
    uint64_t end;    /* of a scheduled workload, or else of the simulation */
    uint64_t forced; /* see struct scheduler */
};

struct stretch {
    uint64_t from, to;
};

struct stalls {
    uint64_t cycles[USE_IDLE + 1];
    struct stretch latest[USE_IDLE + 1]; /* Only these can lie ahead of the simulation. */
    /* While the processor waits for a thread to run, and that time is not yet in `cycles`. */
    uint64_t waiting_since;
    enum use waiting_for;
    bool waits;
};

struct processor_record {
    uint64_t counts[COUNTS];
    uint64_t busy;
    uint64_t end; /* when it finished, or else when the simulation did */
};

/* In `measure`. `timeline` may be NULL. Sets the number of references that were simulated. */
bool results_report(pdes_app *app, const struct machine *machine, FILE *timeline,
                    double *references);

#endif
