/* The figures of a report on replications. */
#include <math.h>

#include "study/study.h"

static void wake(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 0, 0, NULL, 0);
}

static void rest(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)lp;
    (void)state;
    (void)event;
}

/* How replications are cut into events is chance. They count as one each, at time 0. */
static uint64_t outer_digest(pdes_app *app, uint32_t count)
{
    static const pdes_lp_type type = {.size = sizeof type, .start = wake, .event = rest};
    const pdes_options options = {
        .size = sizeof options, .seed = app->request->settings.seed, .keep_affinity = true};
    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &type, count, "replication", NULL);
    pdes_sim *const sim = pdes_sim_create(NULL, model, &options);
    const bool ran = pdes_sim_run(sim, INFINITY) == PDES_OK || job_out_of_memory(app);
    const uint64_t digest = ran ? pdes_sim_summary(sim)->digest : 0;
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    return digest;
}

/* Ranks do not wait for each other, so a virtual machine takes as long as its busiest one. */
static void charge_machine(const pdes_options *options, uint64_t most, struct report *report)
{
    const pdes_machine *const machine =
        options->machine ? options->machine : pdes_machine_find("cluster");
    const double cost = (machine->event.low + machine->event.high) / 2 + options->work;
    report->summary.virtual_time = (double)most * cost;
    for (uint32_t i = 0; i < report->summary.ranks; i++)
        report->ranks[i].efficiency = (double)report->ranks[i].events / (double)most;
}

void replicas_report(pdes_app *app, const struct replicas *replicas)
{
    struct report *const report = &app->report;
    report->summary.digest = outer_digest(app, replicas->count) + replicas->pooled.digest;
    report->summary.events = replicas->pooled.events;
    report->summary.seconds = replicas->seconds;
    uint64_t most = 0;
    for (uint32_t i = 0; i < report->summary.ranks; i++) {
        report->ranks[i].events = replicas->pooled.rank_events[i];
        most = replicas->pooled.rank_events[i] > most ? replicas->pooled.rank_events[i] : most;
    }
    if (!isnan(report->summary.virtual_time) && most > 0)
        charge_machine(&app->request->options, most, report);
}
