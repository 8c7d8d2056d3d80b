/* The kernel warns once in each simulation, and a job may run a million. Rank 0 tells the user of
 * each kind of trouble once. */
#include <ctype.h>
#include <string.h>

#include "job/job.h"
#include "memory/hash.h"
#include "text/text.h"

/* Warnings of one kind begin with the same words, but for their numbers. */
static uint64_t kind_of(const char *message)
{
    enum { WORDS = 3 };
    uint64_t kind = 0;
    for (int words = 0; words < WORDS && *message; message += strspn(message, " ")) {
        const size_t length = strcspn(message, " ");
        if (!isdigit((unsigned char)*message)) {
            kind = hash_bytes(kind, message, length);
            words++;
        }
        message += length;
    }
    return kind;
}

static bool is_news(struct warnings *warnings, const char *message)
{
    const uint64_t kind = kind_of(message);
    for (size_t i = 0; i < warnings->count; i++)
        if (warnings->kinds[i] == kind)
            return false;
    if (warnings->count < WARNING_KINDS)
        warnings->kinds[warnings->count++] = kind;
    return true;
}

void job_warn(const char *message, void *context)
{
    pdes_app *const app = context;
    if (!is_news(&app->warnings, message))
        return;
    progress_clear(&app->progress);
    text_warn(app->request->program, "%s", message);
}

void job_warn_aside(const char *message, void *context)
{
    pdes_app *const app = context;
    if (app->speaks)
        job_warn(message, app);
    else if (!app->warnings.held[0] && is_news(&app->warnings, message))
        snprintf(app->warnings.held, sizeof app->warnings.held, "%s", message);
}

void job_gather_warnings(pdes_app *app)
{
    for (char *const held = app->warnings.held;;) {
        char message[PDES_MESSAGE_SIZE];
        memcpy(message, held, sizeof message);
        if (!job_holds_somewhere(app->world, *held != 0, message))
            return;
        if (kind_of(held) == kind_of(message))
            *held = '\0';
        if (app->speaks)
            job_warn(message, app);
    }
}
