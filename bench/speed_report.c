/* The tables and plots of `pdes-bench speed`. */
#include <math.h>

#include "plot.h"
#include "sheet.h"
#include "speed.h"

/* Of the ratios within each round if there is a `reference`: the machine's speed drifts. */
static struct spread spread_over_rounds(const struct entry *entry, const struct entry *reference,
                                        enum quantity quantity)
{
    double values[SPREAD_MAX_REPEATS];
    size_t round = 0;
    for (; round < entry->count && (!reference || round < reference->count); round++)
        values[round] = entry->samples[round].of[quantity] /
                        (reference ? reference->samples[round].of[quantity] : 1);
    return spread_of(values, round);
}

static struct mark listed_mark(const void *context, size_t panel, size_t curve, size_t x)
{
    (void)panel;
    (void)curve;
    return (struct mark){.y = ((const struct spread *)context)[x]};
}

static void draw(struct bench *bench, struct plot plot, const struct spread *values)
{
    words_add(bench, &plot.panels, "");
    words_add(bench, &plot.curves, "");
    plot.x_label = "";
    plot.mark = listed_mark;
    plot.context = values;
    if (plot.x.count > 0)
        plot_draw(bench, &plot);
}

static void report_runs(struct bench *bench, const struct speed *speed)
{
    struct plot plot = {
        .name = "speed-runs", .y_label = "million events a second", .axis = PLOT_AMOUNT};
    struct spread rates[SPEED_RUNS];
    struct sheet sheet = {.bench = bench};
    sheet_head(&sheet, "run ranks million_per_s low high event_ns hop_ns peak_mb setup_s settings");
    for (size_t i = 0; i < SPEED_RUNS; i++) {
        const struct entry *const entry = &speed->entries[i];
        const struct contender *const contender = &entry->contender;
        if (entry->count == 0)
            continue;
        rates[plot.x.count] = spread_over_rounds(entry, NULL, RATE);
        sheet_text(&sheet, contender->run->name);
        sheet_number(&sheet, contender->run->ranks, 0);
        sheet_spread(&sheet, rates[plot.x.count], 3);
        for (enum quantity quantity = EVENT_TIME; quantity < QUANTITIES; quantity++)
            sheet_number(&sheet, spread_over_rounds(entry, NULL, quantity).median, 3);
        sheet_text(&sheet, contender->settings
                               ? bench_format(bench, "%s %s", contender->path, contender->settings)
                               : "");
        words_add(bench, &plot.x, contender->run->name);
    }
    sheet_print(&sheet);
    sheet_save(&sheet, "speed-runs.csv");
    draw(bench, plot, rates);
}

/* How many times better than its target a figure is. */
static struct spread margin_of(const struct speed_case *row, struct spread value)
{
    const double target = row->target;
    if (row->quantity == RATE)
        return (struct spread){value.median / target, value.low / target, value.high / target};
    return (struct spread){target / value.median, target / value.high, target / value.low};
}

static const char *verdict(double margin, const struct entry *ours, const struct entry *reference)
{
    if (!isnan(margin))
        return margin >= 1 ? "met" : "missed";
    if (ours->absence)
        return ours->absence;
    return reference && reference->absence ? reference->absence : "not run";
}

static void report_cases(struct bench *bench, const struct speed *speed)
{
    struct plot plot = {
        .name = "speed", .y_label = "times better than the target", .axis = PLOT_RATIO};
    struct spread margins[SPEED_CASES];
    struct sheet sheet = {.bench = bench};
    sheet_head(&sheet, "case figure median low high bound target verdict");
    for (size_t i = 0; i < SPEED_CASES; i++) {
        const struct speed_case *const row = &speed_cases[i];
        if (!speed->chosen[i])
            continue;
        const struct entry *const ours = &speed->entries[speed_find_run(row->run)];
        const struct entry *const reference =
            row->reference ? &speed->entries[speed_find_run(row->reference)] : NULL;
        const struct spread value = spread_over_rounds(ours, reference, row->quantity);
        margins[plot.x.count] = margin_of(row, value);
        sheet_text(&sheet, row->name);
        sheet_text(&sheet, row->description);
        sheet_spread(&sheet, value, 3);
        sheet_text(&sheet, row->quantity == RATE ? "at least" : "at most");
        sheet_number(&sheet, row->target, 0);
        sheet_text(&sheet, verdict(margins[plot.x.count].median, ours, reference));
        words_add(bench, &plot.x, row->name);
    }
    sheet_print(&sheet);
    sheet_save(&sheet, "speed.csv");
    draw(bench, plot, margins);
}

bool speed_report(struct bench *bench, const struct speed *speed)
{
    report_runs(bench, speed);
    putchar('\n');
    report_cases(bench, speed);
    plot_tell_folder(bench);
    return bench_ok(bench);
}
