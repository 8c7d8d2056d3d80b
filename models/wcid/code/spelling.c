#include "wcid/code/spelling.h"

#include <string.h>

bool spells_symbol(const char *name, const char *symbol)
{
    const size_t length = strlen(name);
    return strncmp(name, symbol, length) == 0 && strchr(".@", symbol[length]) != NULL;
}

/* Where the bracket that closes just before `end` opens; or `end` if it does not. */
static size_t opening_of(const char *text, size_t end, const char brackets[2])
{
    size_t depth = 0;
    for (size_t at = end; at > 0 && text[end - 1] == brackets[1]; at--) {
        depth += text[at - 1] == brackets[1];
        if (text[at - 1] == brackets[0] && --depth == 0)
            return at - 1;
    }
    return end;
}

/* Whether the first `end` characters of `text` end in the name. */
static bool ends_in(const char *text, size_t end, const char *name)
{
    for (size_t left = strlen(name); left > 0;) {
        if (name[left - 1] == ' ') {
            left--;
        } else if (end > 0 && text[end - 1] == name[left - 1]) {
            left--;
            end--;
        } else {
            const size_t before = end > 0 && text[end - 1] == ' '
                                      ? end - 1
                                      : opening_of(text, opening_of(text, end, "<>"), "[]");
            if (before == end)
                return false;
            end = before;
        }
    }
    return end == 0 || strchr(" :*&", text[end - 1]) != NULL;
}

bool spells_signature(const char *name, const char *signature)
{
    const char *const last = strrchr(signature, ')');
    if (last == NULL)
        return ends_in(signature, strlen(signature), name);
    const size_t end = (size_t)(last + 1 - signature);
    return ends_in(signature, opening_of(signature, end, "()"), name) ||
           (strchr(name, ')') != NULL &&
            (ends_in(signature, end, name) || ends_in(signature, strlen(signature), name)));
}
