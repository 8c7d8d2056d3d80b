#include "plot.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/html.h"
#include "text/text.h"

/* What a chart is told of a plot. */
struct view {
    const struct plot *plot;
    bool named;
};

static size_t count_points(const void *context, size_t curve)
{
    (void)curve;
    return ((const struct view *)context)->plot->x.count;
}

static struct chart_point point_at(const void *context, size_t panel, size_t curve, size_t x)
{
    const struct view *const view = context;
    const struct mark mark = view->plot->mark(view->plot->context, panel, curve, x);
    return (struct chart_point){view->named ? (double)x : word_number(view->plot->x.items[x]),
                                mark.y.median, mark.y.low, mark.y.high, mark.flaw};
}

static pdes_app_texts first_of(struct bench *bench, const struct plot *plot,
                               const struct words *names, size_t limit, const char *kind)
{
    if (names->count > limit)
        page_remark(bench,
                    bench_format(bench, "%s.svg shows the first %zu %s; the CSV has them all.",
                                 plot->name, limit, kind));
    return (pdes_app_texts){names->items, names->count < limit ? names->count : limit};
}

static bool save_script(struct bench *bench, struct chart chart, const char *name)
{
    struct output output;
    chart.file = bench_format(bench, "%s.svg", name);
    if (!bench_open(bench, &output, bench_format(bench, "%s.gp", name)))
        return false;
    chart_write_script(output.stream, &chart);
    return bench_commit(bench, &output);
}

static bool save_picture(struct bench *bench, const struct chart *chart, const char *name)
{
    struct easel *const easel = &bench->easel;
    char *const svg = easel_draw(easel, TOOL_GNUPLOT, chart_write_script, chart);
    struct output output;
    if (easel->out_of_memory) {
        bench_fail(bench, PDES_NO_MEMORY, "out of memory");
    } else if (!svg && !easel->missing[TOOL_GNUPLOT]) {
        bench_fail(bench, PDES_FAILED, "cannot draw %s.gp: %s", name, easel->trouble);
    } else if (svg && bench_open(bench, &output, bench_format(bench, "%s.svg", name))) {
        fputs(svg, output.stream);
        bench_commit(bench, &output);
    }
    free(svg);
    return bench_ok(bench);
}

/* Whether it shows one value throughout, as the nulls on one rank do. */
static bool is_flat(const struct plot *plot)
{
    double least = NAN, most = NAN;
    size_t count = 0;
    for (size_t i = 0; i < plot->panels.count * plot->curves.count * plot->x.count; i++) {
        const size_t line = i / plot->x.count;
        const struct mark mark = plot->mark(plot->context, line / plot->curves.count,
                                            line % plot->curves.count, i % plot->x.count);
        least = fmin(least, mark.y.median);
        most = fmax(most, mark.y.median);
        count += isnan(mark.y.median) ? 0 : 1;
    }
    return least == most && (count > 1 || most == 0);
}

/* Several panels take rows of their own. */
static void put_on_page(struct bench *bench, struct chart chart)
{
    FILE *const page = page_part(bench, PAGE_PLOTS);
    if (!page)
        return;
    const bool several = chart.panels.count > 1;
    fputs(several ? "<figure class=\"wide\">" : "<figure>", page);
    html_element(page, "h3", chart.y_label);
    fputs(several ? "<div class=\"panels\">" : "<div>", page);
    chart.for_page = true;
    for (; chart.panel < chart.panels.count; chart.panel++)
        easel_embed(&bench->easel, page, chart.y_label, TOOL_GNUPLOT, chart_write_script, &chart);
    fputs("</div></figure>\n", page);
    if (bench->easel.out_of_memory)
        bench_fail(bench, PDES_NO_MEMORY, "out of memory");
}

bool plot_draw(struct bench *bench, const struct plot *plot)
{
    struct view view = {.plot = plot};
    for (size_t x = 0; x < plot->x.count; x++)
        view.named |= isnan(word_number(plot->x.items[x]));
    struct chart chart = {.x_label = plot->x_label,
                          .y_label = plot->y_label,
                          .panels =
                              first_of(bench, plot, &plot->panels, CHART_MAX_PANELS, "panels"),
                          .tics = {plot->x.items, plot->x.count},
                          .named = view.named,
                          .count = count_points,
                          .point = point_at,
                          .context = &view,
                          .axis = (enum chart_axis)plot->axis,
                          .may_log_x = !view.named,
                          .may_log_y = plot->axis != PLOT_SHARE};
    chart.curves = first_of(bench, plot, &plot->curves, CHART_MAX_CURVES, "curves");
    if (save_script(bench, chart, plot->name) && save_picture(bench, &chart, plot->name) &&
        !plot->off_page && !is_flat(plot) && !bench->easel.missing[TOOL_GNUPLOT])
        put_on_page(bench, chart);
    return bench_ok(bench);
}

const char *plot_file_name(struct bench *bench, struct words *taken, const char *text)
{
    char plain[64] = "";
    const char *const slash = strrchr(text, '/');
    snprintf(plain, sizeof plain, "%s", slash ? slash + 1 : text);
    for (char *letter = plain; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && *letter != '-')
            *letter = '_';
    const char *name = bench_format(bench, "%s", plain);
    if (words_contain(taken, name))
        name = bench_format(bench, "%s.%zu", plain, taken->count + 1);
    words_add(bench, taken, name);
    return name;
}

void plot_tell_folder(struct bench *bench)
{
    if (!bench_ok(bench))
        return;
    putchar('\n');
    if (bench->easel.missing[TOOL_GNUPLOT])
        page_remark(bench, bench_format(
                               bench, "No plot was drawn: %s. Then run gnuplot *.gp in the folder.",
                               bench->easel.trouble));
    const char *const page = page_save(bench);
    const char *const line = bench_format(bench, "%s/%s; the CSV and the plots are beside it.",
                                          bench->settings.out, page);
    if (bench_ok(bench))
        text_line(stdout, "The page is ", line);
}
