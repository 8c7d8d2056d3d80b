#include "wcid/code/entries.h"

#include <string.h>

#include "wcid/code/filter.h"
#include "wcid/code/spelling.h"
#include "wcid/code/text.h"

static bool add_entry(pdes_app *app, struct map *entries, uint64_t address, const char *name)
{
    if (address == UINT64_MAX)
        return true;
    struct entry_point *const entry = map_insert(entries, address);
    if (entry == NULL)
        return app_out_of_memory(app);
    entry->name = keep_text(app, name);
    return entry->name != NULL;
}

/* How much of a symbol is a mangled name that c++filt takes as one word; or 0. */
static int mangled_length(const char *symbol)
{
    const size_t length =
        strspn(symbol, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_$");
    return strncmp(symbol, "_Z", 2) == 0 && length <= INT16_MAX ? (int)length : 0;
}

static bool match_signatures(pdes_app *app, const struct executable *executable, const char *name,
                             struct filter *filter, struct map *entries)
{
    struct symbol function;
    bool any = false;
    for (size_t position = 0; executable_next_function(executable, &position, &function);) {
        const int length = mangled_length(function.name);
        fprintf(filter->input, "%.*s\n", length, function.name);
        any |= length > 0;
    }
    if (!any)
        return true;
    if (!filter_run(filter, (char *[]){"c++filt", NULL}))
        return pdes_app_fail(app, PDES_INVALID,
                             "--function needs c++filt for a C++ name: install binutils, or give "
                             "the mangled name");
    for (size_t position = 0; executable_next_function(executable, &position, &function);) {
        const char *const signature = filter_read(filter);
        if (signature == NULL)
            return app_out_of_memory(app);
        if (*signature != '\0' && spells_signature(name, signature) &&
            !add_entry(app, entries, function.address, signature))
            return false;
    }
    return true;
}

static bool refuse(pdes_app *app, const struct executable *executable, const char *path,
                   const char *name)
{
    if (executable->stripped)
        return pdes_app_fail(app, PDES_INVALID,
                             "%s is stripped, so --function cannot find %s; name the same build "
                             "as it was before strip",
                             path, name);
    const char *nearest = NULL;
    struct symbol function;
    for (size_t position = 0; executable_next_function(executable, &position, &function);)
        if (mangled_length(function.name) == 0 && strcasestr(function.name, name) != NULL &&
            (nearest == NULL || strlen(function.name) < strlen(nearest)))
            nearest = function.name;
    if (nearest != NULL)
        return pdes_app_fail(app, PDES_INVALID, "%s has no function %s; did you mean %s?", path,
                             name, nearest);
    return pdes_app_fail(app, PDES_INVALID,
                         "%s has no function %s; if it was inlined, mark it "
                         "__attribute__((noinline)), and if it is a library's, link with -static",
                         path, name);
}

bool find_entries(pdes_app *app, const struct executable *executable, const char *path,
                  const char *name, struct map *entries)
{
    struct symbol function;
    for (size_t position = 0; executable_next_function(executable, &position, &function);)
        if (spells_symbol(name, function.name) && !add_entry(app, entries, function.address, name))
            return false;
    if (entries->count > 0)
        return true;
    struct filter filter;
    const bool sought = filter_open(&filter)
                            ? match_signatures(app, executable, name, &filter, entries)
                            : app_out_of_memory(app);
    filter_close(&filter);
    return sought && (entries->count > 0 || refuse(app, executable, path, name));
}
