/* A chart in gnuplot's language. The script holds its data. */
#include "picture/chart.h"
#include "picture/scale.h"
#include "text/text.h"

/* In pixels. */
enum {
    PANEL_WIDTH = 270,
    PANEL_HEIGHT = 260,
    LONE_PANEL_WIDTH = 520,
    PAGE_PANEL_WIDTH = 370,
    PAGE_PANEL_HEIGHT = 210,
    LEFT_MARGIN = 96,
    PAGE_LEFT_MARGIN = 80,
    TOP_MARGIN = 36,
    BOTTOM_MARGIN = 58,
    GAP = 72,
    KEY_SAMPLE = 80,
    PAGE_KEY_SAMPLE = 56,
    TIC_SPACING = 52,
    LETTER = 7,
    LINE = 20
};
enum { MOST_NAMED_TICS = 9, Y_TICS = 7, PANELS_IN_A_ROW = 3, LONGEST_TEXT = 60 };

static const struct {
    const char *name, *style;
} flaws[CHART_FLAWS] = {
    [CHART_CUT_OFF] = {"cut off", "pt 2 ps 1"}, [CHART_UNSTABLE] = {"unstable", "pt 6 ps 1.5"}};

struct script {
    FILE *stream;
    const struct chart *chart;
    bool has_flaw[CHART_FLAWS];
    double bar_width;
    struct scale x, y;
};

/* Between single quotes gnuplot substitutes nothing, so a user's text stays text. It reads the
 * label of a tic as a format. */
static void write_text(FILE *stream, const char *text, bool is_format)
{
    putc('\'', stream);
    for (size_t length = 0; *text && length < LONGEST_TEXT; length++) {
        const char *const start = text;
        const uint32_t code = text_decode(&text);
        if (code == '\'' || (code == '%' && is_format))
            putc((int)code, stream);
        if (text_is_printable(code))
            fwrite(start, 1, (size_t)(text - start), stream);
        else
            putc('?', stream);
        /* The SVG terminal would pass &#x on as markup; a zero-width space parts it. */
        if (code == '&' && *text == '#')
            fputs("\xe2\x80\x8b", stream);
    }
    fputs(*text ? "...'" : "'", stream);
}

static void write_setting(FILE *stream, const char *name, const char *text)
{
    fprintf(stream, "set %s ", name);
    write_text(stream, text, false);
    putc('\n', stream);
}

static int widest(const pdes_app_texts *texts)
{
    size_t width = 0;
    for (size_t i = 0; i < texts->count; i++)
        if (text_width(texts->items[i]) > width)
            width = text_width(texts->items[i]);
    return LETTER * (width < LONGEST_TEXT ? (int)width : LONGEST_TEXT);
}

/* ---- The data ---- */

static void survey_curve(struct script *script, size_t panel, size_t curve)
{
    const struct chart *const chart = script->chart;
    double before = NAN;
    for (size_t i = 0; i < chart->count(chart->context, curve); i++) {
        const struct chart_point point = chart->point(chart->context, panel, curve, i);
        scale_include(&script->x, point.x);
        scale_include(&script->y, point.y);
        scale_include(&script->y, point.low);
        scale_include(&script->y, point.high);
        script->has_flaw[point.flaw] = true;
        /* Where points were merged, the last may stand for fewer, and so lie closer. */
        if (point.x != before && (i < 2 || i + 1 < chart->count(chart->context, curve)))
            script->bar_width = fmin(script->bar_width, fabs(point.x - before));
        before = point.x;
    }
}

static void survey(struct script *script)
{
    const struct chart *const chart = script->chart;
    for (size_t panel = 0; panel < chart->panels.count; panel++)
        for (size_t curve = 0; curve < chart->curves.count; curve++)
            survey_curve(script, panel, curve);
    if (isnan(script->bar_width))
        script->bar_width = 1;
    if (chart->style == CHART_BARS) {
        scale_include(&script->x, script->x.low - script->bar_width / 2);
        scale_include(&script->x, script->x.high + script->bar_width / 2);
    }
    for (size_t i = 0; i < chart->span_count; i++) {
        scale_include(&script->x, chart->spans[i].from);
        scale_include(&script->x, chart->spans[i].to);
    }
    if (chart->axis == CHART_RATIO || chart->axis == CHART_SHARE)
        scale_include(&script->y, 1);

    const double margin = chart->named ? 0.7 / (double)chart->tics.count : 0.05;
    scale_settle(&script->x, chart->style == CHART_POINTS ? margin : 0, chart->may_log_x, false);
    /* The labels of spans, and crosses, need room beyond the curves. */
    const double room = chart->span_count > 0 ? 0.3 : script->has_flaw[CHART_CUT_OFF] ? 0.12 : 0.06;
    scale_settle(&script->y, room, chart->may_log_y, chart->axis != CHART_LEVEL);
}

static void write_data(const struct script *script, size_t panel, size_t curve)
{
    const struct chart *const chart = script->chart;
    fprintf(script->stream, "$curve_%zu_%zu << END\n", panel, curve);
    for (size_t i = 0; i < chart->count(chart->context, curve); i++) {
        const struct chart_point point = chart->point(chart->context, panel, curve, i);
        fprintf(script->stream, "%.12g %.9g %.9g %.9g %d\n", point.x, point.y, point.low,
                point.high, (int)point.flaw);
        /* On a logarithmic axis, a line from 0 would suggest values in between. */
        if (script->x.logarithmic && point.x == 0)
            putc('\n', script->stream);
    }
    fputs("END\n", script->stream);
}

/* ---- The frame ---- */

static int panel_width(const struct chart *chart)
{
    return chart->for_page           ? PAGE_PANEL_WIDTH
           : chart->panels.count > 1 ? PANEL_WIDTH
                                     : LONE_PANEL_WIDTH;
}

/* The room that the labels of x need if they must be slanted, else 0. */
static int slant_of(const struct chart *chart)
{
    const int width = widest(&chart->tics);
    const bool crowded = (width + LETTER) * (int)chart->tics.count > panel_width(chart);
    return chart->named && crowded ? width * 3 / 4 : 0;
}

/* The widest entry of the key, and their number. */
static int measure_key(const struct script *script, int *entries)
{
    int width = widest(&script->chart->curves);
    *entries = width > 0 ? (int)script->chart->curves.count : 0;
    for (enum chart_flaw flaw = CHART_CUT_OFF; flaw < CHART_FLAWS; flaw++) {
        const int own = LETTER * (int)text_width(flaws[flaw].name);
        *entries += script->has_flaw[flaw];
        width = script->has_flaw[flaw] && own > width ? own : width;
    }
    return width;
}

/* The panels lie between the margins. */
struct frame {
    int columns, rows;
    int left, right, top, bottom;
    double width, height;
};

/* The key goes to the right. */
static struct frame frame_for_file(const struct script *script)
{
    const struct chart *const chart = script->chart;
    const int panels = chart->panels.count > 1 ? (int)chart->panels.count : 1;
    const int slant = slant_of(chart);
    int entries = 0;
    const int names = measure_key(script, &entries);
    struct frame frame = {.columns = panels == 1                  ? 1
                                     : panels == 2 || panels == 4 ? 2
                                                                  : PANELS_IN_A_ROW,
                          .left = slant > LEFT_MARGIN ? slant : LEFT_MARGIN,
                          .right = entries > 0 ? names + KEY_SAMPLE : 3 * LETTER,
                          .top = TOP_MARGIN,
                          .bottom = BOTTOM_MARGIN + slant};
    frame.rows = (panels + frame.columns - 1) / frame.columns;
    frame.width = frame.left + frame.columns * (panel_width(chart) + GAP) - GAP + frame.right;
    frame.height = frame.rows * (frame.top + PANEL_HEIGHT + frame.bottom);
    fprintf(script->stream, "set key at screen %.4f, screen %.4f left top Left reverse samplen 2\n",
            1 - (frame.right - LETTER) / frame.width, 1 - frame.top / frame.height);
    return frame;
}

/* The key goes below. */
static struct frame frame_for_page(const struct script *script)
{
    const struct chart *const chart = script->chart;
    struct frame frame = {.columns = 1,
                          .rows = 1,
                          .left = PAGE_LEFT_MARGIN,
                          .right = 3 * LETTER,
                          .top = *chart->panels.items[chart->panel] ? TOP_MARGIN : LINE / 2};
    frame.width = frame.left + PAGE_PANEL_WIDTH + frame.right;
    int entries = 0;
    const int names = measure_key(script, &entries);
    const int fitting = (int)frame.width / (names * 8 / 7 + PAGE_KEY_SAMPLE);
    const int lines = fitting > 1 ? (entries + fitting - 1) / fitting : entries;
    frame.bottom = BOTTOM_MARGIN + slant_of(chart) + lines * LINE;
    frame.height = frame.top + PAGE_PANEL_HEIGHT + frame.bottom;
    fprintf(script->stream,
            "set key at screen 0.5, screen %.4f center top vertical maxrows %d Left reverse "
            "samplen 1.5 noinvert\n",
            (lines + 0.2) * LINE / frame.height, lines);
    return frame;
}

static void write_frame(const struct script *script)
{
    const struct chart *const chart = script->chart;
    FILE *const stream = script->stream;
    const struct frame frame = chart->for_page ? frame_for_page(script) : frame_for_file(script);
    const double width = frame.width, height = frame.height;
    fprintf(stream,
            "set terminal svg size %g,%g font 'sans-serif,13' noenhanced background 'white'\n",
            width, height);
    if (chart->file)
        fprintf(stream, "set output '%s'\n", chart->file);
    fprintf(stream, "set multiplot layout %d,%d margins %.4f,%.4f,%.4f,%.4f spacing %.4f,%.4f\n",
            frame.rows, frame.columns, frame.left / width, 1 - frame.right / width,
            frame.bottom / height, 1 - frame.top / height, GAP / width,
            (frame.top + frame.bottom) / height);
    fprintf(stream, "set label 1 at screen %.4f, screen %.4f center rotate\n",
            (chart->for_page ? LETTER : frame.left - LEFT_MARGIN + 2 * LETTER) / width,
            (height + frame.bottom - frame.top) / 2 / height);
    write_setting(stream, "label 1", chart->y_label);
}

static void write_styles(const struct script *script)
{
    /* Okabe and Ito's colours, which the colour-blind can tell apart, with marks that differ. Areas
     * have no marks, and take paler shades once those are used up. */
    static const char *const colours[CHART_MAX_CURVES] = {"0072B2", "D55E00", "009E73", "E69F00",
                                                          "CC79A7", "56B4E9", "777777", "F0E442",
                                                          "99DFC9", "F2B48A", "E6C4D7", "CCCCCC"};
    static const int shapes[] = {7, 5, 12, 9, 11, 13};
    const size_t count = sizeof shapes / sizeof *shapes;
    const bool filled = script->chart->style >= CHART_AREAS;
    for (size_t i = 0; i < script->chart->curves.count; i++) {
        const int shape = shapes[(i + i / count) % count];
        fprintf(script->stream, "set style line %zu lc rgb '#%s' lw 1.6 dt %zu pt %d ps %g\n",
                i + 1, colours[filled ? i : i % count], filled ? 1 : i / count + 1, shape,
                shape % 2 ? 0.7 : 1.2);
    }
    fputs("set encoding utf8\nset style fill solid noborder\n"
          "set grid lc rgb '#dddddd' dt solid\nset border 3\nset tics nomirror out scale 0.6\n"
          "set xtics offset 0,0.3\nset title offset 0,-0.7\nset xlabel offset 0,0.7\n"
          "unset mxtics\nunset mytics\nset y2range [0:1]\n",
          script->stream);
}

static double tic_place(const struct chart *chart, size_t index)
{
    return chart->point(chart->context, 0, 0, index).x;
}

/* Whether the x values are few, and far enough apart, to be the tics. */
static bool names_tics(const struct script *script)
{
    const struct chart *const chart = script->chart;
    if (chart->named)
        return true;
    for (size_t i = 1; i < chart->tics.count; i++) {
        const double apart = scale_share(&script->x, tic_place(chart, i)) -
                             scale_share(&script->x, tic_place(chart, i - 1));
        if (i >= MOST_NAMED_TICS ||
            fabs(apart) * panel_width(chart) < widest(&chart->tics) + LETTER)
            return false;
    }
    return chart->tics.count > 0;
}

static void write_named_tics(const struct script *script)
{
    const struct chart *const chart = script->chart;
    fprintf(script->stream, "set xtics %s(", slant_of(chart) ? "rotate by 45 right " : "");
    for (size_t i = 0; i < chart->tics.count; i++) {
        fputs(i ? ", " : "", script->stream);
        write_text(script->stream, chart->tics.items[i], true);
        fprintf(script->stream, " x_at(%.12g)", tic_place(chart, i));
    }
    fputs(")\n", script->stream);
}

/* A label runs down from the top, beside the end of its span. One that would cover the label before
 * it is left out. */
static void write_spans(const struct script *script)
{
    const struct chart *const chart = script->chart;
    const double line = (double)LINE * 3 / 4 / panel_width(chart);
    double labelled = INFINITY;
    for (size_t i = 0; i < chart->span_count; i++) {
        const struct chart_span *const span = &chart->spans[i];
        const double from = scale_share(&script->x, span->from);
        const double to = scale_share(&script->x, span->to);
        if (from < to)
            fprintf(script->stream,
                    "set object rectangle from graph %.5f, 0 to graph %.5f, 1 back "
                    "fc rgb '#000000' fs transparent solid 0.1 noborder\n",
                    from, to);
        fprintf(
            script->stream,
            "set arrow from graph %.5f, 0 to graph %.5f, 1 nohead front lc rgb '#444444' dt 2\n",
            to, to);
        const double place = to + (to + line > 1 || to - from > line ? -0.8 : 0.4) * line;
        if (fabs(place - labelled) < line)
            continue;
        labelled = place;
        fputs("set label ", script->stream);
        write_text(script->stream, span->label, false);
        fprintf(script->stream, " at graph %.5f, 0.99 right rotate front\n", place);
    }
}

/* ---- The curves ---- */

/* As a share of the axis, at its bad end. */
static double cut_off_height(const struct chart *chart, size_t curve)
{
    const double inset = 0.02 + 0.015 * (double)curve;
    return chart->axis == CHART_AMOUNT ? 1 - inset : inset;
}

/* No line leads to an unstable point: where it lies depends on the length of the run. */
static void write_points(const struct script *script, const char *source, size_t curve)
{
    FILE *const stream = script->stream;
    if (script->has_flaw[CHART_CUT_OFF])
        fprintf(stream, ":($5 == %d ? %g : NaN) axes x1y2 with points ls %zu %s notitle, \\\n%s",
                CHART_CUT_OFF, cut_off_height(script->chart, curve), curve + 1,
                flaws[CHART_CUT_OFF].style, source);
    if (script->has_flaw[CHART_UNSTABLE])
        fprintf(stream, ":($5 == %d ? y_at($2) : NaN) with points ls %zu %s notitle, \\\n%s",
                CHART_UNSTABLE, curve + 1, flaws[CHART_UNSTABLE].style, source);
    fprintf(stream,
            ":($3 < $4 ? y_at($2) : NaN):(y_at($3)):(y_at($4)) with yerrorbars ls %zu pt -1 "
            "notitle, \\\n%s:($5 == %d ? y_at($2) : NaN) with %s",
            curve + 1, source, CHART_SOUND, script->chart->named ? "points" : "linespoints");
}

static void write_curve(const struct script *script, size_t panel, size_t curve)
{
    const struct chart *const chart = script->chart;
    FILE *const stream = script->stream;
    /* Points that are not on a line stand side by side. */
    const double curves = (double)chart->curves.count;
    const double shift = chart->named ? ((double)curve - (curves - 1) / 2) * 0.5 / curves : 0;
    char source[96];
    snprintf(source, sizeof source, "    $curve_%zu_%zu using (x_at($1) + %g)", panel, curve,
             shift);

    fputs(source, stream);
    if (chart->style == CHART_POINTS)
        write_points(script, source, curve);
    else if (chart->style == CHART_LINES)
        fputs(":(y_at($2)) with lines", stream);
    else if (chart->style == CHART_AREAS)
        fputs(":(y_at($3)):(y_at($2)) with filledcurves", stream);
    else
        fprintf(stream, ":(y_at($2)):($1 - %.9g):($1 + %.9g):(y_at($3)):(y_at($2)) with boxxyerror",
                0.44 * script->bar_width, 0.44 * script->bar_width);
    fprintf(stream, " ls %zu title ", curve + 1);
    write_text(stream, chart->curves.items[curve], false);
    fputs(", \\\n", stream);
}

static void write_panel(const struct script *script, size_t panel)
{
    const struct chart *const chart = script->chart;
    FILE *const stream = script->stream;
    for (size_t curve = 0; curve < chart->curves.count; curve++)
        write_data(script, panel, curve);
    write_setting(stream, "title", chart->panels.items[panel]);
    fputs("plot \\\n", stream);
    if (chart->axis == CHART_RATIO)
        fputs("    1 with lines lc rgb '#555555' dt 2 notitle, \\\n", stream);
    for (size_t curve = 0; curve < chart->curves.count; curve++)
        write_curve(script, panel, curve);
    for (enum chart_flaw flaw = CHART_CUT_OFF; flaw < CHART_FLAWS; flaw++)
        if (script->has_flaw[flaw])
            fprintf(stream, "    NaN with points lc rgb '#555555' %s title '%s', \\\n",
                    flaws[flaw].style, flaws[flaw].name);
    fputs("    NaN notitle\nunset key\nunset label 1\n", stream);
}

void chart_write_script(FILE *stream, const void *subject)
{
    const struct chart *const chart = subject;
    struct script script = {stream, chart, .bar_width = NAN, .x = SCALE_EMPTY, .y = SCALE_EMPTY};
    survey(&script);
    fputs("# For gnuplot 5. The columns are x, y, its low and high ends, and 1 if cut off or 2 if\n"
          "# unstable.\nreset\n",
          stream);
    write_styles(&script);
    scale_write(stream, 'x', &script.x, (double)panel_width(chart) / TIC_SPACING);
    scale_write(stream, 'y', &script.y, Y_TICS);
    if (names_tics(&script))
        write_named_tics(&script);
    write_setting(stream, "xlabel", chart->x_label);
    write_frame(&script);
    write_spans(&script);
    for (size_t panel = 0; panel < chart->panels.count; panel++)
        if (!chart->for_page || panel == chart->panel)
            write_panel(&script, panel);
    fputs("unset multiplot\n", stream);
}
