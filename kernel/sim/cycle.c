/* The cycle of ranks with the least lookahead. Inside a rank a bound passes from any input to any
 * output, so it is a cycle of ranks, not of LPs, that sets the pace of null messages. */
#include <inttypes.h>
#include <stdlib.h>

#include "sim/sim.h"

enum { MOST_NAMED = 6, MESH_REACH = 32 };

struct arc {
    uint32_t from, to;
    double delay;
    struct route route;
};

struct vertex {
    size_t first_arc;
    double distance;
    const struct arc *via;
};

struct search {
    struct buffer arcs;
    struct vertex *vertices; /* by rank, and one more */
    struct agenda agenda;
    struct buffer reached; /* of uint32_t: the ranks whose distance is set */
    double shortest;
    struct buffer cycle; /* of struct arc, last first */
};

static int compare_arcs(const void *left, const void *right)
{
    const struct arc *const a = left;
    const struct arc *const b = right;
    return a->from != b->from ? (a->from > b->from) - (a->from < b->from)
                              : (a->route.id > b->route.id) - (a->route.id < b->route.id);
}

/* On many ranks a mesh stands in as arcs between nearby ones. That can miss a cycle through it, but
 * none that is under half as long as the mesh's own. */
static bool add_mesh(struct buffer *arcs, pdes_mesh id, double delay, const uint32_t *members,
                     uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t j = i + 1; j < count && j <= i + MESH_REACH; j++) {
            const struct arc both[] = {{members[i], members[j], delay, {id, true}},
                                       {members[j], members[i], delay, {id, true}}};
            if (!pd_buffer_append(arcs, both, sizeof both))
                return false;
        }
    }
    return true;
}

static bool add_meshes(struct buffer *arcs, const struct plan *plan)
{
    uint32_t *const members = calloc(plan->placement.ranks, sizeof *members);
    bool *const seen = calloc(plan->placement.ranks, sizeof *seen);
    bool added = members != NULL && seen != NULL;
    for (pdes_mesh id = 0; added && id < plan->model->mesh_count; id++) {
        const struct mesh *const mesh = &model_meshes(plan->model)[id];
        const uint32_t count = pd_mesh_ranks(&plan->placement, mesh, members, seen);
        added = add_mesh(arcs, id, mesh->min_delay, members, count);
    }
    free(members);
    free(seen);
    return added;
}

static bool build_graph(struct search *search, const struct plan *plan)
{
    for (struct channel_cursor cursor = {0}; pd_model_next_channel(plan->model, &cursor);) {
        const struct arc arc = {placement_owner(&plan->placement, cursor.channel.from),
                                placement_owner(&plan->placement, cursor.channel.to),
                                cursor.channel.min_delay,
                                {.id = cursor.channel.id}};
        if (arc.from != arc.to && !pd_buffer_append(&search->arcs, &arc, sizeof arc))
            return false;
    }
    const uint32_t ranks = plan->placement.ranks;
    search->vertices = calloc(ranks + 1, sizeof *search->vertices);
    if (search->vertices == NULL || !add_meshes(&search->arcs, plan) ||
        !pd_agenda_init(&search->agenda, ranks))
        return false;
    const struct arc *const arcs = search->arcs.data;
    const size_t count = search->arcs.size / sizeof *arcs;
    if (count > 0)
        qsort(search->arcs.data, count, sizeof *arcs, compare_arcs);
    size_t arc = 0;
    for (uint32_t rank = 0; rank <= ranks; rank++) {
        while (arc < count && arcs[arc].from < rank)
            arc++;
        search->vertices[rank] = (struct vertex){.first_arc = arc, .distance = INFINITY};
    }
    return true;
}

static bool keep_cycle(struct search *search, const struct arc *closing, double length)
{
    search->shortest = length;
    search->cycle.size = 0;
    for (const struct arc *arc = closing;; arc = search->vertices[arc->from].via) {
        if (!pd_buffer_append(&search->cycle, arc, sizeof *arc))
            return false;
        if (arc->from == closing->to)
            return true;
    }
}

/* Dijkstra's search, for cycles in which `start` is the lowest rank. */
static bool search_from(struct search *search, uint32_t start)
{
    const struct arc *const arcs = search->arcs.data;
    bool fine = true;
    pd_agenda_add(&search->agenda, (struct appointment){0, start});
    while (search->agenda.count > 0) {
        const struct appointment here = pd_agenda_take(&search->agenda);
        for (size_t i = search->vertices[here.rank].first_arc;
             fine && i < search->vertices[here.rank + 1].first_arc; i++) {
            const double distance = here.time + arcs[i].delay;
            struct vertex *const next = &search->vertices[arcs[i].to];
            if (distance >= search->shortest || arcs[i].to < start)
                continue;
            if (arcs[i].to == start) {
                fine = keep_cycle(search, &arcs[i], distance);
            } else if (distance < next->distance) {
                next->distance = distance;
                next->via = &arcs[i];
                pd_agenda_add(&search->agenda, (struct appointment){distance, arcs[i].to});
                fine = pd_buffer_append(&search->reached, &arcs[i].to, sizeof arcs[i].to);
            }
        }
    }
    const uint32_t *const reached = search->reached.data;
    for (size_t i = 0; i < search->reached.size / sizeof *reached; i++)
        search->vertices[reached[i]].distance = INFINITY;
    search->reached.size = 0;
    return fine;
}

static bool print_cycle(const struct search *search, const pdes_model *model, struct buffer *text)
{
    const struct arc *const arcs = search->cycle.data;
    const size_t count = search->cycle.size / sizeof *arcs;
    if (count == 0)
        return pd_buffer_print(text, "the channels between ranks form no cycle");
    bool printed = pd_buffer_print(
        text, "the cycle with the least lookahead between ranks, %g, is ", search->shortest);
    for (size_t i = 0; printed && i < count && i < MOST_NAMED; i++) {
        const struct arc *const arc = &arcs[count - 1 - i];
        const char *const separator = i > 0 ? ", then " : "";
        printed =
            arc->route.is_mesh
                ? pd_buffer_print(text, "%smesh %" PRIu32 " (rank %" PRIu32 " -> %" PRIu32 ")",
                                  separator, arc->route.id, arc->from, arc->to)
                : pd_buffer_print(text, "%s%s", separator,
                                  pd_channel_name(model, arc->route.id).text);
    }
    return printed &&
           (count <= MOST_NAMED || pd_buffer_print(text, ", and %zu more", count - MOST_NAMED));
}

bool pd_describe_cycle(const struct plan *plan, struct buffer *text, double *lookahead)
{
    struct search search = {.shortest = INFINITY};
    bool fine = build_graph(&search, plan);
    for (uint32_t start = 0; fine && start < plan->placement.ranks; start++)
        fine = search_from(&search, start);
    fine = fine && print_cycle(&search, plan->model, text);
    *lookahead = search.shortest;
    pd_buffer_free(&search.arcs);
    pd_buffer_free(&search.reached);
    pd_buffer_free(&search.cycle);
    pd_agenda_free(&search.agenda);
    free(search.vertices);
    return fine;
}
