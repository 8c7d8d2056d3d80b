/* A distribution: a number, or {NAME: PARAMETERS} with an optional `shift`. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/yaml/yaml_file.h"

/* In the order of enum distribution_kind; "empirical" stands for its last two. */
static const char *const names[] = {
    "constant",      "exponential", "uniform",    "erlang",    "hyperexponential",
    "coxian",        "gamma",       "lognormal",  "weibull",   "pareto",
    "replay",        "normal",      "triangular", "empirical", "shift",
    "deterministic", NULL};
enum { KINDS = DISTRIBUTION_SAMPLE + 1, SHIFT = KINDS, DETERMINISTIC, NAMES };
enum { MOST_FORMS = 6 };

enum key {
    VALUE,
    MEAN,
    RATE,
    CV,
    SD,
    MIN,
    MODE,
    MAX,
    PHASES,
    SHAPE,
    SCALE,
    MU,
    SIGMA,
    PROBABILITIES,
    EXITS,
    MEANS,
    RATES,
    FILE_NAME,
    COLUMN,
    VALUES,
    KEYS
};
static const char *const keys[] = {"value",  "mean",          "rate",   "cv",    "sd",    "min",
                                   "mode",   "max",           "phases", "shape", "scale", "mu",
                                   "sigma",  "probabilities", "exits",  "means", "rates", "file",
                                   "column", "values",        NULL};
#define KEY(key) (UINT32_C(1) << (key))
#define FILE_FORMS                                                                                 \
    KEY(FILE_NAME), KEY(FILE_NAME) | KEY(COLUMN), KEY(FILE_NAME) | KEY(SCALE),                     \
        KEY(FILE_NAME) | KEY(COLUMN) | KEY(SCALE)

static const struct {
    enum key lone; /* what a value stands for in place of the mapping; KEYS for nothing */
    uint32_t forms[MOST_FORMS];
    const char *usage;
} kinds[KINDS] = {
    {VALUE, {KEY(VALUE)}, "a value"},
    {MEAN, {KEY(MEAN), KEY(RATE)}, "mean or rate"},
    {KEYS, {KEY(MIN) | KEY(MAX)}, "min and max"},
    {KEYS, {KEY(PHASES) | KEY(MEAN)}, "phases and mean"},
    {KEYS,
     {KEY(MEAN) | KEY(CV), KEY(MEAN) | KEY(SD), KEY(PROBABILITIES) | KEY(MEANS),
      KEY(PROBABILITIES) | KEY(RATES)},
     "mean and cv, or probabilities with means or rates"},
    {KEYS, {KEY(EXITS) | KEY(MEANS), KEY(EXITS) | KEY(RATES)}, "exits with means or rates"},
    {KEYS,
     {KEY(MEAN) | KEY(CV), KEY(MEAN) | KEY(SD), KEY(SHAPE) | KEY(SCALE)},
     "mean and cv, or shape and scale"},
    {KEYS,
     {KEY(MEAN) | KEY(CV), KEY(MEAN) | KEY(SD), KEY(MU) | KEY(SIGMA)},
     "mean and cv, or mu and sigma"},
    {KEYS, {KEY(SHAPE) | KEY(SCALE), KEY(SHAPE) | KEY(MEAN)}, "shape with scale or mean"},
    {KEYS, {KEY(SHAPE) | KEY(SCALE), KEY(SHAPE) | KEY(MEAN)}, "shape with scale or mean"},
    {FILE_NAME, {FILE_FORMS, KEY(VALUES)}, "a file or values"},
    {KEYS, {KEY(MEAN) | KEY(SD), KEY(MEAN) | KEY(CV)}, "mean and sd, or mean and cv"},
    {KEYS, {KEY(MIN) | KEY(MODE) | KEY(MAX)}, "min, mode and max"},
    {FILE_NAME,
     {FILE_FORMS, KEY(VALUES), KEY(VALUES) | KEY(PROBABILITIES)},
     "a file, or values with or without probabilities"},
};

struct draft {
    struct yaml_file *file;
    struct distribution distribution;
    const struct node *given[KEYS];
    struct list values; /* double */
};

static double number(const struct draft *draft, enum key key)
{
    const bool may_be_zero = key == VALUE || key == MIN || key == MODE || key == MAX ||
                             key == SIGMA || (draft->distribution.kind == DISTRIBUTION_NORMAL);
    return yaml_number(draft->file, draft->given[key], key == VALUE ? "a time" : keys[key],
                       key == MU     ? YAML_ANY
                       : may_be_zero ? YAML_NOT_NEGATIVE
                                     : YAML_POSITIVE);
}

static void add(struct draft *draft, double value)
{
    list_add(draft->file->reader, &draft->values, &value, sizeof value);
}

static void add_two(struct draft *draft, double first, double second)
{
    add(draft, first);
    add(draft, second);
}

/* The branches of a hyperexponential, or the phases of a Coxian, whose last has no exit. */
static void add_stages(struct draft *draft, enum key chance_key)
{
    struct yaml_file *const file = draft->file;
    const enum key time_key = draft->given[MEANS] ? MEANS : RATES;
    const struct node *const chances = draft->given[chance_key];
    const struct node *const times = draft->given[time_key];
    if (!yaml_expect(file, chances, keys[chance_key], NODE_LIST) ||
        !yaml_expect(file, times, keys[time_key], NODE_LIST))
        return;
    if (chances->count + (chance_key == EXITS) != times->count)
        reader_fail(file->reader, chances->line, "%u %s do not fit %u %s%s", chances->count,
                    keys[chance_key], times->count, keys[time_key],
                    chance_key == EXITS ? "; every phase but the last has one" : "");
    for (size_t i = 0; i < times->count && reader_ok(file->reader); i++) {
        add(draft, i < chances->count
                       ? yaml_number(file, &chances->items[i], "a probability", YAML_PROBABILITY)
                       : 1);
        const double time = yaml_number(file, &times->items[i], keys[time_key], YAML_POSITIVE);
        add(draft, time_key == MEANS ? time : 1 / time);
    }
}

static void add_listed(struct draft *draft)
{
    struct yaml_file *const file = draft->file;
    const struct node *const values = draft->given[VALUES], *const chances =
                                                                draft->given[PROBABILITIES];
    if (!yaml_expect(file, values, "values", NODE_LIST) ||
        (chances && !yaml_expect(file, chances, "probabilities", NODE_LIST)))
        return;
    if (values->count == 0)
        reader_fail(file->reader, values->line, "the list of values is empty");
    if (chances && chances->count != values->count)
        reader_fail(file->reader, chances->line, "%u probabilities do not fit %u values",
                    chances->count, values->count);
    if (chances)
        draft->distribution.kind = DISTRIBUTION_DISCRETE;
    double sum = 0;
    for (size_t i = 0; i < values->count && reader_ok(file->reader); i++) {
        if (chances)
            add(draft,
                sum += yaml_number(file, &chances->items[i], "a probability", YAML_PROBABILITY));
        add(draft, yaml_number(file, &values->items[i], "a value", YAML_NOT_NEGATIVE));
    }
}

static void fit_mean_and_spread(struct draft *draft)
{
    const enum key key = draft->given[CV] ? CV : SD;
    const double mean = number(draft, MEAN), spread = number(draft, key);
    const double cv = key == CV ? spread : spread / mean, square = cv * cv;
    if (draft->distribution.kind == DISTRIBUTION_NORMAL) {
        add_two(draft, mean, key == CV ? spread * mean : spread);
    } else if (draft->distribution.kind == DISTRIBUTION_GAMMA) {
        add_two(draft, 1 / square, mean * square);
    } else if (draft->distribution.kind == DISTRIBUTION_LOGNORMAL) {
        add_two(draft, log(mean) - log1p(square) / 2, sqrt(log1p(square)));
    } else if (cv < 1) {
        reader_fail(draft->file->reader, draft->given[key]->line,
                    "a hyperexponential has a cv of at least 1; for %g use gamma", cv);
    } else {
        /* Two branches that each make up half of the mean. */
        const double rare = 1 / ((square + 1) * (1 + sqrt((square - 1) / (square + 1))));
        add_two(draft, rare, mean / (2 * rare));
        add_two(draft, 1 - rare, mean / (2 * (1 - rare)));
    }
}

static void add_shape_and_scale(struct draft *draft)
{
    const double shape = number(draft, SHAPE);
    if (draft->given[SCALE])
        add_two(draft, shape, number(draft, SCALE));
    else if (draft->distribution.kind == DISTRIBUTION_WEIBULL)
        add_two(draft, shape, number(draft, MEAN) / tgamma(1 + 1 / shape));
    else if (shape > 1)
        add_two(draft, shape, number(draft, MEAN) * (shape - 1) / shape);
    else
        reader_fail(draft->file->reader, draft->given[SHAPE]->line,
                    "a Pareto distribution has a mean only if its shape is above 1");
}

static void add_values(struct draft *draft)
{
    const struct node *const *const given = draft->given;
    if (given[VALUES]) {
        add_listed(draft);
    } else if (given[CV] || given[SD]) {
        fit_mean_and_spread(draft);
    } else if (given[SHAPE]) {
        add_shape_and_scale(draft);
    } else if (given[PROBABILITIES] || given[EXITS]) {
        add_stages(draft, given[EXITS] ? EXITS : PROBABILITIES);
    } else if (given[RATE]) {
        add(draft, 1 / number(draft, RATE));
    } else {
        if (given[PHASES])
            add(draft, (double)yaml_whole(draft->file, given[PHASES], "phases", 1, UINT32_MAX));
        for (enum key key = VALUE; key <= SIGMA; key++)
            if (given[key] && key != PHASES)
                add(draft, number(draft, key));
    }
}

static uint32_t add_replay(const struct draft *draft)
{
    struct yaml_file *const file = draft->file;
    const struct node *const name = draft->given[FILE_NAME], *const column = draft->given[COLUMN];
    struct replay replay = {.file = name->text,
                            .at_random = draft->distribution.kind == DISTRIBUTION_SAMPLE,
                            .scale = draft->given[SCALE] ? number(draft, SCALE) : 1,
                            .shift = draft->distribution.shift,
                            .line = name->line};
    yaml_expect(file, name, "file", NODE_SCALAR);
    if (column && column->text[strspn(column->text, "0123456789")])
        replay.heading = column->text;
    else if (column)
        replay.column = (uint32_t)yaml_whole(file, column, "column", 1, INT32_MAX);
    if (!reader_ok(file->reader) || (column && !yaml_spend(file, column)))
        return PDES_NONE;
    return replay_add(file->reader, &file->replays, &replay);
}

static bool read_parameters(struct draft *draft, const struct node *node)
{
    const enum distribution_kind kind = draft->distribution.kind;
    const uint32_t *const forms = kinds[kind].forms;
    uint32_t allowed = 0;
    for (size_t i = 0; i < MOST_FORMS; i++)
        allowed |= forms[i];
    if (node->kind == NODE_MAP)
        yaml_fields(draft->file, node, names[kind], keys, allowed, draft->given);
    else if (node->kind == NODE_LIST && allowed & KEY(VALUES))
        draft->given[VALUES] = node;
    else if (kinds[kind].lone != KEYS)
        draft->given[kinds[kind].lone] = node;

    uint32_t given = 0;
    for (unsigned key = 0; key < KEYS; key++)
        given |= draft->given[key] ? KEY(key) : 0;
    for (size_t i = 0; i < MOST_FORMS && forms[i]; i++)
        if (forms[i] == given)
            return reader_ok(draft->file->reader);
    return reader_fail(draft->file->reader, node->line, "%s needs a mapping with %s", names[kind],
                       kinds[kind].usage);
}

/* Sets the kind and the shift, and returns the parameters. */
static const struct node *read_kind(struct draft *draft, const struct node *node, const char *key)
{
    struct yaml_file *const file = draft->file;
    if (node->kind == NODE_SCALAR) {
        const size_t length = formula_name_length(node->text);
        for (unsigned kind = 0; kind < KINDS; kind++)
            if (length == strlen(names[kind]) && !strncasecmp(node->text, names[kind], length) &&
                names_find_part(&file->scope.names, node->text, length) == PDES_NONE)
                reader_fail(file->reader, node->line, "write a distribution as {%s: ...}",
                            names[kind]);
        return node;
    }
    const struct node *fields[NAMES] = {0};
    yaml_fields(file, node, key, names, UINT32_MAX, fields);
    const struct node *parameters = fields[DETERMINISTIC];
    for (unsigned kind = 0; kind < KINDS; kind++) {
        if (fields[kind] && parameters)
            reader_fail(file->reader, node->line, "%s names two distributions", key);
        if (fields[kind]) {
            parameters = fields[kind];
            draft->distribution.kind = (enum distribution_kind)kind;
        }
    }
    if (!parameters)
        reader_fail(file->reader, node->line, "%s needs a distribution, as in {exponential: 2}",
                    key);
    if (fields[SHIFT])
        draft->distribution.shift = yaml_number(file, fields[SHIFT], "shift", YAML_NOT_NEGATIVE);
    return parameters;
}

uint32_t yaml_distribution(struct yaml_file *file, const struct node *node, const char *key)
{
    struct draft draft = {.file = file,
                          .distribution = {.kind = DISTRIBUTION_CONSTANT, .line = node->line}};
    const struct node *const parameters = read_kind(&draft, node, key);
    if (!parameters || !read_parameters(&draft, parameters))
        return PDES_NONE;
    if (draft.given[FILE_NAME])
        return add_replay(&draft);
    add_values(&draft);
    draft.distribution.values = draft.values.items;
    draft.distribution.count = draft.values.count;
    const uint32_t distribution =
        network_add_distribution(file->reader->network, draft.distribution);
    free(draft.values.items);
    return distribution;
}
