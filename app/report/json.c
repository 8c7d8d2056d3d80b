/* The report as JSON. Scripts rely on every key. */
#include <inttypes.h>
#include <math.h>

#include "report/report.h"
#include "text/json_writer.h"

static void write_entry(struct json_writer *json, const struct entry *entry)
{
    switch (entry->type) {
    case ENTRY_NUMBER:
        json_put_number(json, entry->name, entry->number);
        break;
    case ENTRY_COUNT:
        json_put_count(json, entry->name, entry->count);
        break;
    case ENTRY_FLAG:
        json_put_flag(json, entry->name, entry->flag);
        break;
    case ENTRY_TEXT:
        json_put_text(json, entry->name, entry->text);
        break;
    case ENTRY_TEXTS:
        json_begin(json, entry->name, '[', JSON_ONE_LINE);
        for (size_t i = 0; i < entry->texts.count; i++)
            json_put_text(json, NULL, entry->texts.items[i]);
        json_end(json, ']');
        break;
    }
}

static void write_entries(struct json_writer *json, const struct list *entries)
{
    for (size_t i = 0; i < entries->count; i++)
        write_entry(json, (const struct entry *)entries->items + i);
}

static void write_result(struct json_writer *json, const pdes_app_row *result)
{
    json_begin(json, NULL, '{', JSON_ONE_LINE);
    json_put_text(json, "at", result->at);
    json_put_text(json, "class", result->class_name);
    json_put_text(json, "measure", result->measure);
    json_put_number(json, "mean", result->estimate.mean);
    json_put_number(json, "ci95", result->estimate.ci95);
    if (result->period)
        json_put_flag(json, "period", true);
    if (!isnan(result->analytic)) {
        json_put_number(json, "analytic", result->analytic);
        json_put_number(json, "error", report_error(result));
    }
    json_end(json, '}');
}

static void write_rank(struct json_writer *json, const pdes_rank_summary *rank)
{
    json_begin(json, NULL, '{', JSON_ONE_LINE);
    json_put_count(json, "lps", rank->lps);
    json_put_count(json, "events", rank->events);
    json_put_count(json, "nulls", rank->nulls);
    json_put_number(json, "efficiency", rank->efficiency);
    json_put_count(json, "peak_rss_kib", rank->peak_rss_kib);
    json_end(json, '}');
}

static void write_simulation(struct json_writer *json, const struct report *report)
{
    const pdes_summary *const summary = &report->summary;
    json_put_text(json, "policy", report->request->options.policy->name);
    json_put_count(json, "ranks", summary->ranks);
    json_put_count(json, "events", summary->events);
    json_put_count(json, "remote_events", summary->remote_events);
    json_put_count(json, "nulls", summary->nulls);
    json_put_count(json, "rescues", summary->rescues);
    json_put_count(json, "undone", summary->undone);
    json_put_count(json, "reductions", summary->reductions);
    json_put_count(json, "moves", summary->moves);
    json_put_text(json, "machine", report->request->machine);
    json_put_number(json, "virtual_time", summary->virtual_time);
    json_put_number(json, "setup_seconds", report->setup_seconds);
    json_begin(json, "per_rank", '[', JSON_SPREAD);
    for (uint32_t i = 0; i < summary->ranks; i++)
        write_rank(json, &report->ranks[i]);
    json_end(json, ']');
}

static void write_identity(struct json_writer *json, const struct report *report)
{
    json_put_text(json, "model", report_title(report));
    json_begin(json, "parameters", '{', JSON_ONE_LINE);
    write_entries(json, &report->parameters);
    json_end(json, '}');

    char digest[sizeof "0123456789abcdef"];
    snprintf(digest, sizeof digest, "%016" PRIx64, report->summary.digest);
    if (report->request->solve)
        json_put_text(json, "seed", NULL);
    else
        json_put_count(json, "seed", report->request->settings.seed);
    json_put_text(json, "digest", report->simulated ? digest : NULL);
}

bool report_write_json(const struct report *report, FILE *stream)
{
    struct json_writer json = {.stream = stream};
    json_begin(&json, NULL, '{', JSON_SPREAD);
    write_identity(&json, report);
    json_put_flag(&json, "complete", !report->incomplete);
    answers_write_json(&report->answers, &json);

    json_begin(&json, "results", '[', JSON_SPREAD);
    for (size_t i = 0; i < results_count(&report->results); i++) {
        const pdes_app_row row = results_row(&report->results, i);
        write_result(&json, &row);
    }
    json_end(&json, ']');

    json_begin(&json, "notes", '[', JSON_SPREAD);
    for (size_t i = 0; i < report->results.notes.count; i++)
        json_put_text(&json, NULL, ((const char *const *)report->results.notes.items)[i]);
    json_end(&json, ']');

    json_begin(&json, "run", '{', JSON_SPREAD);
    if (report->simulated)
        write_simulation(&json, report);
    json_put_number(&json, "seconds", report->summary.seconds);
    write_entries(&json, &report->figures);
    if (report->explanation)
        json_put_text(&json, "explain", report->explanation);
    json_end(&json, '}');

    json_end(&json, '}');
    return !json.out_of_memory;
}
