/* A study's course is a pilot run, if anything needs one, and then a run that grows until it is
 * precise. */
#include "study/course.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "study/verify.h"
#include "text/text.h"

static const struct aim UNASKED = {0.02, 1, 5e7};
static const struct aim ASKED = {.least_share = 0.01, .events = 2e8};

/* Fewer give an interval that is too often tight by chance. */
enum { LEAST_REPLICATIONS = 10 };

/* Notes what the latest look has found. */
static void take_look(struct course *course)
{
    const struct trial *const trial = &course->trial;
    const struct pooled *const pooled = &course->replicas.pooled;
    pdes_app_run *const whole = &course->app->whole.run;
    if (is_pooled(course)) {
        whole->time = pooled->count > 0 ? pooled->least_time : 0;
        whole->cut_short = pooled->cut_short;
        course->furthest = pooled->most_time;
        course->ends = pooled->ends;
        course->events = pooled->events;
    } else {
        whole->time = course->furthest = trial->time;
        whole->cut_short = trial->scope.run.cut_short;
        course->ends = (struct ends){trial->scope.run.ended, trial->time, trial->time};
        course->events = trial_summary(trial)->events;
    }
    whole->ended = course->ends.count > 0;
}

/* A single run goes on from where it is. If it has been restored, it knows where to. */
static bool run_to_extent(struct course *course, bool restored)
{
    struct trial *const trial = &course->trial;
    const struct extent extent = course->extent;
    if (!is_single(course)) {
        replicas_aim(&course->replicas, extent.replications, extent.time);
        return job_agree(course->app) && replicate(&course->replicas, &trial->results);
    }
    /* The first look must get past the warm-up, whatever that takes. */
    const bool capped = trial->time > 0 && !isfinite(course->until);
    if (!restored)
        trial_aim(trial, extent.time, capped ? (uint64_t)course->aim.events : UINT64_MAX);
    return trial_finish(trial);
}

/* The row's interval as a multiple of what is wanted; infinite if it still lacks one. `before` is
 * the mean of the row before it. */
static double excess_of(const struct course *course, const pdes_app_row *row, double before)
{
    const pdes_estimate estimate = row->estimate;
    if ((row->exact && course->steady) || row->unstable || row->period || isnan(estimate.mean) ||
        estimate.mean == 0)
        return 0;
    const double whole = row->part ? fabs(before) : 0;
    const double wanted =
        course->aim.precision * fmax(fabs(estimate.mean), course->aim.least_share * whole);
    if (isnan(estimate.ci95))
        return fabs(estimate.mean) <= wanted ? 0 : INFINITY;
    return estimate.ci95 / wanted;
}

struct shortfall course_shortfall(const struct course *course)
{
    const struct results *const results = &course->trial.results;
    struct shortfall shortfall = {0};
    double before = 0;
    for (size_t i = 0; course->aim.precision > 0 && i < results_count(results); i++) {
        const pdes_app_row row = results_row(results, i);
        const double excess = excess_of(course, &row, before);
        shortfall.count += excess > 1;
        if (excess > shortfall.excess) {
            shortfall.excess = excess;
            shortfall.worst = row;
        }
        before = row.estimate.mean;
    }
    return shortfall;
}

static void review(struct course *course)
{
    pdes_app *const app = course->app;
    course->gap = 0;
    if (!course->steady || !app->request->model->review ||
        app->whole.run.time <= course->warmup.time)
        return;
    struct arena memory = {0};
    struct scope scope = {.run = app->whole.run,
                          .failure = &app->failure,
                          .results = &course->trial.results,
                          .memory = &memory};
    app->scope = &scope;
    course->gap = app->request->model->review(app, course->why);
    job_leave_scope(app);
    arena_free(&memory);
}

/* A part of a cycle would bias the results, alike in every replication. */
static double whole_cycles(const struct course *course, double time)
{
    const double cycle = course->app->whole.run.cycle;
    return cycle > 0 ? fmax(1, ceil(time / cycle)) * cycle : time;
}

/* Intervals shrink as the root of the time, or of the replications. */
static struct extent next_extent(const struct course *course)
{
    const pdes_app_run *const run = &course->app->whole.run;
    const struct shortfall shortfall = course_shortfall(course);
    struct extent next = course->extent;
    if (course->aim.precision == 0 || (shortfall.count == 0 && course->gap <= 1))
        return (struct extent){0};
    if (course->steady &&
        (course->furthest >= course->until || run->cut_short || all_have_ended(course) ||
         (is_single(course) && trial_is_over(&course->trial, course->until))))
        return (struct extent){0};

    const double wanted = 1.1 * fmax(shortfall.excess * shortfall.excess, course->gap);
    double growth = is_single(course) ? fmin(fmax(wanted, 1.25), 4) : fmin(fmax(wanted, 2), 16);
    if (!course->steady || !isfinite(course->until))
        growth = fmin(growth, course->aim.events / (double)course->events);
    if (course->steady) {
        next.time = fmin(whole_cycles(course, course->furthest * growth), course->until);
        return growth > 1.1 && isfinite(next.time) && next.time > 0 ? next : (struct extent){0};
    }
    growth = fmin(growth, (double)REQUEST_MAX_REPLICATIONS / next.replications);
    next.replications = (uint32_t)(next.replications * growth);
    return growth > 1.1 ? next : (struct extent){0};
}

static bool grows(const struct course *course)
{
    return course->steady && course->aim.precision > 0;
}

/* Runs the pilot, if anything needs one, and settles the warm-up and the first extent. */
static bool explore(struct course *course)
{
    struct trial *const trial = &course->trial;
    if ((course->finds_warmup || grows(course)) &&
        !pilot_run(&course->pilot, trial, course->until,
                   course->finds_warmup ? &course->warmup : NULL)) {
        if (course->app->journals[JOURNAL_LOG].output && !course->app->checkpoint.folder)
            text_warn(
                course->app->request->program,
                "there is no log, since the run got no further than its pilot; --until T with "
                "--warmup 0 and no --precision needs none");
        return false;
    }
    /* Replications take other paths, and what bias they keep does not average out. */
    if (course->finds_warmup && !is_single(course))
        course->warmup.time = fmax(course->warmup.time, trial->time / 10);
    if (course->finds_warmup && 2 * whole_cycles(course, course->warmup.time) <= course->until)
        course->warmup.time = whole_cycles(course, course->warmup.time);
    /* A look at the very time of an end would stop just short of it. */
    const double length =
        trial->scope.run.ended ? fmax(2 * trial->time, TRIAL_LEAST_TIME) : trial->time;
    if (grows(course))
        course->extent.time =
            fmin(whole_cycles(course, fmax(length, 2 * course->warmup.time)), course->until);
    free(course->pilot.histories);
    course->pilot = (struct pilot){.stage = PILOT_OVER};
    return true;
}

static bool begin(struct course *course)
{
    struct trial *const trial = &course->trial;
    course->app->whole.run.warmup = trial->scope.run.warmup = course->warmup.time;
    course->replicas =
        (struct replicas){course->app, course->warmup.time, .seconds = course->replicas.seconds};
    trial->scope.run.pilot = false;
    trial->noted = true;
    journals_expect(course->app, course->extent.time, grows(course));
    trial->once = course->aim.precision == 0 && !(trial->scope.run.time_scale > 0);
    return !is_single(course) || trial_start(trial, NULL);
}

/* A page's samples must not hold the run up. A single run gets fewer only by coming to where it is
 * once more. */
static bool limit_samples(struct course *course, struct extent next)
{
    struct trial *const trial = &course->trial;
    const pdes_sim *const sim = is_single(course) ? trial_sim(trial) : NULL;
    if (!journals_thin_out(course->app, next.time, sim) || !sim)
        return true;
    const double time = trial->time;
    const struct trial_aim aim = trial->aim;
    study_save(course->app);
    const bool started = trial_start(trial, NULL);
    trial->aim = aim;
    course->app->checkpoint.ahead = true;
    const bool arrived = started && trial_advance(trial, time);
    course->app->checkpoint.ahead = false;
    return arrived;
}

static bool run_course(struct course *course)
{
    pdes_app *const app = course->app;
    if (!course_open_checkpoint(course) || (course->pilot.stage != PILOT_OVER && !explore(course)))
        return false;
    bool restored = app->checkpoint.resuming;
    if (!begin(course))
        return false;
    for (struct extent next = course->extent; next.replications > 0; restored = false) {
        course->extent = next;
        if (!run_to_extent(course, restored))
            return false;
        take_look(course);
        if (app->speaks) {
            review(course);
            next = next_extent(course);
        }
        if (!job_share(app, &next, sizeof next) || !limit_samples(course, next))
            return false;
    }
    /* Whatever befalls the report, the run need not be made again. */
    if (is_single(course))
        study_save(app);
    return is_single(course) ? job_agree(app) : replicas_save(&course->replicas);
}

/* After an interrupt: measures what there is. If the model cannot, the interrupt is the news. */
static bool take_stock(struct course *course)
{
    pdes_app *const app = course->app;
    struct trial *const trial = &course->trial;
    if (!job_agree(app) || !app->interrupted)
        return false;
    trial->once = false;
    trial->scope.run.incomplete = true;
    if (course->pilot.stage != PILOT_OVER)
        course->warmup = (struct warmup){0};
    const bool measured = is_pooled(course)
                              ? replicas_take_stock(&course->replicas, &trial->results)
                              : trial_measure(trial);
    if (measured) {
        take_look(course);
    } else {
        app->failure.status = PDES_STOPPED;
        memcpy(app->failure.message, app->interruption, PDES_MESSAGE_SIZE);
    }
    return measured;
}

/* The reported run, or else the first replication. */
static struct specimen specimen_of(const struct course *course)
{
    const pdes_app *const app = course->app;
    struct specimen specimen = {.seed = replica_seed(app, 0),
                                .warmup = course->warmup.time,
                                .goal =
                                    isfinite(course->extent.time) ? app->whole.run.time : INFINITY,
                                .time = app->whole.run.time};
    if (app->whole.run.time_scale > 0)
        specimen.goal = specimen.time;
    if (app->whole.run.ended && !app->whole.run.cut_short)
        specimen.goal = course->extent.time;
    if (is_single(course)) {
        specimen.seed = app->whole.run.seed;
        specimen.results = &course->trial.results;
        specimen.digest = app->report.summary.digest;
    }
    return specimen;
}

static void plan(struct course *course)
{
    const struct settings *const settings = &course->app->request->settings;
    pdes_app_run *const run = &course->app->whole.run;
    uint32_t replications = (uint32_t)settings->replications;
    if (run->replications > replications && !settings->replications_given)
        replications = (uint32_t)fmin(run->replications, REQUEST_MAX_REPLICATIONS);
    if (settings->precision > 0) {
        course->aim = (struct aim){settings->precision, ASKED.least_share, ASKED.events};
        if (course->steady && !settings->until_given)
            run->until = INFINITY;
        if (!course->steady && replications < LEAST_REPLICATIONS)
            replications = LEAST_REPLICATIONS;
    } else if (course->steady && !isfinite(run->until)) {
        course->aim = UNASKED;
    }
    course->until = run->until;
    course->extent = (struct extent){run->until, replications};
    course->warmup.time = settings->warmup;
    course->finds_warmup =
        course->steady &&
        (settings->auto_warmup || (course->aim.precision > 0 && !settings->warmup_given));
}

void study_run(pdes_app *app)
{
    struct course course = {
        .app = app, .steady = model_is_steady(app->request->model) && !app->whole.run.transient};
    plan(&course);
    struct check check = {0};
    journals_plan(app, course.until);
    if (!job_agree(app))
        return;
    app->simulating = true;
    if (app->request->verify && app->speaks)
        verify_open(&check, app);
    trial_open(&course.trial, app, false);
    app->course = &course;
    app->pausable = job_agree(app);
    const bool ran = app->pausable && (run_course(&course) || take_stock(&course));
    job_stop(app);
    replicas_free(&course.replicas);
    if (ran && app->speaks && app->failure.status == PDES_OK) {
        if (is_pooled(&course))
            replicas_report(app, &course.replicas);
        if (app->request->verify && !app->interrupted)
            verify(&check, specimen_of(&course));
        job_forgive_interrupt(app);
        app->simulating = false;
        if (app->failure.status == PDES_OK)
            course_conclude(&course);
    }
    app->course = NULL;
    free(course.pilot.histories);
    trial_close(&course.trial);
    verify_close(&check);
}
