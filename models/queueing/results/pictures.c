#include "queueing/results/pictures.h"

#include <inttypes.h>
#include <stdlib.h>

#include "queueing/files/dot.h"

/* Of a larger or denser network, only the stations nearest to the busiest are drawn. */
enum { WHOLE_NETWORK = 40, MOST_ARROWS = 80, NEAREST = 12, MOST_NEAR_ARROWS = 30 };
enum { BARS = 50, CURVE_POINTS = 200, BISECTIONS = 40, LABEL_SIZE = 1024 };

/* The plots end here, since a long tail would squeeze the rest into one bar. */
static const double LAST_FRACTION = 0.995;

struct sketch {
    const struct network *network;
    double *loads; /* [station]: a queue's utilization, else NaN */
    uint32_t stations[WHOLE_NETWORK];
    uint32_t count;
};

static bool has(const struct sketch *sketch, uint32_t station)
{
    for (uint32_t i = 0; i < sketch->count; i++)
        if (sketch->stations[i] == station)
            return true;
    return false;
}

static void add(struct sketch *sketch, uint32_t station)
{
    if (sketch->count < NEAREST && !has(sketch, station))
        sketch->stations[sketch->count++] = station;
}

static bool leads_to(const struct network *network, uint32_t from, uint32_t to)
{
    const struct network_span out = network_routes_at(network, from);
    for (uint32_t i = out.first; i < out.first + out.count; i++)
        if (network->routes[i].to == to)
            return true;
    return dot_is_held_at(network, from, to);
}

static uint32_t count_arrows(const struct sketch *sketch)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < sketch->count; i++)
        for (uint32_t k = 0; k < sketch->count; k++)
            count += leads_to(sketch->network, sketch->stations[i], sketch->stations[k]);
    return count;
}

/* Breadth first, along the routes and against them. */
static void choose_neighbours(struct sketch *sketch, uint32_t centre)
{
    const struct network *const network = sketch->network;
    sketch->count = 0;
    add(sketch, centre);
    for (uint32_t i = 0; i < sketch->count && sketch->count < NEAREST; i++) {
        const struct network_span out = network_routes_at(network, sketch->stations[i]);
        for (uint32_t k = 0; k < out.count && k < NEAREST / 2; k++)
            add(sketch, network->routes[out.first + k].to);
        for (uint32_t k = 0; k < network->route_count; k++)
            if (network->routes[k].to == sketch->stations[i])
                add(sketch, network->routes[k].from);
    }
    while (count_arrows(sketch) > MOST_NEAR_ARROWS)
        sketch->count--;
}

/* Returns the busiest station. */
static uint32_t find_loads(pdes_app *app, const struct sketch *sketch)
{
    const struct network *const network = sketch->network;
    uint32_t busiest = 0;
    for (uint32_t i = 0; i < network->station_count; i++) {
        const struct network_station *const station = &network->stations[i];
        const pdes_app_row *const row = network_has_line(station)
                                            ? pdes_app_find(app, station->name, NULL, "utilization")
                                            : NULL;
        sketch->loads[i] = row && row->load ? row->estimate.mean : NAN;
        if (sketch->loads[i] > fmax(sketch->loads[busiest], -1))
            busiest = i;
    }
    return busiest;
}

/* `label` writes to `text`, from its start again once this has ended the text. */
static const char *end_label(FILE *label, char text[LABEL_SIZE])
{
    fflush(label);
    const long length = ftell(label);
    text[length >= 0 && length < LABEL_SIZE ? length : LABEL_SIZE - 1] = '\0';
    rewind(label);
    return text;
}

/* One arrow for all the routes from a station to another. */
static void draw_arrow(pdes_app_picture *diagram, const struct network *network, uint32_t from,
                       uint32_t to, FILE *label, char text[LABEL_SIZE])
{
    const struct network_span out = network_routes_at(network, from);
    for (uint32_t i = out.first; i < out.first + out.count; i++) {
        if (network->routes[i].to != to)
            continue;
        fputs(ftell(label) > 0 ? "\n" : "", label);
        dot_describe_route((struct dot_label){label, .plain = true}, network, from,
                           &network->routes[i]);
    }
    if (network->stations[from].kind == NETWORK_POOL)
        fputs("held at", label);
    pdes_app_diagram_arrow(diagram, network->stations[from].name, network->stations[to].name,
                           end_label(label, text));
}

static bool draw(pdes_app_picture *diagram, const struct sketch *sketch)
{
    const struct network *const network = sketch->network;
    char text[LABEL_SIZE] = "";
    FILE *const label = fmemopen(text, sizeof text, "w");
    if (!label)
        return false;
    for (uint32_t i = 0; i < sketch->count; i++) {
        const uint32_t number = sketch->stations[i];
        const struct network_station *const station = &network->stations[number];
        if (!isnan(sketch->loads[number]))
            fprintf(label, "\n%.3g%% busy", 100 * sketch->loads[number]);
        dot_describe_station((struct dot_label){label, .plain = true}, network, number);
        const char *const details = end_label(label, text);
        pdes_app_diagram_node(diagram, station->name, details + (*details == '\n'),
                              dot_shape(station), sketch->loads[number]);
    }
    for (uint32_t i = 0; i < sketch->count; i++)
        for (uint32_t k = 0; k < sketch->count; k++)
            if (leads_to(network, sketch->stations[i], sketch->stations[k]))
                draw_arrow(diagram, network, sketch->stations[i], sketch->stations[k], label, text);
    fclose(label);
    return true;
}

void pictures_draw_network(pdes_app *app, const struct network *network)
{
    pdes_app_picture *const diagram = pdes_app_diagram(app, "The network");
    struct sketch sketch = {
        network, .loads = diagram ? calloc(network->station_count, sizeof(double)) : NULL};
    if (!sketch.loads) {
        if (diagram)
            app_out_of_memory(app);
        return;
    }
    const uint32_t busiest = find_loads(app, &sketch);
    pdes_app_caption(diagram, "Queues are shaded by their utilization, from pale yellow to red.");
    for (; sketch.count < network->station_count && sketch.count < WHOLE_NETWORK; sketch.count++)
        sketch.stations[sketch.count] = sketch.count;
    if (network->station_count > WHOLE_NETWORK || count_arrows(&sketch) > MOST_ARROWS) {
        choose_neighbours(&sketch, busiest);
        pdes_app_caption(diagram,
                         "These are %" PRIu32 " of %" PRIu32 " stations: those nearest to %s.",
                         sketch.count, network->station_count, network->stations[busiest].name);
    }
    if (!draw(diagram, &sketch))
        app_out_of_memory(app);
    free(sketch.loads);
}

/* The fraction of the times that lie below `time`. */
static double fraction_below(const struct histogram *times, double time)
{
    double low = 0, high = 1;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(histogram_percentile(times, middle) < time ? &low : &high) = middle;
    }
    return low;
}

void pictures_draw_responses(pdes_app *app, const struct histogram *times)
{
    pdes_app_picture *const plot =
        times->count > 0
            ? pdes_app_plot(app, "The distribution of response times", "response time at system",
                            "per cent of the jobs", PDES_APP_PLOT_BARS)
            : NULL;
    if (!plot)
        return;
    /* The last bar must hold a time that many jobs have exactly. */
    const double last = histogram_percentile(times, LAST_FRACTION);
    const double width = (last > 0 ? last : times->most) / (BARS - 0.5);
    double below = 0;
    for (int bar = 0; bar < BARS; bar++) {
        const double next = fraction_below(times, (bar + 1) * width);
        pdes_app_plot_point(plot, NULL, (bar + 0.5) * width, 100 * (next - below));
        below = next;
    }
    pdes_app_plot_mark(plot, "median", histogram_percentile(times, 0.5));
    pdes_app_plot_mark(plot, "95%", histogram_percentile(times, 0.95));
    pdes_app_plot_mark(plot, "99%", histogram_percentile(times, 0.99));
    pdes_app_caption(plot, "Each bar is %.3g wide. The longest time was %.4g.", width, times->most);
}

pdes_app_picture *pictures_compare_classes(pdes_app *app)
{
    return pdes_app_plot(app, "Response times by class", "response time at system",
                         "per cent of the jobs done", 0);
}

void pictures_add_class(pdes_app_picture *plot, const char *name, const struct histogram *times)
{
    for (int i = 0; plot && i <= CURVE_POINTS; i++) {
        const double fraction = LAST_FRACTION * i / CURVE_POINTS;
        pdes_app_plot_point(plot, name, histogram_percentile(times, fraction), 100 * fraction);
    }
}
