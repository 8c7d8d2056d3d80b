/* The top level of a YAML file: its version, parameters and classes. */
#include "queueing/files/yaml/yaml_file.h"

#include <string.h>

#include "queueing/files/file_text.h"

static void check_version(struct yaml_file *file, const struct node *root)
{
    const struct node *const version = yaml_find(root, "version");
    double number;
    /* Such a character in place of the space hides the key. */
    const struct node *const first =
        root->kind == NODE_MAP && root->count > 0 ? node_key(root, 0) : root;
    const char *lookalike;
    if (file_text_find_lookalike((version ? version : first)->text, &lookalike))
        reader_fail(file->reader, first->line, "%s; delete it, or type a plain one", lookalike);
    else if (!version)
        reader_fail(file->reader, root->line, "a network file starts with 'version: 1'");
    else if (!file_text_to_number(version->text, &number) || number != 1)
        reader_fail(file->reader, version->line,
                    "the file has version '%.40s', but this pdes reads version 1", version->text);
}

/* The VALUE of the last --set NAME=VALUE, or NULL. */
static const char *setting_for(const pdes_app_texts *settings, const char *name)
{
    const size_t length = strlen(name);
    for (size_t i = settings->count; i-- > 0;)
        if (strncmp(settings->items[i], name, length) == 0 && settings->items[i][length] == '=')
            return settings->items[i] + length + 1;
    return NULL;
}

/* The file's own value is read even where --set replaces it, so that its mistakes show. */
static double read_parameter(struct yaml_file *file, const char *name, const struct node *node)
{
    struct reader *const reader = file->reader;
    const char *const setting = setting_for(&reader->request->settings, name);
    reader->subject_kind = "parameter";
    reader->subject = name;
    double value = yaml_number(file, node, "its value", YAML_ANY);
    if (setting) {
        reader->subject_kind = "--set";
        value = formula_evaluate(reader, 0, &file->scope, setting, NULL);
    }
    reader->subject = NULL;
    return value;
}

static void read_parameters(struct yaml_file *file, const struct node *parameters)
{
    struct reader *const reader = file->reader;
    if (yaml_is_empty(parameters) || !yaml_expect(file, parameters, "parameters", NODE_MAP))
        return;
    if (parameters->count > YAML_MAX_PARAMETERS)
        reader_fail(reader, parameters->line, "over the limit of %d parameters",
                    YAML_MAX_PARAMETERS);
    double *const values = reader_allocate(reader, parameters->count, sizeof *values);
    file->scope.values = values;
    for (uint32_t i = 0; i < parameters->count && reader_ok(reader); i++) {
        const struct node *const name = node_key(parameters, i);
        if (name->text[formula_name_length(name->text)])
            reader_fail(reader, name->line,
                        "a parameter's name is letters, digits and '_', and does not start with a "
                        "digit: '%.80s'",
                        name->text);
        values[i] = read_parameter(file, name->text, node_value(parameters, i));
        names_declare(reader, name->line, &file->scope.names, "parameter", name->text, i);
        if (reader_ok(reader) && reader->request->parameter)
            reader->request->parameter(name->text, values[i], reader->request->context);
    }
}

static void check_settings(const struct yaml_file *file)
{
    struct reader *const reader = file->reader;
    const pdes_app_texts *const settings = &reader->request->settings;
    reader->subject_kind = "--set";
    for (size_t i = 0; i < settings->count; i++) {
        const char *const setting = reader->subject = settings->items[i];
        const size_t length = strcspn(setting, "=");
        if (!setting[length])
            reader_fail(reader, 0, "write NAME=VALUE");
        names_require(reader, 0, &file->scope.names, "parameter", setting, length);
    }
    reader->subject = NULL;
}

enum { POPULATION, REFERENCE, TARGET, PRIORITY, CLASS_KEYS };

static void add_class(struct yaml_file *file, struct network_class job_class,
                      const struct node *const *fields)
{
    struct reader *const reader = file->reader;
    job_class.closed = fields[REFERENCE] != NULL;
    job_class.reference =
        job_class.closed ? yaml_one_station(file, fields[REFERENCE], "reference") : PDES_NONE;
    if (fields[PRIORITY])
        job_class.priority =
            (int32_t)yaml_whole(file, fields[PRIORITY], "priority", INT32_MIN, INT32_MAX);
    if (fields[TARGET])
        job_class.target = yaml_number(file, fields[TARGET], "target", YAML_POSITIVE);
    file->open_classes += !job_class.closed;
    const uint32_t number = network_add_class(reader->network, job_class);
    if (!fields[POPULATION])
        return;
    const uint32_t line = fields[POPULATION]->line;
    const uint32_t count =
        (uint32_t)yaml_whole(file, fields[POPULATION], "population", 0, NETWORK_MAX_POPULATION);
    if (!job_class.closed)
        reader_fail(reader, line, "a population needs a 'reference': the station where it starts");
    if (count > 0)
        network_add_population(
            reader->network, (struct network_population){job_class.reference, number, line, count});
}

static void read_classes(struct yaml_file *file, const struct node *classes,
                         const struct node *target)
{
    static const char *const keys[] = {"population", "reference", "target", "priority", NULL};
    struct reader *const reader = file->reader;
    const bool names_alone = classes->kind == NODE_LIST;
    if (!names_alone && !yaml_expect(file, classes, "classes", NODE_MAP))
        return;
    if (classes->count == 0)
        reader_fail(reader, classes->line, "'classes' is empty; leave it out for one class");
    reader->subject_kind = "class";
    for (uint32_t i = 0; i < classes->count && reader_ok(reader); i++) {
        const struct node *const name = names_alone ? &classes->items[i] : node_key(classes, i);
        const struct node *fields[CLASS_KEYS] = {[TARGET] = target};
        yaml_expect(file, name, "an entry in a list of classes", NODE_SCALAR);
        names_declare(reader, name->line, &file->class_names, "class", name->text, i);
        reader->subject = name->text;
        if (!names_alone)
            yaml_fields(file, node_value(classes, i), "a class", keys, UINT32_MAX, fields);
        add_class(file, (struct network_class){.name = name->text, .line = name->line}, fields);
        reader->subject = NULL;
    }
}

static void read_periods(struct yaml_file *file, const struct node *node)
{
    enum { EVERY, UNTIL, KEYS };
    static const char *const keys[] = {"every", "until", NULL};
    struct network_periods *const periods = &file->reader->network->periods;
    const struct node *fields[KEYS] = {node->kind == NODE_MAP ? NULL : node};
    if (node->kind == NODE_MAP)
        yaml_fields(file, node, "periods", keys, UINT32_MAX, fields);
    periods->line = node->line;
    if (fields[EVERY])
        periods->length = yaml_number(file, fields[EVERY], "the length of a period", YAML_POSITIVE);
    if (fields[UNTIL])
        periods->end = yaml_number(file, fields[UNTIL], "the end of the periods", YAML_POSITIVE);
}

void yaml_read(struct reader *reader, const char *text)
{
    enum {
        FORMAT_VERSION,
        PARAMETERS,
        CLASSES,
        TOP_POPULATION,
        TOP_REFERENCE,
        TOP_TARGET,
        PERIODS,
        TEMPLATES,
        STATIONS,
        KEYS
    };
    static const char *const keys[] = {"version",   "parameters", "classes", "population",
                                       "reference", "target",     "periods", "templates",
                                       "stations",  NULL};
    struct yaml_file file = {.reader = reader};
    struct node root;
    if (!tree_parse(reader, text, &root))
        return;
    const struct node *fields[KEYS] = {0};
    check_version(&file, &root);
    if (!yaml_fields(&file, &root, "the top level", keys, UINT32_MAX, fields))
        return;
    if (!fields[STATIONS]) {
        reader_fail(reader, root.line, "the file has no 'stations'");
        return;
    }
    if (fields[PARAMETERS])
        read_parameters(&file, fields[PARAMETERS]);
    check_settings(&file);
    yaml_declare_stations(&file, fields[STATIONS]);

    const struct node *const only[CLASS_KEYS] = {fields[TOP_POPULATION], fields[TOP_REFERENCE],
                                                 fields[TOP_TARGET]};
    const struct node *const stray = only[POPULATION] ? only[POPULATION] : only[REFERENCE];
    if (!fields[CLASSES])
        add_class(&file, (struct network_class){.line = stray ? stray->line : root.line}, only);
    else if (stray)
        reader_fail(reader, stray->line, "with 'classes', population and reference go in a class");
    else
        read_classes(&file, fields[CLASSES], fields[TOP_TARGET]);
    if (fields[PERIODS])
        read_periods(&file, fields[PERIODS]);
    yaml_add_stations(&file);
}
