/* Tokens hop over the channels of a graph: the benchmark for models with very many of them. */
#include <math.h>

#include "pdes_app.h"

enum shape { RANDOM, GRID, STAR };
enum { GRID_DEGREE = 4, HUB = 0 };

struct graph {
    unsigned shape;
    uint64_t lps, degree;
    double lookahead;
    bool ordered, numbered;
    double hot, hot_period;
};

/* With --numbered, an LP's channels have consecutive numbers. */
struct outputs {
    uint64_t first, count;
};

static struct outputs outputs_of(const struct graph *graph, pdes_lp_id lp)
{
    const uint64_t leaves = graph->lps - 1;
    if (graph->shape == STAR)
        return lp == HUB ? (struct outputs){0, leaves} : (struct outputs){leaves + lp - 1, 1};
    const uint64_t degree = graph->shape == GRID ? GRID_DEGREE : graph->degree;
    return (struct outputs){lp * degree, degree};
}

/* Right, left, down or up. The last row may be short; each row and column wraps at its own end. */
static uint64_t grid_neighbour(uint64_t lps, pdes_lp_id lp, uint64_t direction)
{
    const uint64_t side = (uint64_t)ceil(sqrt((double)lps));
    const uint64_t row = lp / side;
    const uint64_t column = lp % side;
    const uint64_t width = lps - row * side < side ? lps - row * side : side;
    const uint64_t height = (lps - column + side - 1) / side;
    if (direction < 2)
        return row * side + (column + (direction == 0 ? 1 : width - 1)) % width;
    return (row + (direction == 2 ? 1 : height - 1)) % height * side + column;
}

static pdes_lp_id neighbour(const struct graph *graph, pdes_lp_id lp, uint64_t output,
                            pdes_random *random)
{
    if (graph->shape == GRID)
        return (pdes_lp_id)grid_neighbour(graph->lps, lp, output);
    if (graph->shape == STAR)
        return lp == HUB ? (pdes_lp_id)output + 1 : HUB;
    const uint64_t other = pdes_random_below(random, graph->lps - 1);
    return (pdes_lp_id)(other + (other >= lp));
}

static void pass_on(pdes_lp *lp, void *state)
{
    (void)state;
    const struct graph *const graph = ((const pdes_app_run *)pdes_context(lp))->parameters;
    pdes_random *const random = pdes_stream(lp);
    const struct outputs outputs = outputs_of(graph, pdes_self(lp));
    const uint32_t port = (uint32_t)pdes_random_below(random, outputs.count);
    const double extra = graph->ordered ? 0 : pdes_random_exponential(random, 1);
    pdes_send(lp, graph->numbered ? (pdes_channel)outputs.first + port : PDES_PORT(port),
              graph->lookahead + extra, 0, NULL, 0);
}

static void hop(pdes_lp *lp, void *state, const pdes_event *event)
{
    const struct graph *const graph = ((const pdes_app_run *)pdes_context(lp))->parameters;
    if (graph->hot > 0) {
        const double ahead = pdes_self(lp) / (double)graph->lps - event->time / graph->hot_period;
        if (ahead - floor(ahead) < 0.25)
            pdes_spend(lp, graph->hot / 1e6);
    }
    pass_on(lp, state);
}

/* Gives an LP's outputs to its rule's `ports`, or else adds them to `model`. */
static void give_outputs(const pdes_app_run *run, pdes_lp_id lp, pdes_ports *ports,
                         pdes_model *model)
{
    const struct graph *const graph = run->parameters;
    const pdes_order order = graph->ordered ? PDES_ORDERED : PDES_UNORDERED;
    const uint64_t count = outputs_of(graph, lp).count;
    pdes_random random = pdes_random_seed(run->seed, lp, 1);
    for (uint64_t output = 0; output < count; output++) {
        const pdes_lp_id to = neighbour(graph, lp, output, &random);
        if (ports)
            pdes_connect(ports, to, graph->lookahead, order);
        else
            pdes_model_add_channel(model, lp, to, graph->lookahead, order);
    }
}

static void rule(pdes_ports *ports, pdes_lp_id lp, const void *run)
{
    give_outputs(run, lp, ports, NULL);
}

static void build(pdes_app *app, pdes_model *model)
{
    static const pdes_lp_type type = {
        .size = sizeof type, .start = pass_on, .event = hop, .movable = true, .speculative = true};
    const pdes_app_run *const run = pdes_app_current(app);
    const struct graph *const graph = run->parameters;
    pdes_model_add_lps(model, &type, (uint32_t)graph->lps, "node", run);
    if (!graph->numbered)
        pdes_model_add_rule(model, 0, (uint32_t)graph->lps, rule, run);
    for (pdes_lp_id lp = 0; graph->numbered && lp < graph->lps; lp++)
        give_outputs(run, lp, NULL, model);
}

static double count_channels(const struct graph *graph)
{
    const struct outputs last = outputs_of(graph, (pdes_lp_id)(graph->lps - 1));
    return (double)(last.first + last.count);
}

static void prepare(pdes_app *app, pdes_app_run *run)
{
    const struct graph *const graph = run->parameters;
    if (graph->ordered && graph->lookahead == 0)
        pdes_app_fail(app, PDES_INVALID,
                      "--ordered needs a --lookahead above 0, or time would stand still");
    if (graph->shape != RANDOM && pdes_app_given(app, "degree"))
        pdes_app_fail(app, PDES_INVALID, "--degree is for --shape random alone");
    if (graph->numbered && count_channels(graph) > PDES_MAX_CHANNELS)
        pdes_app_fail(app, PDES_INVALID,
                      "this graph has %.0f channels; at most %.0f can be numbered",
                      count_channels(graph), (double)PDES_MAX_CHANNELS);
}

static void measure(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const double events = (double)run->summary->events;
    pdes_app_value(app, "system", NULL, "channels", count_channels(run->parameters));
    pdes_app_value(app, "system", NULL, "events", events);
    pdes_app_value(app, "system", NULL, "throughput", events / run->time);
    pdes_app_value(app, "system", NULL, "pending", (double)run->summary->pending);
}

#define AT(field) offsetof(struct graph, field)

static const char *const shapes[] = {[RANDOM] = "random", [GRID] = "grid", [STAR] = "star", NULL};

static const pdes_app_option options[] = {
    {"shape", NULL, "of the graph", "random", AT(shape), .choices = shapes,
     .type = PDES_APP_CHOICE},
    {"lps", "N", "logical processes, each with one token", "16384", AT(lps), 2, PDES_MAX_LPS,
     .type = PDES_APP_COUNT},
    {"degree", "D", "channels from each LP of a random graph", "8", AT(degree), 1, PDES_MAX_PORTS,
     .type = PDES_APP_COUNT},
    {"lookahead", "L", "a hop takes L + exponential(mean 1)", "1", AT(lookahead), 0, 1e15,
     .type = PDES_APP_REAL},
    {"ordered", NULL, "ordered channels, on which a hop takes just L", NULL, AT(ordered),
     .type = PDES_APP_FLAG},
    {"numbered", NULL, "add the channels one by one, not by a rule", NULL, AT(numbered),
     .type = PDES_APP_FLAG},
    {"hot", "MICROSECONDS", "the cost of an event in a moving quarter of the LPs", "0", AT(hot), 0,
     1e9, .type = PDES_APP_REAL},
    {"hot-period", "P", "the time in which that quarter goes once round", "100", AT(hot_period), 0,
     1e15, .type = PDES_APP_REAL, .above_low = true},
    {0}};

const pdes_app_command graph_model = {.size = sizeof(pdes_app_command),
                                      .name = "graph",
                                      .summary = "tokens hop over the channels of a large graph",
                                      .options = options,
                                      .option_size = sizeof(pdes_app_option),
                                      .parameters_size = sizeof(struct graph),
                                      .until = 100,
                                      .flags = PDES_APP_SINGLE,
                                      .build = build,
                                      .measure = measure,
                                      .prepare = prepare};
