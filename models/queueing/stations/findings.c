#include "queueing/stations/findings.h"

#include "queueing/stations/crew.h"
#include "queueing/stations/records.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void fates_merge(struct fates *fates, const struct fates *other)
{
    pdes_tally_merge(&fates->waited, &other->waited);
    pdes_tally_merge(&fates->in_time, &other->in_time);
    pdes_tally_merge(&fates->abandoned, &other->abandoned);
    pdes_tally_merge(&fates->lost, &other->lost);
    pdes_tally_merge(&fates->abandons, &other->abandons);
    pdes_tally_merge(&fates->balks, &other->balks);
    pdes_tally_merge(&fates->time_to_loss, &other->time_to_loss);
}

void fates_summarise(struct findings *findings, const struct fates *fates, double end)
{
    pdes_estimate *const values = findings->values;
    values[FINDING_SERVICE_LEVEL] = pdes_tally_mean(&fates->in_time);
    values[FINDING_SHARE_WAITED] = pdes_tally_mean(&fates->waited);
    values[FINDING_SHARE_ABANDONED] = pdes_tally_mean(&fates->abandoned);
    values[FINDING_SHARE_LOST] = pdes_tally_mean(&fates->lost);
    values[FINDING_ABANDONS] = pdes_tally_rate(&fates->abandons, end);
    values[FINDING_BALKS] = pdes_tally_rate(&fates->balks, end);
    values[FINDING_TIME_TO_LOSS] = pdes_tally_mean(&fates->time_to_loss);
}

void findings_report_share(pdes_lp *lp, const struct node *node, uint32_t class_index)
{
    const struct class_watch *const watch = node->classes[class_index].watch;
    if (node->layout->counts_entries)
        pdes_report(lp, RECORD_PRESENT, &watch->present, sizeof watch->present);
    if (watch->outcomes)
        pdes_report(lp, RECORD_FATES, &watch->outcomes->system, sizeof watch->outcomes->system);
}

static void report_outcomes(pdes_lp *lp, struct findings findings, const struct outcomes *outcomes)
{
    pdes_estimate *const values = findings.values;
    fates_summarise(&findings, &outcomes->here, pdes_now(lp));
    values[FINDING_HOLDERS] = pdes_average_mean(&outcomes->holders, pdes_now(lp));
    values[FINDING_WAIT_P50] = (pdes_estimate){histogram_percentile(&outcomes->waits, 0.50), NAN};
    values[FINDING_WAIT_P95] = (pdes_estimate){histogram_percentile(&outcomes->waits, 0.95), NAN};
    values[FINDING_WAIT_P99] = (pdes_estimate){histogram_percentile(&outcomes->waits, 0.99), NAN};
    pdes_report(lp, RECORD_FINDINGS, &findings, sizeof findings);
}

static bool report_line(pdes_lp *lp, struct node *node)
{
    const struct network *const network = node->layout->network;
    struct outcomes all = {0};
    bool good = true;
    for (uint32_t i = 0; good && i < node->class_count; i++) {
        const struct outcomes *const own = node->classes[i].watch->outcomes;
        fates_merge(&all.here, &own->here);
        pdes_average_merge(&all.holders, &own->holders, pdes_now(lp));
        good = histogram_merge(&all.waits, &own->waits);
    }
    struct findings findings = {.job_class = PDES_NONE};
    findings.values[FINDING_SERVERS] = (pdes_estimate){
        network_mean_servers(network, pdes_self(lp), node->warmup, pdes_now(lp)), NAN};
    if (node->crew)
        findings.values[FINDING_DOWN] = crew_share_down(lp, node);
    report_outcomes(lp, findings, &all);
    free(all.waits.bins);
    for (uint32_t i = 0; i < node->class_count; i++) {
        findings.job_class = node_visits(node)[i].job_class;
        if (network->classes[findings.job_class].name)
            report_outcomes(lp, findings, node->classes[i].watch->outcomes);
    }
    return good;
}

static bool report_periods(pdes_lp *lp, const struct node *node)
{
    const struct watch *const watch = node->watch;
    const size_t count = (size_t)SUM_COUNT * watch->calendar->period_count;
    const size_t size = count * sizeof(double);
    double *const copies = malloc(2 * size);
    if (!copies)
        return false;
    double *const here = watch->here ? memcpy(copies, watch->here, size) : NULL;
    double *const system = watch->system ? memcpy(copies + count, watch->system, size) : NULL;
    watch_close_periods(node, here, system, pdes_now(lp));
    if (here)
        pdes_report(lp, RECORD_PERIODS, here, size);
    if (system)
        pdes_report(lp, RECORD_SYSTEM_PERIODS, system, size);
    free(copies);
    return true;
}

void findings_report(pdes_lp *lp, struct node *node)
{
    if ((node->layout->counts_fates && network_has_line(node->station) && !report_line(lp, node)) ||
        ((node->watch->here || node->watch->system) && !report_periods(lp, node)))
        node_out_of_memory(lp, node);
}
