/* The command lines of an experiment's points. */
#include <math.h>
#include <string.h>

#include "experiment.h"
#include "process.h"
#include "program.h"

struct planner {
    struct bench *bench;
    struct experiment *experiment;
    const char *help_model; /* whose --help is in `help` */
    const char *help;
};

/* A point's options, by what they change. */
struct recipe {
    const char *model;
    struct experiment_settings settings;
    struct words model_options;
    struct words parallel_options; /* which mean nothing on one processor */
};

static bool same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* Whether `word`, which may go on with "=VALUE", is this option. */
static bool names_option(const char *word, const char *name)
{
    return strcspn(word, "=") == strlen(name) && strncmp(word, name, strlen(name)) == 0;
}

bool experiment_add_axis(struct bench *bench, struct experiment *experiment, const char *name,
                         const char *option, const char *list)
{
    for (size_t i = 0; i < experiment->axis_count; i++)
        if (same(experiment->axes[i].name, name))
            return bench_fail(bench, PDES_INVALID, "%.200s is varied twice", name);
    if (experiment->axis_count == EXPERIMENT_MAX_AXES)
        return bench_fail(bench, PDES_INVALID, "at most %d options can vary", EXPERIMENT_MAX_AXES);
    struct axis *const axis = &experiment->axes[experiment->axis_count++];
    axis->name = name;
    return words_read_list(bench, &axis->values, option, list);
}

/* What names the model on the command line, or NULL. */
static const char *model_word(const struct planner *planner, const char *model)
{
    return planner->experiment->lone_model ? NULL : model;
}

static bool model_takes(struct planner *planner, const char *model, const char *option)
{
    struct bench *const bench = planner->bench;
    if (planner->help_model != model) {
        planner->help_model = model;
        planner->help = program_help(bench, model_word(planner, model));
    }
    return strstr(planner->help, bench_format(bench, "\n  --%s ", option)) != NULL;
}

/* What a model calls its least delay. */
static const char *tmin_option(struct planner *planner, const char *model)
{
    static const char *const ours[][2] = {{"phold", "lookahead"},
                                          {"graph", "lookahead"},
                                          {"ring", "delay"},
                                          {"cqn", "switch-delay"},
                                          {"dragonfly", "local-delay"}};
    const struct words *const named = &planner->experiment->tmin_options;
    for (size_t i = 0; i < named->count; i++)
        if (model_takes(planner, model, named->items[i]))
            return named->items[i];
    for (size_t i = 0; i < sizeof ours / sizeof *ours && named->count == 0; i++)
        if (program_is_pdes(planner->bench) && same(model, ours[i][0]))
            return ours[i][1];

    /* A network file may have such a parameter; and an unknown model is the program's to refuse. */
    const char *const name = named->count > 0 ? named->items[0] : "tmin";
    if (!model_takes(planner, model, name) && !model_takes(planner, model, "set") && *planner->help)
        bench_fail(planner->bench, PDES_INVALID,
                   "%.200s has no least delay --%.200s to vary; name its option with policies "
                   "--tmin-option NAME, or try sweep with --vary policy=LIST",
                   model, name);
    return name;
}

/* A point's own value would silently replace one that the user has fixed. */
static void check_not_passed(const struct planner *planner, const char *name)
{
    const pdes_app_texts *const passed = planner->experiment->passed;
    for (size_t i = 0; i < passed->count; i++) {
        const char *const word = passed->items[i];
        if (strncmp(word, "--", 2) == 0 && names_option(word + 2, name))
            bench_fail(planner->bench, PDES_INVALID,
                       "--%.200s is varied here, so it cannot be fixed too%s", name,
                       same(name, "policy") && !planner->experiment->model
                           ? "; did you mean --policies?"
                           : "");
    }
}

static void add_model_option(struct planner *planner, struct recipe *recipe, const char *name,
                             const char *value)
{
    static const char prefix[] = "set.";
    struct bench *const bench = planner->bench;
    const bool prefixed = strncmp(name, prefix, strlen(prefix)) == 0;
    if (same(name, "tmin"))
        name = tmin_option(planner, recipe->model);
    check_not_passed(planner, name);
    if (prefixed || (model_takes(planner, recipe->model, "set") &&
                     !model_takes(planner, recipe->model, name))) {
        value = bench_format(bench, "%s=%s", name + (prefixed ? strlen(prefix) : 0), value);
        name = "set";
    }
    words_add_option(bench, &recipe->model_options, name, value);
}

static void add_parallel_option(const struct planner *planner, struct recipe *recipe,
                                const char *name, const char *value)
{
    check_not_passed(planner, name);
    words_add_option(planner->bench, &recipe->parallel_options, name, value);
}

static void apply(struct planner *planner, struct recipe *recipe, const char *name,
                  const char *value)
{
    static const pdes_app_option ranks = {
        .name = "ranks", .type = PDES_APP_COUNT, .low = 1, .high = EXPERIMENT_MAX_RANKS};
    struct bench *const bench = planner->bench;
    if (!bench_ok(bench) || same(name, "model"))
        return;
    if (same(name, "ranks"))
        bench->status = option_read(&ranks, value, &recipe->settings.ranks, bench->message);
    else if (same(name, "virtual"))
        recipe->settings.virtual_ranks = value;
    else if (same(name, "machine"))
        recipe->settings.machine = value;
    else if (same(name, "policy") || same(name, "transport") || same(name, "balance"))
        add_parallel_option(planner, recipe, name, value);
    else
        add_model_option(planner, recipe, name, value);
}

static bool is_virtual(const struct recipe *recipe)
{
    return recipe->settings.virtual_ranks || recipe->settings.machine;
}

static struct words command_of(const struct planner *planner, const struct recipe *recipe)
{
    struct bench *const bench = planner->bench;
    const struct experiment_settings *const settings = &recipe->settings;
    struct words command = {0};
    process_launch_on(bench, &command, settings->ranks);
    words_add(bench, &command, bench->settings.pdes);
    launch_add_model(bench, &command, model_word(planner, recipe->model), settings->time_limit);
    words_add_option(bench, &command, "virtual", settings->virtual_ranks);
    words_add_option(bench, &command, "machine", settings->machine);
    for (size_t i = 0; i < planner->experiment->passed->count; i++)
        words_add(bench, &command, planner->experiment->passed->items[i]);
    for (size_t i = 0; i < recipe->model_options.count; i++)
        words_add(bench, &command, recipe->model_options.items[i]);
    for (size_t i = 0; i < recipe->parallel_options.count; i++)
        words_add(bench, &command, recipe->parallel_options.items[i]);
    return command;
}

static struct series *series_of(const struct planner *planner, const struct recipe *recipe,
                                const char *label)
{
    struct experiment *const experiment = planner->experiment;
    const struct words command = command_of(planner, recipe);
    for (size_t i = 0; i < experiment->series_count; i++)
        if (words_equal(&experiment->series[i].command, &command))
            return &experiment->series[i];
    struct series *const series = &experiment->series[experiment->series_count++];
    *series = (struct series){command, label, is_virtual(recipe), .time = {NAN, NAN, NAN}};
    series->launches =
        bench_allocate(planner->bench, experiment->settings.repeats, sizeof(struct launch));
    return series;
}

static void plan_point(struct planner *planner, size_t index)
{
    struct bench *const bench = planner->bench;
    struct experiment *const experiment = planner->experiment;
    struct recipe recipe = {experiment->model, experiment->settings, .model_options = {0}};
    const char *label = "";
    for (size_t axis = 0; axis < experiment->axis_count; axis++) {
        const char *const name = experiment->axes[axis].name;
        const char *const value = experiment_value(experiment, index, axis);
        label = bench_format(bench, "%s%s%s=%s", label, axis ? " " : "", name, value);
        if (same(name, "model"))
            recipe.model = value;
    }
    for (size_t axis = 0; axis < experiment->axis_count; axis++)
        apply(planner, &recipe, experiment->axes[axis].name,
              experiment_value(experiment, index, axis));
    /* Only auto on real ranks would move LPs unasked; and an older program never does. */
    if (experiment->holds_lps && recipe.settings.ranks > 1 &&
        model_takes(planner, recipe.model, "balance"))
        words_add_option(bench, &recipe.parallel_options, "balance", "off");
    if (is_virtual(&recipe) && recipe.settings.ranks > 1)
        bench_fail(bench, PDES_INVALID, "real ranks do not go with --virtual or --machine");
    experiment->points[index].label = label;
    experiment->points[index].series = series_of(planner, &recipe, label);

    recipe.settings.ranks = 1;
    recipe.settings.virtual_ranks = is_virtual(&recipe) ? "1" : NULL;
    recipe.parallel_options.count = 0;
    experiment->points[index].baseline = series_of(planner, &recipe, label);
}

/* These would take the report away, or make runs virtual that are compared as real ones. */
static bool check_option(struct bench *bench, const char *name)
{
    static const char *const refused[] = {"format", "output", "shuffle"};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
        if (names_option(name, refused[i]))
            return bench_fail(bench, PDES_INVALID, "--%s cannot be passed on", refused[i]);
    return true;
}

bool experiment_plan(struct bench *bench, struct experiment *experiment)
{
    for (size_t i = 0; i < experiment->passed->count; i++)
        if (strncmp(experiment->passed->items[i], "--", 2) == 0)
            check_option(bench, experiment->passed->items[i] + 2);
    experiment->point_count = 1;
    for (size_t axis = 0; axis < experiment->axis_count && bench_ok(bench); axis++) {
        check_option(bench, experiment->axes[axis].name);
        experiment->point_count *= experiment->axes[axis].values.count;
        if (experiment->point_count > EXPERIMENT_MAX_POINTS)
            bench_fail(bench, PDES_INVALID, "the lists make more than %d points",
                       EXPERIMENT_MAX_POINTS);
    }
    if (!bench_ok(bench))
        return false;

    experiment->points = bench_allocate(bench, experiment->point_count, sizeof *experiment->points);
    experiment->series =
        bench_allocate(bench, 2 * experiment->point_count, sizeof *experiment->series);
    struct planner planner = {bench, experiment, .help = ""};
    for (size_t i = 0; i < experiment->point_count && bench_ok(bench); i++)
        plan_point(&planner, i);
    return bench_ok(bench);
}
