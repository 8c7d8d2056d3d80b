/* Model I, the paper's listing 3:  P1 -> P2 <=> P3. */
#include "paper/process.h"

/* P2 */
static void buffering_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct process *const p2 = state;
    if (event->kind == CUSTOMER)
        stage_admit(lp, p2, event);
    else
        p2->blocked[0] = false;

    if (!p2->blocked[0] && p2->buffer.count > 0) {
        stage_forward(lp, p2, 0);
        stage_promise(lp, p2);
    }
}

/* P3 */
static void last_stage_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    const struct role *const role = pdes_context(lp);
    struct process *const p3 = state;
    const double departure = stage_serve(lp, p3, *(const double *)event->data);
    pdes_send_at(lp, role->back, departure, READY, NULL, 0);
    stage_promise(lp, p3);
}

const pdes_lp_type buffering_type = {STAGE_TYPE(stage_start_promising), .event = buffering_event,
                                     .sends_first = true};
const pdes_lp_type last_stage_type = {STAGE_TYPE(stage_start_promising), .event = last_stage_event};

static const struct layout layout = {
    {{&source_type, 0.2, 0}, {&buffering_type, 1, 1}, {&last_stage_type, 3, 2}}};

static void prepare(pdes_app *app, pdes_app_run *run)
{
    (void)app;
    run->context = (void *)&layout;
}

/* At tmin = 0 arrivals are Poisson, and a customer holds both stages for the sum of two
 * exponentials: an M/G/1 queue, whose wait Pollaczek and Khinchine give. */
static void solve(pdes_app *app)
{
    const struct paper_parameters *const parameters = pdes_app_current(app)->parameters;
    if (parameters->tmin != 0)
        pdes_app_fail(app, PDES_INVALID, "model1 has an analytic answer only at --tmin 0");
    const double rate = layout.processes[0].alpha;
    const double p2 = 1 / layout.processes[1].alpha, p3 = 1 / layout.processes[2].alpha;
    const double mean = p2 + p3, second_moment = p2 * p2 + p3 * p3 + mean * mean;
    pdes_app_value(app, "system", NULL, "sojourn",
                   mean + rate * second_moment / (2 * (1 - rate * mean)));
    pdes_app_value(app, "system", NULL, "throughput", rate);
    pdes_app_value(app, "P2", NULL, "utilization", rate * p2);
    pdes_app_value(app, "P3", NULL, "utilization", rate * p3);
}

const pdes_app_command model1_model = {
    PAPER_MODEL, .name = "model1", .summary = "Model I of Nakagawa et al.: two stages in series",
    .prepare = prepare, .solve = solve};
