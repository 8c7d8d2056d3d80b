/* What a model enters into the report. */
#include <math.h>
#include <stdarg.h>

#include "job/job.h"
#include "text/text.h"

/* NULL where nothing is kept. */
static struct results *results_in_hand(const pdes_app *app)
{
    return app->scope->failure->status == PDES_OK ? app->scope->results : NULL;
}

static void take_back_rows(pdes_app *app)
{
    if (!loans_take_back(&app->loans, app->scope->results))
        job_out_of_memory(app);
}

void job_leave_scope(pdes_app *app)
{
    take_back_rows(app);
    app->scope = &app->whole;
}

static pdes_app_row *lend(pdes_app *app, size_t index)
{
    pdes_app_row *const row = loans_lend(&app->loans, app->scope->results, index);
    if (!row)
        job_out_of_memory(app);
    return row;
}

pdes_app_row *pdes_app_result(pdes_app *app, const char *at, const char *class_name,
                              const char *measure, pdes_estimate estimate)
{
    if (!at || !measure)
        pdes_app_fail(app, PDES_FAILED, "a result needs `at` and `measure`");
    if (app->simulating && (app->scope == &app->whole || !app->scope->results))
        pdes_app_fail(app, PDES_FAILED,
                      "give results in `measure`, not in `build` or a handler; a `report` handler "
                      "passes them on by pdes_report()");
    take_back_rows(app);
    struct results *const results = results_in_hand(app);
    app->spare_row = (pdes_app_row){at, class_name, measure, estimate, .analytic = NAN};
    const bool added = results && (results_add(results, &app->spare_row) || job_out_of_memory(app));
    pdes_app_row *const row = added ? lend(app, results_count(results) - 1) : NULL;
    return row ? row : &app->spare_row;
}

pdes_app_row *pdes_app_value(pdes_app *app, const char *at, const char *class_name,
                             const char *measure, double value)
{
    pdes_app_row *const row =
        pdes_app_result(app, at, class_name, measure, (pdes_estimate){value, NAN});
    row->exact = true;
    return row;
}

pdes_app_row *pdes_app_find(pdes_app *app, const char *at, const char *class_name,
                            const char *measure)
{
    struct results *const results = results_in_hand(app);
    const pdes_app_row names = {.at = at, .class_name = class_name, .measure = measure};
    const size_t index =
        results ? results_find(results, results_count(results), &names) : RESULTS_NONE;
    return index != RESULTS_NONE ? lend(app, index) : NULL;
}

void pdes_app_note(pdes_app *app, const char *format, ...)
{
    struct results *const results = results_in_hand(app);
    if (!results)
        return;
    char text[REPORT_NOTE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!results_add_note(results, text))
        job_out_of_memory(app);
}

static void set_entry(pdes_app *app, struct list *list, struct entry entry)
{
    if (!app->speaks || app->scope->aside || app->failure.status != PDES_OK)
        return;
    struct entry *const entries = list->items;
    for (size_t i = 0; i < list->count; i++) {
        if (text_same(entries[i].name, entry.name)) {
            entry.name = entries[i].name;
            entries[i] = entry;
            return;
        }
    }
    entry.name = job_copy_text(app, entry.name);
    if (!list_append(list, &entry, 1, sizeof entry))
        job_out_of_memory(app);
}

void pdes_app_parameter(pdes_app *app, const char *name, double value)
{
    set_entry(app, &app->report.parameters, (struct entry){name, ENTRY_NUMBER, .number = value});
}

void pdes_app_figure(pdes_app *app, const char *name, double value)
{
    set_entry(app, &app->report.figures, (struct entry){name, ENTRY_NUMBER, .number = value});
}

struct entry job_option_entry(const struct option_group *group, const pdes_app_option *row)
{
    const char *const name = row->name;
    const void *const field = (const char *)group->values + row->offset;
    const bool set = row->fallback || group->given[row - group->rows];
    if (row->type == PDES_APP_FLAG)
        return (struct entry){name, ENTRY_FLAG, .flag = *(const bool *)field};
    if (row->type == PDES_APP_TEXTS)
        return (struct entry){name, ENTRY_TEXTS, .texts = *(const pdes_app_texts *)field};
    if (!set)
        return (struct entry){name, ENTRY_NUMBER, .number = NAN};
    if (row->type == PDES_APP_REAL)
        return (struct entry){name, ENTRY_NUMBER, .number = *(const double *)field};
    if (row->type == PDES_APP_COUNT)
        return (struct entry){name, ENTRY_COUNT, .count = *(const uint64_t *)field};
    if (row->type == PDES_APP_CHOICE)
        return (struct entry){name, ENTRY_TEXT, .text = row->choices[*(const unsigned *)field]};
    return (struct entry){name, ENTRY_TEXT, .text = *(const char *const *)field};
}

void job_list_parameters(pdes_app *app)
{
    const struct option_group *const group = &app->request->parameters;
    struct list *const list = &app->report.parameters;
    for (const pdes_app_option *row = group->rows; row && row->name; row++)
        set_entry(app, list, job_option_entry(group, row));
    if (app->request->solve)
        return;

    const struct settings *const settings = &app->request->settings;
    if (isfinite(settings->until))
        pdes_app_parameter(app, "until", settings->until);
    if (settings->auto_warmup)
        set_entry(app, list, (struct entry){"warmup", ENTRY_TEXT, .text = "auto"});
    else if (settings->warmup_given)
        pdes_app_parameter(app, "warmup", settings->warmup);
    if (settings->precision > 0)
        pdes_app_parameter(app, "precision", settings->precision);
    if (model_replicates(app->request->model))
        pdes_app_parameter(app, "replications", (double)settings->replications);
}
