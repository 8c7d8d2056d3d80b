/* A job's files: no output may replace an input, or another output. */
#include <string.h>

#include "job/job.h"
#include "text/text.h"

static void check_clash(pdes_app *app, const struct output *output, const char *input)
{
    if (output_replaces(output, input))
        pdes_app_fail(app, PDES_INVALID, "%.800s is an input; write to another file", output->path);
}

bool pdes_app_input(pdes_app *app, const char *path, uint64_t checksum)
{
    if (app->scope != &app->whole)
        return pdes_app_fail(app, PDES_FAILED, "call pdes_app_input() in `prepare` or `solve`");
    const bool is_standard = strcmp(path, "-") == 0;
    if (is_standard && pdes_world_size(app->world) > 1)
        return pdes_app_fail(app, PDES_INVALID,
                             "only one rank can read standard input; name a file in place of '-'");
    const char *const kept = job_copy_text(app, path);
    struct job_input *const added = pdes_app_allocate(app, 1, sizeof *added);
    if (!kept || !added)
        return false;
    *added = (struct job_input){kept, checksum, app->inputs};
    app->inputs = added;
    for (const struct job_output *each = app->outputs; each && !is_standard; each = each->next)
        check_clash(app, &each->output, path);
    return app->failure.status == PDES_OK;
}

/* NULL if it cannot be opened. */
static struct output *add_output(pdes_app *app, const char *path, const char *option)
{
    struct job_output *const added = pdes_app_allocate(app, 1, sizeof *added);
    char message[PDES_MESSAGE_SIZE];
    if (app->failure.status != PDES_OK || !added ||
        !job_check(app, output_open(&added->output, path, message), message))
        return NULL;

    for (const struct job_output *other = app->outputs; other; other = other->next) {
        if (added->output.target[0] && strcmp(added->output.target, other->output.target) == 0)
            pdes_app_fail(app, PDES_INVALID, "%.800s is named for two outputs", added->output.path);
        if (added->output.stream == stdout && strcmp(added->output.path, other->output.path) == 0)
            pdes_app_fail(
                app, PDES_INVALID,
                "two outputs would be mixed in %.800s; name a file for one, as with --output",
                added->output.path);
    }
    added->option = option;
    added->is_standard = added->output.stream == stdout;
    added->next = app->outputs;
    app->outputs = added;
    return &added->output;
}

static pdes_app_texts paths_of(const struct option_group *group, const pdes_app_option *row)
{
    void *const field = (char *)group->values + row->offset;
    if (row->type == PDES_APP_TEXTS)
        return *(const pdes_app_texts *)field;
    return (pdes_app_texts){field, *(const char *const *)field != NULL};
}

/* Outputs come first, so that each input is checked against all of them. */
void job_open_files(pdes_app *app)
{
    const struct request *const request = app->request;
    const struct option_group *const group = &request->parameters;
    if (app->speaks) {
        app->report_output = add_output(app, request->output, NULL);
        app->trace_output = request->trace ? add_output(app, request->trace, NULL) : NULL;
        for (size_t kind = 0; kind < JOURNALS; kind++)
            if (request->journals[kind].path)
                app->journals[kind].output = add_output(app, request->journals[kind].path, NULL);
    }
    for (const pdes_app_option *row = group->rows; row && row->name; row++)
        if (app->speaks && row->output && paths_of(group, row).count > 0)
            add_output(app, paths_of(group, row).items[0], row->name);

    if (request->settings.file)
        pdes_app_input(app, request->settings.file, 0);
    for (const pdes_app_option *row = group->rows; row && row->name; row++)
        for (size_t i = 0; row->input && i < paths_of(group, row).count; i++)
            pdes_app_input(app, paths_of(group, row).items[i], 0);
}

FILE *pdes_app_output(pdes_app *app, const char *name)
{
    if (!name) {
        app->report_replaced = true;
        return app->speaks ? app->report_output->stream : NULL;
    }
    const pdes_app_option *const row = option_find(app->request->parameters.rows, name);
    if (!row || !row->output)
        pdes_app_fail(app, PDES_FAILED, "pdes_app_output(): '%.200s' is no `output` option", name);
    for (const struct job_output *each = app->outputs; app->scope->once && each; each = each->next)
        if (text_same(each->option, name))
            return each->output.stream;
    return NULL;
}
