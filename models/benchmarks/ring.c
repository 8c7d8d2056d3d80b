/* One token goes round a ring. With a long hold and a short delay it is the worst case for null
 * messages, and the model gives no promise so that it stays that. */
#include <math.h>

#include "pdes_app.h"

enum kind { TOKEN, RELEASE };

struct ring {
    uint64_t lps;
    double delay, hold;
};

static void hold_token(pdes_lp *lp)
{
    const struct ring *const ring = pdes_context(lp);
    pdes_schedule(lp, ring->hold, RELEASE, NULL, 0);
}

static void start(pdes_lp *lp, void *state)
{
    (void)state;
    if (pdes_self(lp) == 0)
        hold_token(lp);
}

static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)state;
    const struct ring *const ring = pdes_context(lp);
    const pdes_channel onward = pdes_self(lp); /* channel i starts at LP i */
    if (event->kind == TOKEN)
        hold_token(lp);
    else
        pdes_send(lp, onward, ring->delay, TOKEN, NULL, 0);
}

static void build(pdes_app *app, pdes_model *model)
{
    static const pdes_lp_type type = {
        .size = sizeof type, .start = start, .event = handle, .movable = true, .speculative = true};
    const struct ring *const ring = pdes_app_current(app)->parameters;
    const uint32_t lps = (uint32_t)ring->lps;
    pdes_model_add_lps(model, &type, lps, "node", ring);
    for (pdes_lp_id lp = 0; lp < lps; lp++)
        pdes_model_add_channel(model, lp, (lp + 1) % lps, ring->delay, PDES_ORDERED);
}

static void measure(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct ring *const ring = run->parameters;
    /* A hop is a release and an arrival. */
    const uint64_t hops = run->summary->events / 2;
    pdes_app_value(app, "system", NULL, "hops", (double)hops);
    pdes_app_value(app, "system", NULL, "laps", floor((double)hops / (double)ring->lps));
}

#define AT(field) offsetof(struct ring, field)

static const pdes_app_option options[] = {
    {"lps", "N", "logical processes", "4", AT(lps), 1, PDES_MAX_LPS, .type = PDES_APP_COUNT},
    {"delay", "D", "from one LP to the next", "0.1", AT(delay), 0, 1e15, .type = PDES_APP_REAL},
    {"hold", "H", "how long an LP keeps the token", "1", AT(hold), 0, 1e15, .type = PDES_APP_REAL},
    {0}};

const pdes_app_command ring_model = {.size = sizeof(pdes_app_command),
                                     .name = "ring",
                                     .summary = "one token goes round a ring of LPs",
                                     .options = options,
                                     .option_size = sizeof(pdes_app_option),
                                     .parameters_size = sizeof(struct ring),
                                     .until = 10000,
                                     .flags = PDES_APP_SINGLE,
                                     .build = build,
                                     .measure = measure};
