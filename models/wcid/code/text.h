/* Names that were read from an executable. */
#ifndef WCID_CODE_TEXT_H
#define WCID_CODE_TEXT_H

#include <string.h>

#include "pdes_app.h"

/* A copy that the app frees; or NULL, and a failure, if memory is short. */
static inline const char *keep_text(pdes_app *app, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *const copy = pdes_app_allocate(app, size, 1);
    return copy != NULL ? memcpy(copy, text, size) : NULL;
}

#endif
