/* A job's options, failures and memory. */
#include "job/job.h"

#include <stdarg.h>
#include <string.h>

#include "process/stop.h"

const pdes_app_run *pdes_app_current(const pdes_app *app)
{
    return &app->scope->run;
}

bool pdes_app_given(const pdes_app *app, const char *name)
{
    return option_given(&app->request->parameters, name) ||
           option_given(&app->request->shared, name);
}

bool pdes_app_read(pdes_app *app, const pdes_app_option *option, const char *text, void *field)
{
    char message[PDES_MESSAGE_SIZE];
    pdes_app_option row;
    return job_check(app, option_import(&row, option, app->request->model->option_size, message),
                     message) &&
           job_check(app, option_read(&row, text, field, message), message);
}

bool pdes_app_fail(pdes_app *app, pdes_status status, const char *format, ...)
{
    struct failure *const failure = app->scope->failure;
    if (failure->status != PDES_OK)
        return false;
    failure->status = status == PDES_OK ? PDES_FAILED : status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure->message, sizeof failure->message, format, arguments);
    va_end(arguments);
    return false;
}

bool job_out_of_memory(pdes_app *app)
{
    return pdes_app_fail(app, PDES_NO_MEMORY, "out of memory");
}

bool job_check(pdes_app *app, pdes_status status, const char *message)
{
    return status == PDES_OK || pdes_app_fail(app, status, "%s", message);
}

bool pdes_app_interrupted(const pdes_app *app)
{
    const bool ends = app->pausable ? stop_overdue() : stop_requested();
    /* The model gets it as const, and the job is no constant. */
    if (ends)
        ((pdes_app *)app)->work_dropped = true;
    return ends;
}

bool job_holds_somewhere(pdes_world *world, bool holds, char text[PDES_MESSAGE_SIZE])
{
    char unused[PDES_MESSAGE_SIZE] = "";
    return pdes_world_agree(world, holds ? PDES_FAILED : PDES_OK, text ? text : unused) != PDES_OK;
}

void job_forgive_interrupt(pdes_app *app)
{
    const pdes_status status = app->failure.status;
    if (!(status == PDES_STOPPED || (status == PDES_OK && app->work_dropped)) ||
        (!app->interrupted && stop_describe(app->interruption) == PDES_OK))
        return;
    app->failure.status = PDES_OK;
    app->work_dropped = false;
    app->interrupted = true;
}

bool job_agree(pdes_app *app)
{
    struct failure *const failure = &app->failure;
    if (app->failure_agreed)
        return false;
    if ((app->work_dropped || (stop_requested() && !app->pausable)) && failure->status == PDES_OK)
        *failure = (struct failure){PDES_STOPPED, "stopped"};
    failure->status = pdes_world_agree(app->world, failure->status, failure->message);
    app->failure_agreed = failure->status != PDES_OK;

    /* Only the ranks that were asked to stop know why. */
    char cause[PDES_MESSAGE_SIZE] = "";
    if (failure->status == PDES_STOPPED &&
        !job_holds_somewhere(app->world, app->interrupted, NULL) &&
        job_holds_somewhere(app->world, stop_describe(cause) != PDES_OK, cause))
        memcpy(failure->message, cause, sizeof cause);
    return failure->status == PDES_OK;
}

bool job_share(pdes_app *app, void *decision, size_t size)
{
    if (!job_agree(app))
        return false;
    pdes_world_broadcast(app->world, decision, size);
    return true;
}

void *pdes_app_allocate(pdes_app *app, size_t count, size_t size)
{
    void *const memory = arena_allocate(app->scope->memory, count, size);
    if (!memory)
        job_out_of_memory(app);
    return memory;
}

const char *job_copy_text(pdes_app *app, const char *text)
{
    const char *const copy = text ? arena_copy(&app->memory, text) : NULL;
    if (text && !copy)
        job_out_of_memory(app);
    return copy;
}
