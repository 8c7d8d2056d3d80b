#include "picture/trends.h"

#include <math.h>
#include <string.h>

#include "text/html.h"

enum { MOST_TRACKS = 1024, MOST_PLOTS = 8, MOST_CURVES = 5 };

struct track {
    pdes_lp_id lp;
    const char *measure;
    struct curve curve; /* named for the LP */
    double sum;
};

static struct track *track_at(const struct trends *trends, size_t index)
{
    return (struct track *)trends->tracks.items + index;
}

static struct track *find(struct trends *trends, const pdes_note *sample)
{
    const size_t count = sample->lp <= trends->highest_lp ? trends->tracks.count : 0;
    for (size_t step = 0; step < count; step++) {
        const size_t index = (trends->next + step) % count;
        struct track *const track = track_at(trends, index);
        if (track->lp == sample->lp && strcmp(track->measure, sample->text) == 0) {
            trends->next = index + 1;
            return track;
        }
    }
    return NULL;
}

bool trends_add(struct trends *trends, const pdes_note *sample)
{
    if (!isfinite(sample->value))
        return true;
    trends->first = trends->tracks.count > 0 ? trends->first : sample->time;
    trends->last = sample->time;
    struct track *track = find(trends, sample);
    if (!track && trends->tracks.count == MOST_TRACKS) {
        trends->overfull = true;
        return true;
    }
    if (!track) {
        const struct track added = {sample->lp, arena_copy(&trends->texts, sample->text),
                                    .curve.name = arena_copy(&trends->texts, sample->lp_name)};
        if (!added.measure || !added.curve.name ||
            !list_append(&trends->tracks, &added, 1, sizeof added))
            return false;
        track = track_at(trends, trends->tracks.count - 1);
        trends->highest_lp = sample->lp > trends->highest_lp ? sample->lp : trends->highest_lp;
    }
    track->sum += fabs(sample->value);
    return curve_add(&track->curve, (struct xy){sample->time, sample->value});
}

void trends_free(struct trends *trends)
{
    for (size_t i = 0; i < trends->tracks.count; i++)
        list_free(&track_at(trends, i)->curve.points);
    list_free(&trends->tracks);
    arena_free(&trends->texts);
    *trends = (struct trends){0};
}

/* Lends the plot the curves of the highest tracks of a measure, and marks all of them as `done`.
 * Returns their number. */
static size_t lend_curves(const struct trends *trends, const char *measure, bool *done,
                          pdes_app_picture *plot)
{
    for (size_t count = 0;; count++) {
        size_t best = MOST_TRACKS;
        for (size_t i = 0; i < trends->tracks.count; i++)
            if (!done[i] && strcmp(track_at(trends, i)->measure, measure) == 0 &&
                (best == MOST_TRACKS || track_at(trends, i)->sum > track_at(trends, best)->sum))
                best = i;
        if (best == MOST_TRACKS)
            return count;
        done[best] = true;
        if (count < MOST_CURVES)
            plot->curves[plot->curve_count++] = track_at(trends, best)->curve;
    }
}

static void describe(const struct trends *trends, size_t lps, double warmup, pdes_app_picture *plot)
{
    if (trends->first > 0) {
        plot_add_span(plot, "no samples", 0, trends->first);
        pdes_app_caption(plot, "There are no samples from before time %g.", trends->first);
    }
    if (warmup > 0) {
        plot_add_span(plot, "warm-up", 0, fmin(warmup, trends->last));
        pdes_app_caption(plot, "The warm-up, to time %g, is not in the results.", warmup);
    }
    if (lps > MOST_CURVES)
        pdes_app_caption(plot,
                         "The highest %d of %s%zu LPs that were sampled; --sample-lps chooses.",
                         MOST_CURVES, trends->overfull ? "the first " : "", lps);
}

void trends_write(const struct trends *trends, double warmup, const char *remark,
                  struct easel *easel, FILE *page)
{
    if (trends->tracks.count > 0 && trends->first == trends->last) {
        html_element(page, "p class=\"missing\"",
                     "No picture over time: the run was sampled only once. Give --sample-every T.");
        return;
    }
    bool done[MOST_TRACKS] = {0};
    for (size_t i = 0, plots = 0; i < trends->tracks.count; i++) {
        if (done[i])
            continue;
        if (++plots > MOST_PLOTS) {
            html_element(page, "p class=\"missing\"",
                         "More was sampled; --samples FILE has it all.");
            return;
        }
        const char *const measure = track_at(trends, i)->measure;
        char title[PDES_MESSAGE_SIZE];
        snprintf(title, sizeof title, "%.900s over time", measure);
        pdes_app_picture plot = {0};
        plot_open(&plot, title, "simulated time", measure, 0);
        describe(trends, lend_curves(trends, measure, done, &plot), warmup, &plot);
        pdes_app_caption(&plot, "%s", remark);
        picture_write(&plot, easel, page);
        plot.curve_count = 0;
        picture_free(&plot);
    }
}
