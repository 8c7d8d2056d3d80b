/* The symbols give a function. addr2line, which knows every form of debugging information, then
 * gives the line, and the function as the source has it. */
#include "wcid/code/places.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "wcid/code/filter.h"
#include "wcid/code/text.h"

struct wanted {
    uint64_t address; /* in the file */
    struct place *place;
};

struct search {
    pdes_app *app;
    struct wanted *wanted; /* ascending */
    size_t count;
};

static int by_address(const void *left, const void *right)
{
    const struct wanted *const one = left, *const other = right;
    return (one->address > other->address) - (one->address < other->address);
}

static size_t first_from(const struct search *search, uint64_t address)
{
    size_t low = 0, high = search->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (search->wanted[middle].address < address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void name_by_symbols(const struct search *search, const struct executable *executable)
{
    struct symbol function;
    for (size_t position = 0; executable_next_function(executable, &position, &function);)
        for (size_t i = first_from(search, function.address);
             i < search->count && search->wanted[i].address - function.address < function.size; i++)
            search->wanted[i].place->function = function.name;
}

static bool is_system_header(const char *location)
{
    return strncmp(location, "/usr/include/", 13) == 0 || strncmp(location, "/usr/lib/", 9) == 0 ||
           strstr(location, "/include/c++/") != NULL;
}

/* `location` is "PATH:LINE", perhaps with a discriminator, or has question marks or line 0. Returns
 * whether that is a line which the user wrote. */
static bool take_frame(pdes_app *app, struct place *place, const char *function, char *location)
{
    char *const colon = strrchr(location, ':');
    const bool has_line = colon != NULL && colon[1] >= '1' && colon[1] <= '9';
    if (strcmp(function, "??") != 0 && (has_line || place->function != NULL))
        place->function = function;
    if (!has_line)
        return false;
    colon[1 + strspn(colon + 1, "0123456789")] = '\0';
    const char *const slash = strrchr(location, '/');
    const char *const line = slash != NULL ? slash + 1 : location;
    place->line = keep_text(app, line);
    return !is_system_header(location);
}

/* Each address is followed by pairs of a function and a location: the innermost first, and then
 * those that it was inlined into. */
static void read_frames(const struct search *search, struct filter *filter)
{
    struct place *place = NULL; /* while it has none of the user's lines */
    size_t next = 0;
    for (const char *line; (line = filter_read(filter)) != NULL;) {
        if (strncmp(line, "0x", 2) == 0) {
            place = next < search->count ? search->wanted[next++].place : NULL;
            continue;
        }
        const char *const function = place != NULL ? keep_text(search->app, line) : NULL;
        char *const location = filter_read(filter);
        if (function != NULL && location != NULL &&
            take_frame(search->app, place, function, location))
            place = NULL;
    }
}

static bool name_by_lines(const struct search *search, const char *path)
{
    char *const command[] = {"addr2line", "-aCfi", "-e", (char *)path, NULL};
    struct filter filter;
    bool ran = filter_open(&filter);
    for (size_t i = 0; ran && i < search->count; i++)
        fprintf(filter.input, "0x%" PRIx64 "\n", search->wanted[i].address);
    ran = ran && filter_run(&filter, command);
    if (ran)
        read_frames(search, &filter);
    filter_close(&filter);
    return ran;
}

static void note_gaps(const struct search *search, const char *path, bool ran)
{
    for (size_t i = 0; i < search->count; i++)
        if (search->wanted[i].place->line != NULL)
            return;
    if (!ran)
        pdes_app_note(
            search->app,
            "Source lines need addr2line, of binutils, which is missing or cannot read %s.", path);
    else
        pdes_app_note(
            search->app,
            "%s has no source lines for these points: their code was compiled without -g.", path);
}

bool find_places(pdes_app *app, const struct listing *listing, const char *path, bool explain,
                 struct map *places)
{
    struct search search = {app, pdes_app_allocate(app, places->count + 1, sizeof *search.wanted),
                            0};
    if (search.wanted == NULL)
        return false;
    uint64_t address;
    size_t position = 0;
    for (struct place *place; (place = map_next(places, &position, &address)) != NULL;)
        if (listing_holds(listing, address))
            search.wanted[search.count++] = (struct wanted){address - listing->load_address, place};
    if (search.count == 0)
        return true;
    qsort(search.wanted, search.count, sizeof *search.wanted, by_address);
    name_by_symbols(&search, &listing->executable);
    const bool ran = name_by_lines(&search, path);
    if (explain && !listing->executable.stripped)
        note_gaps(&search, path, ran);
    return true;
}
