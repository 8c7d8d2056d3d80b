/* Replications are the LPs of an outer model. Each has one event, in which it runs a whole
 * simulation, and they are dealt out to the ranks in turn. */
#include "network/trial.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Every rank gets every result of every replication. */
static const double MOST_RESULTS = 1e8;

enum { RECORD_OUTCOME, RECORD_FAILURE };

struct result {
    double mean;
    bool unstable;
};

struct outcome {
    uint64_t events, digest;
    double time;
    bool overflowing;
    struct result results[];
};

struct failure {
    pdes_status status;
    char message[PDES_MESSAGE_SIZE + 32];
};

/* What all replications share. */
struct order {
    const struct study *study;
    double warmup, time;
    struct job *job;
};

/* Failures are reported, not raised, so that the same one is first on any number of ranks. */
struct replica {
    struct outcome *outcome;
    struct failure *failure;
};

static size_t outcome_size(const struct study *study)
{
    return sizeof(struct outcome) + study->row_count * sizeof(struct result);
}

static void keep_outcome(struct replica *replica, const struct trial *trial)
{
    struct outcome *const outcome = replica->outcome = calloc(1, outcome_size(trial->study));
    if (!outcome)
        return;
    outcome->events = trial_summary(trial)->events;
    outcome->digest = trial_summary(trial)->digest;
    outcome->time = trial->time;
    outcome->overflowing = trial->reading.overflowing;
    for (size_t row = 0; row < trial->study->row_count; row++) {
        outcome->results[row].mean = trial->reading.estimates[row].mean;
        outcome->results[row].unstable = trial->reading.unstable[row];
    }
}

static void keep_failure(pdes_lp *lp, struct replica *replica, const struct trial *trial)
{
    if (trial->status == PDES_STOPPED || trial->status == PDES_NO_MEMORY) {
        pdes_fail(lp, trial->status, "%s", trial->message);
        return;
    }
    struct failure *const failure = replica->failure = calloc(1, sizeof *failure);
    if (!failure)
        return;
    failure->status = trial->status;
    snprintf(failure->message, sizeof failure->message, "replication %" PRIu32 ": %s",
             pdes_index(lp) + 1, trial->message);
}

static void start(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 0, 0, NULL, 0);
}

static void run(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)event;
    struct replica *const replica = state;
    const struct order *const order = pdes_context(lp);
    const pdes_options options = job_inner_options(order->job, pdes_index(lp), order->time,
                                                   pdes_random_bits(pdes_stream(lp)));

    struct trial trial = {.study = order->study,
                          .plan = {.subject = order->study->subject, .warmup = order->warmup}};
    if (reading_create(&trial.reading, order->study->row_count)) {
        if (trial_start(&trial, &options) && trial_run(&trial, order->time, UINT64_MAX))
            keep_outcome(replica, &trial);
        else
            keep_failure(lp, replica, &trial);
    }
    trial_destroy(&trial);
    reading_free(&trial.reading);
    if (!replica->outcome && !replica->failure && trial.status != PDES_STOPPED)
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
}

static void report(pdes_lp *lp, const void *state)
{
    const struct replica *const replica = state;
    const struct order *const order = pdes_context(lp);
    if (replica->failure)
        pdes_report(lp, RECORD_FAILURE, replica->failure, sizeof *replica->failure);
    else
        pdes_report(lp, RECORD_OUTCOME, replica->outcome, outcome_size(order->study));
}

static void destroy(void *state)
{
    const struct replica *const replica = state;
    free(replica->outcome);
    free(replica->failure);
}

struct pool {
    struct job *job;
    size_t rows, count;
    double *means; /* [row * count + replication] */
    struct study_reading *reading;
    struct replicas *totals;
};

static void add_to_pool(const pdes_record *record, void *context)
{
    struct pool *const pool = context;
    if (record->kind == RECORD_FAILURE) {
        const struct failure *const failure = record->data;
        job_fail(pool->job, failure->status, "%s", failure->message);
        return;
    }
    const struct outcome *const outcome = record->data;
    pool->totals->events += outcome->events;
    job_count_inner(pool->job, record->lp, outcome->digest, outcome->events);
    pool->totals->least_time = fmin(pool->totals->least_time, outcome->time);
    pool->reading->overflowing |= outcome->overflowing;
    for (size_t row = 0; row < pool->rows; row++) {
        pool->means[row * pool->count + record->lp] = outcome->results[row].mean;
        pool->reading->unstable[row] |= outcome->results[row].unstable;
    }
}

/* Leaves out replications that observed nothing. */
static pdes_estimate pooled(double *means, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(means[i]))
            means[kept++] = means[i];
    return pdes_sample_mean(means, kept);
}

bool replicate(struct job *job, const struct study *study, double warmup, double time,
               struct study_reading *reading, struct replicas *totals)
{
    static const pdes_lp_type type = {
        sizeof type, sizeof(struct replica), start, run, report, destroy, false};
    const size_t count = job_settings(job)->replications;
    const size_t rows = study->row_count;
    if ((double)count * (double)rows > MOST_RESULTS)
        return job_fail(job, PDES_INVALID,
                        "%zu replications of %zu results are too many; the limit is %.0f in all",
                        count, rows, MOST_RESULTS);
    struct order *const order = job_allocate(job, 1, sizeof *order);
    struct pool pool = {job,     rows,  count, calloc(count * rows + 1, sizeof(double)),
                        reading, totals};
    if (!order || !pool.means) {
        free(pool.means);
        return job_out_of_memory(job);
    }
    *order = (struct order){study, warmup, time, job};
    *totals = (struct replicas){.least_time = time};
    memset(reading->unstable, 0, rows * sizeof(bool));
    reading->overflowing = false;

    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &type, (uint32_t)count, "replication", order);
    pdes_model_set_placement(model, job_place_inner, NULL);
    const bool good =
        job_start(job, model) && job_run(job, INFINITY) && job_collect(job, add_to_pool, &pool);
    for (size_t row = 0; good && row < rows; row++)
        reading->estimates[row] = pooled(&pool.means[row * count], count);
    free(pool.means);
    return good;
}
