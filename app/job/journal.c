#include "job/journal.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "job/job.h"
#include "options/selection.h"
#include "text/text.h"

enum { USUAL_SAMPLINGS = 100, MOST_SAMPLINGS = 1000000000 };
/* For a page. A run that grows is sampled less often if that would cost it much. */
enum { PAGE_SAMPLINGS = 3000, LEAST_PAGE_SAMPLINGS = 16, EVENTS_FOR_A_SAMPLE = 50 };

static const struct kind {
    const char *option, *list_option;
    const char *heading;
    const char *source;
} kinds[JOURNALS] = {[JOURNAL_LOG] = {"log", "log-lps", "time,lp,name,text", "called pdes_log()"},
                     [JOURNAL_SAMPLES] = {"samples", "sample-lps", "time,lp,name,measure,value",
                                          "has a `sample` handler that calls pdes_sample()"}};

/* Handlers often end a line as they would for printf(). */
static void write_line(pdes_app *app, FILE *stream, const char *text)
{
    const size_t length = strlen(text);
    if (length == 0 || text[length - 1] != '\n') {
        csv_text(stream, text);
        return;
    }
    char *const line = strndup(text, length - 1);
    if (line)
        csv_text(stream, line);
    else
        job_out_of_memory(app);
    free(line);
}

static void write_cells(pdes_app *app, FILE *stream, const char *text)
{
    char *const line = strndup(text, strcspn(text, "\n"));
    if (!line)
        job_out_of_memory(app);
    for (char *rest = line; rest;) {
        csv_text(stream, strsep(&rest, "\t"));
        if (rest)
            putc(',', stream);
    }
    free(line);
}

static void write_usual_cells(pdes_app *app, FILE *stream, enum journal_kind kind,
                              const pdes_note *note)
{
    csv_number(stream, note->time);
    fprintf(stream, ",%" PRIu32 ",", note->lp);
    csv_text(stream, note->lp_name);
    putc(',', stream);
    if (kind == JOURNAL_LOG) {
        write_line(app, stream, note->text);
    } else {
        csv_text(stream, note->text);
        putc(',', stream);
        csv_number(stream, note->value);
    }
}

static void write_note(pdes_app *app, enum journal_kind kind, const pdes_note *note)
{
    struct journal *const journal = &app->journals[kind];
    if (journal->shut ||
        !selection_has(app->request->journals[kind].lps, note->lp, note->lp_name) ||
        ++journal->heard <= journal->written)
        return;
    journal->written++;
    FILE *const stream = journal->output->stream;
    if (journal->columns)
        write_cells(app, stream, note->text);
    else
        write_usual_cells(app, stream, kind, note);
    putc('\n', stream);

    char message[PDES_MESSAGE_SIZE];
    journal->shut = ferror(stream);
    if (journal->shut)
        job_check(app, output_flush(journal->output, message), message);
}

static void take_line(const pdes_note *line, void *app)
{
    write_note(app, JOURNAL_LOG, line);
}

static bool page_follows(const pdes_app *app, pdes_lp_id lp, const char *name)
{
    const struct journal_request *const asked = &app->request->journals[JOURNAL_SAMPLES];
    return pdes_app_draws(app) && (asked->lps || asked->path ? selection_has(asked->lps, lp, name)
                                                             : lp < TRENDS_USUAL_LPS);
}

static void take_sample(const pdes_note *value, void *context)
{
    pdes_app *const app = context;
    if (app->journals[JOURNAL_SAMPLES].output)
        write_note(app, JOURNAL_SAMPLES, value);
    if (page_follows(app, value->lp, value->lp_name) && !trends_add(&app->report.trends, value))
        job_out_of_memory(app);
}

static bool follow(pdes_lp_id lp, const char *name, void *context)
{
    pdes_app *const app = context;
    bool followed = page_follows(app, lp, name);
    for (size_t kind = 0; kind < JOURNALS; kind++) {
        const struct journal_request *const asked = &app->request->journals[kind];
        struct journal *const journal = &app->journals[kind];
        followed |= asked->path && !asked->lps;
        if (lp == 0)
            snprintf(journal->example, sizeof journal->example, "%s", name);
        bool *matched = journal->matched;
        for (const char *item = asked->lps; item; item = selection_next(item), matched++)
            if (selection_item_has(item, lp, name))
                followed = *matched = true;
    }
    return followed;
}

bool pdes_app_log_columns(pdes_app *app, const char *heading)
{
    app->journals[JOURNAL_LOG].columns = heading;
    return app->request->journals[JOURNAL_LOG].path != NULL;
}

void journals_plan(pdes_app *app, double until)
{
    const struct request *const request = app->request;
    for (size_t kind = 0; kind < JOURNALS; kind++) {
        const char *const list = request->journals[kind].lps;
        if (list)
            app->journals[kind].matched = pdes_app_allocate(app, strlen(list) + 1, sizeof(bool));
    }
    app->sample_interval = request->sample_interval;
    if (!request->journals[JOURNAL_SAMPLES].path && app->sample_interval == 0)
        return;
    if (app->sample_interval == 0 && isfinite(until))
        app->sample_interval = until / USUAL_SAMPLINGS > 0 ? until / USUAL_SAMPLINGS : 1;
    if (app->sample_interval == 0)
        pdes_app_fail(
            app, PDES_INVALID,
            "--samples needs --sample-every T, since the length of this run is not known");
    else if (isfinite(until) && until / app->sample_interval > MOST_SAMPLINGS)
        pdes_app_fail(app, PDES_INVALID,
                      "--sample-every %g would sample more than %d times before time %g",
                      app->sample_interval, MOST_SAMPLINGS, until);
}

/* How many rounds of samples cost about as much as the simulation's events so far. */
static double samplings_worth_the_events(const pdes_sim *sim)
{
    const pdes_summary *const summary = pdes_sim_summary(sim);
    double lps = 0;
    for (uint32_t i = 0; i < summary->ranks; i++)
        lps += pdes_sim_rank_summary(sim, i)->lps;
    return (double)summary->events / fmin(lps, TRENDS_USUAL_LPS);
}

static bool page_chooses_interval(const pdes_app *app)
{
    return pdes_app_draws(app) && app->request->sample_interval == 0 &&
           !app->request->journals[JOURNAL_SAMPLES].path;
}

void journals_expect(pdes_app *app, double time, bool grows)
{
    if (!page_chooses_interval(app))
        return;
    double samplings = PAGE_SAMPLINGS;
    const pdes_summary *const pilot = pdes_sim_summary(app->sim);
    if (grows && pilot && pilot->pending > 0 && !pilot->ended)
        samplings =
            fmax(fmin(samplings, samplings_worth_the_events(app->sim) / EVENTS_FOR_A_SAMPLE),
                 LEAST_PAGE_SAMPLINGS);
    /* A run of unknown length is sampled at time 0 alone, to learn whether it has any samples. */
    app->sample_interval = isnormal(time / samplings) ? time / samplings : DBL_MAX;
}

bool journals_thin_out(pdes_app *app, double time, const pdes_sim *sim)
{
    if (!page_chooses_interval(app) || !isfinite(time) ||
        time / app->sample_interval <=
            fmax(4 * PAGE_SAMPLINGS, sim ? 2 * samplings_worth_the_events(sim) : 0))
        return false;
    app->sample_interval = time / CURVE_MAX_POINTS;
    return true;
}

/* What the captions must say of where the samples come from. */
static void begin_trends(pdes_app *app)
{
    struct report *const report = &app->report;
    trends_free(&report->trends);
    snprintf(report->trends_remark, sizeof report->trends_remark, "%sSampled every %.3g.",
             app->progress.replication > 0 ? "Of the first replication. " : "",
             app->sample_interval);
}

void journals_attach(pdes_app *app, pdes_options *options)
{
    const struct journal_request *const asked = app->request->journals;
    const bool draws = pdes_app_draws(app) && app->sample_interval > 0;
    options->log = asked[JOURNAL_LOG].path ? take_line : NULL;
    options->sample = asked[JOURNAL_SAMPLES].path || draws ? take_sample : NULL;
    options->sample_interval = app->sample_interval;
    options->follow = asked[JOURNAL_LOG].lps || asked[JOURNAL_SAMPLES].lps || draws ? follow : NULL;
    if (draws)
        begin_trends(app);
    for (size_t kind = 0; kind < JOURNALS; kind++) {
        struct journal *const journal = &app->journals[kind];
        if (journal->output && !journal->begun)
            fprintf(journal->output->stream, "%s\n",
                    journal->columns ? journal->columns : kinds[kind].heading);
        journal->begun = journal->output != NULL;
        journal->heard = app->checkpoint.resuming ? journal->heard : 0;
    }
}

static void refuse_item(pdes_app *app, pdes_world *world, size_t kind, const char *item)
{
    char example[PDES_MESSAGE_SIZE];
    snprintf(example, sizeof example, "%s", app->journals[kind].example);
    job_holds_somewhere(world, example[0] != '\0', example);
    const size_t length = selection_item_length(item);
    pdes_app_fail(app, PDES_INVALID,
                  "--%s: '%.*s' names no LP; give numbers such as 0 or 0-3, or names such as '%s'",
                  kinds[kind].list_option, length < 200 ? (int)length : 200, item, example);
    app->journals_refused = true;
}

void journals_check_lists(pdes_app *app, pdes_world *world)
{
    for (size_t kind = 0; kind < JOURNALS; kind++) {
        const bool *matched = app->journals[kind].matched;
        for (const char *item = app->request->journals[kind].lps; item;
             item = selection_next(item)) {
            if (!job_holds_somewhere(world, *matched++, NULL)) {
                refuse_item(app, world, kind, item);
                return;
            }
        }
    }
}

void journals_review(const pdes_app *app)
{
    for (size_t kind = 0; kind < JOURNALS; kind++) {
        const bool listed = app->request->journals[kind].lps != NULL;
        if (app->journals[kind].begun && app->journals[kind].written == 0)
            text_warn(app->request->program, "--%s has nothing to show: no LP%s%s %s",
                      kinds[kind].option, listed ? " of --" : "",
                      listed ? kinds[kind].list_option : "", kinds[kind].source);
    }
}

void journals_salvage(pdes_app *app)
{
    for (size_t kind = 0; kind < JOURNALS && !app->journals_refused; kind++) {
        const struct journal *const journal = &app->journals[kind];
        char message[PDES_MESSAGE_SIZE];
        if (journal->begun && !journal->shut && journal->output->stream &&
            output_commit(journal->output, message) != PDES_OK)
            text_warn(app->request->program, "%s", message);
    }
}
