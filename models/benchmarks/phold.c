/* PHOLD, the usual speed benchmark: a fixed population of events hops among LPs that do nothing. */
#include "pdes_app.h"

enum kind { HOP, FAR, TIMEOUT };

/* The model's only mesh. */
static const pdes_mesh MESH = 0;
/* In units of the mean time between hops. */
static const double FAR_DELAY = 1e6, TIMEOUT_DELAY = 100;

struct phold {
    uint64_t lps, events;
    double remote, lookahead, far, cancel;
};

/* All that a hop reads, ready for use. */
struct context {
    double lookahead, spread, remote, lps;
    const struct phold *parameters;
};

static double draw_delay(const struct context *context, pdes_random *random)
{
    return context->lookahead + context->spread * pdes_random_exponential(random, 1);
}

static void start(pdes_lp *lp, void *state)
{
    (void)state;
    const struct context *const context = pdes_context(lp);
    for (uint64_t i = 0; i < context->parameters->events && !pdes_failed(lp); i++)
        pdes_schedule(lp, draw_delay(context, pdes_stream(lp)), HOP, NULL, 0);
}

static void hop(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)state;
    (void)event;
    const struct context *const context = pdes_context(lp);
    pdes_random *const random = pdes_stream(lp);
    const double delay = draw_delay(context, random);

    /* The whole part and the fraction of one uniform draw are independent: the first picks an LP,
     * and the second whether to go there. A mask selects, since a branch would be mispredicted. */
    const double draw = pdes_random_unit(random) * context->lps;
    const pdes_lp_id other = (pdes_lp_id)draw;
    const pdes_lp_id self = pdes_self(lp);
    const pdes_lp_id leaves = -(pdes_lp_id)(draw - other < context->remote);
    pdes_mesh_send(lp, MESH, self ^ ((self ^ other) & leaves), delay, HOP, NULL, 0);
}

/* ---- With --far or --cancel: the same hops, and extra timers from a stream of their own ---- */

struct extras {
    pdes_random random;
    pdes_timer timeout;
    uint64_t cancelled;
};

static void start_with_extras(pdes_lp *lp, void *state)
{
    struct extras *const extras = state;
    extras->random = pdes_stream_open(lp, 1);
    start(lp, NULL);
}

static void hop_with_extras(pdes_lp *lp, void *state, const pdes_event *event)
{
    if (event->kind != HOP)
        return;
    hop(lp, NULL, event);

    const struct phold *const phold = ((const struct context *)pdes_context(lp))->parameters;
    struct extras *const extras = state;
    pdes_random *const random = &extras->random;
    extras->cancelled += pdes_cancel(lp, extras->timeout);
    if (pdes_random_unit(random) < phold->cancel)
        extras->timeout = pdes_schedule(lp, TIMEOUT_DELAY, TIMEOUT, NULL, 0);
    if (pdes_random_unit(random) < phold->far)
        pdes_schedule(lp, pdes_random_uniform(random, FAR_DELAY, 2 * FAR_DELAY), FAR, NULL, 0);
}

static void report_extras(pdes_lp *lp, const void *state)
{
    const struct extras *const extras = state;
    pdes_report(lp, 0, &extras->cancelled, sizeof extras->cancelled);
}

static void add_cancelled(const pdes_record *record, void *total)
{
    *(uint64_t *)total += *(const uint64_t *)record->data;
}

static const pdes_lp_type plain_type = {.size = sizeof(pdes_lp_type),
                                        .start = start,
                                        .event = hop,
                                        .movable = true,
                                        .speculative = true};
static const pdes_lp_type extras_type = {.size = sizeof(pdes_lp_type),
                                         .state_size = sizeof(struct extras),
                                         .start = start_with_extras,
                                         .event = hop_with_extras,
                                         .report = report_extras,
                                         .movable = true,
                                         .speculative = true};

static void build(pdes_app *app, pdes_model *model)
{
    const struct phold *const phold = pdes_app_current(app)->parameters;
    struct context *const context = pdes_app_allocate(app, 1, sizeof *context);
    if (!context)
        return;
    *context = (struct context){phold->lookahead, 1 - phold->lookahead, phold->remote,
                                (double)phold->lps, phold};

    const bool plain = phold->far == 0 && phold->cancel == 0;
    const uint32_t lps = (uint32_t)phold->lps;
    pdes_model_add_lps(model, plain ? &plain_type : &extras_type, lps, "lp", context);
    pdes_model_add_mesh(model, 0, lps, phold->lookahead);
}

static void measure(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct phold *const phold = run->parameters;
    uint64_t cancelled = 0;
    if (phold->cancel > 0)
        pdes_app_collect(app, add_cancelled, &cancelled);

    const pdes_summary *const summary = run->summary;
    pdes_app_value(app, "system", NULL, "events", (double)summary->events);
    pdes_app_value(app, "system", NULL, "throughput", (double)summary->events / run->time);
    pdes_app_value(app, "system", NULL, "pending", (double)summary->pending);
    if (phold->cancel > 0)
        pdes_app_value(app, "system", NULL, "cancelled", (double)cancelled);
}

#define AT(field) offsetof(struct phold, field)

static const pdes_app_option options[] = {
    {"lps", "N", "logical processes", "1024", AT(lps), 1, PDES_MAX_LPS, .type = PDES_APP_COUNT},
    {"events", "E", "events that each LP starts", "16", AT(events), 1, 1e9, .type = PDES_APP_COUNT},
    {"remote", "P", "chance that a hop goes to an LP uniform over all", "0.25", AT(remote), 0, 1,
     .type = PDES_APP_REAL},
    {"lookahead", "L", "a hop takes L + exponential(mean 1 - L)", "0.1", AT(lookahead), 0, 1,
     .type = PDES_APP_REAL},
    {"far", "P", "share of hops that also set a timer very far ahead", "0", AT(far), 0, 1,
     .type = PDES_APP_REAL},
    {"cancel", "P", "share of hops that also set a timer which the LP's next hop cancels", "0",
     AT(cancel), 0, 1, .type = PDES_APP_REAL},
    {0}};

const pdes_app_command phold_model = {.size = sizeof(pdes_app_command),
                                      .name = "phold",
                                      .summary =
                                          "the PHOLD benchmark: events hop among LPs at random",
                                      .options = options,
                                      .option_size = sizeof(pdes_app_option),
                                      .parameters_size = sizeof(struct phold),
                                      .until = 300,
                                      .flags = PDES_APP_SINGLE,
                                      .build = build,
                                      .measure = measure};
