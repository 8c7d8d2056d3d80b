/* `pdes FILE` and `pdes solve FILE`. */
#include "queueing/files/netfile.h"
#include "queueing/simulate.h"
#include "queueing/solver/exact.h"

struct parameters {
    pdes_app_texts settings;
    bool dot, waits;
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

bool netfile_load(pdes_app *app, const char *path, const pdes_app_texts *settings,
                  struct network *network)
{
    const struct netfile_request request = {.path = path,
                                            .settings = *settings,
                                            .parameter = report_parameter,
                                            .replay = guard_replay,
                                            .note = report_note,
                                            .context = app};
    return netfile_read(&request, network) || pass_on_failure(app, network);
}

/* Whether the network is to be run or solved: with --dot it is only drawn. */
static bool load_or_draw(pdes_app *app, struct network *network)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct parameters *const parameters = run->parameters;
    if (!netfile_load(app, run->file, &parameters->settings, network))
        return false;
    network->details_waits = parameters->waits;
    FILE *const stream = parameters->dot ? pdes_app_output(app, NULL) : NULL;
    if (stream)
        netfile_write_dot(network, stream);
    return !parameters->dot;
}

struct context {
    struct network_context simulation;
    struct network network;
};

static void prepare(pdes_app *app, pdes_app_run *run)
{
    struct context *const context = run->context = pdes_app_allocate(app, 1, sizeof *context);
    if (context && load_or_draw(app, &context->network))
        network_prepare(app, run, &context->network);
}

static void release(void *kept)
{
    struct context *const context = kept;
    network_context_free(&context->simulation);
    network_free(&context->network);
}

static void solve(pdes_app *app)
{
    struct network network = {0};
    if (load_or_draw(app, &network) && !exact_report(app, &network))
        pass_on_failure(app, &network);
    network_free(&network);
}

const pdes_app_command netfile_model = {
    .size = sizeof(pdes_app_command),
    .name = "network",
    .summary = "a queueing network from a YAML or JMT file",
    .suffixes = (const char *const[]){".yaml", ".yml", ".jsimg", NULL},
    .options = options,
    .option_size = sizeof(pdes_app_option),
    .parameters_size = sizeof(struct parameters),
    NETWORK_COMMAND,
    .prepare = prepare,
    .release = release,
    .conclude = network_conclude,
    .solve = solve,
};
