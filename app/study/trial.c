/* A trial runs straight to its goal, unless something must be watched: then it runs in stages that
 * double its time. If the model has named a time scale, it is measured whenever its events have
 * doubled too, so that an overload or a deadlock is noticed early, at little cost. */
#include <math.h>

#include "study/study.h"

enum { FIRST_LOOK = 100000 }; /* events */

static const double LEAST_GROWTH = 1.1;
/* A time beyond this could not be doubled. */
static const double LAST_TIME = 0x1p1000;

void trial_open(struct trial *trial, pdes_app *app, bool aside)
{
    *trial = (struct trial){.app = app,
                            .scope = {.run = app->whole.run,
                                      .failure = aside ? &trial->failure : &app->failure,
                                      .memory = &trial->memory,
                                      .aside = aside}};
}

void trial_close(struct trial *trial)
{
    pdes_sim_destroy(trial->sim);
    pdes_model_destroy(trial->model);
    arena_free(&trial->memory);
    results_free(&trial->results);
}

pdes_world *trial_world(const struct trial *trial)
{
    return trial->scope.aside ? NULL : trial->app->world;
}

pdes_sim *trial_sim(const struct trial *trial)
{
    return trial->scope.aside ? trial->sim : trial->app->sim;
}

const pdes_summary *trial_summary(const struct trial *trial)
{
    return pdes_sim_summary(trial_sim(trial));
}

/* Takes the status of a call on the simulation. */
static bool settle(struct trial *trial, pdes_status status)
{
    if (!trial->scope.aside)
        return job_settle(trial->app, status);
    if (status != PDES_OK && trial->failure.status == PDES_OK) {
        trial->failure.status = status;
        snprintf(trial->failure.message, PDES_MESSAGE_SIZE, "%s", pdes_sim_error(trial->sim));
    }
    return trial->failure.status == PDES_OK;
}

pdes_options trial_options(const struct trial *trial)
{
    pdes_options options = {.size = sizeof options,
                            .seed = trial->scope.run.seed,
                            .keep_affinity = true,
                            .progress = job_show_progress,
                            .warning = job_warn_aside,
                            .context = trial->app};
    if (trial->noted)
        journals_attach(trial->app, &options);
    return options;
}

static pdes_model *build(struct trial *trial)
{
    pdes_app *const app = trial->app;
    pdes_model *const model = pdes_model_create();
    app->scope = &trial->scope;
    if (model)
        app->request->model->build(app, model);
    else
        job_out_of_memory(app);
    const char *const immovable = pdes_model_immovable(model);
    if (immovable && app->checkpoint.folder)
        pdes_app_fail(app, PDES_INVALID,
                      "--checkpoint cannot save this model: the type of its LP '%.200s' is not "
                      "movable; set its `movable`, or give it a `carry` handler",
                      immovable);
    app->scope = &app->whole;
    if (trial->place)
        pdes_model_set_placement(model, trial->place, NULL);
    return model;
}

static bool start_aside(struct trial *trial, const pdes_options *options)
{
    trial->model = build(trial);
    if (trial->failure.status == PDES_OK)
        trial->sim = pdes_sim_create(NULL, trial->model, options);
    if (!settle(trial, trial->sim ? PDES_OK : PDES_NO_MEMORY))
        return false;
    if (trial->noted && !trial->app->checkpoint.resuming && trial_advance(trial, 0))
        journals_check_lists(trial->app, NULL);
    return settle(trial, trial->app->failure.status == PDES_OK ? PDES_OK : PDES_STOPPED);
}

bool trial_start(struct trial *trial, const pdes_options *options)
{
    pdes_app *const app = trial->app;
    trial->time = trial->scope.run.time = 0;
    trial->scope.run.ended = trial->scope.run.cut_short = false;
    if (trial->scope.aside || !app->checkpoint.resuming)
        trial->aim.next_look = FIRST_LOOK;
    if (trial->scope.aside)
        return start_aside(trial, options);
    if (!job_agree(app))
        return false;
    job_discard(app);
    arena_free(&trial->memory);
    results_clear(&trial->results);
    if (!job_start(app, build(trial), trial->noted ? SIMULATION_NOTED : SIMULATION_PLAIN))
        return false;
    trial->time = trial_summary(trial)->time;
    if (app->checkpoint.resuming)
        pdes_app_figure(app, "resumed_at", trial->time);
    app->checkpoint.resuming = false;
    return true;
}

/* Saves or stops, if any rank wants to. Returns whether the run goes on. */
static bool heed_wishes(pdes_app *app)
{
    if (!job_agree(app))
        return false;
    const enum wish wish = job_agree_on_wish(app);
    if (wish != WISH_NONE)
        study_save(app);
    return wish != WISH_STOP;
}

bool trial_advance(struct trial *trial, double time)
{
    const bool aside = trial->scope.aside;
    bool ran = true;
    do {
        ran = aside ? settle(trial, pdes_sim_run(trial->sim, time))
                    : heed_wishes(trial->app) && job_run(trial->app, time);
        trial->time = trial_summary(trial)->time;
        trial->scope.run.ended = trial_summary(trial)->ended;
    } while (ran && !aside && trial_summary(trial)->paused);
    return ran;
}

void trial_aim(struct trial *trial, double time, uint64_t events)
{
    trial->aim = (struct trial_aim){time, .most_events = events, .next_look = trial->aim.next_look};
    trial->finished = false;
}

static double next_stage_end(const struct trial *trial)
{
    const struct trial_aim *const aim = &trial->aim;
    const double scale = trial->scope.run.time_scale;
    if (!(scale > 0) && aim->most_events == UINT64_MAX)
        return aim->goal;
    /* Stages shorten near the limit of events, whose rate may still be rising. */
    const double room = (double)aim->most_events / ((double)trial_summary(trial)->events + 1);
    const double growth = fmin(fmax(sqrt(room), LEAST_GROWTH), 2);
    return fmin(isfinite(aim->goal) ? aim->goal : LAST_TIME,
                fmax(growth * trial->time, scale > 0 ? scale : TRIAL_LEAST_TIME));
}

/* A trial that has finished stays in its last stage, so that it finishes again if it is restored.
 */
bool trial_step(struct trial *trial)
{
    struct trial_aim *const aim = &trial->aim;
    if (!aim->in_stage)
        aim->stage_end = next_stage_end(trial);
    aim->in_stage = true;
    if (!trial_advance(trial, aim->stage_end))
        return false;
    const pdes_summary *const summary = trial_summary(trial);
    if (summary->paused)
        return true;

    trial->finished = summary->ended || aim->stage_end >= fmin(aim->goal, LAST_TIME) ||
                      summary->events >= aim->most_events ||
                      (summary->pending == 0 && !isfinite(aim->goal));
    const bool looks =
        trial->finished || (trial->scope.run.time_scale > 0 && summary->events >= aim->next_look);
    if (looks && !trial_measure(trial))
        return false;
    if (looks && !trial->scope.run.cut_short &&
        aim->next_look < summary->events + summary->events / 2)
        aim->next_look = summary->events + summary->events / 2;
    trial->finished |= trial->scope.run.cut_short;
    aim->in_stage = trial->finished;
    return true;
}

bool trial_finish(struct trial *trial)
{
    while (!trial->finished)
        if (!trial_step(trial))
            return false;
    return true;
}

bool trial_is_over(const struct trial *trial, double until)
{
    return trial->time >= until || trial->scope.run.ended || trial->scope.run.cut_short ||
           trial_summary(trial)->pending == 0;
}
