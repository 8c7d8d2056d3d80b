/* A job from end to end: open the outputs, run the model, write the report, put the files in place.
 */
#include "job/request.h"

#include <math.h>
#include <string.h>

#include "process/stop.h"
#include "study/study.h"
#include "text/text.h"

static const char *option_that_needs_a_run(const struct request *request)
{
    static const char *const names[] = {"trace", "verify", "log", "samples"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (option_given(&request->shared, names[i]))
            return names[i];
    return NULL;
}

static void run_model(pdes_app *app)
{
    const struct request *const request = app->request;
    const pdes_app_command *const model = request->model;
    app->whole.run = (pdes_app_run){.parameters = request->parameters.values,
                                    .file = request->settings.file,
                                    .seed = request->settings.seed,
                                    .warmup = request->settings.warmup,
                                    .until = request->settings.until};
    const double began = app->setup_began = wall_seconds();
    if (request->solve)
        model->solve(app);
    else if (model->prepare)
        model->prepare(app, &app->whole.run);
    job_leave_scope(app);
    const bool reports = job_agree_on_inputs(app) &&
                         job_share(app, &app->report_replaced, sizeof(bool)) &&
                         !app->report_replaced;
    if (reports && app->speaks && app->request->meant_format)
        text_warn(request->program, "--output gets a table whatever its name; add --format %s",
                  request->meant_format);
    if (reports && !request->solve) {
        pdes_app_figure(app, "resumed_at", NAN);
        study_run(app);
    }
    if (!app->report.simulated)
        app->report.summary.seconds = wall_seconds() - began;
    job_agree(app);
    if (!steps_remain(&app->steps))
        stop_lift_limit();
    if (model->release && app->whole.run.context)
        model->release(app->whole.run.context);

    const char *const idle = app->report_replaced ? option_that_needs_a_run(request) : NULL;
    if (idle)
        pdes_app_fail(app, PDES_INVALID, "--%s has nothing to show: no simulation was run", idle);
}

static void release(pdes_app *app)
{
    for (struct job_output *each = app->outputs; each; each = each->next)
        output_discard(&each->output);
    checkpoint_close(app);
    loans_free(&app->loans);
    report_free(&app->report);
    arena_free(&app->memory);
}

pdes_status request_execute(pdes_world *world, const struct request *request,
                            char message[PDES_MESSAGE_SIZE])
{
    pdes_app app = {.world = world,
                    .request = request,
                    .speaks = pdes_world_rank(world) == 0,
                    .slice_end = INFINITY,
                    .scope = &app.whole,
                    .report = {.request = request, .summary.virtual_time = NAN}};
    app.whole = (struct scope){.failure = &app.failure,
                               .results = app.speaks ? &app.report.results : NULL,
                               .memory = &app.memory,
                               .once = true};
    if (app.speaks)
        app.progress = progress_open(request->progress);
    job_list_parameters(&app);
    job_open_files(&app);
    for (bool more = job_agree_on_inputs(&app); more; more = steps_advance(&app))
        run_model(&app);
    stop_lift_limit();
    job_deliver(&app);
    release(&app);
    memcpy(message, app.failure.message, PDES_MESSAGE_SIZE);
    return app.failure.status;
}
