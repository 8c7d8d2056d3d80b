/* Values in a row of bytes. The same calls write them and read them back, so a list of fields
 * stands in one place. */
#ifndef APP_LEDGER_H
#define APP_LEDGER_H

#include "memory/list.h"

/* Zeroed, it is for writing; free `bytes`. For reading, set `next` and `left`. */
struct ledger {
    struct list bytes;
    const char *next;
    size_t left;
    bool broken; /* memory or bytes ran out; what is read from then on is zero */
};

static inline bool ledger_reads(const struct ledger *ledger)
{
    return ledger->next != NULL;
}

void ledger_bytes(struct ledger *ledger, void *data, size_t size);
#define LEDGER(ledger, field) ledger_bytes(ledger, &(field), sizeof(field))
/* Writes `text`, or returns the one that is read, where it lies. */
const char *ledger_text(struct ledger *ledger, const char *text);

#endif
