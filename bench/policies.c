/* pdes-bench policies: models by tmin by policies. */
#include <string.h>

#include "experiment.h"
#include "program.h"

/* One for each LP of the paper's largest models. */
enum { DEFAULT_RANKS = 4 };

/* The lookahead of phold is a part of its mean delay of 1. */
#define TMIN_UP_TO_1 "0.01,0.02,0.05,0.1,0.2,0.5,1"
#define DEFAULT_TMIN TMIN_UP_TO_1 ",2"

struct policies {
    const char *models, *policies, *tmin, *tmin_options;
    struct experiment_settings settings;
};

#define LIST(field) .type = PDES_APP_TEXT, .offset = offsetof(struct policies, field)
static const pdes_app_option options[] = {
    {"models", "LIST",
     "the models (default: model1,model2,model3 of pdes, or all of another program)", LIST(models)},
    {"policies", "LIST", "the policies; speculate is one more", "met,net,hcl,window,auto",
     LIST(policies)},
    {"tmin", "LIST",
     "the least delays: a model's --tmin, --lookahead of phold and graph, --delay of ring, "
     "--switch-delay of cqn, or a network's parameter tmin",
     DEFAULT_TMIN, LIST(tmin)},
    {"tmin-option", "LIST",
     "the option that is the least delay instead: for each model, the first of these that it has",
     LIST(tmin_options)},
    EXPERIMENT_OPTIONS(struct policies, "5"),
    {0},
};

static bool add_models(struct bench *bench, struct experiment *experiment, const char *list)
{
    if (list || program_is_pdes(bench))
        return experiment_add_axis(bench, experiment, "model", "models",
                                   list ? list : "model1,model2,model3");
    struct program_models models = program_models(bench);
    experiment->lone_model = !models.needs_word;
    if (experiment->lone_model)
        words_add(bench, &models.names, bench->program_name);
    if (models.names.count == 0)
        return bench_fail(bench, PDES_INVALID,
                          "%.200s reads its model from a file; name it with --models",
                          bench->program_name);
    experiment->axes[experiment->axis_count++] = (struct axis){"model", models.names};
    return bench_ok(bench);
}

static bool read_tmin_options(struct bench *bench, struct words *names, const char *list)
{
    if (list && !words_read_list(bench, names, "tmin-option", list))
        return false;
    for (size_t i = 0; i < names->count; i++)
        names->items[i] += strspn(names->items[i], "-");
    return true;
}

static bool is_passed(const pdes_app_texts *passed, const char *option)
{
    for (size_t i = 0; i < passed->count; i++)
        if (strcspn(passed->items[i], "=") == strlen(option) &&
            strncmp(passed->items[i], option, strlen(option)) == 0)
            return true;
    return false;
}

static bool run(struct bench *bench, const void *parameters, const pdes_app_texts *passed)
{
    const struct policies *const given = parameters;
    struct experiment experiment = {.name = "policies",
                                    .holds_lps = true,
                                    .settings = given->settings,
                                    .passed = passed,
                                    .x_axis = 1};
    if (!experiment.settings.ranks && !experiment.settings.virtual_ranks &&
        !experiment.settings.machine)
        experiment.settings.ranks = DEFAULT_RANKS;
    if (is_passed(passed, "--balance"))
        return bench_fail(
            bench, PDES_INVALID,
            "policies are compared with LPs where they were put; for --balance, use sweep");
    /* Real ranks exchange a message in the time of many bare events. */
    if (experiment.settings.ranks > 1 && !is_passed(passed, "--work"))
        experiment.warning =
            "Without --work MICROSECONDS or --machine paper, expect speed-ups far below 1 of a "
            "small model: "
            "on real ranks its events cost much less than the messages between them.";
    if (!program_identify(bench) || !add_models(bench, &experiment, given->models))
        return false;
    const bool capped = strcmp(given->tmin, DEFAULT_TMIN) == 0 &&
                        words_contain(&experiment.axes[0].values, "phold");
    if (!read_tmin_options(bench, &experiment.tmin_options, given->tmin_options) ||
        !experiment_add_axis(bench, &experiment, "tmin", "tmin",
                             capped ? TMIN_UP_TO_1 : given->tmin) ||
        !experiment_add_axis(bench, &experiment, "policy", "policies", given->policies))
        return false;
    return experiment_conduct(bench, &experiment);
}

const struct bench_command policies_command = {
    .name = "policies",
    .synopsis = "policies [OPTION...] --out DIR",
    .description = "Compares the lookahead policies across tmin.\n"
                   "Runs on 4 real ranks unless told otherwise. Other options are passed on.\n"
                   "A LIST is like met,net or 1..8 or 0..1+0.25 or 1..64x2.",
    .options = options,
    .parameters_size = sizeof(struct policies),
    .passes_arguments = true,
    .run = run,
};
