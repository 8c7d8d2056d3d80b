#include "study/replica.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

uint64_t replica_seed(const pdes_app *app, uint32_t number)
{
    pdes_random random = pdes_random_seed(app->request->settings.seed, number, 0);
    return pdes_random_bits(&random);
}

struct trial *replica_open(const pdes_lp *lp, struct failure *failure)
{
    const struct replicas *const replicas = replicas_of(lp);
    pdes_app *const app = replicas->app;
    struct trial *const trial = replica_of(lp)->trial = malloc(sizeof *trial);
    if (!trial) {
        *failure = (struct failure){PDES_NO_MEMORY, "out of memory"};
        return NULL;
    }
    app->progress.replication = pdes_index(lp) + 1;
    trial_open(trial, app, true);
    trial->scope.run.seed = replica_seed(app, pdes_index(lp));
    trial->scope.run.warmup = replicas->warmup;
    trial->noted = pdes_index(lp) == 0;
    trial_aim(trial, replicas->goal, UINT64_MAX);
    pdes_options options = trial_options(trial);
    options.work = app->request->options.virtual_ranks ? 0 : app->request->options.work;
    options.should_pause = job_should_pause;
    if (!trial_start(trial, &options))
        *failure = trial->failure;
    return failure->status == PDES_OK ? trial : NULL;
}

bool replica_finish(const pdes_lp *lp)
{
    struct replicas *const replicas = replicas_of(lp);
    struct replica *const replica = replica_of(lp);
    if (!outcome_pack(&replica->outcome, replica->trial, pdes_index(lp), replicas->count,
                      &replicas->named))
        return false;
    replica_close(replica);
    return true;
}

void replica_close(struct replica *replica)
{
    if (replica->trial)
        trial_close(replica->trial);
    free(replica->trial);
    replica->trial = NULL;
}

void replica_report(pdes_lp *lp, const void *state)
{
    (void)state;
    const struct replicas *const replicas = replicas_of(lp);
    const struct replica *const replica = replica_of(lp);
    if (!replicas->counting) {
        outcome_report(lp, replicas->shown == SHOW_EARLIER ? &replica->earlier : &replica->outcome);
        return;
    }
    const struct headcount own = {replica->outcome.head.finished, replica->earlier.head.finished,
                                  replica->trial ? replica->trial->time
                                                 : replica->outcome.head.time};
    pdes_report(lp, 0, &own, sizeof own);
}

void headcount_merge(void *total, const void *later, void *context)
{
    (void)context;
    struct headcount *const sum = total;
    const struct headcount *const term = later;
    *sum = (struct headcount){sum->finished + term->finished, sum->earlier + term->earlier,
                              fmax(sum->latest, term->latest)};
}

void headcount_add(void *total, const pdes_record *record, void *context)
{
    headcount_merge(total, record->data, context);
}

void replica_carry(pdes_lp *lp, void *state)
{
    (void)state;
    struct replica *const replica = replica_of(lp);
    outcome_carry(lp, &replica->outcome);
    outcome_carry(lp, &replica->earlier);
    uint8_t running = replica->trial != NULL;
    PDES_CARRY(lp, running);
    struct failure failure = {0};
    if (running && pdes_arriving(lp) && !replica_open(lp, &failure))
        pdes_fail(lp, failure.status, "%s", failure.message);
    struct trial *const trial = replica->trial;
    if (!trial || failure.status != PDES_OK)
        return;
    PDES_CARRY(lp, trial->aim);
    pdes_carry_sim(lp, trial->sim);
    trial->time = trial_summary(trial)->time;
}

/* ---- The set ---- */

static size_t held_count(const struct replicas *replicas, uint32_t count)
{
    const uint32_t size = pdes_world_size(replicas->app->world);
    return (count + (size_t)size - 1) / size;
}

void replicas_measure_running(struct replicas *replicas)
{
    pdes_app *const app = replicas->app;
    for (size_t i = 0; i < held_count(replicas, replicas->count); i++) {
        struct trial *const trial = replicas->held[i].trial;
        const uint32_t number =
            (uint32_t)i * pdes_world_size(app->world) + pdes_world_rank(app->world);
        if (!trial)
            continue;
        trial->scope.run.incomplete = true;
        if (!trial_measure(trial) || !outcome_pack(&replicas->held[i].outcome, trial, number,
                                                   replicas->count, &replicas->named))
            job_check(app, trial->failure.status, trial->failure.message);
    }
}

bool replicas_aim(struct replicas *replicas, uint32_t count, double goal)
{
    const size_t before = held_count(replicas, replicas->count);
    const size_t now = held_count(replicas, count);
    struct replica *const held = realloc(replicas->held, now * sizeof *held);
    if (!held)
        return job_out_of_memory(replicas->app);
    memset(held + before, 0, (now - before) * sizeof *held);
    for (size_t i = 0; goal != replicas->goal && i < before; i++) {
        outcome_free(&held[i].earlier);
        held[i] = (struct replica){.earlier = held[i].outcome};
        replicas->seconds = 0;
    }
    replicas->held = held;
    replicas->named = NULL;
    replicas->count = replicas->end = count;
    replicas->goal = goal;
    return true;
}

void replicas_free(struct replicas *replicas)
{
    for (size_t i = 0; replicas->held && i < held_count(replicas, replicas->count); i++) {
        replica_close(&replicas->held[i]);
        outcome_free(&replicas->held[i].outcome);
        outcome_free(&replicas->held[i].earlier);
    }
    free(replicas->held);
}
