#include "command/catalog.h"

#include <string.h>
#include <strings.h>

#include "memory/sized.h"
#include "options/option.h"

enum {
    KNOWN_FLAGS = PDES_APP_WARMUP | PDES_APP_STEADY | PDES_APP_SERIES | PDES_APP_SINGLE |
                  PDES_APP_CONCLUDES_EARLY
};

static pdes_status read_command(pdes_app_command *ours, const pdes_app_command *theirs,
                                char *message)
{
    *ours = (pdes_app_command){0};
    if (!sized_is_plausible(theirs->size, offsetof(pdes_app_command, version) + sizeof(char *)))
        return option_blame(message, "set the `size` of a pdes_app_command to its sizeof");
    if (!sized_read(ours, sizeof *ours, theirs, theirs->size) ||
        (ours->flags & ~(unsigned)KNOWN_FLAGS))
        return option_blame(message, "this pdes_app_command needs a newer libpdes-app than %s",
                            PDES_VERSION);
    return PDES_OK;
}

static size_t field_size(pdes_app_type type)
{
    static const size_t sizes[] = {
        [PDES_APP_REAL] = sizeof(double),       [PDES_APP_COUNT] = sizeof(uint64_t),
        [PDES_APP_FLAG] = sizeof(bool),         [PDES_APP_CHOICE] = sizeof(unsigned),
        [PDES_APP_TEXT] = sizeof(const char *), [PDES_APP_TEXTS] = sizeof(pdes_app_texts)};
    return sizes[type];
}

/* NULL, or what is wrong with it. */
static const char *find_flaw(const pdes_app_option *row, size_t parameters_size)
{
    if (!row->name[0] || row->name[0] == '-' || strchr(row->name, '='))
        return "needs a name without leading dashes or '='";
    if (strcmp(row->name, "help") == 0 || strcmp(row->name, "version") == 0)
        return "is the program's own";
    if (row->offset > parameters_size || field_size(row->type) > parameters_size - row->offset)
        return "lies outside `parameters_size`, which must be the sizeof the struct that options "
               "fill";
    if ((row->input && row->type != PDES_APP_TEXT && row->type != PDES_APP_TEXTS) ||
        (row->output && row->type != PDES_APP_TEXT))
        return "names a file, so its type must be PDES_APP_TEXT";
    return NULL;
}

static pdes_status check_against_earlier(const pdes_app_option *rows, const pdes_app_option *row,
                                         char *message)
{
    for (const pdes_app_option *other = rows; other < row; other++) {
        if (strcmp(other->name, row->name) == 0)
            return option_blame(message, "option --%.200s is defined twice", row->name);
        if (other->offset < row->offset + field_size(row->type) &&
            row->offset < other->offset + field_size(other->type))
            return option_blame(message,
                                "the fields of options --%.200s and --%.200s overlap; check the "
                                "`offset` and `type` of each",
                                other->name, row->name);
    }
    return PDES_OK;
}

static pdes_status read_options(struct catalog_entry *entry, char *message)
{
    const pdes_app_command *const model = &entry->model;
    const char *theirs = (const char *)model->options;
    entry->options[0] = (pdes_app_option){0};
    for (size_t i = 0; theirs; i++, theirs += model->option_size) {
        pdes_app_option *const row = &entry->options[i];
        const pdes_status status = option_import(row, theirs, model->option_size, message);
        if (status != PDES_OK || !row->name)
            return status;
        const char *const flaw = i < PDES_APP_MAX_OPTIONS ? find_flaw(row, model->parameters_size)
                                                          : "is one too many for its table";
        if (flaw)
            return option_blame(message, "option --%.200s %s", row->name, flaw);
        if (check_against_earlier(entry->options, row, message) != PDES_OK)
            return PDES_FAILED;
    }
    return PDES_OK;
}

static bool has_model(const pdes_app_command *program, size_t index)
{
    return program->models ? program->models[index] != NULL : index == 0;
}

static pdes_status read_model(const pdes_app_command *program, size_t index,
                              struct catalog_entry *entry, char *message)
{
    pdes_app_command *const model = &entry->model;
    *model = *program;
    pdes_status status =
        program->models ? read_command(model, program->models[index], message) : PDES_OK;
    if (status != PDES_OK)
        return status;
    if (!model->name || !model->build || !model->measure) {
        option_blame(message, "%.200s needs %s", model->name ? model->name : "each model",
                     model->name ? "`build` and `measure`" : "a `name`");
        return PDES_FAILED;
    }
    status = read_options(entry, message);
    model->options = entry->options;
    return status;
}

pdes_status catalog_open(pdes_app_command *program, const pdes_app_command *theirs,
                         const char *started_as, char message[PDES_MESSAGE_SIZE])
{
    pdes_status status = read_command(program, theirs, message);
    if (!program->name)
        program->name = started_as;
    if (status == PDES_OK && !has_model(program, 0))
        return option_blame(message, "the list of `models` is empty");
    struct catalog_entry entry;
    for (size_t i = 0; status == PDES_OK && has_model(program, i); i++)
        status = read_model(program, i, &entry, message);
    return status;
}

bool catalog_at(const pdes_app_command *program, size_t index, struct catalog_entry *entry)
{
    char unused[PDES_MESSAGE_SIZE];
    return has_model(program, index) && read_model(program, index, entry, unused) == PDES_OK;
}

static bool reads_file(const pdes_app_command *model, const char *path)
{
    const size_t length = strlen(path);
    for (const char *const *suffix = model->suffixes; suffix && *suffix; suffix++)
        if (length >= strlen(*suffix) && strcasecmp(path + length - strlen(*suffix), *suffix) == 0)
            return true;
    return false;
}

bool catalog_find(const pdes_app_command *program, const char *word, struct catalog_entry *entry)
{
    for (size_t i = 0; catalog_at(program, i, entry); i++)
        if (strcasecmp(word, entry->model.name) == 0 || reads_file(&entry->model, word))
            return true;
    return false;
}
