#include "base/failure.h"

#include <stdio.h>
#include <stdlib.h>

bool pd_fail_list(struct failure *failure, pdes_status status, const char *format,
                  va_list arguments)
{
    if (has_failed(failure))
        return false;
    failure->status = status;
    (void)vsnprintf(failure->message, sizeof failure->message, format, arguments);
    /* A name may hold anything, and the message must stay one line. */
    for (char *letter = failure->message; *letter != '\0'; letter++)
        if ((unsigned char)*letter < ' ')
            *letter = ' ';
    return false;
}

bool pd_fail(struct failure *failure, pdes_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    pd_fail_list(failure, status, format, arguments);
    va_end(arguments);
    return false;
}

bool pd_fail_memory(struct failure *failure)
{
    return pd_fail(failure, PDES_NO_MEMORY, "out of memory");
}

struct phrase pd_number(double value)
{
    struct phrase phrase;
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(phrase.text, sizeof phrase.text, "%.*g", digits, value);
        if (strtod(phrase.text, NULL) == value)
            break;
    }
    return phrase;
}
