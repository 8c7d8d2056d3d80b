/* Building and reporting any of the three models. */
#include <math.h>

#include "paper/process.h"

static const char *const names[MAX_PROCESSES] = {"P1", "P2", "P3", "P4"};

#define AT(field) offsetof(struct paper_parameters, field)

const pdes_app_option paper_options[] = {{"tmin", "T",
                                          "the least interval of any process; 0 is legal", "0.1",
                                          AT(tmin), 0, 1e6, .type = PDES_APP_REAL},
                                         {"customers", "N", "how many P1 generates", "2000",
                                          AT(customers), 1, 1e12, .type = PDES_APP_COUNT},
                                         {0}};

/* P1 sends as it likes. Every other stage waits for an answer to each customer. */
static void connect(pdes_model *model, struct role *roles, pdes_lp_id from, pdes_lp_id to)
{
    const double tmin = roles[from].parameters->tmin;
    pdes_handshake link = {.reply = PDES_NONE};
    if (from == 0)
        link.request = pdes_model_add_channel(model, from, to, tmin, PDES_ORDERED);
    else
        link = pdes_model_add_handshake(model, from, to, tmin, tmin, 1);
    roles[from].onward[roles[from].branches++] = link.request;
    roles[to].back = link.reply;
}

void paper_build(pdes_app *app, pdes_model *model)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct layout *const layout = run->context;
    struct role *const roles = pdes_app_allocate(app, MAX_PROCESSES, sizeof *roles);
    if (!roles)
        return;
    for (pdes_lp_id lp = 0; lp < MAX_PROCESSES && layout->processes[lp].type; lp++) {
        roles[lp] = (struct role){
            .parameters = run->parameters, .run = run, .mean = 1 / layout->processes[lp].alpha};
        pdes_model_add_lps(model, layout->processes[lp].type, 1, names[lp], &roles[lp]);
        if (lp > 0)
            connect(model, roles, layout->processes[lp].fed_by - 1, lp);
    }
}

static void keep_measures(const pdes_record *record, void *stages)
{
    ((struct measures *)stages)[record->lp] = *(const struct measures *)record->data;
}

void paper_measure(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct layout *const layout = run->context;
    struct measures stages[MAX_PROCESSES] = {0};
    pdes_app_collect(app, keep_measures, stages);

    /* The last event is the answer to the last departure. */
    const pdes_summary *const summary = run->summary;
    const double end = summary->pending > 0 ? summary->time : summary->last_event_time;
    for (unsigned i = 1; i < MAX_PROCESSES; i++)
        measures_settle(&stages[i], summary->pending > 0 ? end : INFINITY, run->warmup);
    if (summary->pending > 0 && !run->incomplete)
        pdes_app_note(app, "--until ended the run before all customers had left");
    if (run->warmup > end && !run->incomplete)
        pdes_app_note(app, "the last customer left at time %g, within the warm-up", end);

    pdes_tally sojourn = {0};
    for (unsigned i = 1; i < MAX_PROCESSES && layout->processes[i].type; i++)
        pdes_tally_merge(&sojourn, &stages[i].sojourn);
    pdes_app_result(app, "system", NULL, "sojourn", pdes_tally_mean(&sojourn));
    pdes_app_result(app, "system", NULL, "throughput", pdes_tally_rate(&sojourn, end));
    for (unsigned i = 1; i < MAX_PROCESSES && layout->processes[i].type; i++) {
        pdes_app_result(app, names[i], NULL, "utilization",
                        pdes_average_mean(&stages[i].busy, end));
        pdes_app_value(app, names[i], NULL, "served", (double)stages[i].served);
    }
}
