/* Replications are dealt out to the ranks in turn, by an outer simulation with an LP for each.
 * Number i runs between the outer times i and i + 1, so a rank holds one at a time. Among several
 * ranks it runs in short slices, an event each, so that news from another rank is soon heard of.
 *
 * That simulation only drives them: they are kept outside it. For a pause it is stopped, wherever
 * each rank is, and then another takes its place. One that runs nothing saves and reports them. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "study/replica.h"
#include "text/text.h"

static const double SLICE_SECONDS = 0.02;
static const double SLICE_TIME = 0x1p-30;

#define FAILURE_PREFIX "replication "

static void start(pdes_lp *lp, void *state)
{
    (void)state;
    const struct replicas *const replicas = pdes_context(lp);
    if (pdes_index(lp) < replicas->end && !replica_of(lp)->outcome.head.finished)
        pdes_schedule(lp, pdes_index(lp), 0, NULL, 0);
}

static bool run_slice(struct trial *trial)
{
    pdes_app *const app = trial->app;
    app->slice_end = pdes_world_size(app->world) > 1 ? wall_seconds() + SLICE_SECONDS : INFINITY;
    bool ran = true;
    do
        ran = trial_step(trial);
    while (ran && !trial->finished && !job_should_pause(NULL, app));
    app->slice_end = INFINITY;
    return ran;
}

static void keep_failure(struct replicas *replicas, uint32_t number, const struct failure *failure)
{
    if (failure->status == PDES_STOPPED || failure->status == PDES_NO_MEMORY) {
        replicas->failure = *failure;
        return;
    }
    replicas->failure.status = failure->status;
    snprintf(replicas->failure.message, PDES_MESSAGE_SIZE, FAILURE_PREFIX "%" PRIu32 ": %.990s",
             number + 1, failure->message);
}

static void run(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)state;
    (void)event;
    struct replicas *const replicas = replicas_of(lp);
    struct replica *const replica = replica_of(lp);
    struct failure failure = {0};
    replicas->app->progress.replication = pdes_index(lp) + 1;
    struct trial *const trial = replica->trial ? replica->trial : replica_open(lp, &failure);
    if (trial && !(run_slice(trial) && (!trial->finished || replica_finish(lp))))
        failure = trial->failure;
    if (failure.status != PDES_OK) {
        keep_failure(replicas, pdes_index(lp), &failure);
        replica_close(replica);
    }
    if (failure.status != PDES_OK || (replicas->app->pausable && job_wants_pause(replicas->app)))
        pdes_fail(lp, PDES_STOPPED, "stopped");
    else if (replica->trial)
        pdes_schedule(lp, SLICE_TIME, 0, NULL, 0);
}

static pdes_model *outer_model(struct replicas *replicas, bool runs)
{
    const pdes_lp_type type = {.size = sizeof type,
                               .start = runs ? start : NULL,
                               .event = run,
                               .report = replica_report,
                               .carry = runs ? NULL : replica_carry};
    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &type, replicas->count, "replication", replicas);
    pdes_model_set_placement(model, pool_place, NULL);
    return model;
}

static bool start_outer(struct replicas *replicas, bool runs)
{
    job_discard(replicas->app);
    return job_start(replicas->app, outer_model(replicas, runs), SIMULATION_OUTER);
}

/* Collective. Takes the failure of any rank's replication out of `replicas`. */
static struct failure take_failure(struct replicas *replicas)
{
    struct failure failure = replicas->failure;
    replicas->failure.status = PDES_OK;
    failure.status = pdes_world_agree(replicas->app->world, failure.status, failure.message);
    return failure;
}

static bool names_a_replication(const struct failure *failure)
{
    return failure->status != PDES_OK &&
           strncmp(failure->message, FAILURE_PREFIX, strlen(FAILURE_PREFIX)) == 0;
}

/* Collective. Which failure the ranks meet first is chance. So that the message is the same on any
 * ranks, those before the one that failed are finished, until none of them fails. */
static void fail_with_first(struct replicas *replicas, struct failure first)
{
    pdes_app *const app = replicas->app;
    app->pausable = false;
    for (struct failure next = first; names_a_replication(&next); next = take_failure(replicas)) {
        first = next;
        replicas->end = (uint32_t)strtoul(first.message + strlen(FAILURE_PREFIX), NULL, 10) - 1;
        pdes_model *const model = outer_model(replicas, true);
        pdes_sim *const sim = pdes_sim_create(app->world, model, NULL);
        pdes_sim_run(sim, INFINITY);
        pdes_sim_destroy(sim);
        pdes_model_destroy(model);
    }
    job_check(app, first.status, first.message);
    if (app->journals[JOURNAL_LOG].output && replicas->end > 0 && replicas->end < replicas->count)
        text_warn(app->request->program,
                  "the log is that of replication 1; for the one that failed, give --seed %" PRIu64
                  " in place of --replications and --precision",
                  replica_seed(app, replicas->end));
}

/* Collective. Returns whether all have finished; if not, the job has failed or wants a pause. */
static bool drive(struct replicas *replicas)
{
    pdes_app *const app = replicas->app;
    if (!start_outer(replicas, true))
        return false;
    app->driving = true;
    const pdes_status status = pdes_sim_run(app->sim, INFINITY);
    app->driving = false;
    app->setup_began = wall_seconds();
    replicas->seconds += pdes_sim_summary(app->sim)->seconds - app->start_seconds;
    const struct failure failure = take_failure(replicas);
    if (failure.status != PDES_OK)
        fail_with_first(replicas, failure);
    job_gather_warnings(app);
    return job_settle(app, status == PDES_STOPPED ? PDES_OK : status) && status == PDES_OK;
}

static bool count_up(struct replicas *replicas, struct headcount *headcount)
{
    replicas->counting = true;
    const pdes_status status = pdes_sim_reduce(replicas->app->sim, headcount, sizeof *headcount,
                                               headcount_add, headcount_merge, NULL);
    replicas->counting = false;
    return job_settle(replicas->app, status);
}

static bool restore(struct replicas *replicas)
{
    pdes_app *const app = replicas->app;
    struct headcount headcount;
    if (!start_outer(replicas, false) || !count_up(replicas, &headcount))
        return false;
    app->checkpoint.resuming = false;
    pdes_app_figure(app, "resumed_at", headcount.latest);
    pdes_app_figure(app, "replications_resumed", headcount.finished);
    return true;
}

bool replicate(struct replicas *replicas, struct results *results)
{
    pdes_app *const app = replicas->app;
    app->progress.replications = replicas->count;
    app->progress.until = replicas->goal;
    if (app->checkpoint.resuming && !restore(replicas))
        return false;
    while (!drive(replicas)) {
        if (!job_agree(app))
            return false;
        const enum wish wish = job_agree_on_wish(app);
        if (wish != WISH_NONE && (!replicas_save(replicas) || wish == WISH_STOP))
            return false;
    }
    return pool_outcomes(app, replicas, results);
}

bool replicas_save(struct replicas *replicas)
{
    pdes_app *const app = replicas->app;
    if (!app->checkpoint.folder)
        return true;
    /* The report tells of the simulation that has run. */
    pdes_sim *const sim = app->sim;
    pdes_model *const model = app->model;
    const double start_seconds = app->start_seconds, setup_seconds = app->report.setup_seconds;
    app->sim = NULL;
    app->model = NULL;
    if (start_outer(replicas, false))
        study_save(app);
    job_discard(app);
    app->sim = sim;
    app->model = model;
    app->start_seconds = start_seconds;
    app->report.setup_seconds = setup_seconds;
    return job_agree(app);
}

bool replicas_take_stock(struct replicas *replicas, struct results *results)
{
    struct headcount headcount;
    if (!start_outer(replicas, false) || !count_up(replicas, &headcount))
        return false;
    replicas->shown = headcount.earlier > 0    ? SHOW_EARLIER
                      : headcount.finished > 0 ? SHOW_FINISHED
                                               : SHOW_RUNNING;
    if (replicas->shown == SHOW_RUNNING)
        replicas_measure_running(replicas);
    return job_agree(replicas->app) && pool_outcomes(replicas->app, replicas, results);
}
