/* The function and source line of an address. */
#ifndef WCID_CODE_PLACES_H
#define WCID_CODE_PLACES_H

#include "support/app.h"
#include "wcid/code/listing.h"

/* The texts are NULL where they are not known. */
struct place {
    const char *function;
    const char *line; /* such as "sort.c:12" */
};

/* Fills `places`, a map from addresses of the trace to struct place, with texts that the app frees.
 * With `explain`, a note says why if none has a line. False after a failure has been given to the
 * app. */
bool find_places(pdes_app *app, const struct listing *listing, const char *path, bool explain,
                 struct map *places);

#endif
