/* A network in the language of Graphviz. Nodes are numbered, and names appear only in labels. */
#include "queueing/files/dot.h"

#include "queueing/description/discipline.h"

/* In the order of enum network_kind. */
static const char *const shapes[] = {"box",          "ellipse",   "invhouse",
                                     "doublecircle", "diamond",   "invtriangle",
                                     "triangle",     "component", "cylinder"};

const char *dot_shape(const struct network_station *station)
{
    return shapes[station->kind];
}

/* Graphviz gives a meaning to backslashes and to entities such as &lt; in a label. */
void dot_write_name(struct dot_label label, const char *name)
{
    for (; *name; name++)
        if (!label.plain && *name == '&')
            fputs("&amp;", label.stream);
        else if (!label.plain && (*name == '"' || *name == '\\'))
            fprintf(label.stream, "\\%c", *name);
        else
            putc(*name, label.stream);
}

const char *dot_line_break(struct dot_label label)
{
    return label.plain ? "\n" : "\\n";
}

static void write_times(struct dot_label label, const struct network *network, uint32_t station)
{
    for (uint32_t i = network->first_visit[station]; i < network->first_visit[station + 1]; i++) {
        const struct network_visit *const visit = &network->visits[i];
        if (visit->distribution == PDES_NONE || network_trait_curve(network, visit, NETWORK_RATES))
            continue;
        fputs(dot_line_break(label), label.stream);
        if (network->class_count > 1) {
            dot_write_name(label, network->classes[visit->job_class].name);
            fputs(": ", label.stream);
        }
        const double mean = distribution_mean(&network->distributions[visit->distribution]);
        if (network->stations[station].kind == NETWORK_SOURCE)
            fprintf(label.stream, "rate %.4g", 1 / mean);
        else
            fprintf(label.stream, "mean %.4g", mean);
    }
}

void dot_describe_station(struct dot_label label, const struct network *network, uint32_t number)
{
    const struct network_station *const station = &network->stations[number];
    FILE *const stream = label.stream;
    if (station->kind == NETWORK_QUEUE)
        fprintf(stream, "%s%s", dot_line_break(label), discipline_name(station));
    if (station->servers > 1 && !network_has_trait(network, number, NETWORK_SHIFTS))
        fprintf(stream, ", %u servers", station->servers);
    if (station->capacity > 0)
        fprintf(stream, "%scapacity %u, %s", dot_line_break(label), station->capacity,
                station->full == NETWORK_BLOCK ? "blocks" : "drops");
    if (station->tasks > 1)
        fprintf(stream, "%s%u tasks a route", dot_line_break(label), station->tasks);
    write_times(label, network, number);
    dot_describe_traits(label, network, number);
}

/* Starts the next item of an edge's label. */
static void separate(FILE *stream, bool *started)
{
    if (*started)
        fputs(", ", stream);
    *started = true;
}

void dot_describe_route(struct dot_label label, const struct network *network, uint32_t from,
                        const struct network_route *route)
{
    FILE *const stream = label.stream;
    bool started = false;
    if (route->job_class != NETWORK_ALL && network->class_count > 1) {
        separate(stream, &started);
        dot_write_name(label, network->classes[route->job_class].name);
    }
    if (route->routing != NETWORK_BY_PROBABILITY) {
        separate(stream, &started);
        fputs(route->routing == NETWORK_ROUND_ROBIN      ? "in turn"
              : route->routing == NETWORK_SHORTEST_QUEUE ? "if shortest"
                                                         : routing_names[route->routing],
              stream);
    } else if (route->probability < 1 &&
               (route->optional || network->stations[from].kind != NETWORK_FORK)) {
        separate(stream, &started);
        fprintf(stream, "%.4g", route->probability);
    }
    if (route->task_counts > 0) {
        separate(stream, &started);
        fprintf(stream, "tasks %.4g",
                distribution_mean(&network->distributions[route->task_counts - 1]));
    }
    if (route->delay > 0) {
        separate(stream, &started);
        fprintf(stream, "delay %.4g", route->delay);
    }
    if (route->switches) {
        separate(stream, &started);
        fputs("becomes ", stream);
        dot_write_name(label, network->classes[route->new_class].name);
    }
}

void netfile_write_dot(const struct network *network, FILE *stream)
{
    const struct dot_label label = {.stream = stream};
    fputs("digraph network {\n"
          "    rankdir=LR;\n"
          "    node [fontname=Helvetica, fontsize=11];\n"
          "    edge [fontname=Helvetica, fontsize=10];\n",
          stream);
    for (uint32_t i = 0; i < network->station_count; i++) {
        fprintf(stream, "    s%u [shape=%s, label=\"", i, dot_shape(&network->stations[i]));
        dot_write_name(label, network->stations[i].name);
        dot_describe_station(label, network, i);
        fputs("\"];\n", stream);
    }
    for (uint32_t from = 0; from < network->station_count; from++) {
        const struct network_span routes = network_routes_at(network, from);
        for (uint32_t i = routes.first; i < routes.first + routes.count; i++) {
            fprintf(stream, "    s%u -> s%u [label=\"", from, network->routes[i].to);
            dot_describe_route(label, network, from, &network->routes[i]);
            fputs("\"];\n", stream);
        }
    }
    for (uint32_t i = 0; i < network->trait_count; i++)
        if (dot_is_first_hold(network, i))
            fprintf(stream, "    s%u -> s%u [style=dashed, arrowhead=none];\n",
                    network->traits[i].part, network->traits[i].station);
    fputs("}\n", stream);
}
