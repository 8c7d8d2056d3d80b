/* Reads the part of a trace that the options choose. */
#ifndef WCID_LOAD_H
#define WCID_LOAD_H

#include "wcid/code/subject.h"
#include "wcid/program.h"

/* Valgrind puts the dynamic loader here, the shared libraries above it, and the program below. */
#define VALGRIND_LOADER UINT64_C(0x4000000)

/* Where a program came from. A zeroed value can be closed. */
struct origin {
    struct subject subject; /* with --program */
    bool below_loader;      /* the trace, as far as it was read, has code there */
};

/* Fills `origin`, and fills and finishes `program`, which is empty but for its block size. It then
 * has at least one instruction. False after a failure has been given to the app. Destroy the
 * program and close the subject either way. */
bool load_program(pdes_app *app, const struct wcid_parameters *parameters, struct origin *origin,
                  struct program *program);

#endif
