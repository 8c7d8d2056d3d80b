/* The report as one page of HTML. */
#include <inttypes.h>
#include <math.h>

#include "process/stop.h"
#include "report/facts.h"
#include "report/overview.h"
#include "text/html.h"

/* These keep the page of any model small, unless options ask for more. */
enum { MOST_PLACES = 20, MOST_FOLDED_PLACES = 1000, MOST_FOLDED_ROWS = 10000 };
enum { MOST_LISTED_RANKS = 1024, MOST_RANK_BARS = 64 };

static void write_fact(void *page, const char *name, const char *value)
{
    fputs("<div>", page);
    html_element(page, "dt", name);
    html_element(page, "dd", *value ? value : "yes");
    fputs("</div>", page);
}

static void write_if_any(FILE *page, const char *tag, const char *text)
{
    if (*text)
        html_element(page, tag, text);
}

static void write_opening(const struct report *report, FILE *page)
{
    const struct request *const request = report->request;
    char early_end[PDES_MESSAGE_SIZE];
    html_begin(page, report_title(report));
    html_command(page, request->program, request->arguments, request->argument_count);
    write_if_any(page, "p class=\"alert\"", facts_of_early_end(report, early_end));
    for (size_t i = 0; i < report->results.notes.count; i++)
        html_element(page, "p class=\"note\"",
                     ((const char *const *)report->results.notes.items)[i]);
}

/* A lone line of many measures reads better as a list, which can also be broken anywhere. */
static void write_block(FILE *page, const struct table *table)
{
    enum { MANY_COLUMNS = 6 };
    if (table->rows > 1 || table->columns < MANY_COLUMNS) {
        table_write_html(page, table);
        return;
    }
    fputs("<dl>", page);
    for (size_t i = 0; i < table->columns; i++) {
        char buffer[TEXT_NUMBER_SIZE], value[PDES_MESSAGE_SIZE];
        const struct cell cell = table->cell(table->context, 0, i);
        snprintf(value, sizeof value, "%s %s", cell_text(cell, buffer),
                 cell.aside ? cell.aside : "");
        write_fact(page, table->headings[i], value);
    }
    fputs("</dl>\n", page);
}

/* `summary` folds it away; NULL leaves it open. Sets `whole` if nothing is left out. */
static bool write_overview(const struct report *report, struct showing showing, size_t most_places,
                           const char *summary, bool *whole, FILE *page)
{
    struct overview overview;
    char omissions[PDES_MESSAGE_SIZE];
    bool good = overview_open(&overview, &report->results, showing, most_places);
    *whole = overview.picks.count == results_count(&report->results);
    if (good && !summary) {
        write_if_any(page, "p class=\"lead\"", overview.busiest);
        good = overview_write(&overview, facts_digits(report), page, write_block);
        if (results_count(&report->results) > MOST_FOLDED_ROWS)
            write_if_any(page, "p class=\"aside\"", overview_omissions(&overview, omissions));
    } else if (good && overview.picks.count <= MOST_FOLDED_ROWS) {
        fprintf(page, "<details><summary>%s</summary>\n", summary);
        good = overview_write(&overview, facts_digits(report), page, table_write_html);
        fputs("</details>\n", page);
    }
    overview_free(&overview);
    return good;
}

static bool write_results(const struct report *report, FILE *page)
{
    const struct request *const request = report->request;
    const struct showing asked =
        overview_check(&report->results, request->showing, request->program);
    const bool few = results_count(&report->results) <= MOST_FOLDED_ROWS;
    bool whole = false;
    html_element(page, "h2", "Results");
    if (!write_overview(report, asked, MOST_PLACES, NULL, &whole, page))
        return false;
    return whole || write_overview(report, (struct showing){.everything = few}, MOST_FOLDED_PLACES,
                                   few ? "All results" : "More places", &whole, page);
}

static void write_rank_times(const struct report *report, struct easel *easel, FILE *page)
{
    pdes_app_picture plot = {0};
    const uint32_t ranks = report->summary.ranks;
    plot_open(&plot, "Where each rank's time went", "rank", "per cent of the run",
              ranks <= MOST_RANK_BARS ? PDES_APP_PLOT_BARS : PDES_APP_PLOT_STACKED);
    bool any_spare = false;
    for (uint32_t i = 0; i < ranks; i++)
        any_spare |= report->ranks[i].lps == 0;
    for (uint32_t i = 0; i < ranks; i++) {
        const bool spare = report->ranks[i].lps == 0;
        const double busy = spare ? 0 : 100 * report->ranks[i].efficiency;
        pdes_app_plot_point(&plot, "working", i, busy);
        pdes_app_plot_point(&plot, "waiting", i, spare ? 0 : 100 - busy);
        if (any_spare)
            pdes_app_plot_point(&plot, "without LPs", i, spare ? 100 : 0);
    }
    pdes_app_caption(&plot, "Work includes messages and nulls.%s",
                     report->explanation ? "" : " --explain tells what each rank waited for.");
    picture_write(&plot, easel, page);
    picture_free(&plot);
}

static void write_pictures(const struct report *report, struct easel *easel, FILE *page)
{
    if (report->picture_count + report->trends.tracks.count == 0 && report->summary.ranks < 2)
        return;
    html_element(page, "h2", "Pictures");
    const double resumed = facts_figure(report, "resumed_at");
    if (isfinite(resumed))
        fprintf(page,
                "<p class=\"note\">This run went on from a checkpoint at time %g. What was sampled "
                "before that may be missing, and so may the plots of a replication that had "
                "finished.</p>\n",
                resumed);
    fputs("<div class=\"figures\">\n", page);
    for (int diagrams = 1; diagrams >= 0; diagrams--)
        for (size_t i = 0; i < report->picture_count; i++)
            if (report->pictures[i]->is_diagram == diagrams)
                picture_write(report->pictures[i], easel, page);
    trends_write(&report->trends, report->warmup, report->trends_remark, easel, page);
    if (report->summary.ranks > 1)
        write_rank_times(report, easel, page);
    fputs("</div>\n", page);
    if (report->lacks_pictures)
        fprintf(page, "<p class=\"missing\">These are the model's first %d pictures.</p>\n",
                PDES_APP_MAX_PICTURES);
}

static void write_answers(const struct report *report, struct easel *easel, FILE *page)
{
    if (report->answers.items.count == 0)
        return;
    html_element(page, "h2", report->answers.varied ? "What if" : "Asked for");
    if (report->answers.varied) {
        fputs("<div class=\"figures\">\n", page);
        answers_write_plots(&report->answers, easel, page);
        fputs("</div>\n", page);
    }
    answers_write_blocks(&report->answers, facts_digits(report), page, table_write_html);
}

static void write_run(const struct report *report, FILE *page)
{
    const struct listener listener = {write_fact, page};
    if (report->parameters.count > 0 || report->simulated) {
        fputs("<h2>Parameters</h2>\n<dl>", page);
        facts_of_model(report, listener);
        fputs("</dl>\n", page);
    }
    fputs("<h2>The run</h2>\n<dl>", page);
    if (report->simulated)
        fprintf(page, "<div><dt>digest</dt><dd>%016" PRIx64 "</dd></div>", report->summary.digest);
    facts_of_run(report, listener);
    fputs("</dl>\n", page);
    if (report->summary.ranks > 1 && report->summary.ranks <= MOST_LISTED_RANKS) {
        const struct table ranks = facts_of_ranks(report);
        fprintf(page, "<details%s><summary>Ranks</summary>\n",
                ranks.rows <= FACTS_MOST_RANKS ? " open" : "");
        table_write_html(page, &ranks);
        fputs("</details>\n", page);
    }
    if (report->explanation)
        html_lines(page, report->explanation);
}

bool report_write_page(const struct report *report, FILE *page)
{
    struct easel easel = {.hurried = stop_signalled};
    write_opening(report, page);
    write_answers(report, &easel, page);
    if (!report->answers.varied) {
        if (!write_results(report, page))
            return false;
        write_pictures(report, &easel, page);
    }
    write_run(report, page);
    html_end(page);
    if (*easel.trouble && !easel.out_of_memory)
        text_warn(report->request->program, "the page lacks a picture: %s", easel.trouble);
    return !easel.out_of_memory;
}
