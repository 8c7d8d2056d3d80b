/* Where a job's report and files go: in place after a complete run, beside the report after one
 * that was ended early, and anywhere rather than nowhere. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "job/job.h"
#include "process/peak.h"
#include "text/text.h"

/* The kernel last looked before the rows were made. Virtual ranks share the process. */
static void update_peak(struct report *report)
{
    const uint64_t peak = peak_kib();
    const uint32_t here = report->request->machine ? report->summary.ranks : 1;
    for (uint32_t i = 0; report->simulated && i < here; i++)
        if (report->ranks[i].peak_rss_kib < peak)
            report->ranks[i].peak_rss_kib = peak;
}

/* False if memory is short. */
static bool write_report(pdes_app *app, FILE *stream)
{
    update_peak(&app->report);
    app->report.warmup = app->whole.run.warmup;
    switch (app->request->format) {
    case REPORT_CSV:
        report_write_csv(&app->report, stream);
        return true;
    case REPORT_TABLE:
        return report_write_table(&app->report, stream);
    case REPORT_JSON:
        return report_write_json(&app->report, stream);
    default:
        return report_write_page(&app->report, stream);
    }
}

static void add_to_message(char message[PDES_MESSAGE_SIZE], const char *words, const char *place)
{
    const size_t used = strlen(message);
    snprintf(message + used, PDES_MESSAGE_SIZE - used, "; %s %s", words, place);
}

/* Opens, writes and commits. */
static pdes_status write_to(pdes_app *app, const char *path, char *message)
{
    struct output output;
    const pdes_status status = output_open(&output, path, message);
    if (status != PDES_OK)
        return status;
    if (write_report(app, output.stream))
        return output_commit(&output, message);
    output_discard(&output);
    snprintf(message, PDES_MESSAGE_SIZE, "out of memory");
    return PDES_NO_MEMORY;
}

static bool uses_standard_output(const pdes_app *app)
{
    for (const struct job_output *each = app->outputs; each; each = each->next)
        if (each->is_standard)
            return true;
    return false;
}

/* Puts a report that could not be delivered somewhere else, and adds to `message` where. */
static void rescue(pdes_app *app, char message[PDES_MESSAGE_SIZE])
{
    char path[PATH_MAX], unused[PDES_MESSAGE_SIZE];
    if (!uses_standard_output(app) && write_to(app, NULL, unused) == PDES_OK) {
        add_to_message(message, "the report went to", "standard output");
        return;
    }
    const char *const folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/pdes-report-XXXXXX", folder && *folder ? folder : "/tmp");
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return;
    close(descriptor);
    if (write_to(app, path, unused) == PDES_OK)
        add_to_message(message, "the report went to", path);
    else
        unlink(path);
}

static void for_each_output(pdes_app *app, pdes_status (*step)(struct output *, char *))
{
    char message[PDES_MESSAGE_SIZE];
    for (struct job_output *each = app->outputs; each && app->failure.status == PDES_OK;
         each = each->next)
        job_check(app, step(&each->output, message), message);
}

/* "shop.json" gives "shop.partial.json". False if that may not be written. */
static bool name_partial(const pdes_app *app, char partial[PATH_MAX])
{
    const char *const path = app->report_output->path;
    const char *const slash = strrchr(path, '/');
    const char *const name = slash ? slash + 1 : path;
    const char *const dot = strrchr(name, '.');
    const int stem = dot && dot > name ? (int)(dot - path) : (int)strlen(path);
    if (snprintf(partial, PATH_MAX, "%.*s.partial%s", stem, path, path + stem) >= PATH_MAX)
        return false;
    for (const struct job_output *each = app->outputs; each; each = each->next)
        if (output_replaces(&each->output, partial))
            return false;
    for (const struct job_input *each = app->inputs; each; each = each->next)
        if (output_same_file(each->path, partial))
            return false;
    return true;
}

static void remove_partial(const pdes_app *app)
{
    char partial[PATH_MAX];
    if (app->checkpoint.resumed && app->report_output->target[0] && name_partial(app, partial))
        unlink(partial);
}

/* No file is replaced unless all are complete. */
static void deliver_all(pdes_app *app)
{
    struct output *const output = app->report_output;
    char unused[PDES_MESSAGE_SIZE];
    bool shown = app->report_replaced;
    for_each_output(app, output_flush);
    if (app->failure.status == PDES_OK && !shown &&
        (write_report(app, output->stream) || job_out_of_memory(app)))
        shown = !output->target[0] && output_flush(output, unused) == PDES_OK;
    for_each_output(app, output_flush);
    for_each_output(app, output_commit);
    if (app->failure.status == PDES_OK) {
        remove_partial(app);
        journals_review(app);
    } else if (app->failure.status != PDES_NO_MEMORY && !shown) {
        rescue(app, app->failure.message);
    }
}

static void deliver_partial(pdes_app *app)
{
    char partial[PATH_MAX], message[PDES_MESSAGE_SIZE] = "its name is taken";
    struct output *const output = app->report_output;
    if (!output->target[0]) {
        if (write_report(app, output->stream) && output_commit(output, message) != PDES_OK)
            rescue(app, app->interruption);
    } else if (name_partial(app, partial) && write_to(app, partial, message) == PDES_OK) {
        add_to_message(app->interruption, "the results so far are in", partial);
    } else {
        add_to_message(app->interruption, "no partial report:", message);
        rescue(app, app->interruption);
    }
}

static void deliver_trace(pdes_app *app)
{
    char message[PDES_MESSAGE_SIZE];
    if (app->speaks && app->traced && output_commit(app->trace_output, message) != PDES_OK)
        text_warn(app->request->program, "%s", message);
}

/* What a failed run leaves to show why it failed. */
static void deliver_remains(pdes_app *app)
{
    if (app->failure.status == PDES_NO_MEMORY)
        return;
    if (app->report.explanation)
        text_lines(stderr, app->report.explanation);
    deliver_trace(app);
}

void job_deliver(pdes_app *app)
{
    if (!job_agree(app)) {
        deliver_remains(app);
    } else if (app->speaks && app->interrupted) {
        deliver_partial(app);
        deliver_trace(app);
        if (app->checkpoint.folder && !app->checkpoint.failing)
            add_to_message(app->interruption, "the same command goes on from",
                           app->request->checkpoint);
        pdes_app_fail(app, PDES_STOPPED, "%s", app->interruption);
    } else if (app->speaks) {
        deliver_all(app);
    }
    /* A signal that came too late to pause anything still ends the command as it should. */
    if (job_agree(app))
        app->pausable = false;
    if (!job_agree(app))
        journals_salvage(app);
}
