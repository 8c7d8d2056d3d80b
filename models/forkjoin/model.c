/* `pdes forkjoin` and `pdes solve forkjoin`: their options, and the order of the work. */
#include "forkjoin/forkjoin.h"
#include "queueing/simulate.h"

enum method { INTERPOLATE, DIRECT, EXACT };

struct parameters {
    pdes_app_texts programs;
    const char *paper_case;
    const char *network;
    pdes_app_texts settings;
    unsigned method;
    bool compare;
};

static const pdes_app_option options[] = {
    {.name = "program",
     .value_name = "[COUNT:]VECTOR",
     .help = "a program, or COUNT alike, with the tasks of each cycle in turn, such as 2,2,3; "
             "repeat it for further programs",
     .type = PDES_APP_TEXTS,
     .offset = offsetof(struct parameters, programs)},
    {.name = "case",
     .value_name = "NAME",
     .help = "the programs of one of the paper's cases: dcp1 to dcp4, tcp1 to tcp4, vcp1 to vcp4",
     .type = PDES_APP_TEXT,
     .offset = offsetof(struct parameters, paper_case)},
    {.name = "network",
     .value_name = "FILE",
     .help = "servers other than the paper's: a network whose source forks the tasks, and whose "
             "sinks finish them",
     .type = PDES_APP_TEXT,
     .input = true,
     .offset = offsetof(struct parameters, network)},
    {.name = "set",
     .value_name = "NAME=VALUE",
     .help = "change a parameter of the network's file; may be repeated",
     .type = PDES_APP_TEXTS,
     .offset = offsetof(struct parameters, settings)},
    {.name = "method",
     .help = "for `pdes solve` and --compare: the paper's interpolation, decomposition without "
             "it, or the whole Markov chain",
     .fallback = "approx",
     .type = PDES_APP_CHOICE,
     .choices =
         (const char *const[]){
             [INTERPOLATE] = "approx", [DIRECT] = "direct", [EXACT] = "exact", NULL},
     .offset = offsetof(struct parameters, method)},
    {.name = "compare",
     .help = "put the analytic value and its error beside each simulated one",
     .type = PDES_APP_FLAG,
     .offset = offsetof(struct parameters, compare)},
    {0}};

static bool read_workload(pdes_app *app, const struct parameters *parameters,
                          struct workload *workload)
{
    if (parameters->programs.count > 0 && parameters->paper_case)
        return pdes_app_fail(app, PDES_INVALID, "give --program or --case, not both");
    if (parameters->programs.count > 0)
        return workload_read(app, &parameters->programs, workload);
    if (!parameters->paper_case)
        pdes_app_note(app, "Without --program or --case, this is --case vcp1.");
    return workload_of_case(app, parameters->paper_case ? parameters->paper_case : "vcp1",
                            workload);
}

static bool read_servers(pdes_app *app, const struct parameters *parameters,
                         struct servers *servers)
{
    if (parameters->network)
        return servers_load(app, parameters->network, &parameters->settings, servers);
    if (parameters->settings.count > 0)
        return pdes_app_fail(app, PDES_INVALID, "--set needs a --network file with parameters");
    return servers_of_paper(app, servers);
}

static bool analyse(pdes_app *app, enum method method, const struct workload *workload,
                    struct servers *servers, struct answer *answer)
{
    if (!servers_check_product_form(app, servers))
        return false;
    answer->jobs = pdes_app_allocate(app, servers->demands.count, sizeof *answer->jobs);
    answer->cycle_rate = pdes_app_allocate(app, workload->count, sizeof *answer->cycle_rate);
    if (!answer->jobs || !answer->cycle_rate)
        return false;
    struct computation work = app_start_computation(app);
    bool solved;
    if (method == EXACT)
        solved = forkjoin_solve_exactly(&work, workload, servers, answer);
    else if (method == DIRECT)
        solved = forkjoin_solve_directly(&work, workload, &servers->demands, answer);
    else
        solved = forkjoin_interpolate(&work, workload, &servers->demands, answer);
    app_end_computation(app, &work);
    return solved;
}

static void solve(pdes_app *app)
{
    const struct parameters *const parameters = pdes_app_current(app)->parameters;
    if (parameters->compare) {
        pdes_app_fail(app, PDES_INVALID,
                      "--compare needs a simulation: use `pdes forkjoin --compare`");
        return;
    }
    struct workload workload = {0};
    struct servers servers = {0};
    struct answer answer = {0};
    const bool solved = read_workload(app, parameters, &workload) &&
                        read_servers(app, parameters, &servers) &&
                        analyse(app, parameters->method, &workload, &servers, &answer);
    if (solved) {
        forkjoin_write_results(app, &workload, &servers, &answer, pdes_app_value);
        forkjoin_write_state_counts(app, &workload);
        if (parameters->method == EXACT)
            pdes_app_value(app, "system", NULL, "states_exact", answer.states);
        else
            pdes_app_figure(app, "throughput_per_task", answer.rate_per_task);
    }
    network_free(&servers.network);
}

struct context {
    struct network_context simulation;
    struct workload workload;
    struct servers servers;
    struct answer answer;
};

static void prepare(pdes_app *app, pdes_app_run *run)
{
    const struct parameters *const parameters = run->parameters;
    if (!parameters->compare && pdes_app_given(app, "method")) {
        pdes_app_fail(app, PDES_INVALID, "--method needs --compare, or `pdes solve forkjoin`");
        return;
    }
    struct context *const context = run->context = pdes_app_allocate(app, 1, sizeof *context);
    if (!context)
        return;
    struct workload *const workload = &context->workload;
    struct servers *const servers = &context->servers;
    /* Solve first, so that a problem beyond the method is refused before a long run. */
    if (read_workload(app, parameters, workload) && read_servers(app, parameters, servers) &&
        (!parameters->compare ||
         analyse(app, parameters->method, workload, servers, &context->answer)) &&
        forkjoin_attach(app, workload, servers))
        network_prepare(app, run, &servers->network);
}

static void conclude(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct context *const context = run->context;
    network_conclude(app);
    if (((const struct parameters *)run->parameters)->compare)
        forkjoin_write_results(app, &context->workload, &context->servers, &context->answer,
                               app_compare);
}

static void release(void *kept)
{
    struct context *const context = kept;
    network_context_free(&context->simulation);
    network_free(&context->servers.network);
}

const pdes_app_command forkjoin_model = {
    .size = sizeof(pdes_app_command),
    .name = "forkjoin",
    .summary = "programs that fork varying numbers of tasks onto a network of servers",
    .options = options,
    .option_size = sizeof(pdes_app_option),
    .parameters_size = sizeof(struct parameters),
    NETWORK_COMMAND,
    .prepare = prepare,
    .release = release,
    .conclude = conclude,
    .solve = solve};
