/* The automatic warm-up. The pilot has the seed of the run proper, so its cut fits that very path.
 * It doubles its time until most of its series have settled. These are the LPs' own, or else are
 * made of the model's results at evenly spaced pauses. */
#include <math.h>
#include <stdlib.h>

#include "memory/hash.h"
#include "study/study.h"

enum { LEAST_EVENTS = 100000, MOST_EVENTS = 10000000 };
/* The pilot ends when the series that have settled hold this share of all observations. */
static const double SETTLED_SHARE = 0.9;

bool pilot_make_room(struct pilot *pilot)
{
    if (!pilot->histories)
        pilot->histories = calloc(PILOT_MOST_WATCHED, sizeof *pilot->histories);
    return pilot->histories != NULL;
}

static uint64_t name_of(const pdes_app_row *row)
{
    const char *const names[] = {row->at, row->class_name, row->measure};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        hash = hash_bytes(hash + 1, names[i], names[i] ? strlen(names[i]) + 1 : 0);
    return hash;
}

/* The search goes on after the last one found, which tells namesakes apart. NULL if it is new and
 * there is no room. */
static struct history *history_of(struct pilot *pilot, uint64_t name, size_t known, size_t *next)
{
    for (size_t step = 0; step < known; step++) {
        const size_t index = (*next + step) % known;
        if (pilot->histories[index].name == name) {
            *next = index + 1;
            return &pilot->histories[index];
        }
    }
    if (pilot->watched == PILOT_MOST_WATCHED)
        return NULL;
    pilot->histories[pilot->watched].name = name;
    return &pilot->histories[pilot->watched++];
}

static void record(struct pilot *pilot, const struct trial *trial)
{
    if (!pilot_make_room(pilot)) {
        job_out_of_memory(trial->app);
        return;
    }
    const size_t known = pilot->watched;
    for (size_t i = 0, seen = 0, next = 0;
         i < results_count(&trial->results) && seen < PILOT_MOST_WATCHED; i++) {
        const pdes_app_row row = results_row(&trial->results, i);
        struct history *const history =
            row.exact ? NULL : history_of(pilot, name_of(&row), known, &next);
        seen += !row.exact;
        if (history)
            history->areas[pilot->pauses] =
                isfinite(row.estimate.mean) ? row.estimate.mean * trial->time : 0;
    }
}

static struct mser_cuts cut_histories(const struct pilot *pilot)
{
    struct mser_cuts cuts = {0};
    for (size_t i = 0; i < pilot->watched; i++) {
        const double *const areas = pilot->histories[i].areas;
        struct mser_batch batches[PILOT_PAUSES];
        for (uint32_t k = 0; k < pilot->pauses; k++)
            batches[k] = (struct mser_batch){areas[k + 1] - areas[k], (k + 1) * pilot->spacing};
        mser_add_cut(&cuts, mser_cut(batches, pilot->pauses));
    }
    return cuts;
}

static bool run_pauses(struct pilot *pilot, struct trial *trial)
{
    while (pilot->pauses < PILOT_PAUSES && !trial->scope.run.cut_short) {
        if (!trial_advance(trial, (pilot->pauses + 1) * pilot->spacing) || !trial_measure(trial))
            return false;
        if (trial->scope.run.ended)
            break;
        pilot->pauses++;
        if (trial->app->speaks)
            record(pilot, trial);
    }
    trial->cuts = cut_histories(pilot);
    return true;
}

/* Starts again, now that a first length is known. That is rounded up so as to double to `until`. */
static bool begin_pauses(struct pilot *pilot, struct trial *trial, double until)
{
    /* Only a pause beyond an end meets it. */
    const double time = trial->scope.run.ended
                            ? fmax(nextafter(trial->time, INFINITY), TRIAL_LEAST_TIME)
                            : trial->time;
    const bool capped = isfinite(until) && time > 0;
    pilot->spacing = (capped ? ldexp(until, -ilogb(until / time)) : time) / PILOT_PAUSES;
    return trial_start(trial, NULL);
}

static void double_spacing(struct pilot *pilot)
{
    for (size_t i = 0; i < pilot->watched; i++) {
        double *const areas = pilot->histories[i].areas;
        for (size_t pause = 1; pause <= PILOT_PAUSES; pause++)
            areas[pause] = 2 * pause <= PILOT_PAUSES ? areas[2 * pause] : 0;
    }
    pilot->spacing *= 2;
    pilot->pauses /= 2;
}

struct verdict {
    struct warmup warmup;
    bool final;
};

static struct verdict judge(const struct trial *trial, double until)
{
    const struct mser_cuts *const cuts = &trial->cuts;
    const bool drifting = cuts->settled_weight < SETTLED_SHARE * cuts->weight;
    const double half = trial->time / 2;
    return (struct verdict){{drifting ? half : fmin(cuts->latest, half), drifting},
                            !drifting || results_any_unstable(&trial->results) ||
                                trial_is_over(trial, until) ||
                                trial_summary(trial)->events >= MOST_EVENTS};
}

static bool find_warmup(struct pilot *pilot, struct trial *trial, double until,
                        struct warmup *warmup)
{
    const bool own_series = trial->app->request->model->flags & PDES_APP_SERIES;
    if (!own_series && pilot->stage == PILOT_OPENING && !begin_pauses(pilot, trial, until))
        return false;
    for (pilot->stage = PILOT_DOUBLING;;) {
        if (!(own_series ? trial_finish(trial) : run_pauses(pilot, trial)))
            return false;
        struct verdict verdict = judge(trial, until);
        if (!job_share(trial->app, &verdict, sizeof verdict))
            return false;
        *warmup = verdict.warmup;
        if (verdict.final)
            return true;
        if (own_series)
            trial_aim(trial, fmin(2 * trial->time, until), MOST_EVENTS);
        else
            double_spacing(pilot);
    }
}

bool pilot_run(struct pilot *pilot, struct trial *trial, double until, struct warmup *warmup)
{
    const bool resumes = trial->app->checkpoint.resuming;
    trial->scope.run.warmup = 0;
    trial->scope.run.pilot = warmup != NULL;
    if (!trial_start(trial, NULL))
        return false;
    if (!resumes)
        trial_aim(trial, until, LEAST_EVENTS);
    return (pilot->stage != PILOT_OPENING || trial_finish(trial)) &&
           (!warmup || find_warmup(pilot, trial, until, warmup));
}
