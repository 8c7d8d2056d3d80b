/* Finds the functions that --function names. */
#ifndef WCID_CODE_ENTRIES_H
#define WCID_CODE_ENTRIES_H

#include "support/app.h"
#include "support/map.h"
#include "wcid/code/executable.h"

/* The value of a function's address in the file. */
struct entry_point {
    const char *name; /* in full; it lasts as long as the app */
    bool called;
};

/* Fills `entries`, a map of struct entry_point, with at least one. False after a failure has been
 * given to the app. */
bool find_entries(pdes_app *app, const struct executable *executable, const char *path,
                  const char *name, struct map *entries);

#endif
