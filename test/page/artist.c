/* A user's model with pictures of its own. Its one LP ticks at the times 1, 2, ..., and samples the
 * number of its ticks. */
#include <math.h>
#include <pdes_app.h>

struct parameters {
    uint64_t ticks, points, crowd;
    const char *text;
};

#define AT(field) .offset = offsetof(struct parameters, field)
static const pdes_app_option options[] = {
    {"ticks", "N", "after which no event is left", "1000", AT(ticks), .type = PDES_APP_COUNT},
    {"points", "N", "of each curve", "10", AT(points), .type = PDES_APP_COUNT},
    {"crowd", "N", "further pictures, curves, marks and nodes", "0", AT(crowd),
     .type = PDES_APP_COUNT},
    {"text", "TEXT", "for every name and label", "text", AT(text), .type = PDES_APP_TEXT},
    {0}};

static const struct parameters *given(const pdes_app_run *run)
{
    return run->parameters;
}

static void start(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 1, 0, NULL, 0);
}

static void tick(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)event;
    if (++*(uint64_t *)state < given(pdes_context(lp))->ticks)
        start(lp, state);
}

static void sample(pdes_lp *lp, const void *state)
{
    pdes_sample(lp, "ticks", (double)*(const uint64_t *)state);
}

static void build(pdes_app *app, pdes_model *model)
{
    const pdes_lp_type type = {sizeof type, sizeof(uint64_t), start, tick, .sample = sample};
    pdes_model_add_lps(model, &type, 1, "clock", pdes_app_current(app));
}

/* Of a curve that is 1 but for a single 1000; and of two that add up to 3. */
static void measure(pdes_app *app)
{
    const struct parameters *const parameters = given(pdes_app_current(app));
    pdes_app_picture *const means = pdes_app_plot(app, "means", "x", "mean", 0);
    pdes_app_picture *const peaks = pdes_app_plot(app, "peaks", "x", "peak", PDES_APP_PLOT_PEAKS);
    pdes_app_picture *const piles = pdes_app_plot(app, "piles", "x", "pile", PDES_APP_PLOT_STACKED);
    for (uint64_t i = 0; i < parameters->points; i++) {
        const double x = (double)i, y = i == parameters->points / 3 ? 1000 : 1;
        pdes_app_plot_point(means, NULL, x, y);
        pdes_app_plot_point(peaks, NULL, x, y);
        pdes_app_plot_point(piles, "low", x, 1 + sin(x));
        pdes_app_plot_point(piles, "high", x, 2 - sin(x));
    }
    pdes_app_value(app, "system", NULL, "time", pdes_app_current(app)->time);
    pdes_app_value(app, parameters->text, parameters->text, parameters->text, 1);
    pdes_app_value(app, "press", NULL, "share", 0.75)->load = true;
    pdes_app_value(app, "oven", NULL, "share", 0.5)->load = true;
    pdes_app_value(app, "oven", NULL, "soot", 0)->minor = true;
}

static void conclude(pdes_app *app)
{
    const struct parameters *const parameters = given(pdes_app_current(app));
    const char *const text = parameters->text;
    pdes_app_picture *const plot = pdes_app_plot(app, text, text, text, PDES_APP_PLOT_LOG_Y);
    pdes_app_plot_point(plot, text, 1, 2);
    pdes_app_plot_point(plot, text, 2, 50);
    pdes_app_plot_point(plot, text, 3, NAN);
    pdes_app_plot_point(plot, text, INFINITY, 1);
    pdes_app_plot_mark(plot, text, 1.5);
    pdes_app_caption(plot, "%s", text);
    pdes_app_picture *const diagram = pdes_app_diagram(app, "flow");
    pdes_app_diagram_node(diagram, text, text, text, 1);
    pdes_app_diagram_arrow(diagram, text, "exit", text);
    pdes_app_note(app, "%s", text);

    for (uint64_t i = 0; i < parameters->crowd; i++) {
        char name[32];
        snprintf(name, sizeof name, "extra %u", (unsigned)i);
        pdes_app_plot(app, name, NULL, NULL, 0);
        pdes_app_plot_point(plot, name, 1, 2);
        pdes_app_plot_mark(plot, name, 1);
        pdes_app_diagram_arrow(diagram, "exit", name, NULL);
    }
}

int main(int argc, char **argv)
{
    const pdes_app_command command = {.size = sizeof command,
                                      .name = "pdes-artist",
                                      .options = options,
                                      .option_size = sizeof *options,
                                      .parameters_size = sizeof(struct parameters),
                                      .flags = PDES_APP_WARMUP,
                                      .build = build,
                                      .measure = measure,
                                      .conclude = conclude};
    return pdes_app_main(&command, argc, argv);
}
