#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

#include "job/job.h"
#include "memory/hash.h"
#include "text/text.h"

struct step_note {
    const char *text;
    uint32_t first, last; /* steps that follow each other */
};

uint32_t pdes_app_step(const pdes_app *app)
{
    return app->steps.current;
}

/* Each step saves into a folder of its own, where a finished one keeps its end. */
static const char *folder_of_step(pdes_app *app, const char *folder)
{
    char path[PATH_MAX];
    if (mkdir(folder, S_IRWXU | S_IRWXG | S_IRWXO) != 0 && errno != EEXIST)
        pdes_app_fail(app, PDES_FAILED, "cannot write checkpoint %.800s: %s", folder,
                      strerror(errno));
    snprintf(path, sizeof path, "%s/step-%" PRIu32, folder, app->steps.current);
    return job_copy_text(app, path);
}

void pdes_app_vary(pdes_app *app, uint32_t steps, const char *name, double value)
{
    static const char *const of_one_run[] = {"trace", "log", "samples"};
    const struct request *const request = app->report.request;
    struct answers *const answers = &app->report.answers;
    if (app->simulating || app->scope != &app->whole || !name || steps <= app->steps.current ||
        answers->values.count != app->steps.current) {
        pdes_app_fail(app, PDES_FAILED,
                      "call pdes_app_vary() once in each `prepare` or `solve`, with a name and all "
                      "the steps");
        return;
    }
    for (size_t i = 0; i < sizeof of_one_run / sizeof *of_one_run; i++)
        if (option_given(&request->shared, of_one_run[i]))
            pdes_app_fail(app, PDES_INVALID,
                          "--%s follows one run, and a what-if analysis makes several",
                          of_one_run[i]);
    answers->varied = job_copy_text(app, name);
    if (!list_append(&answers->values, &value, 1, sizeof value))
        job_out_of_memory(app);

    app->steps.count = steps;
    app->steps.request = *request;
    /* The page has the plots of the analysis, so no step need gather its own. */
    app->steps.request.format = REPORT_TABLE;
    app->steps.request.sample_interval = 0;
    app->steps.request.meant_format = app->steps.current == 0 ? request->meant_format : NULL;
    if (request->checkpoint)
        app->steps.request.checkpoint = folder_of_step(app, request->checkpoint);
    app->request = &app->steps.request;
}

void pdes_app_answer(pdes_app *app, const char *type, const char *at, const char *class_name,
                     pdes_estimate estimate)
{
    if (app->simulating || app->scope != &app->whole)
        pdes_app_fail(app, PDES_FAILED, "call pdes_app_answer() in `conclude` or `solve`");
    app->report.answers.expected = true;
    if (!type || !app->speaks || app->failure.status != PDES_OK)
        return;
    const struct answer answer = {job_copy_text(app, type), job_copy_text(app, at),
                                  job_copy_text(app, class_name), app->steps.current, estimate};
    if (!list_append(&app->report.answers.items, &answer, 1, sizeof answer))
        job_out_of_memory(app);
}

static void keep_note(pdes_app *app, const char *text)
{
    struct steps *const steps = &app->steps;
    struct step_note *const notes = steps->notes.items;
    for (size_t i = 0; i < steps->notes.count; i++) {
        if (notes[i].last + 1 >= steps->current && text_same(notes[i].text, text)) {
            notes[i].last = steps->current;
            return;
        }
    }
    const struct step_note note = {job_copy_text(app, text), steps->current, steps->current};
    if (!list_append(&steps->notes, &note, 1, sizeof note))
        job_out_of_memory(app);
}

static void give_notes(pdes_app *app)
{
    const struct answers *const answers = &app->report.answers;
    const double *const values = answers->values.items;
    const struct step_note *const notes = app->steps.notes.items;
    for (size_t i = 0; i < app->steps.notes.count && app->failure.status == PDES_OK; i++) {
        const struct step_note note = notes[i];
        if (note.first == 0 && note.last + 1 == app->steps.count)
            pdes_app_note(app, "%s", note.text);
        else if (note.first == note.last)
            pdes_app_note(app, "With %s at %g: %s", answers->varied, values[note.first], note.text);
        else
            pdes_app_note(app, "With %s from %g to %g: %s", answers->varied, values[note.first],
                          values[note.last], note.text);
    }
}

/* Moves the step's notes and figures to those of the analysis. */
static void take_stock(pdes_app *app)
{
    struct list *const notes = &app->report.results.notes;
    for (size_t i = 0; i < notes->count; i++)
        keep_note(app, ((const char *const *)notes->items)[i]);
    notes->count = 0;

    pdes_summary *const summary = &app->report.summary, *const sum = &app->steps.sum;
    summary->digest = hash_bytes(sum->digest, &summary->digest, sizeof summary->digest);
    summary->events += sum->events;
    summary->remote_events += sum->remote_events;
    summary->nulls += sum->nulls;
    summary->rescues += sum->rescues;
    summary->reductions += sum->reductions;
    summary->virtual_time += sum->virtual_time;
    summary->seconds += sum->seconds;
    *sum = *summary;
}

/* A mistake in the first step is most likely one of the input as it stands. */
static void name_failed_step(pdes_app *app)
{
    const struct answers *const answers = &app->report.answers;
    const uint32_t step = app->steps.current;
    if ((app->failure.status != PDES_INVALID && app->failure.status != PDES_FAILED) || step == 0 ||
        step >= answers->values.count)
        return;
    char *const message = app->failure.message;
    const size_t used = strlen(message);
    snprintf(message + used, PDES_MESSAGE_SIZE - used, " (with %s at %g)", answers->varied,
             ((const double *)answers->values.items)[step]);
}

bool steps_advance(pdes_app *app)
{
    struct steps *const steps = &app->steps;
    if (steps->count == 0)
        return false;
    app->request = app->report.request;
    app->simulating = false;
    if (app->speaks && app->failure.status == PDES_OK)
        take_stock(app);
    if (!job_agree(app) || app->interrupted || app->report_replaced || !steps_remain(steps)) {
        give_notes(app);
        name_failed_step(app);
        list_free(&steps->notes);
        return false;
    }
    steps->current++;
    results_clear(&app->report.results);
    checkpoint_close(app);
    app->checkpoint = (struct checkpoint){0};
    return true;
}
