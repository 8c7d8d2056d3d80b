/* Building and reporting any of the three models. */
#include "paper/process.h"

static const char *const names[MAX_PROCESSES] = {"P1", "P2", "P3", "P4"};

#define AT(field) offsetof(struct paper_parameters, field)

const struct option_row paper_options[] = {{"tmin", "T",
                                            "the least interval of any process; 0 is legal", "0.1",
                                            AT(tmin), 0, 1e6, .type = OPTION_REAL},
                                           {"customers", "N", "how many P1 generates", "2000",
                                            AT(customers), 1, 1e12, .type = OPTION_COUNT},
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

static pdes_model *build(struct job *job, const void *parameters, const struct layout *layout)
{
    struct role *const roles = job_allocate(job, MAX_PROCESSES, sizeof *roles);
    if (!roles)
        return NULL;
    pdes_model *const model = pdes_model_create();
    for (pdes_lp_id lp = 0; lp < MAX_PROCESSES && layout->processes[lp].type; lp++) {
        roles[lp] = (struct role){.parameters = parameters,
                                  .settings = job_settings(job),
                                  .mean = 1 / layout->processes[lp].alpha};
        pdes_model_add_lps(model, layout->processes[lp].type, 1, names[lp], &roles[lp]);
        if (lp > 0)
            connect(model, roles, layout->processes[lp].fed_by - 1, lp);
    }
    return model;
}

static void keep_measures(const pdes_record *record, void *stages)
{
    ((struct measures *)stages)[record->lp] = *(const struct measures *)record->data;
}

bool paper_simulate(struct job *job, const void *parameters, const struct layout *layout)
{
    struct measures stages[MAX_PROCESSES] = {0};
    if (!job_start(job, build(job, parameters, layout)) ||
        !job_run(job, job_settings(job)->until) || !job_collect(job, keep_measures, stages))
        return false;

    /* The last event is the answer to the last departure. */
    const pdes_summary *const summary = job_summary(job);
    const double end = summary->pending > 0 ? summary->time : summary->last_event_time;
    if (summary->pending > 0)
        job_note(job, "--until ended the run before all customers had left");
    if (job_settings(job)->warmup > end)
        job_note(job, "the last customer left at time %g, within the warm-up", end);

    pdes_tally sojourn = {0};
    for (unsigned i = 1; i < MAX_PROCESSES && layout->processes[i].type; i++)
        pdes_tally_merge(&sojourn, &stages[i].sojourn);
    job_result(job, "system", NULL, "sojourn", pdes_tally_mean(&sojourn));
    job_result(job, "system", NULL, "throughput", pdes_tally_rate(&sojourn, end));
    for (unsigned i = 1; i < MAX_PROCESSES && layout->processes[i].type; i++) {
        job_result(job, names[i], NULL, "utilization", pdes_average_mean(&stages[i].busy, end));
        job_exact(job, names[i], NULL, "served", (double)stages[i].served);
    }
    return true;
}
