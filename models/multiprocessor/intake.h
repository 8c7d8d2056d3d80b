/* Reads each input file once, and sorts its references into a program for each processor or
 * thread. */
#ifndef MODELS_MULTIPROCESSOR_INTAKE_H
#define MODELS_MULTIPROCESSOR_INTAKE_H

#include "multiprocessor/workload.h"
#include "support/address_trace/trace.h"

struct intake_findings {
    bool only_processes; /* each file is of one whole process */
    bool any_pin;
    bool threaded; /* threads wait for each other */
    bool spins;    /* there is a hold or a release */
    uint64_t highest_address;
};

/* Fills in the workload's programs, at least one, and its spool. */
bool intake_read(struct workload *workload, pdes_app *app, uint32_t block_bits,
                 struct intake_findings *findings);

#endif
