/* Measuring a trial. The model does so on one rank, which calls on the others for each collection
 * or reduction. */
#include <string.h>

#include "study/trial.h"

struct call {
    enum call_kind { CALL_DONE, CALL_COLLECT, CALL_REDUCE } kind;
    size_t size; /* of a total */
};

struct visitor {
    struct trial *trial;
    void (*visit)(const pdes_record *record, void *context);
    void *context;
};

static bool has_series(const struct trial *trial)
{
    return trial->app->request->model->flags & PDES_APP_SERIES;
}

static void sort_record(const pdes_record *record, void *context)
{
    const struct visitor *const visitor = context;
    visitor->trial->app->records_found = true;
    if (has_series(visitor->trial) && record->kind == MSER_RECORD)
        mser_add_cut(&visitor->trial->cuts, *(const struct mser_cut *)record->data);
    else if (visitor->visit)
        visitor->visit(record, visitor->context);
}

static void add_record(void *total, const pdes_record *record, void *context)
{
    const struct trial *const trial = context;
    if (!has_series(trial) || record->kind != MSER_RECORD)
        trial->app->request->model->add(total, record, &trial->scope.run);
}

static void merge_totals(void *total, const void *later, void *context)
{
    const struct trial *const trial = context;
    trial->app->request->model->merge(total, later, &trial->scope.run);
}

static pdes_status reduce(struct trial *trial, void *total, size_t size)
{
    return pdes_sim_reduce(trial_sim(trial), total, size, add_record, merge_totals, trial);
}

/* Returns what the measuring rank has passed. */
static struct call announce(const struct trial *trial, enum call_kind kind, size_t size)
{
    uint64_t words[] = {kind, size};
    pdes_world_broadcast(trial_world(trial), words, sizeof words);
    return (struct call){(enum call_kind)words[0], (size_t)words[1]};
}

/* Collective. Whether every rank has memory for the total. */
static bool all_have_room(const struct trial *trial, const void *total)
{
    return !job_holds_somewhere(trial_world(trial), !total, NULL);
}

/* The other ranks' part. The measuring rank learns of any failure. */
static void assist(struct trial *trial)
{
    for (struct call call; (call = announce(trial, CALL_DONE, 0)).kind != CALL_DONE;) {
        if (call.kind == CALL_COLLECT) {
            pdes_sim_collect_to(trial_sim(trial), PDES_TO_RANK_0, NULL, NULL);
            continue;
        }
        struct arena memory = {0};
        void *const total = arena_allocate(&memory, 1, call.size);
        if (all_have_room(trial, total))
            reduce(trial, total, call.size);
        arena_free(&memory);
    }
}

/* The trial that is being measured; NULL after a failure. */
static struct trial *measured(pdes_app *app, const char *function)
{
    if (!app->scope->measured)
        pdes_app_fail(app, PDES_FAILED, "call %s() in `measure`", function);
    return app->scope->failure->status == PDES_OK ? app->scope->measured : NULL;
}

/* The same, for a function that gathers records. */
static struct trial *gathered(pdes_app *app, const char *function)
{
    if (app->scope->measured && app->scope->measured->collecting)
        pdes_app_fail(app, PDES_FAILED, "a visitor may not call %s()", function);
    app->records_sought = true;
    return measured(app, function);
}

static bool is_zeroed(const char *bytes, size_t size)
{
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

/* The model's visitor may have failed the command too. */
static bool went_well(const struct trial *trial, pdes_status status)
{
    return job_check(trial->app, status, pdes_sim_error(trial_sim(trial))) &&
           trial->scope.failure->status == PDES_OK;
}

bool pdes_app_collect(pdes_app *app, void (*visit)(const pdes_record *record, void *context),
                      void *context)
{
    struct trial *const trial = gathered(app, __func__);
    if (!trial)
        return false;
    trial->cuts = (struct mser_cuts){0};
    trial->collected = true;
    announce(trial, CALL_COLLECT, 0);
    trial->collecting = true;
    const pdes_status status = pdes_sim_collect_to(trial_sim(trial), PDES_TO_RANK_0, sort_record,
                                                   &(struct visitor){trial, visit, context});
    trial->collecting = false;
    return went_well(trial, status);
}

bool pdes_app_reduce(pdes_app *app, void *total, size_t size)
{
    struct trial *const trial = gathered(app, __func__);
    if (!trial)
        return false;
    if (!app->request->model->add || !app->request->model->merge)
        return pdes_app_fail(app, PDES_FAILED,
                             "pdes_app_reduce() needs `add` and `merge` in the pdes_app_command");
    if (!total || size == 0 || size > PDES_MAX_RECORD)
        return pdes_app_fail(app, PDES_FAILED,
                             "pdes_app_reduce() needs a total of at least 1 byte, and under 2 GiB");
    announce(trial, CALL_REDUCE, size);
    if (!all_have_room(trial, total))
        return job_out_of_memory(app);
    const bool good = went_well(trial, reduce(trial, total, size));
    app->records_found |= good && !is_zeroed(total, size);
    return good;
}

void pdes_app_cut_short(pdes_app *app)
{
    if (measured(app, __func__))
        app->scope->run.cut_short = true;
}

static void call_measure(struct trial *trial)
{
    pdes_app *const app = trial->app;
    struct arena memory = {0};
    struct scope scope = trial->scope;
    scope.results = &trial->results;
    scope.memory = &memory;
    scope.measured = trial;
    scope.once = trial->once;

    results_clear(&trial->results);
    trial->collected = false;
    app->scope = &scope;
    app->request->model->measure(app);
    if (has_series(trial) && scope.run.pilot && !trial->collected)
        pdes_app_collect(app, NULL, NULL);
    job_leave_scope(app);
    trial->scope.run.cut_short = scope.run.cut_short;
    arena_free(&memory);
    announce(trial, CALL_DONE, 0);
}

bool trial_measure(struct trial *trial)
{
    trial->scope.run.time = trial->time;
    trial->scope.run.summary = trial_summary(trial);
    if (trial->scope.aside || trial->app->speaks)
        call_measure(trial);
    else
        assist(trial);
    trial->scope.run.summary = NULL;
    if (trial->scope.aside)
        return trial->failure.status == PDES_OK;
    return job_share(trial->app, &trial->scope.run.cut_short, sizeof(bool));
}
