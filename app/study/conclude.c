/* What a study leaves in the report. */
#include <inttypes.h>
#include <math.h>

#include "study/course.h"
#include "text/text.h"

static void note_precision(const struct course *course, const struct shortfall *shortfall)
{
    pdes_app_figure(course->app, "precision_reached", shortfall->count == 0 && course->gap <= 1);
    if (shortfall->count == 0)
        return;
    const pdes_estimate estimate = shortfall->worst.estimate;
    char state[64] = "has no interval yet";
    if (isfinite(estimate.ci95))
        snprintf(state, sizeof state, "is known to %.2g%%",
                 100 * estimate.ci95 / fabs(estimate.mean));
    const bool ended = course->steady && all_have_ended(course);
    pdes_app_note(course->app,
                  "The %s before %zu result%s reached the precision of %g%%; %s at %s "
                  "%s. To go further, give %s.",
                  ended ? "model ended the run" : "run hit its cap", shortfall->count,
                  shortfall->count == 1 ? "" : "s", 100 * course->aim.precision,
                  shortfall->worst.measure, shortfall->worst.at, state,
                  course->steady && !ended ? "--precision with a later --until"
                                           : "more --replications");
}

static void note_ends(const struct course *course)
{
    pdes_app *const app = course->app;
    const struct ends ends = course->ends;
    if (ends.count == 0)
        return;
    pdes_app_figure(app, "ended_at", ends.first);
    if (!is_single(course)) {
        pdes_app_figure(app, "last_ended_at", ends.last);
        pdes_app_figure(app, "replications_ended", ends.count);
    }
    if (course->warmup.time > 0 && ends.first <= course->warmup.time)
        pdes_app_note(app,
                      "The model ended %s at time %g, before the warm-up was over. Give a shorter "
                      "--warmup.",
                      is_single(course) ? "the run" : "a replication", ends.first);
}

static void describe_replications(const struct course *course, char *text, size_t size)
{
    const struct replicas *const replicas = &course->replicas;
    const struct pooled *const pooled = &replicas->pooled;
    pdes_app_figure(course->app, "replications_finished",
                    replicas->shown == SHOW_RUNNING ? 0 : pooled->count);
    if (replicas->shown == SHOW_EARLIER)
        snprintf(text, size, "the last round of replications that all finished, at time %g",
                 pooled->most_time);
    else if (replicas->shown == SHOW_FINISHED)
        snprintf(text, size, "the %" PRIu32 " of %" PRIu32 " replications that finished",
                 pooled->count, replicas->count);
    else
        snprintf(text, size, "the %" PRIu32 " replication%s under way, since none had finished",
                 pooled->count, pooled->count == 1 ? "" : "s");
}

static void note_interruption(const struct course *course)
{
    pdes_app *const app = course->app;
    const double time = app->whole.run.time;
    char source[PDES_MESSAGE_SIZE / 4];
    if (is_pooled(course))
        describe_replications(course, source, sizeof source);
    else
        snprintf(source, sizeof source, "%s to time %g",
                 course->pilot.stage == PILOT_OVER ? "a run" : "the pilot run, without a warm-up,",
                 time);
    pdes_app_figure(app, "simulated_time", time);
    if (course->aim.precision > 0)
        pdes_app_figure(app, "precision_reached", false);
    pdes_app_note(app, "Incomplete: %s. These are the results of %s%s.", app->interruption, source,
                  course->warmup.time > 0 && time <= course->warmup.time ? ", within the warm-up"
                                                                         : "");
    app->report.incomplete = true;
}

/* Signs of a model that is not finished yet. */
static void warn_of_gaps(const struct course *course)
{
    const pdes_app *const app = course->app;
    const struct results *const results = &app->report.results;
    bool blank = results_count(results) == 0, estimated = false;
    for (size_t i = 0; i < results_count(results); i++) {
        blank |= isnan(results_estimate(results, i)->mean);
        estimated = estimated || !results_row(results, i).exact;
    }
    const char *const program = app->request->program;
    if (blank && app->records_sought && !app->records_found)
        text_warn(program, "`measure` got no records: LPs need a `report` handler that calls "
                           "pdes_report()");
    else if (results_count(results) == 0)
        text_warn(program, "there are no results: `measure` gives them by pdes_app_result() or "
                           "pdes_app_value()");
    else if (course->steady && !estimated && (course->finds_warmup || course->aim.precision > 0))
        text_warn(program, "no result bears on the warm-up or the precision: give a mean by "
                           "pdes_app_result(), not by pdes_app_value()");
}

void course_conclude(struct course *course)
{
    pdes_app *const app = course->app;
    struct results *const results = &course->trial.results;
    struct shortfall shortfall = course_shortfall(course);
    /* The names may move with the rows. */
    shortfall.worst.at = job_copy_text(app, shortfall.worst.at);
    shortfall.worst.measure = job_copy_text(app, shortfall.worst.measure);
    const bool unstable = results_any_unstable(results);
    for (size_t i = 0; unstable && i < results_count(results); i++)
        if (results_row(results, i).unstable)
            results_estimate(results, i)->ci95 = NAN;
    if (!results_adopt(&app->report.results, results)) {
        job_out_of_memory(app);
        return;
    }
    if (course->until != app->request->settings.until && course->steady)
        pdes_app_parameter(app, "until", app->whole.run.time); /* in place of the model's default */
    if (course->extent.replications != app->request->settings.replications)
        pdes_app_parameter(app, "replications", course->extent.replications);
    if (model_is_steady(app->request->model)) {
        pdes_app_figure(app, "warmup", course->warmup.time);
        pdes_app_figure(app, "simulated_time", app->whole.run.time);
    }
    note_ends(course);

    app->whole.run.incomplete = app->interrupted;
    const pdes_app_command *const model = app->request->model;
    if (model->conclude && (!app->interrupted || model->flags & PDES_APP_CONCLUDES_EARLY))
        model->conclude(app);
    job_leave_scope(app);
    job_forgive_interrupt(app);
    if (app->interrupted) {
        note_interruption(course);
        return;
    }
    if (course->warmup.drifting && !unstable)
        pdes_app_note(app,
                      "The end of the warm-up was not found: results still drifted at time %g, and "
                      "may be biased. Give a longer --warmup.",
                      2 * course->warmup.time);
    if (course->gap > 1)
        pdes_app_note(app, "%s Give a later --until.", course->why);
    if (course->aim.precision > 0)
        note_precision(course, &shortfall);
    if (app->failure.status == PDES_OK)
        warn_of_gaps(course);
}
