#include "study/verify.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "memory/hash.h"
#include "text/text.h"

/* Memory is looked at after 4^-PAUSES of the run, after four times that, and so on. */
enum { PAUSES = 10 };
enum { OPENING_EVENTS = 100000 };

/* Shuffled ranks are slow, so they stop at the first pause with this many events. */
enum { SHUFFLED_EVENTS = 100000 };

static const struct way {
    const char *name;
    const char *policy;
    uint32_t ranks; /* virtual ones */
    bool shuffled;
    bool scattered; /* in place of the model's placement, under which LPs may start in order */
} ways[] = {{"on one rank", "auto", 0, false, false},
            {"on 2 shuffled ranks under hcl", "hcl", 2, true, false},
            {"on 3 shuffled ranks under speculate", "speculate", 3, true, true},
            {"on 5 shuffled ranks under auto", "auto", 5, true, false}},
  /* For the whole of a run that the shuffled ones leave early. */
    plain_way = {"on 3 virtual ranks", "auto", 3, false, false};
enum { WAYS = sizeof ways / sizeof *ways };

static uint32_t scatter(pdes_lp_id lp, uint32_t ranks, const void *context)
{
    (void)context;
    return ranks - 1 - lp % ranks;
}

static uint64_t hash_contexts(const struct trial *trial)
{
    const pdes_app *const app = trial->app;
    const uint64_t hash =
        hash_bytes(0, app->whole.run.parameters, app->request->model->parameters_size);
    return arena_hash(&trial->memory, arena_hash(&app->memory, hash));
}

static bool run_watched(struct check *check, struct trial *trial, double time)
{
    const uint64_t events = trial_summary(trial)->events;
    const bool ran = trial_advance(trial, time);
    if (time == 0 || trial_summary(trial)->events > events) {
        statics_inspect(&check->statics);
        check->context_written |= hash_contexts(trial) != check->context_hash;
    }
    return ran;
}

/* Builds it, and watches its start handlers. */
static bool start(struct check *check, struct trial *trial, const struct way *way)
{
    trial_open(trial, check->app, true);
    trial->scope.run.seed = check->specimen.seed;
    trial->scope.run.warmup = check->specimen.warmup;
    trial->place = way->scattered ? scatter : NULL;
    pdes_options options = trial_options(trial);
    options.progress = job_show_progress_or_stop;
    options.policy = pdes_policy_find(way->policy);
    options.virtual_ranks = way->ranks;
    options.shuffle = way->shuffled;
    options.shuffle_seed = check->specimen.seed + way->ranks;
    /* That one of our policies crawls is no concern of the user's. */
    if (way->ranks > 0)
        options.warning = NULL;
    if (!trial_start(trial, &options))
        return false;
    check->moved = !pdes_model_immovable(trial->model);
    check->context_hash = hash_contexts(trial);
    statics_accept(&check->statics);
    return run_watched(check, trial, 0);
}

static bool run_way(struct check *check, struct trial *trial, const struct way *way)
{
    const struct specimen *const specimen = &check->specimen;
    check->app->progress.check = way->name;
    check->app->progress.until = specimen->goal;
    bool ran = start(check, trial, way);
    for (int pause = PAUSES; ran && pause > 0; pause--) {
        ran = run_watched(check, trial, ldexp(specimen->time, -2 * pause));
        if (check->opening == 0 && trial_summary(trial)->events >= SHUFFLED_EVENTS)
            check->opening = trial->time;
    }
    return ran && run_watched(check, trial, specimen->goal) && trial_measure(trial);
}

/* Whether the failure of a trial says nothing of the model, and has gone to the job. */
static bool is_mishap(const struct trial *trial)
{
    const struct failure *const failure = &trial->failure;
    return (failure->status == PDES_STOPPED || failure->status == PDES_NO_MEMORY) &&
           !job_check(trial->app, failure->status, failure->message);
}

/* Any other failure is left for the run proper to meet. */
void verify_open(struct check *check, pdes_app *app)
{
    const pdes_app_run *const run = &app->whole.run;
    *check = (struct check){.app = app, .specimen = {.seed = run->seed, .warmup = run->warmup}};
    if (!statics_open(&check->statics, (uintptr_t)app->request->model->build)) {
        job_out_of_memory(app);
        return;
    }
    struct trial trial;
    bool ran = start(check, &trial, ways);
    while (ran && !trial_is_over(&trial, run->until) &&
           trial_summary(&trial)->events < OPENING_EVENTS)
        ran = run_watched(check, &trial, fmin(fmax(2 * trial.time, TRIAL_LEAST_TIME), run->until));
    is_mishap(&trial);
    trial_close(&trial);
}

void verify_close(struct check *check)
{
    statics_close(&check->statics);
}

/* ---- Comparing ---- */

static bool same_number(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_row(const pdes_app_row *a, const pdes_app_row *b)
{
    return a && b && results_same_names(a, b) && same_number(a->estimate.mean, b->estimate.mean) &&
           same_number(a->estimate.ci95, b->estimate.ci95);
}

static void describe_rows(struct check *check, const pdes_app_row *expected,
                          const pdes_app_row *actual, const struct way *way)
{
    const pdes_app_row *const row = expected ? expected : actual;
    const bool paired = expected && actual && results_same_names(expected, actual);
    const bool by_interval = paired && same_number(expected->estimate.mean, actual->estimate.mean);
    char first[TEXT_NUMBER_SIZE] = "missing", second[TEXT_NUMBER_SIZE] = "missing";
    if (expected)
        text_exact(first, by_interval ? expected->estimate.ci95 : expected->estimate.mean);
    if (paired || !expected)
        text_exact(second, by_interval ? actual->estimate.ci95 : actual->estimate.mean);
    snprintf(check->finding, sizeof check->finding,
             "%s%.100s at %.100s%s%.100s is %s %s, but %s %s",
             by_interval ? "the interval of " : "", row->measure, row->at,
             row->class_name ? " for " : "", row->class_name ? row->class_name : "", first,
             check->origin, second, way->name);
}

/* Fills and returns `row`, or NULL past the last. */
static const pdes_app_row *fetch(pdes_app_row *row, const struct results *results, size_t index)
{
    if (index >= results_count(results))
        return NULL;
    *row = results_row(results, index);
    return row;
}

/* Whether it agrees; else leaves a finding. */
static bool compare(struct check *check, const struct trial *trial, const struct way *way)
{
    if (trial->failure.status != PDES_OK || !check->specimen.results) {
        snprintf(check->finding, sizeof check->finding, "%s the run fails with \"%.400s\"",
                 way->name, trial->failure.message);
        return false;
    }
    for (size_t i = 0;; i++) {
        pdes_app_row rows[2];
        const pdes_app_row *const expected = fetch(&rows[0], check->specimen.results, i);
        const pdes_app_row *const actual = fetch(&rows[1], &trial->results, i);
        if (!expected && !actual)
            break;
        if (!same_row(expected, actual)) {
            describe_rows(check, expected, actual, way);
            return false;
        }
    }
    if (trial_summary(trial)->digest == check->specimen.digest)
        return true;
    snprintf(check->finding, sizeof check->finding,
             "the digest is %016" PRIx64 " %s, but %016" PRIx64 " %s", check->specimen.digest,
             check->origin, trial_summary(trial)->digest, way->name);
    return false;
}

/* The first run sets the standard if there is none yet, and keeps its results in `standard`. */
static bool try_way(struct check *check, const struct way *way, struct results *standard)
{
    struct trial trial;
    const bool ran = run_way(check, &trial, way);
    if (ran && !check->specimen.results) {
        *standard = trial.results;
        trial.results = (struct results){0};
        check->specimen.results = standard;
        check->specimen.digest = trial_summary(&trial)->digest;
    } else if (!is_mishap(&trial) && !compare(check, &trial, way)) {
        check->failed_way = way;
    }
    trial_close(&trial);
    return check->app->failure.status == PDES_OK && !check->failed_way;
}

/* ---- The verdict ---- */

static void name_cause(const struct check *check, bool replicated, char *cause, size_t size)
{
    char name[STATICS_NAME_SIZE] = "";
    if (check->statics.written)
        statics_name(&check->statics, name);
    const pdes_app *const app = check->app;
    if (check->statics.written)
        snprintf(cause, size,
                 "handlers write to %s%s%s, of which each real rank has its own copy; keep it in "
                 "an LP's state",
                 *name ? "the static variable '" : "a static variable", name, *name ? "'" : "");
    else if (check->context_written)
        snprintf(cause, size,
                 "handlers write to the parameters or to memory from pdes_app_allocate(), of which "
                 "each real rank has its own copy; keep it in an LP's state");
    else if (check->failed_way == ways && (app->report.summary.ranks == 1 || replicated))
        snprintf(cause, size,
                 "the likely cause is something that outlasts a run or differs between runs: a "
                 "static variable, rand(), the clock, or memory that was never set");
    else
        snprintf(cause, size,
                 "the likely cause is %smemory that LPs share, such as a context that handlers "
                 "write to, or the state of rand()",
                 check->moved && check->failed_way && check->failed_way->shuffled
                     ? "something that an LP loses when it moves, as it does there; or "
                     : "");
}

/* `part` is where the shuffled runs stopped, or 0. */
static void give_verdict(const struct check *check, bool replicated, double part)
{
    pdes_app *const app = check->app;
    if (check->failed_way || check->statics.written || check->context_written) {
        char cause[PDES_MESSAGE_SIZE / 2];
        name_cause(check, replicated, cause, sizeof cause);
        pdes_app_fail(app, PDES_FAILED, "--verify%s: %s%s%s", replicated ? ", replication 1" : "",
                      check->finding, check->failed_way ? "; " : "", cause);
        return;
    }
    char extent[96] = "";
    if (part > 0)
        snprintf(extent, sizeof extent, ", %s, and up to time %g", plain_way.name, part);
    pdes_app_note(
        app,
        "Verified: %s gives the same digest and results on one rank%s under %d shuffled "
        "schedules. %s%s",
        replicated ? "the first replication" : "the run", part > 0 ? extent : " and", WAYS - 1,
        check->statics.count > 0
            ? "Handlers leave static variables alone."
            : "Static variables were not watched, since the program holds its own malloc.",
        check->moved ? " LPs can be moved and saved." : "");
}

/* Makes the opening of the run the specimen, with a warm-up in proportion and its results in
 * `standard`. Returns its length; or 0 if the run is short, or cannot be measured so early. */
static double shorten(struct check *check, struct results *standard)
{
    const struct specimen whole = check->specimen;
    const double time = check->opening;
    if (time == 0)
        return 0;
    check->specimen = (struct specimen){.seed = whole.seed,
                                        .warmup = whole.warmup * (time / whole.time),
                                        .goal = time,
                                        .time = time};
    if (try_way(check, ways, standard)) {
        check->origin = "early in a run on one rank";
        return time;
    }
    check->specimen = whole;
    check->failed_way = NULL;
    check->finding[0] = '\0';
    return 0;
}

void verify(struct check *check, struct specimen specimen)
{
    check->specimen = specimen;
    check->origin = specimen.results ? "in the reported run" : "in a first run";
    struct results standard = {0}, early = {0};
    bool agreed = (specimen.results || try_way(check, ways, &standard)) &&
                  try_way(check, ways, &standard) &&
                  (check->opening == 0 || try_way(check, &plain_way, &standard));
    const double part = agreed ? shorten(check, &early) : 0;
    for (size_t i = 1; agreed && i < WAYS; i++)
        agreed = check->app->failure.status == PDES_OK && try_way(check, &ways[i], &standard);
    progress_clear(&check->app->progress);
    if (check->app->failure.status == PDES_OK)
        give_verdict(check, !specimen.results, part);
    check->specimen.results = NULL;
    results_free(&standard);
    results_free(&early);
}
