/* The pictures that a model gives. Like the log, they are of the reported run or of the first
 * replication, which rank 0 measures. */
#include "study/trial.h"

bool pdes_app_draws(const pdes_app *app)
{
    return app->request->format == REPORT_HTML;
}

/* Empty, and in the place of any of that title. NULL if none is wanted here. */
static pdes_app_picture *blank_picture(pdes_app *app, const char *title)
{
    const struct scope *const scope = app->scope;
    const bool reported =
        scope->measured ? scope->measured->noted : scope == &app->whole && !app->simulating;
    if (!title)
        pdes_app_fail(app, PDES_FAILED, "a picture needs a title");
    if (!pdes_app_draws(app) || !app->speaks || !reported || scope->failure->status != PDES_OK)
        return NULL;

    struct report *const report = &app->report;
    for (size_t i = 0; i < report->picture_count; i++) {
        if (text_same(report->pictures[i]->title, title)) {
            picture_free(report->pictures[i]);
            return report->pictures[i];
        }
    }
    if (report->picture_count == PDES_APP_MAX_PICTURES) {
        report->lacks_pictures = true;
        return NULL;
    }
    pdes_app_picture *const picture = arena_allocate(&app->memory, 1, sizeof *picture);
    if (picture)
        report->pictures[report->picture_count++] = picture;
    else
        job_out_of_memory(app);
    return picture;
}

static pdes_app_picture *captioned(const pdes_app *app, pdes_app_picture *picture)
{
    if (app->scope->aside)
        pdes_app_caption(picture, "Of the first replication.");
    return picture;
}

pdes_app_picture *pdes_app_plot(pdes_app *app, const char *title, const char *x_label,
                                const char *y_label, unsigned flags)
{
    pdes_app_picture *const plot = blank_picture(app, title);
    if (plot)
        plot_open(plot, title, x_label, y_label, flags);
    return captioned(app, plot);
}

pdes_app_picture *pdes_app_diagram(pdes_app *app, const char *title)
{
    pdes_app_picture *const diagram = blank_picture(app, title);
    if (diagram)
        diagram_open(diagram, title);
    return captioned(app, diagram);
}
