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
    double delay;
    struct effort effort;
    struct ranking worst;
};

static void add_totals(struct findings *findings, const struct range_totals *totals)
{
    findings->delay += totals->delay;
    findings->effort.intervals += totals->effort.intervals;
    findings->effort.accesses += totals->effort.accesses;
    findings->effort.substates += totals->effort.substates;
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
    } else if (findings->profile != NULL) {
        write_delays(findings, record->data, record->size / sizeof(int64_t));
    }
}

static void report_system(const struct findings *findings, const struct wcid_parameters *parameters)
{
    pdes_app *const app = findings->app;
    const struct study *const study = findings->study;
    const struct ranked *const worst = findings->worst.entries;
    const double cycles = (double)study->cycles, mean = findings->delay / study->points.count;
    pdes_app_value(app, "system", NULL, "instructions", study->program.length);
    pdes_app_value(app, "system", NULL, "cycles", cycles);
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

static bool collect(struct findings *findings)
{
    if (findings->profile != NULL) {
        if (!labels_create(&findings->labels, findings->app, findings->study, NULL, 0))
            return false;
        labels_write_heading(&findings->labels, findings->profile);
    }
    return pdes_app_collect(findings->app, visit, findings) && !pdes_app_interrupted(findings->app);
}

void report_findings(pdes_app *app, const struct study *study,
                     const struct wcid_parameters *parameters)
{
    struct findings findings = {
        .app = app,
        .study = study,
        .profile = pdes_app_output(app, "profile"),
        .next_point = study->points.first,
        .worst = {.entries = pdes_app_allocate(app, study->ranked, sizeof(struct ranked)),
                  .capacity = study->ranked}};
    if (findings.worst.entries != NULL && collect(&findings)) {
        report_system(&findings, parameters);
        report_points(&findings, (uint32_t)parameters->top);
        report_effort(app, study, findings.effort);
    }
    labels_destroy(&findings.labels);
}
