/* A job's simulation, from its start to the figures that outlast it. */
#include <math.h>

#include "job/job.h"
#include "process/stop.h"

static bool goes_on(const pdes_app *app)
{
    return app->failure.status == PDES_OK && !(app->pausable ? stop_overdue() : stop_requested());
}

bool job_show_progress(const pdes_progress *state, void *context)
{
    pdes_app *const app = context;
    progress_show(&app->progress, state);
    checkpoint_warn_if_late(app);
    return goes_on(app);
}

bool job_show_progress_or_stop(const pdes_progress *state, void *context)
{
    return job_show_progress(state, context) && !stop_requested();
}

/* Replications show their own. */
static bool watch_outer(const pdes_progress *state, void *context)
{
    (void)state;
    const pdes_app *const app = context;
    return !app->driving || (goes_on(app) && !job_wants_pause(app));
}

bool job_should_pause(const pdes_progress *state, void *context)
{
    (void)state;
    const pdes_app *const app = context;
    return app->pausable &&
           (job_wants_pause(app) || (app->slice_end < INFINITY && wall_seconds() > app->slice_end));
}

bool job_settle(pdes_app *app, pdes_status status)
{
    if (status != PDES_OK && app->sim)
        pdes_app_fail(app, status, "%s", pdes_sim_error(app->sim));
    else if (status != PDES_OK)
        job_out_of_memory(app);
    return job_agree(app);
}

void job_discard(pdes_app *app)
{
    pdes_sim_destroy(app->sim);
    pdes_model_destroy(app->model);
    app->sim = NULL;
    app->model = NULL;
}

static bool restore(pdes_app *app)
{
    const double began = wall_seconds();
    const pdes_status status = pdes_sim_restore(app->sim, app->checkpoint.folder);
    pdes_app_figure(app, "restore_seconds", wall_seconds() - began);
    app->start_seconds = 0;
    app->report.setup_seconds = wall_seconds() - app->setup_began;
    return job_settle(app, status);
}

bool job_start(pdes_app *app, pdes_model *model, enum simulation kind)
{
    if (!model)
        job_out_of_memory(app);
    if (!job_agree(app)) {
        pdes_model_destroy(model);
        return false;
    }
    app->progress.replication = 0;

    pdes_options options = app->request->options;
    options.progress = kind == SIMULATION_OUTER ? watch_outer : job_show_progress;
    options.should_pause = kind == SIMULATION_OUTER ? NULL : job_should_pause;
    options.balance = kind == SIMULATION_OUTER ? PDES_BALANCE_OFF : options.balance;
    options.warning = job_warn;
    options.context = app;
    if (kind == SIMULATION_NOTED)
        journals_attach(app, &options);
    app->model = model;
    app->sim = pdes_sim_create(app->world, model, &options);
    if (app->checkpoint.resuming)
        return restore(app);
    /* No event lies before time 0, so this runs the start handlers alone. */
    if (!job_settle(app, pdes_sim_run(app->sim, 0)))
        return false;
    app->start_seconds = pdes_sim_summary(app->sim)->seconds;
    app->report.setup_seconds = wall_seconds() - app->setup_began;
    if (kind == SIMULATION_NOTED)
        journals_check_lists(app, app->world);
    return kind != SIMULATION_NOTED || job_agree(app);
}

bool job_run(pdes_app *app, double until)
{
    if (!job_agree(app))
        return false;
    app->progress.until = until;
    const pdes_status status = pdes_sim_run(app->sim, until);
    app->setup_began = wall_seconds();
    return job_settle(app, status);
}

static void keep_figures(pdes_app *app)
{
    struct report *const report = &app->report;
    report->simulated = true;
    report->summary = *pdes_sim_summary(app->sim);
    report->summary.seconds -= app->start_seconds;
    pdes_rank_summary *const ranks = pdes_app_allocate(app, report->summary.ranks, sizeof *ranks);
    for (uint32_t i = 0; ranks && i < report->summary.ranks; i++)
        ranks[i] = *pdes_sim_rank_summary(app->sim, i);
    report->ranks = ranks;
}

/* Whether a look inside can tell the user something. After a signal they want their prompt. */
static bool worth_inspecting(pdes_app *app)
{
    const pdes_status status = app->failure.status;
    if (status == PDES_STOPPED || app->interrupted)
        return !job_holds_somewhere(app->world, stop_signalled(), NULL);
    return status == PDES_OK || status == PDES_BROKEN_PROMISE || status == PDES_ENDLESS_LOOP;
}

static void inspect(pdes_app *app)
{
    if (app->request->options.explain) {
        const char *const explanation = pdes_sim_explain(app->sim);
        if (!explanation)
            job_out_of_memory(app);
        else if (app->speaks)
            app->report.explanation = job_copy_text(app, explanation);
    }
    if (app->request->trace && !app->traced)
        job_write_timeline(app, app->speaks ? app->trace_output->stream : NULL);
}

void job_stop(pdes_app *app)
{
    /* From here on all ranks take the same branches. */
    const bool sound = job_agree(app);
    progress_clear(&app->progress);
    /* The time limit does not cut the output short. */
    if (!sound || !(app->request->verify || app->interrupted || steps_remain(&app->steps)))
        stop_lift_limit();
    if (app->sim && worth_inspecting(app))
        inspect(app);
    if (app->sim && sound && app->speaks)
        keep_figures(app);
    job_discard(app);
}
