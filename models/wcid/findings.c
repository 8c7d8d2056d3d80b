#include "wcid/findings.h"

#include <inttypes.h>

#include "wcid/labels.h"

enum { NAME_SIZE = 32, POLL_MASK = 0xffff };

struct findings {
    pdes_app *app;
    const struct study *study;
    struct labels labels; /* of the profile */
    FILE *profile;
    uint32_t next_point; /* of the profile */
    uint64_t points;     /* that have a delay: all, unless the run was ended early */
    double delay;
    struct effort effort;
    struct ranking worst;
    struct ranked peaks[STRETCHES]; /* a point of 0 is none */
};

static void add_totals(struct findings *findings, const struct range_totals *totals)
{
    findings->points += totals->points;
    findings->delay += totals->delay;
    findings->effort.intervals += totals->effort.intervals;
    findings->effort.accesses += totals->effort.accesses;
    findings->effort.substates += totals->effort.substates;
}

static void add_peaks(struct findings *findings, const struct ranked *peaks, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (peaks[i].point == 0)
            continue;
        struct ranked *const peak = &findings->peaks[stretch_of(findings->study, peaks[i].point)];
        if (peak->point == 0 || peaks[i].delay > peak->delay)
            *peak = peaks[i];
    }
}

static void write_delays(struct findings *findings, const int64_t *delays, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if ((i & POLL_MASK) == 0 && pdes_app_interrupted(findings->app))
            return;
        labels_write_row(&findings->labels, findings->profile, findings->next_point++, delays[i]);
    }
}

static void visit(const pdes_record *record, void *context)
{
    struct findings *const findings = context;
    if (record->kind == RANGE_TOTALS) {
        add_totals(findings, record->data);
    } else if (record->kind == RANGE_WORST) {
        const struct ranked *const worst = record->data;
        for (size_t i = 0; i < record->size / sizeof *worst; i++)
            ranking_offer(&findings->worst, worst[i]);
    } else if (record->kind == RANGE_PEAKS) {
        add_peaks(findings, record->data, record->size / sizeof(struct ranked));
    } else if (findings->profile != NULL) {
        write_delays(findings, record->data, record->size / sizeof(int64_t));
    }
}

static void report_delays(const struct findings *findings, const struct wcid_parameters *parameters)
{
    pdes_app *const app = findings->app;
    const struct study *const study = findings->study;
    const struct ranked *const worst = findings->worst.entries;
    const double cycles = (double)study->cycles, mean = findings->delay / (double)findings->points;
    pdes_app_value(app, "system", NULL, "worst_delay", (double)worst->delay);
    pdes_app_value(app, "system", NULL, "worst_point", (double)worst->point);
    pdes_app_value(app, "system", NULL, "mean_delay", mean);
    if (parameters->share || parameters->program != NULL) {
        pdes_app_value(app, "system", NULL, "worst_share", (double)worst->delay / cycles);
        pdes_app_value(app, "system", NULL, "mean_share", mean / cycles);
    }
    labels_note_stranger(app, study, (uint32_t)worst->point);
}

static void report_points(const struct findings *findings, uint32_t top)
{
    const struct ranked *const worst = findings->worst.entries;
    const uint32_t count = top < findings->worst.count ? top : findings->worst.count;
    struct labels labels;
    const bool labelled = labels_create(&labels, findings->app, findings->study, worst, count);
    for (uint32_t i = 0; labelled && i < count; i++) {
        char name[NAME_SIZE], label[LABEL_SIZE];
        snprintf(name, sizeof name, "point%" PRId64, worst[i].point);
        labels_describe(&labels, (uint32_t)worst[i].point, label);
        pdes_app_value(findings->app, name, label, "delay", (double)worst[i].delay);
    }
    labels_destroy(&labels);
}

static void report_effort(pdes_app *app, const struct study *study, struct effort effort)
{
    pdes_app_figure(app, "intervals_per_thread", (double)effort.intervals / study->points.count);
    /* A plain simulation looks at its own value only. */
    pdes_app_figure(app, "substates_per_access",
                    effort.accesses == 0 ? 1 : (double)effort.substates / (double)effort.accesses);
    if (pdes_app_current(app)->summary->ranks > study->ranges &&
        study->ranges < study->points.count)
        pdes_app_note(app, "only %" PRIu32 " of the ranks had work; raise --ranges to use more",
                      study->ranges);
}

static void draw(const struct findings *findings)
{
    pdes_app_picture *const plot =
        pdes_app_plot(findings->app, "The delay at each point", "point (instructions)",
                      "delay (cycles)", PDES_APP_PLOT_PEAKS);
    for (size_t i = 0; i < STRETCHES; i++)
        if (findings->peaks[i].point != 0)
            pdes_app_plot_point(plot, NULL, (double)findings->peaks[i].point,
                                (double)findings->peaks[i].delay);
    pdes_app_plot_mark(plot, "worst", (double)findings->worst.entries->point);
    if (findings->points > STRETCHES)
        pdes_app_caption(plot,
                         "The points are cut into %d stretches, and the worst of each is drawn.",
                         STRETCHES);
}

static bool collect(struct findings *findings)
{
    pdes_app *const app = findings->app;
    if (pdes_app_current(app)->incomplete)
        return pdes_app_collect(app, visit, findings);
    findings->profile = pdes_app_output(app, "profile");
    if (findings->profile != NULL) {
        if (!labels_create(&findings->labels, app, findings->study, NULL, 0))
            return false;
        labels_write_heading(&findings->labels, findings->profile);
    }
    return pdes_app_collect(app, visit, findings) && !pdes_app_interrupted(app);
}

static void report(const struct findings *findings, const struct wcid_parameters *parameters)
{
    pdes_app *const app = findings->app;
    const struct study *const study = findings->study;
    pdes_app_value(app, "system", NULL, "instructions", study->program.length);
    pdes_app_value(app, "system", NULL, "cycles", (double)study->cycles);
    if (findings->points < study->points.count)
        pdes_app_note(app, "The delays of %" PRIu64 " of the %" PRIu32 " points are known.",
                      findings->points, study->points.count);
    if (findings->points == 0)
        return;
    report_delays(findings, parameters);
    report_points(findings, (uint32_t)parameters->top);
    report_effort(app, study, findings->effort);
    draw(findings);
}

void report_findings(pdes_app *app, const struct study *study,
                     const struct wcid_parameters *parameters)
{
    struct findings findings = {
        .app = app,
        .study = study,
        .next_point = study->points.first,
        .worst = {.entries = pdes_app_allocate(app, study->ranked, sizeof(struct ranked)),
                  .capacity = study->ranked}};
    if (findings.worst.entries != NULL && collect(&findings))
        report(&findings, parameters);
    labels_destroy(&findings.labels);
}
