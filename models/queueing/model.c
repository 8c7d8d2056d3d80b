/* `pdes FILE` and `pdes solve FILE`. */
#include "queueing/files/netfile.h"
#include "queueing/results/asked.h"
#include "queueing/simulate.h"
#include "queueing/solver/exact.h"

struct parameters {
    pdes_app_texts settings;
    bool dot, yaml, what_if, waits;
};

static const pdes_app_option options[] = {
    {.name = "set",
     .value_name = "NAME=VALUE",
     .help = "give a parameter of the file another value; may be repeated",
     .offset = offsetof(struct parameters, settings),
     .type = PDES_APP_TEXTS},
    {.name = "dot",
     .help = "write the network for Graphviz instead of running it",
     .offset = offsetof(struct parameters, dot),
     .type = PDES_APP_FLAG},
    {.name = "yaml",
     .help = "write the network as YAML instead of running it",
     .offset = offsetof(struct parameters, yaml),
     .type = PDES_APP_FLAG},
    {.name = "what-if",
     .help = "run the what-if analysis of a JMT file",
     .offset = offsetof(struct parameters, what_if),
     .type = PDES_APP_FLAG},
    {.name = "waits",
     .help = "also give percentiles of the waits, and the shares of jobs that wait or are lost",
     .offset = offsetof(struct parameters, waits),
     .type = PDES_APP_FLAG},
    {0},
};

static void report_parameter(const char *name, double value, void *app)
{
    pdes_app_parameter(app, name, value);
}

static void guard_replay(const char *path, void *app)
{
    pdes_app_input(app, path, 0);
}

static void report_note(const char *sentence, void *app)
{
    pdes_app_note(app, "%s", sentence);
}

static bool pass_on_failure(pdes_app *app, const struct network *network)
{
    return pdes_app_fail(app, network->status, "%s", network->message);
}

static bool load(pdes_app *app, struct netfile_request request, struct network *network)
{
    request.parameter = report_parameter;
    request.replay = guard_replay;
    request.note = report_note;
    request.context = app;
    return netfile_read(&request, network) || pass_on_failure(app, network);
}

bool netfile_load(pdes_app *app, const char *path, const pdes_app_texts *settings,
                  struct network *network)
{
    return load(app, (struct netfile_request){.path = path, .settings = *settings}, network);
}

struct context {
    struct network_context simulation;
    struct network network;
    struct inquiry inquiry;
};

/* Whether the network is to be run or solved: with --dot or --yaml it is only written. */
static bool load_or_write(pdes_app *app, struct context *context, bool solves)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct parameters *const parameters = run->parameters;
    struct network *const network = &context->network;
    struct inquiry *const inquiry = &context->inquiry;
    if (parameters->dot + parameters->yaml + parameters->what_if > 1)
        return pdes_app_fail(app, PDES_INVALID, "give only one of --dot, --yaml and --what-if");
    if (!load(app,
              (struct netfile_request){.path = run->file,
                                       .settings = parameters->settings,
                                       .inquiry = inquiry,
                                       .what_if = parameters->what_if,
                                       .step = pdes_app_step(app)},
              network))
        return false;
    if (inquiry->rates_follow_load && !parameters->dot && (parameters->yaml || !solves))
        return pdes_app_fail(
            app, PDES_INVALID,
            "%s: only `pdes solve` answers a JMVA model with a load-dependent station", run->file);
    if (parameters->what_if)
        pdes_app_vary(app, inquiry->steps, inquiry->varied, inquiry->value);
    network->details_waits = parameters->waits;
    if (!parameters->dot && !parameters->yaml)
        return true;
    FILE *const stream = pdes_app_output(app, NULL);
    if (stream && parameters->dot)
        netfile_write_dot(network, stream);
    else if (stream && !netfile_write_yaml(network, stream))
        pass_on_failure(app, network);
    return false;
}

static void prepare(pdes_app *app, pdes_app_run *run)
{
    struct context *const context = run->context = pdes_app_allocate(app, 1, sizeof *context);
    if (context && load_or_write(app, context, false))
        network_prepare(app, run, &context->network);
}

static void conclude(pdes_app *app)
{
    const struct context *const context = pdes_app_current(app)->context;
    network_conclude(app);
    asked_answer(app, &context->network, &context->inquiry);
}

static void release(void *kept)
{
    struct context *const context = kept;
    network_context_free(&context->simulation);
    network_free(&context->network);
    inquiry_free(&context->inquiry);
}

static void solve(pdes_app *app)
{
    struct context context = {0};
    if (load_or_write(app, &context, true)) {
        if (exact_report(app, &context.network, context.inquiry.rates_follow_load))
            asked_answer(app, &context.network, &context.inquiry);
        else
            pass_on_failure(app, &context.network);
    }
    release(&context);
}

const pdes_app_command netfile_model = {
    .size = sizeof(pdes_app_command),
    .name = "network",
    .summary = "a queueing network from a YAML or JMT file",
    .suffixes = (const char *const[]){".yaml", ".yml", ".jsimg", ".jsimw", ".jsim", ".jmva", NULL},
    .options = options,
    .option_size = sizeof(pdes_app_option),
    .parameters_size = sizeof(struct parameters),
    NETWORK_COMMAND,
    .prepare = prepare,
    .release = release,
    .conclude = conclude,
    .solve = solve,
};
