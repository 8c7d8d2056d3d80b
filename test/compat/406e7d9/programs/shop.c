/* A user's model with all that is hard to save: shops that keep their orders in a growing block,
 * cancel time-outs, log and sample. And the slips that its author could make. */
#define _DEFAULT_SOURCE
#include <pdes_app.h>
#include <stdlib.h>
#include <unistd.h>

enum slip {
    NONE,
    IMMOVABLE,
    FIELD,
    HALF_FIELD,
    BLOCK,
    POINTER,
    FLAG_ALONE,
    LOPSIDED,
    SENDS,
    STUCK,
    POLLS
};

static const char *const slips[] = {"none",  "immovable", "field",      "half-field",
                                    "block", "pointer",   "flag-alone", "lopsided",
                                    "sends", "stuck",     "polls",      NULL};

enum { SHOPS = 4 };
enum { ORDER, TIMEOUT };

struct parameters {
    unsigned slip;
    bool apart;
    double end;
    const char *data;
};

#define AT(field) .offset = offsetof(struct parameters, field)

static const pdes_app_option options[] = {
    {.name = "slip", AT(slip), .type = PDES_APP_CHOICE, .choices = slips},
    /* No channels. The first two shops close for one long night, and the others are nearly idle. */
    {.name = "apart", AT(apart), .type = PDES_APP_FLAG},
    {.name = "end", AT(end)},
    {.name = "data", AT(data), .type = PDES_APP_TEXT, .input = true},
    {0}};

struct shop {
    const struct parameters *given;
    pdes_timer timeout;
    uint64_t timeouts;
    uint32_t count, served;
    double *orders; /* the times of the latest */
    pdes_tally gaps;
};

static const struct parameters *given_to(const pdes_lp *lp)
{
    return ((const pdes_app_run *)pdes_context(lp))->parameters;
}

static void pass_on(pdes_lp *lp)
{
    const double delay = 0.1 + pdes_random_exponential(pdes_stream(lp), 1);
    const double night = pdes_now(lp) > 9 && pdes_now(lp) < 1e10 ? 1e10 : 0;
    if (given_to(lp)->apart)
        pdes_schedule(lp, pdes_self(lp) < SHOPS / 2 ? delay + night : 2e10, ORDER, NULL, 0);
    else
        pdes_send(lp, PDES_PORT(0), delay, ORDER, NULL, 0);
}

static void start(pdes_lp *lp, void *state)
{
    struct shop *const shop = state;
    shop->given = given_to(lp);
    pdes_tally_restart(&shop->gaps, ((const pdes_app_run *)pdes_context(lp))->warmup);
    pdes_log(lp, "opens");
    pass_on(lp);
}

static void serve(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct shop *const shop = state;
    if (event->kind == TIMEOUT) {
        pdes_log(lp, "time-out %d", (int)++shop->timeouts);
        return;
    }
    shop->count %= 7;
    double *const orders = realloc(shop->orders, (shop->count + 1) * sizeof *orders);
    if (!orders) {
        pdes_fail(lp, PDES_NO_MEMORY, "out of memory");
        return;
    }
    shop->orders = orders;
    orders[shop->count++] = event->time;
    shop->served++;
    pdes_tally_add(&shop->gaps, event->time, event->time - orders[0]);
    pdes_cancel(lp, shop->timeout);
    shop->timeout = pdes_schedule(lp, 3, TIMEOUT, NULL, 0);
    if (shop->given->end > 0 && event->time > shop->given->end)
        pdes_end(lp, 5);
    pass_on(lp);
}

static void carry(pdes_lp *lp, void *state)
{
    struct shop *const shop = state;
    const unsigned slip = given_to(lp)->slip;
    if (slip == POINTER)
        pdes_carry(lp, shop, offsetof(struct shop, timeout));
    else
        shop->given = given_to(lp);
    PDES_CARRY(lp, shop->timeout);
    if (slip != FIELD)
        PDES_CARRY(lp, shop->timeouts);
    PDES_CARRY(lp, shop->count);
    if (slip != HALF_FIELD)
        PDES_CARRY(lp, shop->served);
    if (slip != BLOCK)
        shop->orders = pdes_carry_block(lp, shop->orders, shop->count * sizeof *shop->orders);
    if (slip != LOPSIDED || !pdes_arriving(lp))
        PDES_CARRY(lp, shop->gaps);
    if (slip == SENDS)
        pdes_schedule(lp, 1, TIMEOUT, NULL, 0);
}

struct readings {
    pdes_tally gaps;
    double served, timeouts;
};

static void report(pdes_lp *lp, const void *state)
{
    const struct shop *const shop = state;
    const struct readings readings = {shop->gaps, shop->served, (double)shop->timeouts};
    pdes_report(lp, 0, &readings, sizeof readings);
}

static void sample(pdes_lp *lp, const void *state)
{
    pdes_sample(lp, "orders", ((const struct shop *)state)->count);
}

static void destroy(void *state)
{
    free(((struct shop *)state)->orders);
}

/* SHOP_REWIRED, SHOP_VERSION and SHOP_RENAMED stand for changes to the program. */
static void connect(pdes_ports *ports, pdes_lp_id lp, const void *context)
{
    (void)context;
    pdes_connect(ports, (lp + (getenv("SHOP_REWIRED") ? 3 : 1)) % SHOPS, 0.1, PDES_UNORDERED);
}

static void build(pdes_app *app, pdes_model *model)
{
    const struct parameters *const given = pdes_app_current(app)->parameters;
    const pdes_lp_type type = {
        .size = sizeof type,
        .state_size = sizeof(struct shop),
        .start = start,
        .event = serve,
        .report = report,
        .sample = sample,
        .destroy = destroy,
        .may_end = given->end > 0,
        .end_notice = 5,
        .carry = given->slip == IMMOVABLE || given->slip == FLAG_ALONE ? NULL : carry,
        .movable = given->slip == FLAG_ALONE,
        .version = getenv("SHOP_VERSION") != NULL};
    pdes_model_add_lps(model, &type, SHOPS, getenv("SHOP_RENAMED") ? "store" : "shop",
                       pdes_app_current(app));
    if (!given->apart)
        pdes_model_add_rule(model, 0, SHOPS, connect, NULL);
}

static void add(const pdes_record *record, void *total)
{
    const struct readings *const one = record->data;
    struct readings *const all = total;
    pdes_tally_merge(&all->gaps, &one->gaps);
    all->served += one->served;
    all->timeouts += one->timeouts;
}

static void measure(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    struct readings all = {0};
    pdes_app_collect(app, add, &all);
    pdes_app_result(app, "system", NULL, "gap", pdes_tally_mean(&all.gaps));
    pdes_app_value(app, "system", NULL, "served", all.served);
    pdes_app_value(app, "system", NULL, "timeouts", all.timeouts);
    const unsigned slip = ((const struct parameters *)run->parameters)->slip;
    while (slip == POLLS && !pdes_app_interrupted(app))
        usleep(1000);
    if (slip == STUCK && run->incomplete) {
        fputs("stuck\n", stderr);
        for (volatile bool ever = true; ever;)
            continue;
    }
}

static void conclude(pdes_app *app)
{
    pdes_app_note(app, "Concluded.");
}

int main(int argc, char **argv)
{
    const pdes_app_command plain = {.size = sizeof plain,
                                    .name = "plain",
                                    .options = options,
                                    .option_size = sizeof *options,
                                    .parameters_size = sizeof(struct parameters),
                                    .until = 1000,
                                    .build = build,
                                    .measure = measure,
                                    .conclude = conclude};
    pdes_app_command steady = plain;
    steady.name = "steady";
    steady.until = 0;
    steady.flags = PDES_APP_STEADY | PDES_APP_CONCLUDES_EARLY;
    const pdes_app_command *const models[] = {&plain, &steady, NULL};
    const pdes_app_command program = {
        .size = sizeof program, .name = "pdes-shop", .models = models};
    return pdes_app_main(&program, argc, argv);
}
