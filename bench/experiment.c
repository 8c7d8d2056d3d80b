/* Running an experiment, and the figures of its points. */
#include "experiment.h"

#include <math.h>
#include <string.h>

#include "process/progress.h"

size_t experiment_stride(const struct experiment *experiment, size_t axis)
{
    size_t stride = 1;
    while (++axis < experiment->axis_count)
        stride *= experiment->axes[axis].values.count;
    return stride;
}

const char *experiment_value(const struct experiment *experiment, size_t point, size_t axis)
{
    const struct words *const values = &experiment->axes[axis].values;
    return values->items[point / experiment_stride(experiment, axis) % values->count];
}

const struct launch *series_typical(const struct series *series)
{
    static const struct launch none = {0};
    return series->outcome == LAUNCH_DONE ? &series->launches[(series->count - 1) / 2] : &none;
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
    const struct launch *const launch = series_typical(point->series);
    const double events = launch_figure(launch, "events");
    return events > 0 ? launch_figure(launch, "nulls") / events : NAN;
}

double point_efficiency(const struct point *point)
{
    const json_t *const ranks = launch_ranks(series_typical(point->series));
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

static double time_of(const struct series *series, const struct launch *launch)
{
    return launch_figure(launch, series->is_virtual ? "virtual_time" : "seconds");
}

static void record(struct series *series, struct launch launch)
{
    series->outcome = launch.outcome;
    size_t done = 0;
    double times[SPREAD_MAX_REPEATS];
    if (launch.outcome == LAUNCH_DONE) {
        size_t place = series->count++;
        const double time = time_of(series, &launch);
        for (; place > 0 && time_of(series, &series->launches[place - 1]) > time; place--)
            series->launches[place] = series->launches[place - 1];
        series->launches[place] = launch;
        for (; done < series->count; done++)
            times[done] = time_of(series, &series->launches[done]);
    }
    series->time = spread_of(times, done);
}

/* A virtual machine repeats itself exactly, and so does a failure or a crawl. */
static bool is_due(const struct series *series, size_t round)
{
    return round == 0 || (!series->is_virtual && series->outcome == LAUNCH_DONE);
}

/* From series `next` of this round on. One that has not run is taken to be like those that have. */
static double seconds_left(const struct experiment *experiment, size_t next, size_t round,
                           size_t rounds)
{
    const double count = (double)experiment->series_count, later = (double)(rounds - 1 - round);
    double spent = 0, repeated = 0, ahead = 0;
    for (size_t i = 0; i < experiment->series_count; i++) {
        const struct series *const series = &experiment->series[i];
        const double again = is_due(series, 1) ? series->wall_seconds : 0;
        spent += series->wall_seconds;
        repeated += again;
        ahead += i >= next ? again : 0;
    }
    if (round > 0)
        return ahead + repeated * later;
    return next > 0 ? (spent * (count - (double)next) + repeated * count * later) / (double)next
                    : NAN;
}

/* Repeats are interleaved, so that a drift in the machine's speed falls on all points alike. A
 * failure ends the experiment only while there is nothing to lose. Returns whether there is. */
static bool measure(struct bench *bench, struct experiment *experiment)
{
    const size_t rounds = experiment->series[0].is_virtual ? 1 : experiment->settings.repeats;
    bool measured = false;
    if (experiment->warning) {
        page_remark(bench, experiment->warning);
        putchar('\n');
        fflush(stdout);
    }
    const size_t count = experiment->series_count;
    for (size_t i = 0; count > 0 && i < rounds * count; i++) {
        const size_t round = i / count, next = i % count;
        struct series *const series = &experiment->series[next];
        if (!is_due(series, round))
            continue;
        bench_progress_timed(bench, i, rounds * count,
                             seconds_left(experiment, next, round, rounds), series->label);
        const double began = wall_seconds();
        struct launch launch;
        if (!launch_run(bench, &launch, &series->command, experiment->settings.time_limit)) {
            launch_release(&launch);
            break;
        }
        series->wall_seconds = wall_seconds() - began;
        record(series, launch);
        if (launch.outcome == LAUNCH_REFUSED || launch.outcome == LAUNCH_FAILED) {
            bench_fail(bench, launch.outcome == LAUNCH_REFUSED ? PDES_INVALID : PDES_FAILED,
                       "at %.300s: %s", series->label, launch.complaint);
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
        const char *const digest = member_text(point->series->launches[i].report, "digest");
        if (strcmp(digest, expected) != 0)
            bench_fail(bench, PDES_FAILED, "at %.300s: the digest is %s, but %s on one processor",
                       point->series->label, digest, expected);
    }
}

bool experiment_conduct(struct bench *bench, struct experiment *experiment)
{
    if (experiment_plan(bench, experiment) &&
        bench_prepare_folder(bench, bench_format(bench, "%s.csv", experiment->name)) &&
        measure(bench, experiment)) {
        for (size_t i = 0; i < experiment->point_count; i++)
            compare_digests(bench, &experiment->points[i]);
        bench_defer_failure(bench);
        if (experiment_write_tables(bench, experiment) &&
            (!experiment->with_results || experiment_report_results(bench, experiment)))
            experiment_draw_plots(bench, experiment);
        experiment_tell_notes(bench, experiment);
        experiment_name_winners(bench, experiment);
        plot_tell_folder(bench);
    }
    for (size_t i = 0; i < experiment->series_count; i++)
        for (size_t repeat = 0; repeat < experiment->series[i].count; repeat++)
            launch_release(&experiment->series[i].launches[repeat]);
    return bench_ok(bench);
}
