/* A picture of nodes and arrows, in the language of Graphviz. Nodes are numbered there, and users'
 * text appears only in labels. */
#include <math.h>
#include <string.h>

#include "picture/picture.h"
#include "text/text.h"

enum { LONGEST_LINE = 48, MOST_LINES = 8 };
/* Graphviz lays a label out as if it were a node, which is slow, and many cannot be read anyway. */
enum { MOST_LABELLED_ARROWS = 100 };

struct node {
    const char *name, *details, *shape;
    double shade;
};

struct arrow {
    size_t from, to;
    const char *label;
};

void diagram_open(pdes_app_picture *diagram, const char *title)
{
    diagram->is_diagram = true;
    diagram->title = picture_keep(diagram, title);
}

/* It is added if it is new. NULL if there is no room. */
static struct node *node_named(pdes_app_picture *diagram, const char *name)
{
    struct node *const nodes = diagram->nodes.items;
    for (size_t i = 0; i < diagram->nodes.count; i++)
        if (strcmp(nodes[i].name, name) == 0)
            return &nodes[i];
    if (diagram->nodes.count == DIAGRAM_MAX_NODES) {
        diagram->overfull = true;
        return NULL;
    }
    struct node *const node = list_extend(&diagram->nodes, 1, sizeof *node);
    diagram->out_of_memory |= !node;
    if (node)
        *node = (struct node){picture_keep(diagram, name), "", "box", NAN};
    return node;
}

void pdes_app_diagram_node(pdes_app_picture *diagram, const char *name, const char *details,
                           const char *shape, double shade)
{
    struct node *const node =
        diagram && diagram->is_diagram && name ? node_named(diagram, name) : NULL;
    if (node)
        *node = (struct node){node->name, picture_keep(diagram, details),
                              shape ? picture_keep(diagram, shape) : "box", shade};
}

static size_t number_of(pdes_app_picture *diagram, const char *name)
{
    const struct node *const node = node_named(diagram, name);
    return node ? (size_t)(node - (const struct node *)diagram->nodes.items) : DIAGRAM_MAX_NODES;
}

void pdes_app_diagram_arrow(pdes_app_picture *diagram, const char *from, const char *to,
                            const char *label)
{
    if (!diagram || !diagram->is_diagram || !from || !to)
        return;
    if (diagram->arrows.count == DIAGRAM_MAX_ARROWS) {
        diagram->overfull = true;
        return;
    }
    struct arrow arrow = {.from = number_of(diagram, from)};
    arrow.to = number_of(diagram, to);
    if (arrow.from == DIAGRAM_MAX_NODES || arrow.to == DIAGRAM_MAX_NODES)
        return;
    arrow.label = picture_keep(diagram, label);
    diagram->out_of_memory |= !list_append(&diagram->arrows, &arrow, 1, sizeof arrow);
}

/* Graphviz gives a meaning to backslashes and to entities such as &lt; in a label. */
static void write_text(FILE *stream, const char *text)
{
    for (size_t length = 0, lines = 1; *text && lines <= MOST_LINES;) {
        const char *const start = text;
        const uint32_t code = text_decode(&text);
        if (code == '\n') {
            fputs(++lines <= MOST_LINES ? "\\n" : "\\n...", stream);
            length = 0;
        } else if (++length > LONGEST_LINE) {
            fputs(length == LONGEST_LINE + 1 ? "..." : "", stream);
        } else if (code == '&' || !text_is_printable(code)) {
            fputs(code == '&' ? "&amp;" : "?", stream);
        } else {
            fprintf(stream, "%s%.*s", code == '"' || code == '\\' ? "\\" : "", (int)(text - start),
                    start);
        }
    }
}

/* From pale yellow through orange to red, on all of which black can be read. */
static void write_colour(FILE *stream, double shade)
{
    static const double stops[][3] = {{255, 252, 225}, {254, 205, 120}, {244, 95, 70}};
    const double place = 2 * fmin(fmax(shade, 0), 1);
    const size_t low = place < 1 ? 0 : 1;
    for (size_t i = 0; i < 3; i++) {
        const double level =
            stops[low][i] + (stops[low + 1][i] - stops[low][i]) * (place - (double)low);
        fprintf(stream, "%02x", isnan(shade) ? 255U : (unsigned)level);
    }
}

/* Records read their labels as markup, and two shapes would read files. */
static const char *shape_of(const struct node *node)
{
    const bool plain = !strcasestr(node->shape, "record") && strcmp(node->shape, "epsf") != 0 &&
                       strcmp(node->shape, "custom") != 0;
    return plain ? node->shape : "box";
}

static void write_node(FILE *stream, const struct node *node, size_t number)
{
    fprintf(stream, "n%zu [label=\"", number);
    write_text(stream, node->name);
    fputs(*node->details ? "\\n" : "", stream);
    write_text(stream, node->details);
    fputs("\", shape=\"", stream);
    write_text(stream, shape_of(node));
    fputs("\", fillcolor=\"#", stream);
    write_colour(stream, node->shade);
    fputs("\"]\n", stream);
}

void diagram_write_script(FILE *stream, const void *subject)
{
    const pdes_app_picture *const diagram = subject;
    fputs("digraph {\nrankdir=LR; nodesep=0.2; ranksep=0.3; nslimit=4; bgcolor=transparent\n"
          "node [fontname=Helvetica, fontsize=11, style=filled, color=\"#555555\"]\n"
          "edge [fontname=Helvetica, fontsize=10, color=\"#777777\", arrowsize=0.7]\n",
          stream);
    for (size_t i = 0; i < diagram->nodes.count; i++)
        write_node(stream, (const struct node *)diagram->nodes.items + i, i);
    for (size_t i = 0; i < diagram->arrows.count; i++) {
        const struct arrow *const arrow = (const struct arrow *)diagram->arrows.items + i;
        fprintf(stream, "n%zu -> n%zu [label=\"", arrow->from, arrow->to);
        write_text(stream, diagram->arrows.count <= MOST_LABELLED_ARROWS ? arrow->label : "");
        fputs("\"]\n", stream);
    }
    fputs("}\n", stream);
}
