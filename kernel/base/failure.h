/* A status with its message. The first failure is kept. */
#ifndef KERNEL_FAILURE_H
#define KERNEL_FAILURE_H

#include <stdarg.h>

#include "base/compiler.h"
#include "pdes.h"

struct failure {
    pdes_status status;
    char message[PDES_MESSAGE_SIZE];
};

/* All return false, so that a caller can `return pd_fail(...)`. */
COLD bool pd_fail(struct failure *failure, pdes_status status, const char *format, ...)
    PDES_PRINTF(3, 4);
COLD bool pd_fail_list(struct failure *failure, pdes_status status, const char *format,
                       va_list arguments) PDES_PRINTF(3, 0);
COLD bool pd_fail_memory(struct failure *failure);

static inline bool has_failed(const struct failure *failure)
{
    return failure->status != PDES_OK;
}

/* Text that lives as long as the expression that made it, for use as a printf argument. */
struct phrase {
    char text[160];
};

/* The shortest decimal that reads back as `value`, so that two different times never look alike. */
struct phrase pd_number(double value);

#endif
