#include "study/pool.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Rank 0 gets every result of every replication. */
static const double MOST_RESULTS = 1e8;

enum { RECORD_HEAD, RECORD_NAMES, RECORD_VALUES, RECORD_NOTES };

/* Names may be more than a record holds, so they go in pieces. */
enum { PIECE = 1 << 20 };

/* In `names`, this and a row's three texts follow each other. Checkpoints hold it, like the next
 * and an outcome's head. */
struct traits {
    double analytic;
    bool has_class, exact, part, minor, load, period;
};

struct value {
    double mean;
    bool unstable;
};

uint32_t pool_place(pdes_lp_id number, uint32_t ranks, const void *context)
{
    (void)context;
    return number % ranks;
}

static void refuse_size(struct failure *failure, uint32_t count, size_t rows)
{
    if (failure->status != PDES_OK)
        return;
    failure->status = PDES_INVALID;
    snprintf(failure->message, sizeof failure->message,
             "%" PRIu32 " replications of %zu results are too many; the limit is %.0f in all",
             count, rows, MOST_RESULTS);
}

/* ---- Packing ---- */

static bool pack_text(struct list *bytes, const char *text)
{
    return list_append(bytes, text, strlen(text) + 1, 1);
}

static bool pack_row(struct outcome *outcome, const pdes_app_row *row)
{
    struct traits traits;
    memset(&traits, 0, sizeof traits); /* its padding is compared too */
    traits.analytic = row->analytic;
    traits.has_class = row->class_name != NULL;
    traits.exact = row->exact;
    traits.part = row->part;
    traits.minor = row->minor;
    traits.load = row->load;
    traits.period = row->period;
    const struct value value = {row->estimate.mean, row->unstable};
    return list_append(&outcome->names, &traits, sizeof traits, 1) &&
           pack_text(&outcome->names, row->at) &&
           pack_text(&outcome->names, row->class_name ? row->class_name : "") &&
           pack_text(&outcome->names, row->measure) &&
           list_append(&outcome->values, &value, 1, sizeof value);
}

static bool same_bytes(const struct list *a, const struct list *b)
{
    return a->count == b->count && (a->count == 0 || memcmp(a->items, b->items, a->count) == 0);
}

bool outcome_pack(struct outcome *outcome, struct trial *trial, uint32_t number, uint32_t count,
                  const struct outcome **named)
{
    const struct results *const results = &trial->results;
    if ((double)count * (double)results_count(results) > MOST_RESULTS) {
        refuse_size(&trial->failure, count, results_count(results));
        return false;
    }
    outcome->head = (struct outcome_head){
        trial_summary(trial)->events, trial_summary(trial)->digest, trial->time, true,
        trial->scope.run.ended,       trial->scope.run.cut_short,   number};
    bool packed =
        list_extend(&outcome->values, results_count(results), sizeof(struct value)) != NULL;
    outcome->values.count = 0;
    for (size_t i = 0; packed && i < results_count(results); i++) {
        const pdes_app_row row = results_row(results, i);
        packed = pack_row(outcome, &row);
    }
    for (size_t i = 0; packed && i < results->notes.count; i++)
        packed = pack_text(&outcome->notes, ((const char *const *)results->notes.items)[i]);
    if (!packed) {
        trial->failure = (struct failure){PDES_NO_MEMORY, "out of memory"};
        return false;
    }
    /* Virtual ranks may run a later one first. */
    if (*named && (*named)->head.named_by < number &&
        same_bytes(&(*named)->names, &outcome->names)) {
        outcome->head.named_by = (*named)->head.named_by;
        list_free(&outcome->names);
    } else {
        *named = outcome;
    }
    return true;
}

void outcome_report(pdes_lp *lp, const struct outcome *outcome)
{
    if (!outcome->head.finished)
        return;
    pdes_report(lp, RECORD_HEAD, &outcome->head, sizeof outcome->head);
    for (size_t done = 0; done < outcome->names.count; done += PIECE) {
        const size_t left = outcome->names.count - done;
        pdes_report(lp, RECORD_NAMES, (const char *)outcome->names.items + done,
                    left < PIECE ? left : PIECE);
    }
    pdes_report(lp, RECORD_VALUES, outcome->values.items,
                outcome->values.count * sizeof(struct value));
    if (outcome->notes.count > 0)
        pdes_report(lp, RECORD_NOTES, outcome->notes.items, outcome->notes.count);
}

static void carry_list(pdes_lp *lp, struct list *list, size_t item_size)
{
    uint64_t size = list->count * item_size;
    PDES_CARRY(lp, size);
    list->items = pdes_carry_block(lp, list->items, size);
    if (pdes_arriving(lp))
        list->count = list->room = list->items ? size / item_size : 0;
}

void outcome_carry(pdes_lp *lp, struct outcome *outcome)
{
    PDES_CARRY(lp, outcome->head.finished);
    if (!outcome->head.finished)
        return;
    PDES_CARRY(lp, outcome->head);
    carry_list(lp, &outcome->names, 1);
    carry_list(lp, &outcome->values, sizeof(struct value));
    carry_list(lp, &outcome->notes, 1);
}

void outcome_free(struct outcome *outcome)
{
    list_free(&outcome->names);
    list_free(&outcome->values);
    list_free(&outcome->notes);
}

/* ---- Pooling ---- */

struct pool {
    pdes_app *app;
    struct replicas *replicas;
    struct results *results;
    struct list means;   /* double: [row * count + replication] */
    struct list places;  /* size_t: the pooled row of each row of those with names, in turn */
    size_t *first_place; /* [replication] */
    uint32_t named_by;   /* of the outcome in hand */
    struct list names;   /* char: its pieces so far */
};

static void take_head(struct pool *pool, pdes_lp_id number, const struct outcome_head *head)
{
    struct pooled *const pooled = &pool->replicas->pooled;
    const uint32_t ranks = pdes_sim_summary(pool->app->sim)->ranks;
    pooled->count++;
    pooled->least_time = fmin(pooled->least_time, head->time);
    pooled->most_time = fmax(pooled->most_time, head->time);
    struct ends *const ends = &pooled->ends;
    if (head->ended)
        *ends =
            (struct ends){ends->count + 1, ends->count ? fmin(ends->first, head->time) : head->time,
                          fmax(ends->last, head->time)};
    pooled->cut_short |= head->cut_short;
    pooled->events += head->events;
    pooled->rank_events[pool_place(number, ranks, NULL)] += head->events;
    /* Digests are hashes already, and a sum does not depend on the order. */
    pooled->digest += head->digest;
    pool->first_place[number] = pool->places.count;
    pool->named_by = head->named_by;
}

static const char *take_text(const char **bytes)
{
    const char *const text = *bytes;
    *bytes += strlen(text) + 1;
    return text;
}

static pdes_app_row take_row(const char **bytes)
{
    struct traits traits;
    memcpy(&traits, *bytes, sizeof traits);
    *bytes += sizeof traits;
    pdes_app_row row = {.analytic = traits.analytic,
                        .exact = traits.exact,
                        .part = traits.part,
                        .minor = traits.minor,
                        .load = traits.load,
                        .period = traits.period};
    row.at = take_text(bytes);
    row.class_name = take_text(bytes);
    row.class_name = traits.has_class ? row.class_name : NULL;
    row.measure = take_text(bytes);
    return row;
}

static bool add_row(struct pool *pool, const pdes_app_row *row)
{
    const uint32_t count = pool->replicas->count;
    if ((double)(pool->means.count + count) > MOST_RESULTS) {
        refuse_size(&pool->app->failure, count, results_count(pool->results) + 1);
        return false;
    }
    double *const means = list_extend(&pool->means, count, sizeof *means);
    for (uint32_t i = 0; means && i < count; i++)
        means[i] = NAN;
    return means && results_add(pool->results, row);
}

static bool take_names(struct pool *pool)
{
    if (pool->names.count == 0)
        return true;
    const char *bytes = pool->names.items, *const end = bytes + pool->names.count;
    pool->names.count = 0;
    const size_t known = results_count(pool->results);
    pool->results->next = 0;
    while (bytes < end) {
        const pdes_app_row row = take_row(&bytes);
        const size_t found = results_find(pool->results, known, &row);
        if (found == RESULTS_NONE && !add_row(pool, &row))
            return false;
        const size_t place = found != RESULTS_NONE ? found : results_count(pool->results) - 1;
        if (!list_append(&pool->places, &place, 1, sizeof place))
            return false;
    }
    return true;
}

static void take_values(struct pool *pool, const pdes_record *record)
{
    const struct value *const values = record->data;
    for (size_t i = 0; i < record->size / sizeof *values; i++) {
        const size_t row =
            ((const size_t *)pool->places.items)[pool->first_place[pool->named_by] + i];
        ((double *)pool->means.items)[row * pool->replicas->count + record->lp] = values[i].mean;
        if (values[i].unstable)
            results_mark_unstable(pool->results, row);
    }
}

static bool take_notes(struct pool *pool, pdes_lp_id number, const char *bytes, const char *end)
{
    for (bool first = pool->results->notes.count == 0; first && bytes < end;) {
        char note[REPORT_NOTE_SIZE];
        snprintf(note, sizeof note, "Replication %" PRIu32 ": %s", number + 1, take_text(&bytes));
        if (!results_add_note(pool->results, note))
            return false;
    }
    return true;
}

static void take_record(const pdes_record *record, void *context)
{
    struct pool *const pool = context;
    const char *const bytes = record->data, *const end = bytes + record->size;
    if (pool->app->failure.status != PDES_OK)
        return;
    bool taken = true;
    if (record->kind == RECORD_HEAD)
        take_head(pool, record->lp, record->data);
    else if (record->kind == RECORD_NAMES)
        taken = list_append(&pool->names, bytes, record->size, 1);
    else if (record->kind == RECORD_NOTES)
        taken = take_notes(pool, record->lp, bytes, end);
    else if ((taken = take_names(pool)))
        take_values(pool, record);
    if (!taken)
        job_out_of_memory(pool->app);
}

/* Leaves out replications that observed nothing. */
static pdes_estimate mean_of(double *means, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(means[i]))
            means[kept++] = means[i];
    return pdes_sample_mean(means, kept);
}

bool pool_outcomes(pdes_app *app, struct replicas *replicas, struct results *results)
{
    struct pool pool = {.app = app, .replicas = replicas, .results = results};
    results_clear(results);
    replicas->pooled = (struct pooled){.least_time = INFINITY};
    if (app->speaks) {
        replicas->pooled.rank_events =
            pdes_app_allocate(app, pdes_sim_summary(app->sim)->ranks, sizeof(uint64_t));
        if (!(pool.first_place = calloc(replicas->count, sizeof *pool.first_place)))
            job_out_of_memory(app);
    }
    const bool good =
        job_settle(app, pdes_sim_collect_to(app->sim, PDES_TO_RANK_0, take_record, &pool));
    for (size_t row = 0; good && pool.means.items && row < results_count(results); row++)
        *results_estimate(results, row) =
            mean_of((double *)pool.means.items + row * replicas->count, replicas->count);
    list_free(&pool.means);
    list_free(&pool.places);
    list_free(&pool.names);
    free(pool.first_place);
    return good;
}
