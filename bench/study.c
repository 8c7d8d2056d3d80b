/* Running a study, and the figures of its points. */
#include "study.h"

#include <math.h>
#include <string.h>

size_t study_stride(const struct study *study, size_t axis)
{
    size_t stride = 1;
    while (++axis < study->axis_count)
        stride *= study->axes[axis].values.count;
    return stride;
}

const char *study_value(const struct study *study, size_t point, size_t axis)
{
    const struct words *const values = &study->axes[axis].values;
    return values->items[point / study_stride(study, axis) % values->count];
}

const struct trial *series_typical(const struct series *series)
{
    static const struct trial none = {0};
    return series->outcome == TRIAL_DONE ? &series->trials[(series->count - 1) / 2] : &none;
}

struct spread point_speedup(const struct point *point)
{
    const double one = point->baseline->time.median;
    const struct spread time = point->series->time;
    if (!(time.low > 0))
        return (struct spread){NAN, NAN, NAN};
    return (struct spread){one / time.median, one / time.high, one / time.low};
}

double point_nulls_per_event(const struct point *point)
{
    const struct trial *const trial = series_typical(point->series);
    const double events = trial_figure(trial, "events");
    return events > 0 ? trial_figure(trial, "nulls") / events : NAN;
}

double point_efficiency(const struct point *point)
{
    const json_t *const ranks = trial_ranks(series_typical(point->series));
    double sum = 0;
    double count = 0;
    for (size_t i = 0; i < json_array_size(ranks); i++) {
        if (member_number(json_array_get(ranks, i), "lps") > 0) {
            sum += member_number(json_array_get(ranks, i), "efficiency");
            count++;
        }
    }
    return count > 0 ? sum / count : NAN;
}

static double time_of(const struct series *series, const struct trial *trial)
{
    return trial_figure(trial, series->is_virtual ? "virtual_time" : "seconds");
}

static void record(struct series *series, struct trial trial)
{
    series->outcome = trial.outcome;
    size_t done = 0;
    double times[SPREAD_MAX_REPEATS];
    if (trial.outcome == TRIAL_DONE) {
        size_t place = series->count++;
        const double time = time_of(series, &trial);
        for (; place > 0 && time_of(series, &series->trials[place - 1]) > time; place--)
            series->trials[place] = series->trials[place - 1];
        series->trials[place] = trial;
        for (; done < series->count; done++)
            times[done] = time_of(series, &series->trials[done]);
    }
    series->time = spread_of(times, done);
}

/* A virtual machine repeats itself exactly, and so does a failure or a crawl. */
static bool is_due(const struct series *series, size_t round)
{
    return round == 0 || (!series->is_virtual && series->outcome == TRIAL_DONE);
}

/* Repeats are interleaved, so that a drift in the machine's speed falls on all points alike. A
 * failure ends the study only while there is nothing to lose. Returns whether there is. */
static bool measure(struct bench *bench, struct study *study)
{
    const size_t rounds = study->series[0].is_virtual ? 1 : study->settings.repeats;
    bool measured = false;
    for (size_t i = 0; i < rounds * study->series_count; i++) {
        struct series *const series = &study->series[i % study->series_count];
        if (!is_due(series, i / study->series_count))
            continue;
        bench_progress(bench, i, rounds * study->series_count, series->label);
        struct trial trial;
        if (!trial_run(bench, &trial, &series->command, study->settings.time_limit)) {
            trial_release(&trial);
            break;
        }
        record(series, trial);
        if (trial.outcome == TRIAL_REFUSED || trial.outcome == TRIAL_FAILED) {
            bench_fail(bench, trial.outcome == TRIAL_REFUSED ? PDES_INVALID : PDES_FAILED,
                       "at %.300s: %s", series->label, trial.complaint);
            if (!measured)
                break;
            bench_defer_failure(bench);
        }
        measured = true;
    }
    bench_progress(bench, 0, 0, NULL);
    return measured;
}

/* Times are worth comparing only if the runs did the same thing. */
static void compare_digests(struct bench *bench, const struct point *point)
{
    const char *const expected = member_text(series_typical(point->baseline)->report, "digest");
    for (size_t i = 0; *expected && i < point->series->count; i++) {
        const char *const digest = member_text(point->series->trials[i].report, "digest");
        if (strcmp(digest, expected) != 0)
            bench_fail(bench, PDES_FAILED, "at %.300s: the digest is %s, but %s on one processor",
                       point->series->label, digest, expected);
    }
}

bool study_conduct(struct bench *bench, struct study *study)
{
    if (study_plan(bench, study) &&
        bench_prepare_folder(bench, bench_format(bench, "%s.csv", study->name)) &&
        measure(bench, study)) {
        for (size_t i = 0; i < study->point_count; i++)
            compare_digests(bench, &study->points[i]);
        bench_defer_failure(bench);
        if (study_write_tables(bench, study) &&
            (!study->with_results || study_report_results(bench, study)))
            study_draw_plots(bench, study);
        plot_tell_folder(bench);
    }
    for (size_t i = 0; i < study->series_count; i++)
        for (size_t repeat = 0; repeat < study->series[i].count; repeat++)
            trial_release(&study->series[i].trials[repeat]);
    return bench_ok(bench);
}
