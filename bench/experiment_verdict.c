/* What a study's page says first: the notes of its runs, and which policy won where. */
#include <math.h>
#include <string.h>

#include "experiment.h"

enum { MOST_NOTES = 20, MOST_NAMED_POINTS = 4 };
/* A policy this close to the fastest has won too. */
static const double CLOSE = 1.03;

static const json_t *notes_at(const struct experiment *experiment, size_t point)
{
    return json_object_get(series_typical(experiment->points[point].series)->report, "notes");
}

static bool has_note(const json_t *notes, const json_t *note)
{
    for (size_t i = 0; i < json_array_size(notes); i++)
        if (json_equal(json_array_get(notes, i), note))
            return true;
    return false;
}

static void tell_note(struct bench *bench, const struct experiment *experiment, const json_t *note)
{
    const char *where = "";
    size_t count = 0;
    for (size_t point = 0; point < experiment->point_count; point++)
        if (has_note(notes_at(experiment, point), note) && ++count <= MOST_NAMED_POINTS)
            where = bench_format(bench, "%s%s%s", where, count > 1 ? ", " : " at ",
                                 experiment->points[point].label);
    if (count == experiment->point_count)
        where = "";
    else if (count > MOST_NAMED_POINTS)
        where = bench_format(bench, "%s and %zu more", where, count - MOST_NAMED_POINTS);
    page_remark(bench, bench_format(bench, "note%s: %s", where, json_string_value(note)));
}

void experiment_tell_notes(struct bench *bench, const struct experiment *experiment)
{
    struct words told = {0};
    for (size_t point = 0; point < experiment->point_count && bench_ok(bench); point++) {
        const json_t *const notes = notes_at(experiment, point);
        for (size_t i = 0; i < json_array_size(notes); i++) {
            const char *const text = json_string_value(json_array_get(notes, i));
            if (!text || words_contain(&told, text))
                continue;
            if (told.count == MOST_NOTES) {
                page_remark(bench, bench_format(bench, "There are more notes, from %s on.",
                                                experiment->points[point].label));
                return;
            }
            fputs(told.count == 0 ? "\n" : "", stdout);
            words_add(bench, &told, text);
            tell_note(bench, experiment, json_array_get(notes, i));
        }
    }
}

/* Of the points that differ from `first` in their policy alone. */
struct contest {
    const char *winners;
    double
        lead; /* the time of the best of the others, over the fastest; NaN if none of them ended */
};

static struct contest judge(struct bench *bench, const struct experiment *experiment, size_t axis,
                            size_t first)
{
    const struct words *const policies = &experiment->axes[axis].values;
    const size_t stride = experiment_stride(experiment, axis);
    struct spread best = {INFINITY, INFINITY, INFINITY};
    for (size_t i = 0; i < policies->count; i++)
        if (experiment->points[first + i * stride].series->time.median < best.median)
            best = experiment->points[first + i * stride].series->time;
    struct contest contest = {"", NAN};
    for (size_t i = 0; i < policies->count; i++) {
        const struct spread time = experiment->points[first + i * stride].series->time;
        if (time.median <= CLOSE * best.median || time.low <= best.high)
            contest.winners = bench_format(bench, "%s%s%s", contest.winners,
                                           *contest.winners ? ", " : "", policies->items[i]);
        else
            contest.lead = fmin(contest.lead, time.median / best.median);
    }
    return contest;
}

static size_t index_on(const struct experiment *experiment, size_t axis, size_t point)
{
    return point / experiment_stride(experiment, axis) % experiment->axes[axis].values.count;
}

static const char *range_of(struct bench *bench, const char *from, const char *to)
{
    return strcmp(from, to) == 0 ? from : bench_format(bench, "%s to %s", from, to);
}

/* A row for each stretch of the x axis with the same winners. */
static void add_stretches(struct sheet *sheet, const struct experiment *experiment, size_t policy,
                          size_t start)
{
    struct bench *const bench = sheet->bench;
    const size_t stride = experiment_stride(experiment, experiment->x_axis);
    const size_t steps =
        policy == experiment->x_axis ? 1 : experiment->axes[experiment->x_axis].values.count;
    for (size_t first = start, next; first < start + steps * stride; first = next) {
        const struct contest contest = judge(bench, experiment, policy, first);
        const bool numeric =
            !isnan(word_number(experiment_value(experiment, first, experiment->x_axis)));
        double least = contest.lead, most = contest.lead;
        for (next = first + stride; numeric && next < start + steps * stride; next += stride) {
            const struct contest later = judge(bench, experiment, policy, next);
            if (strcmp(later.winners, contest.winners) != 0)
                break;
            least = fmin(least, later.lead);
            most = fmax(most, later.lead);
        }
        for (size_t axis = 0; axis < experiment->axis_count; axis++)
            if (axis != policy)
                sheet_text(sheet, range_of(bench, experiment_value(experiment, first, axis),
                                           experiment_value(experiment, next - stride, axis)));
        sheet_text(sheet, *contest.winners ? contest.winners : "none ended");
        sheet_text(sheet, isnan(least) ? ""
                                       : range_of(bench, bench_format(bench, "%.2f", least),
                                                  bench_format(bench, "%.2f", most)));
    }
}

void experiment_name_winners(struct bench *bench, const struct experiment *experiment)
{
    struct sheet sheet = {
        .bench = bench,
        .title = "Which policy won where",
        .legend =
            "Policies within 3% of the fastest, or within the spread of its repeats, share the "
            "win. The lead is the time of the best of the others, over that of the fastest."};
    size_t policy = EXPERIMENT_MAX_AXES;
    for (size_t axis = 0; axis < experiment->axis_count; axis++) {
        if (strcmp(experiment->axes[axis].name, "policy") == 0)
            policy = axis;
        else
            words_add(bench, &sheet.headings, experiment->axes[axis].name);
    }
    if (policy == EXPERIMENT_MAX_AXES || experiment->axes[policy].values.count < 2)
        return;
    sheet_head(&sheet, "fastest lead");
    for (size_t point = 0; point < experiment->point_count; point++)
        if (index_on(experiment, policy, point) == 0 &&
            index_on(experiment, experiment->x_axis, point) == 0)
            add_stretches(&sheet, experiment, policy, point);
    sheet_show(&sheet, PAGE_VERDICT);
}
