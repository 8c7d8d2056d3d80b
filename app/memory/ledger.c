#include "memory/ledger.h"

#include <string.h>

static const char *take(struct ledger *ledger, size_t size)
{
    ledger->broken |= size > ledger->left;
    if (ledger->broken)
        return NULL;
    ledger->left -= size;
    ledger->next += size;
    return ledger->next - size;
}

void ledger_bytes(struct ledger *ledger, void *data, size_t size)
{
    if (size == 0)
        return;
    if (!ledger_reads(ledger)) {
        ledger->broken |= !list_append(&ledger->bytes, data, size, 1);
        return;
    }
    const char *const bytes = take(ledger, size);
    if (bytes)
        memcpy(data, bytes, size);
    else
        memset(data, 0, size);
}

const char *ledger_text(struct ledger *ledger, const char *text)
{
    if (!ledger_reads(ledger)) {
        ledger->broken |= !list_append(&ledger->bytes, text, strlen(text) + 1, 1);
        return text;
    }
    const char *const found = take(ledger, strnlen(ledger->next, ledger->left) + 1);
    return found ? found : "";
}
