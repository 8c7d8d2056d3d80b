#include "command/command.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "command/shared.h"

/* The arguments that are still to be read. */
struct words {
    const char *const *items;
    size_t count;
};

static bool take(struct words *words, const char *word)
{
    if (words->count == 0 || strcmp(words->items[0], word) != 0)
        return false;
    words->items++;
    words->count--;
    return true;
}

static bool contains(struct words words, const char *word)
{
    for (size_t i = 0; i < words.count; i++)
        if (strcmp(words.items[i], word) == 0)
            return true;
    return false;
}

/* Other programs take a number of ranks or threads as an option. Whoever tries that here is told of
 * the launcher, unless the model has an option of that name. */
static pdes_status refuse_rank_count(const struct request *request, struct words words,
                                     char *message)
{
    const pdes_app_command *const model = request->model;
    static const char *const names[] = {"n",      "np",        "j",        "ranks", "threads",
                                        "cores",  "cpus",      "procs",    "nproc", "nprocs",
                                        "ntasks", "processes", "parallel", "mpi"};
    for (size_t i = 0; i < words.count; i++) {
        const char *const word = words.items[i], *const name = word + strspn(word, "-");
        const size_t length = strcspn(name, "=0123456789");
        for (size_t k = 0; name > word && k < sizeof names / sizeof *names; k++)
            if (strlen(names[k]) == length && strncasecmp(name, names[k], length) == 0 &&
                !(model && option_find(model->options, names[k])))
                return option_refuse(message,
                                     "unknown option %.200s; for N ranks, start it as "
                                     "'mpirun -np N %s ...', or try them with --virtual N",
                                     word, request->program);
    }
    return PDES_INVALID;
}

static pdes_status refuse_model(struct command *command, const char *word, char *message)
{
    const pdes_app_command *const program = command->program, *const model = &command->entry.model;
    if (word[0] == '-')
        return option_refuse(message, "expected a %s, not %.200s; see %s --help",
                             program->models ? "model" : "file", word, program->name);
    for (size_t i = 0; catalog_at(program, i, &command->entry); i++)
        if (!model->suffixes && option_resembles(word, strlen(word), model->name))
            return option_refuse(message, "unknown model '%.200s'; did you mean %s?", word,
                                 model->name);
    return option_refuse(message,
                         "unknown model '%.800s'; %s list shows the names and the file endings",
                         word, program->name);
}

/* A program that is one model takes its name too, so that a script can treat all alike. */
static void take_only_model(struct command *command, struct words *words)
{
    catalog_at(command->program, 0, &command->entry);
    command->request.model = &command->entry.model;
    take(words, command->program->name);
}

static pdes_status take_model(struct command *command, struct words *words, char *message)
{
    const pdes_app_command *const program = command->program, *const model = &command->entry.model;
    catalog_at(program, 0, &command->entry);
    if (words->count == 0)
        return option_refuse(message, "name a model, as in '%s %s%s'; see %s --help", program->name,
                             model->suffixes ? "FILE" : model->name,
                             model->suffixes ? model->suffixes[0] : "", program->name);
    const char *const word = words->items[0];
    take(words, word);
    if (!catalog_find(program, word, &command->entry))
        return refuse_model(command, word, message);
    command->request.model = model;
    command->request.settings.file = model->suffixes ? word : NULL;
    if (command->action == COMMAND_RUN && model->suffixes && strcasecmp(word, model->name) == 0)
        return option_refuse(message, "name a file that ends in %s in place of '%s'",
                             model->suffixes[0], word);
    return PDES_OK;
}

/* Help is about a model if one is named. */
static pdes_status choose_topic(struct command *command, struct words words, char *message)
{
    if (!command->program->models)
        take_only_model(command, &words);
    else if (words.count > 0 && words.items[0][0] != '-' && !take(&words, "list"))
        return take_model(command, &words, message);
    return PDES_OK;
}

static pdes_status read_options(struct command *command, struct words words, char *message)
{
    struct request *const request = &command->request;
    const pdes_app_command *const model = request->model;
    if (request->solve && !model->solve)
        return option_refuse(message, "%s has no analytic answer; leave out 'solve'", model->name);
    void *const parameters = calloc(1, model->parameters_size ? model->parameters_size : 1);
    if (!parameters) {
        snprintf(message, PDES_MESSAGE_SIZE, "out of memory");
        return PDES_NO_MEMORY;
    }
    struct shared_options shared = {0};
    struct option_group groups[] = {{.rows = model->options, .values = parameters},
                                    {.rows = shared_rows, .values = &shared, .yields = true}};
    const pdes_status status = option_parse(groups, 2, words.items, words.count, NULL, message);
    request->parameters = groups[0];
    request->shared = groups[1];
    request->shared.values = NULL;
    return status == PDES_OK ? shared_apply(command, &groups[1], message) : status;
}

static pdes_status read_run(struct command *command, struct words words, char *message)
{
    pdes_status status = PDES_OK;
    if (catalog_needs_word(command->program))
        status = take_model(command, &words, message);
    else
        take_only_model(command, &words);
    return status == PDES_OK ? read_options(command, words, message) : status;
}

pdes_status command_read(struct command *command, const pdes_app_command *program,
                         const char *const *arguments, size_t count,
                         char message[PDES_MESSAGE_SIZE])
{
    struct words words = {arguments, count};
    *command = (struct command){
        .program = program,
        .request = {.program = program->name, .arguments = arguments, .argument_count = count}};
    const bool help = take(&words, "help") || contains(words, "--help") || contains(words, "-h");
    command->request.solve = take(&words, "solve");

    if (help) {
        command->action = COMMAND_HELP;
        return choose_topic(command, words, message);
    }
    if (contains(words, "--version")) {
        command->action = COMMAND_VERSION;
        return PDES_OK;
    }
    if (!command->request.solve && take(&words, "list")) {
        command->action = COMMAND_LIST;
        return option_parse(NULL, 0, words.items, words.count, NULL, message);
    }
    const pdes_status status = read_run(command, words, message);
    return status == PDES_INVALID ? refuse_rank_count(&command->request, words, message) : status;
}

void command_release(struct command *command)
{
    option_release(&command->request.parameters);
    free(command->request.parameters.values);
    command->request.parameters.values = NULL;
}
