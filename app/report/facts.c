#include "report/facts.h"

#include <inttypes.h>
#include <math.h>

static void tell_count(struct listener listener, const char *name, uint64_t count)
{
    char buffer[TEXT_NUMBER_SIZE];
    snprintf(buffer, sizeof buffer, "%" PRIu64, count);
    listener.hear(listener.context, name, buffer);
}

static void tell_number(struct listener listener, const char *name, double number, int digits)
{
    char buffer[TEXT_NUMBER_SIZE];
    if (isfinite(number))
        listener.hear(listener.context, name, text_rounded(buffer, number, digits));
}

static void tell_entries(struct listener listener, const struct list *list, int digits)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct entry *const entry = (const struct entry *)list->items + i;
        if (entry->type == ENTRY_NUMBER)
            tell_number(listener, entry->name, entry->number, digits);
        else if (entry->type == ENTRY_COUNT)
            tell_count(listener, entry->name, entry->count);
        else if (entry->type == ENTRY_FLAG && entry->flag)
            listener.hear(listener.context, entry->name, "");
        else if (entry->type == ENTRY_TEXT && entry->text)
            listener.hear(listener.context, entry->name, entry->text);
        for (size_t j = 0; entry->type == ENTRY_TEXTS && j < entry->texts.count; j++)
            listener.hear(listener.context, entry->name, entry->texts.items[j]);
    }
}

void facts_of_model(const struct report *report, struct listener listener)
{
    tell_entries(listener, &report->parameters, 15);
    if (report->simulated)
        tell_count(listener, "seed", report->request->settings.seed);
}

void facts_of_run(const struct report *report, struct listener listener)
{
    const pdes_summary *const summary = &report->summary;
    if (report->simulated) {
        listener.hear(listener.context, "policy", report->request->options.policy->name);
        tell_count(listener, report->request->machine ? "virtual ranks" : "ranks", summary->ranks);
        tell_count(listener, "events", summary->events);
    }
    if (summary->ranks > 1) {
        tell_count(listener, "remote", summary->remote_events);
        tell_count(listener, "nulls", summary->nulls);
        tell_count(listener, "rescues", summary->rescues);
    }
    if (summary->undone > 0)
        tell_count(listener, "undone", summary->undone);
    if (summary->moves > 0)
        tell_count(listener, "moves", summary->moves);
    tell_number(listener, "virtual time", summary->virtual_time, 6);
    tell_number(listener, "seconds", summary->seconds, 3);
    tell_entries(listener, &report->figures, 6);
}

static struct cell rank_cell(const void *context, size_t row, size_t column)
{
    const pdes_rank_summary *const rank = (const pdes_rank_summary *)context + row;
    const double numbers[] = {(double)row,         rank->lps,        (double)rank->events,
                              (double)rank->nulls, rank->efficiency, (double)rank->peak_rss_kib};
    return (struct cell){.number = numbers[column], .digits = 2};
}

struct table facts_of_ranks(const struct report *report)
{
    static const char *const headings[] = {"rank",  "lps",        "events",
                                           "nulls", "efficiency", "peak KiB"};
    /* Virtual ranks share one process, and so its peak. */
    return (struct table){headings, report->request->machine ? 5 : 6, report->summary.ranks,
                          rank_cell, .context = report->ranks};
}

static double number_named(const struct list *entries, const char *name)
{
    for (size_t i = 0; i < entries->count; i++) {
        const struct entry *const entry = (const struct entry *)entries->items + i;
        if (entry->type == ENTRY_NUMBER && text_same(entry->name, name))
            return entry->number;
    }
    return NAN;
}

double facts_figure(const struct report *report, const char *name)
{
    return number_named(&report->figures, name);
}

const char *facts_of_early_end(const struct report *report, char text[PDES_MESSAGE_SIZE])
{
    const double time = facts_figure(report, "simulated_time");
    char when[64] = "";
    if (isfinite(time) && !(number_named(&report->parameters, "replications") > 1))
        snprintf(when, sizeof when, ", at simulated time %g", time);
    *text = '\0';
    if (report->incomplete)
        snprintf(text, PDES_MESSAGE_SIZE, "INCOMPLETE: the run was ended early%s.", when);
    return text;
}
