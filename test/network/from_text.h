/* Networks from YAML, for the harness to run. */
#ifndef TEST_NETWORK_FROM_TEXT_H
#define TEST_NETWORK_FROM_TEXT_H

#include <stdarg.h>

#include "netfile/fixture.h"
#include "network/harness.h"

/* The text follows "stations:" and a sink called `out`. The network lasts until the next call. */
PDES_PRINTF(1, 2) static inline struct network *stations(const char *format, ...)
{
    static char text[8192];
    const int start = snprintf(text, sizeof text, "version: 1\nstations:\n  out: sink\n");
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text + start, sizeof text - (size_t)start, format, arguments);
    va_end(arguments);
    ck_assert_int_lt(start + length, (int)sizeof text);
    return accepted((struct fixture){.text = text});
}

#endif
