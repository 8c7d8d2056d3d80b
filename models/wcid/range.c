#include "wcid/range.h"

#include <math.h>
#include <stdlib.h>

enum stage { BEGIN, ANALYSE, TALLY };

enum { TALLY_SLICE = 1 << 16 };
#define ANALYSIS_SHARE 0.95 /* of a range's unit of time */

struct range {
    const struct study *study;
    struct points points;
    void *analysis;
    struct range_totals totals;
    struct ranking worst;
    struct ranked *peaks;
    int64_t *delays;
};

static void go_on(pdes_lp *lp, enum stage stage, double share)
{
    const double soonest = nextafter(pdes_now(lp), INFINITY);
    pdes_schedule_at(lp, fmax(soonest, pdes_index(lp) + share), stage, NULL, 0);
}

static void start(pdes_lp *lp, void *state)
{
    struct range *const range = state;
    const struct study *const study = range->study = pdes_context(lp);
    const uint64_t count = study->points.count;
    const uint32_t begin = (uint32_t)(count * pdes_index(lp) / study->ranges);
    const uint32_t end = (uint32_t)(count * (pdes_index(lp) + 1) / study->ranges);
    range->points = (struct points){study->points.first + begin, end - begin};
    go_on(lp, BEGIN, 0);
}

/* Of the stretches that its first `points` lie in. */
static size_t count_peaks(const struct range *range, uint64_t points)
{
    const int64_t first = range->points.first;
    return points == 0 ? 0
                       : stretch_of(range->study, first + (int64_t)points - 1) -
                             stretch_of(range->study, first) + 1;
}

static bool make_room(struct range *range)
{
    const struct study *const study = range->study;
    range->worst.entries = calloc(study->ranked, sizeof *range->worst.entries);
    range->worst.capacity = study->ranked;
    range->peaks = calloc(count_peaks(range, range->points.count) + 1, sizeof *range->peaks);
    if (study->profiled)
        range->delays = calloc(range->points.count, sizeof *range->delays);
    return range->worst.entries != NULL && range->peaks != NULL &&
           (range->delays != NULL || !study->profiled);
}

static bool create_analysis(struct range *range)
{
    const struct study *const study = range->study;
    range->analysis = study->method->create(&study->machine, &study->program, range->points);
    return range->analysis != NULL;
}

static bool begin(pdes_lp *lp, struct range *range)
{
    go_on(lp, ANALYSE, 0);
    return make_room(range) && create_analysis(range);
}

static bool analyse(pdes_lp *lp, struct range *range)
{
    const struct method *const method = range->study->method;
    const enum method_progress progress = method->advance(range->analysis);
    go_on(lp, progress == METHOD_DONE ? TALLY : ANALYSE,
          ANALYSIS_SHARE * method->share_done(range->analysis));
    return progress != METHOD_NO_MEMORY;
}

/* An interrupted run is the undisturbed one up to the point, and the point's thread after it. */
static void tally_point(struct range *range)
{
    const struct study *const study = range->study;
    const uint32_t thread = (uint32_t)range->totals.points++, point = range->points.first + thread;
    const struct ranked found = {.delay = study->cycles_before[point - study->points.first] +
                                          study->method->cycles(range->analysis, thread) -
                                          study->cycles,
                                 .point = point};
    range->totals.delay += (double)found.delay;
    ranking_offer(&range->worst, found);
    struct ranked *const peak = &range->peaks[count_peaks(range, range->totals.points) - 1];
    if (peak->point == 0 || found.delay > peak->delay)
        *peak = found;
    if (study->profiled)
        range->delays[thread] = found.delay;
}

static void tally(pdes_lp *lp, struct range *range)
{
    const struct method *const method = range->study->method;
    for (int i = 0; i < TALLY_SLICE && range->totals.points < range->points.count; i++)
        tally_point(range);
    if (range->totals.points < range->points.count) {
        go_on(lp, TALLY,
              ANALYSIS_SHARE +
                  (1 - ANALYSIS_SHARE) * (double)range->totals.points / range->points.count);
        return;
    }
    range->totals.effort = method->effort(range->analysis);
    method->destroy(range->analysis);
    range->analysis = NULL;
}

static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    if (event->kind == TALLY)
        tally(lp, state);
    else if (!(event->kind == BEGIN ? begin(lp, state) : analyse(lp, state)))
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
}

static void report(pdes_lp *lp, const void *state)
{
    const struct range *const range = state;
    pdes_report(lp, RANGE_TOTALS, &range->totals, sizeof range->totals);
    pdes_report(lp, RANGE_WORST, range->worst.entries,
                range->worst.count * sizeof *range->worst.entries);
    pdes_report(lp, RANGE_PEAKS, range->peaks,
                count_peaks(range, range->totals.points) * sizeof *range->peaks);
    if (range->delays != NULL)
        pdes_report(lp, RANGE_DELAYS, range->delays, range->totals.points * sizeof *range->delays);
}

static bool carry_work(pdes_lp *lp, struct range *range)
{
    bool begun = range->peaks != NULL, analysing = range->analysis != NULL;
    PDES_CARRY(lp, begun);
    PDES_CARRY(lp, analysing);
    if (!begun)
        return true;
    if (pdes_arriving(lp) && (!make_room(range) || (analysing && !create_analysis(range))))
        return false;
    PDES_CARRY(lp, range->totals);
    PDES_CARRY(lp, range->worst.count);
    pdes_carry(lp, range->worst.entries, range->worst.count * sizeof *range->worst.entries);
    pdes_carry(lp, range->peaks, count_peaks(range, range->totals.points) * sizeof *range->peaks);
    if (range->delays != NULL)
        pdes_carry(lp, range->delays, range->totals.points * sizeof *range->delays);
    return !analysing || range->study->method->carry(lp, range->analysis);
}

static void carry(pdes_lp *lp, void *state)
{
    struct range *const range = state;
    range->study = pdes_context(lp);
    PDES_CARRY(lp, range->points);
    if (!carry_work(lp, range))
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
}

static void destroy(void *state)
{
    struct range *const range = state;
    if (range->analysis != NULL)
        range->study->method->destroy(range->analysis);
    free(range->worst.entries);
    free(range->peaks);
    free(range->delays);
}

/* Earlier ranges have further to run, so they are dealt out to and fro. */
static uint32_t place(pdes_lp_id lp, uint32_t ranks, const void *context)
{
    (void)context;
    return lp / ranks % 2 == 0 ? lp % ranks : ranks - 1 - lp % ranks;
}

void range_build(pdes_model *model, const struct study *study)
{
    static const pdes_lp_type type = {.size = sizeof type,
                                      .state_size = sizeof(struct range),
                                      .start = start,
                                      .event = handle,
                                      .report = report,
                                      .destroy = destroy,
                                      .carry = carry};
    pdes_model_add_lps(model, &type, study->ranges, "range", study);
    /* Nothing is sent on it. Its lookahead lets ranks work on their ranges at the same time, which
     * the wish for prompt pauses would otherwise keep at one simulated time. */
    if (study->ranges > 1)
        pdes_model_add_channel(model, 0, 1, study->ranges, PDES_UNORDERED);
    pdes_model_set_placement(model, place, NULL);
}
