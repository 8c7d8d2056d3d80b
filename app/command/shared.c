#include "command/shared.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define AT(field) offsetof(struct shared_options, field)

static const char *const formats[] = {[REPORT_TABLE] = "table",
                                      [REPORT_JSON] = "json",
                                      [REPORT_CSV] = "csv",
                                      [REPORT_HTML] = "html",
                                      NULL};
static const char *const policies[] = {"met", "net", "hcl", "window", "auto", "speculate", NULL};
static const char *const balances[] = {"auto", "on", "off", NULL};
static const pdes_balance balance_values[] = {PDES_BALANCE_AUTO, PDES_BALANCE_ON,
                                              PDES_BALANCE_WARN};
static const char *const transports[] = {
    [PDES_TRANSPORT_AUTO] = "auto", [PDES_TRANSPORT_MPI] = "mpi", NULL};

const pdes_app_option shared_rows[] = {
    {"seed", "N", "of all random streams", "1", AT(seed), 0, 0x1p64, .type = PDES_APP_COUNT},
    {"until", "T", "run the events before simulated time T", NULL, AT(until), 0, INFINITY,
     .type = PDES_APP_REAL},
    {"warmup", "T|auto", "leave the time before T out of the statistics", NULL, AT(warmup),
     .type = PDES_APP_TEXT},
    {"precision", "FRACTION", "run until the intervals are this share of the means", NULL,
     AT(precision), 0, 1, .type = PDES_APP_REAL, .above_low = true},
    {"replications", "N", "independent runs, spread over the ranks", "1", AT(replications), 1,
     REQUEST_MAX_REPLICATIONS, .type = PDES_APP_COUNT},

    {"format", NULL, "of the report", "table", AT(format), .choices = formats,
     .type = PDES_APP_CHOICE},
    {"show", "LIST|all", "these measures in the table, as in jobs,response*; or everything", NULL,
     AT(show), .type = PDES_APP_TEXT},
    {"places", "LIST", "these places in it, not the busiest", NULL, AT(places),
     .type = PDES_APP_TEXT},
    {"by-class", NULL, "a line for each class too", NULL, AT(by_class), .type = PDES_APP_FLAG},
    {"output", "FILE", "write the report there, not to standard output", NULL, AT(output),
     .type = PDES_APP_TEXT},
    {"log", "FILE", "write the lines that the model logs, as CSV", NULL, AT(log),
     .type = PDES_APP_TEXT},
    {"log-lps", "LIST", "only those of these LPs, as in 0,4-7,sink,queue[2-3],web*", NULL,
     AT(log_lps), .type = PDES_APP_TEXT},
    {"samples", "FILE", "write the values that the model samples over time, as CSV", NULL,
     AT(samples), .type = PDES_APP_TEXT},
    {"sample-lps", "LIST", "only those of these LPs", NULL, AT(sample_lps), .type = PDES_APP_TEXT},
    {"sample-every", "T", "time between samples; without it, a hundredth of --until", NULL,
     AT(sample_every), 0, INFINITY, .type = PDES_APP_REAL, .above_low = true},
    {"progress", NULL, "show progress even if standard error is no terminal", NULL, AT(progress),
     .type = PDES_APP_FLAG},
    {"time-limit", "SECONDS", "after this much wall time, report what there is and fail", NULL,
     AT(time_limit), 0, 1e9, .type = PDES_APP_REAL, .above_low = true},
    {"checkpoint", "DIR", "save the run there, and go on from what it holds", NULL, AT(checkpoint),
     .type = PDES_APP_TEXT},
    {"checkpoint-every", "SECONDS", "wall time between saves", "300", AT(checkpoint_every), 0, 1e9,
     .type = PDES_APP_REAL, .above_low = true},

    {"policy", NULL, "how ranks learn which events are safe", "auto", AT(policy),
     .choices = policies, .type = PDES_APP_CHOICE},
    {"balance", NULL, "move LPs to where they run fastest; auto does under --policy auto", "auto",
     AT(balance), .choices = balances, .type = PDES_APP_CHOICE},
    {"transport", NULL, "mpi turns the shared-memory rings off", "auto", AT(transport),
     .choices = transports, .type = PDES_APP_CHOICE},
    {"ranks-per-node", "N", "share memory among at most N ranks of a node", NULL,
     AT(ranks_per_node), 1, INT32_MAX, .type = PDES_APP_COUNT},
    {"no-bind", NULL, "never bind ranks to cores", NULL, AT(no_bind), .type = PDES_APP_FLAG},
    {"work", "MICROSECONDS", "processor time to spend on each event", "0", AT(work), 0, 1e9,
     .type = PDES_APP_REAL},

    {"virtual", "N", "step N virtual ranks in one process", NULL, AT(virtual_ranks), 1,
     PDES_MAX_VIRTUAL_RANKS, .type = PDES_APP_COUNT},
    {"machine", "MACHINE",
     "their costs: paper, cluster (the default), or figures as in "
     "event=2:4,null=0.5:1,message=0,latency=0, which may follow a name",
     NULL, AT(machine), .type = PDES_APP_TEXT},
    {"shuffle", "SEED", "run them in random order, with random delays", NULL, AT(shuffle), 0,
     0x1p64, .type = PDES_APP_COUNT},
    {"verify", NULL, "also run on one rank and on shuffled ones, and fail unless all agree", NULL,
     AT(verify), .type = PDES_APP_FLAG},
    {"explain", NULL, "say what each rank waited for, and what to try", NULL, AT(explain),
     .type = PDES_APP_FLAG},
    {"trace", "FILE", "write a timeline that Perfetto opens", NULL, AT(trace),
     .type = PDES_APP_TEXT},
    {"trace-limit", "N", "spans of the timeline for each rank", "100000", AT(trace_limit), 1, 1e9,
     .type = PDES_APP_COUNT},
    {0}};

bool shared_applies(const pdes_app_option *row, const pdes_app_command *model)
{
    switch (row->offset) {
    case AT(warmup):
        return model->flags & (PDES_APP_WARMUP | PDES_APP_STEADY);
    case AT(precision):
    case AT(replications):
        return model_replicates(model);
    default:
        return true;
    }
}

static bool shows_simulation(const pdes_app_option *row)
{
    return row->offset == AT(explain) || row->offset == AT(trace) || row->offset == AT(verify) ||
           row->offset == AT(log) || row->offset == AT(samples);
}

/* The option without which this one would do nothing, or NULL. */
static const char *file_option_of(const pdes_app_option *row, enum report_format format)
{
    if (row->offset == AT(log_lps))
        return "log";
    const bool samples = row->offset == AT(sample_lps) || row->offset == AT(sample_every);
    return samples && format != REPORT_HTML ? "samples" : NULL;
}

static bool is_for_a_person(const pdes_app_option *row)
{
    return row->offset == AT(show) || row->offset == AT(places) || row->offset == AT(by_class);
}

static pdes_status check_use(const struct request *request, const struct option_group *group,
                             char *message)
{
    for (const pdes_app_option *row = shared_rows; row->name; row++) {
        if (!group->given[row - shared_rows])
            continue;
        if (!shared_applies(row, request->model))
            return option_refuse(message, "%s does not take --%s", request->model->name, row->name);
        /* The other options of a simulation cannot change an analytic answer, and are let pass. */
        if (request->solve && shows_simulation(row))
            return option_refuse(message, "--%s needs a simulation, and solve runs none",
                                 row->name);
        if (is_for_a_person(row) &&
            (request->format == REPORT_JSON || request->format == REPORT_CSV))
            return option_refuse(message,
                                 "--%s is for the table and html; %s always has all results",
                                 row->name, formats[request->format]);
        if (row->offset == AT(checkpoint_every) && !option_given(group, "checkpoint"))
            return option_refuse(message, "--%s needs --checkpoint DIR", row->name);
        const char *const file = file_option_of(row, request->format);
        if (file && !option_given(group, file))
            return option_refuse(message, "--%s needs --%s FILE", row->name, file);
    }
    return PDES_OK;
}

static pdes_status apply_warmup(struct request *request, const char *text, char *message)
{
    static const pdes_app_option as_time = {"warmup", .high = INFINITY, .type = PDES_APP_REAL};
    const pdes_app_command *const model = request->model;
    struct settings *const settings = &request->settings;
    settings->warmup_given = true;
    settings->auto_warmup = strcasecmp(text, "auto") == 0;
    if (settings->auto_warmup && !model_is_steady(model))
        return option_refuse(message, "%s takes only a time for --warmup", model->name);
    if (settings->auto_warmup)
        return PDES_OK;

    const pdes_status status = option_read(&as_time, text, &settings->warmup, message);
    if (status == PDES_OK && !request->solve && settings->warmup > 0 &&
        settings->warmup >= settings->until)
        return option_refuse(message, "--warmup %g leaves nothing to measure before --until %g",
                             settings->warmup, settings->until);
    return status;
}

static pdes_status apply_settings(struct request *request, const struct option_group *group,
                                  char *message)
{
    const struct shared_options *const shared = group->values;
    struct settings *const settings = &request->settings;
    const double usual = request->model->until;
    settings->seed = shared->seed;
    settings->until_given = option_given(group, "until");
    settings->until = settings->until_given ? shared->until : usual > 0 ? usual : INFINITY;
    settings->precision = shared->precision;
    settings->replications = shared->replications;
    settings->replications_given = option_given(group, "replications");
    return shared->warmup ? apply_warmup(request, shared->warmup, message) : PDES_OK;
}

static pdes_status apply_machine(struct command *command, const struct option_group *group,
                                 char *message)
{
    const struct shared_options *const shared = group->values;
    pdes_options *const options = &command->request.options;
    options->shuffle = option_given(group, "shuffle");
    options->shuffle_seed = shared->shuffle;
    if (!shared->virtual_ranks && !shared->machine && !options->shuffle)
        return PDES_OK;
    options->virtual_ranks =
        shared->virtual_ranks ? (uint32_t)shared->virtual_ranks : PDES_RANK_PER_LP;
    options->machine = &command->machine;
    command->request.machine = shared->machine ? shared->machine : "cluster";
    return command_read_machine(&command->machine, command->request.machine, message);
}

static const char *format_of_ending(const char *path)
{
    const char *const dot = path ? strrchr(path, '.') : NULL;
    for (size_t i = REPORT_TABLE + 1; dot && formats[i]; i++)
        if (strcasecmp(dot + 1, formats[i]) == 0)
            return formats[i];
    return NULL;
}

pdes_status shared_apply(struct command *command, const struct option_group *group,
                         char message[PDES_MESSAGE_SIZE])
{
    const struct shared_options *const shared = group->values;
    struct request *const request = &command->request;
    command->time_limit = shared->time_limit;
    request->meant_format = option_given(group, "format") ? NULL : format_of_ending(shared->output);
    request->format = (enum report_format)shared->format;
    const bool everything = shared->show && strcasecmp(shared->show, "all") == 0;
    request->showing = (struct showing){everything ? NULL : shared->show, shared->places,
                                        shared->by_class, everything};
    request->output = shared->output;
    request->verify = shared->verify;
    request->checkpoint = shared->checkpoint;
    request->checkpoint_interval = shared->checkpoint_every;
    request->trace = shared->trace;
    request->journals[JOURNAL_LOG] = (struct journal_request){shared->log, shared->log_lps};
    request->journals[JOURNAL_SAMPLES] =
        (struct journal_request){shared->samples, shared->sample_lps};
    request->sample_interval = shared->sample_every;
    request->progress = shared->progress;
    request->options = (pdes_options){.size = sizeof(pdes_options),
                                      .seed = shared->seed,
                                      .policy = pdes_policy_find(policies[shared->policy]),
                                      .balance = balance_values[shared->balance],
                                      .work = shared->work / 1e6,
                                      .transport = (pdes_transport)shared->transport,
                                      .ranks_per_node = (uint32_t)shared->ranks_per_node,
                                      .keep_affinity = shared->no_bind,
                                      .explain = shared->explain,
                                      .trace_limit = shared->trace ? shared->trace_limit : 0};

    pdes_status status = check_use(request, group, message);
    if (status == PDES_OK)
        status = apply_settings(request, group, message);
    return status == PDES_OK ? apply_machine(command, group, message) : status;
}
