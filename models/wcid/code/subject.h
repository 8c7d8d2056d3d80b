/* The executable of --program, and the calls that --function and --call choose from its trace. All
 * that return false have given a failure to the app. */
#ifndef WCID_CODE_SUBJECT_H
#define WCID_CODE_SUBJECT_H

#include "wcid/code/calls.h"
#include "wcid/code/listing.h"
#include "wcid/parameters.h"

/* A zeroed subject can be closed. */
struct subject {
    pdes_app *app;
    const struct wcid_parameters *parameters;
    void *bytes;
    size_t size;
    struct listing listing;
    struct map entries; /* of the function: see find_entries() */
    struct calls calls;
};

bool subject_open(struct subject *subject, pdes_app *app, const struct wcid_parameters *parameters);
void subject_close(struct subject *subject);

/* For each instruction of the trace in turn, at `line` of it: decodes `step`, and sets whether it
 * is part of the chosen calls. */
bool subject_before(struct subject *subject, struct step *step, uint64_t line, bool *chosen);
/* Once its accesses are known, and the address of the next. */
bool subject_after(struct subject *subject, const struct step *step, uint64_t next);

/* Whether nothing more of the trace can be chosen. */
bool subject_is_done(const struct subject *subject);
/* Checks and notes what the trace has shown. `whole` says that it was read to its end. */
bool subject_conclude(const struct subject *subject, bool whole);

#endif
