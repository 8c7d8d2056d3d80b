#include "wcid/code/subject.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "wcid/code/entries.h"

#define TRACE_AGAIN "; name the executable that was traced, or trace this one"

/* Returns why not, or NULL. */
static const char *map_file(struct subject *subject, int descriptor)
{
    struct stat facts;
    if (fstat(descriptor, &facts) != 0)
        return strerror(errno);
    if (!S_ISREG(facts.st_mode))
        return S_ISDIR(facts.st_mode) ? strerror(EISDIR) : "--program needs a regular file";
    if (facts.st_size == 0)
        return NULL;
    void *const bytes = mmap(NULL, (size_t)facts.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (bytes == MAP_FAILED)
        return strerror(errno);
    subject->bytes = bytes;
    subject->size = (size_t)facts.st_size;
    return NULL;
}

static const char *read_file(struct subject *subject, struct executable *executable)
{
    const int descriptor = open(subject->parameters->program, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return strerror(errno);
    const char *const cause = map_file(subject, descriptor);
    close(descriptor);
    return cause != NULL ? cause : executable_read(executable, subject->bytes, subject->size);
}

bool subject_open(struct subject *subject, pdes_app *app, const struct wcid_parameters *parameters)
{
    *subject = (struct subject){
        .app = app, .parameters = parameters, .entries = map_make(sizeof(struct entry_point))};
    struct executable executable = {0};
    const char *const cause = read_file(subject, &executable);
    if (cause != NULL)
        return pdes_app_fail(app, PDES_INVALID, "%s: %s", parameters->program, cause);
    if (!listing_create(&subject->listing, executable))
        return app_out_of_memory(app);
    return parameters->function == NULL || find_entries(app, &executable, parameters->program,
                                                        parameters->function, &subject->entries);
}

void subject_close(struct subject *subject)
{
    calls_destroy(&subject->calls);
    map_free(&subject->entries);
    listing_destroy(&subject->listing);
    if (subject->bytes != NULL)
        munmap(subject->bytes, subject->size);
}

bool subject_before(struct subject *subject, struct step *step, uint64_t line, bool *chosen)
{
    const struct wcid_parameters *const parameters = subject->parameters;
    struct listing *const listing = &subject->listing;
    const enum listing_verdict verdict =
        listing_follow(listing, step->address, step->size, &step->site);
    if (verdict == LISTING_NO_MEMORY)
        return app_out_of_memory(subject->app);
    if (verdict == LISTING_DIFFERS)
        return pdes_app_fail(subject->app, PDES_INVALID,
                             "%s does not match the trace: at 0x%" PRIx64 " it has an instruction "
                             "of size %u, and %s:%" PRIu64 " has one of size %" PRIu32 TRACE_AGAIN,
                             parameters->program, step->address, step->site.size,
                             trace_name(parameters->input), line, step->size);
    *chosen = true;
    if (parameters->function == NULL)
        return true;
    struct entry_point *const entry =
        listing->located && !subject->calls.inside && step->address != listing->load_address - 1
            ? map_find(&subject->entries, step->address - listing->load_address)
            : NULL;
    *chosen = calls_before(&subject->calls, step, entry != NULL) &&
              (parameters->call == 0 || parameters->call == subject->calls.count);
    if (entry != NULL)
        entry->called |= *chosen;
    return true;
}

bool subject_after(struct subject *subject, const struct step *step, uint64_t next)
{
    return subject->parameters->function == NULL || calls_after(&subject->calls, step, next) ||
           app_out_of_memory(subject->app);
}

bool subject_is_done(const struct subject *subject)
{
    const uint64_t call = subject->parameters->call;
    return call != 0 && subject->calls.count - subject->calls.inside >= call;
}

static void note_namesakes(const struct subject *subject)
{
    const char *first = NULL;
    uint64_t address;
    size_t position = 0;
    for (const struct entry_point *entry;
         (entry = map_next(&subject->entries, &position, &address)) != NULL;) {
        if (!entry->called)
            continue;
        if (first != NULL && strcmp(first, entry->name) != 0) {
            pdes_app_note(subject->app,
                          "%.200s names several functions that ran, such as %.300s and %.300s. The "
                          "calls of all count; a fuller name chooses one.",
                          subject->parameters->function, first, entry->name);
            return;
        }
        first = entry->name;
    }
}

static bool conclude_calls(const struct subject *subject, bool whole)
{
    pdes_app *const app = subject->app;
    const char *const name = subject->parameters->function;
    const uint64_t count = subject->calls.count, call = subject->parameters->call;
    if (count == 0)
        return pdes_app_fail(
            app, PDES_INVALID,
            "the trace has no call of %s; if it was inlined into its callers, mark "
            "it __attribute__((noinline))",
            name);
    if (call > count)
        return pdes_app_fail(app, PDES_INVALID,
                             "--call %" PRIu64 " is past the last call of %s, which is %" PRIu64,
                             call, name, count);
    note_namesakes(subject);
    if (call == 0 && count > 1)
        pdes_app_note(app,
                      "The %" PRIu64 " calls of %s are taken one after another, without the code "
                      "between them; --call N takes one.",
                      count, name);
    if (call > 1)
        pdes_app_note(app,
                      "Call %" PRIu64
                      " starts with empty caches. An interrupt can cost it more when "
                      "earlier calls have filled them; leave out --call to count that.",
                      call);
    if (whole && subject->calls.inside && (call == 0 || call == count))
        pdes_app_note(app, "%s does not return, so its run goes on to the end of the trace.", name);
    return true;
}

bool subject_conclude(const struct subject *subject, bool whole)
{
    const struct wcid_parameters *const parameters = subject->parameters;
    if (!subject->listing.met)
        return pdes_app_fail(subject->app, PDES_INVALID,
                             "%s does not match the trace: %s never runs its %s" TRACE_AGAIN,
                             parameters->program, trace_name(parameters->input),
                             subject->listing.located ? "code" : "entry point");
    if (subject->listing.executable.stripped)
        pdes_app_note(subject->app,
                      "%s is stripped, so its functions and lines have no names; name the same "
                      "build as it was before strip.",
                      parameters->program);
    return parameters->function == NULL || conclude_calls(subject, whole);
}
