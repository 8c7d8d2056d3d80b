/* What a trace does not say of itself, and how sure the reader is of it. For trace.c alone. */
#ifndef SUPPORT_ADDRESS_TRACE_GUESS_H
#define SUPPORT_ADDRESS_TRACE_GUESS_H

#include "support/address_trace/syntax.h"

/* Sets the format: the one that was named, or else that of the whole lines in [first, limit), which
 * start with the first reference. It stays undecided if they are no trace. */
void guess_format(struct syntax *syntax, const char *first, const char *limit);

/* Why a guess may have been wrong, as for trace_caveat(). */
const char *guess_doubt(const struct syntax *syntax);

#endif
