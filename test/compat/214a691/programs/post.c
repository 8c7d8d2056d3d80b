/* A model that ends itself, logs and samples. Each of three offices posts parcels at rate 1, which
 * take the time 1 to the depot. So delivery number n comes at 1 + n / 3 on average. */
#include <inttypes.h>
#include <pdes_app.h>

enum { OFFICES = 3, DEPOT = OFFICES };

struct parameters {
    uint64_t deliveries, fail_at;
    double fail_above, stall_above;
    bool mute;
    const char *greeting;
};

#define AT(field) .offset = offsetof(struct parameters, field)

static const pdes_app_option options[] = {
    {.name = "deliveries", .fallback = "300", AT(deliveries), .type = PDES_APP_COUNT},
    {.name = "fail-at", AT(fail_at), .type = PDES_APP_COUNT},
    /* Each run draws a number from [0, 1), which decides whether it fails or loses a delay. */
    {.name = "fail-above", AT(fail_above)},
    {.name = "stall-above", .fallback = "1", AT(stall_above)},
    {.name = "mute", AT(mute), .type = PDES_APP_FLAG},
    {.name = "greeting", .fallback = "open", AT(greeting), .type = PDES_APP_TEXT},
    {0}};

struct depot {
    uint64_t count;
    double draw, last;
    pdes_tally gaps;
};

static const struct parameters *parameters_of(const pdes_lp *lp)
{
    return ((const pdes_app_run *)pdes_context(lp))->parameters;
}

static void open_office(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, pdes_random_exponential(pdes_stream(lp), 1), 0, NULL, 0);
}

static void post(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)event;
    if (!parameters_of(lp)->mute)
        pdes_log(lp, "posted\n");
    pdes_send(lp, pdes_index(lp), 1, 0, NULL, 0);
    open_office(lp, state);
}

static void open_depot(pdes_lp *lp, void *state)
{
    struct depot *const depot = state;
    depot->draw = pdes_random_unit(pdes_stream(lp));
    pdes_tally_restart(&depot->gaps, ((const pdes_app_run *)pdes_context(lp))->warmup);
    if (!parameters_of(lp)->mute)
        pdes_log(lp, "%s", parameters_of(lp)->greeting);
    if (parameters_of(lp)->deliveries == 0)
        pdes_end(lp, 0);
}

static void deliver(pdes_lp *lp, void *state, const pdes_event *event)
{
    const struct parameters *const given = parameters_of(lp);
    struct depot *const depot = state;
    if (event->sender == DEPOT)
        return;
    pdes_tally_add(&depot->gaps, event->time, event->time - depot->last);
    depot->last = event->time;
    depot->count++;
    if (!given->mute)
        pdes_log(lp, "delivery %" PRIu64, depot->count);
    if (depot->draw > given->stall_above)
        pdes_schedule(lp, 1e-30, 0, NULL, 0);
    if (depot->count == given->fail_at && depot->draw > given->fail_above)
        pdes_fail(lp, PDES_FAILED, "the depot burnt down");
    if (depot->count == given->deliveries)
        pdes_end(lp, 0);
}

static void sample(pdes_lp *lp, const void *state)
{
    if (!parameters_of(lp)->mute)
        pdes_sample(lp, "delivered", (double)((const struct depot *)state)->count);
}

static void report(pdes_lp *lp, const void *state)
{
    pdes_report(lp, 0, state, sizeof(struct depot));
}

static void build(pdes_app *app, pdes_model *model)
{
    static const pdes_lp_type office = {.size = sizeof office, .start = open_office, .event = post};
    static const pdes_lp_type depot = {sizeof depot,   sizeof(struct depot), open_depot,
                                       deliver,        .report = report,     .sample = sample,
                                       .may_end = true};
    pdes_model_add_lps(model, &office, OFFICES, "office", pdes_app_current(app));
    pdes_model_add_lps(model, &depot, 1, "depot", pdes_app_current(app));
    for (pdes_lp_id i = 0; i < OFFICES; i++)
        pdes_model_add_channel(model, i, DEPOT, 1, PDES_ORDERED);
}

static void give_rows(const pdes_record *record, void *app)
{
    const struct depot *const depot = record->data;
    pdes_app_result(app, "depot", NULL, "gap", pdes_tally_mean(&depot->gaps));
    pdes_app_value(app, "depot", NULL, "count", (double)depot->count);
    pdes_app_value(app, "depot", NULL, "last", depot->last);
}

static void measure(pdes_app *app)
{
    pdes_app_collect(app, give_rows, app);
}

static void name_scale(pdes_app *app, pdes_app_run *run)
{
    (void)app;
    run->time_scale = 1;
}

#define POST                                                                                       \
    .size = sizeof(pdes_app_command), .options = options, .option_size = sizeof *options,          \
    .parameters_size = sizeof(struct parameters), .build = build, .measure = measure

int main(int argc, char **argv)
{
    const pdes_app_command plain = {POST, .name = "plain"};
    const pdes_app_command staged = {POST, .name = "staged", .prepare = name_scale};
    const pdes_app_command steady = {POST, .name = "steady", .flags = PDES_APP_STEADY};
    const pdes_app_command *const models[] = {&plain, &staged, &steady, NULL};
    const pdes_app_command program = {
        .size = sizeof program, .name = "pdes-post", .models = models};
    return pdes_app_main(&program, argc, argv);
}
