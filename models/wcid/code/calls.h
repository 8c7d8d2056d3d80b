/* Tells which instructions of a trace belong to the calls of a function, with all that it calls.
 *
 * A call is known by the place on the stack that holds its return address. So recursion, tail calls
 * and signal handlers need no counting, and a library's code need not be decoded. */
#ifndef WCID_CODE_CALLS_H
#define WCID_CODE_CALLS_H

#include "wcid/code/step.h"

struct frame {
    uint64_t slot, return_address;
};

/* A zeroed value is the beginning of a trace. */
struct calls {
    uint64_t count; /* that have begun, other than from within one */
    bool inside;    /* one has begun and not ended */
    uint32_t thread;
    struct frame own;
    bool delivered;   /* nothing is seen to have called it, as when it handles a signal */
    uint64_t highest; /* slot of the calls that it has made */

    /* Between calls: those of other functions that are under way, the innermost last. */
    struct frame *frames;
    uint32_t depth, capacity;
    bool transfers; /* the latest instruction was a call, or a decoded jump */
};

void calls_destroy(struct calls *calls);

/* Before each instruction: whether it belongs to call number `calls->count`. `enters` says that it
 * is the first of the function. */
bool calls_before(struct calls *calls, const struct step *step, bool enters);
/* After each, with the address of the next. False if memory is short. */
bool calls_after(struct calls *calls, const struct step *step, uint64_t next);

#endif
