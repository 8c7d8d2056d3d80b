#include "rank/wiring.h"

#include <stdlib.h>

/* About 10 GiB of links. Only a mesh on thousands of virtual ranks comes near. */
static const uint64_t MOST_MESH_LINKS = UINT64_C(1) << 25;

/* A mesh that a rank shares with a peer. */
struct shared_mesh {
    uint32_t peer;
    pdes_mesh mesh;
};

/* What has been found for one rank so far. */
struct findings {
    struct buffer channels, meshes;
};

static bool add_channel(const struct rank *rank, struct findings *findings,
                        const struct channel_spec *spec, uint32_t peer)
{
    const uint32_t position = id_map_find(&rank->process_map, spec->to);
    const bool limited = spec->role == ROLE_REQUEST && spec->limit > 0;
    const uint64_t allowance = limited ? spec->limit : spec->role == ROLE_REPLY ? 0 : INT64_MAX;
    const bool counted = peer != rank->number && rank->plan->policy.silent != NULL &&
                         (limited || spec->role == ROLE_REPLY);
    const struct channel channel = {
        .id = spec->id,
        .from = spec->from,
        .target = position != PDES_NONE ? position : spec->to,
        .peer = peer,
        .role = spec->role,
        .counted = counted,
        .silent = counted && position != PDES_NONE,
        .view = {.min_delay = spec->min_delay, .expected = counted ? allowance : 0},
        .allowance = allowance};
    return pd_buffer_append(&findings->channels, &channel, sizeof channel);
}

static bool find_channels(struct hosts hosts, struct findings *findings, struct plan *plan)
{
    for (struct channel_cursor cursor = {0}; pd_model_next_channel(plan->model, &cursor);) {
        const struct channel_spec *const spec = &cursor.channel;
        const uint32_t ends[] = {placement_owner(&plan->placement, spec->from),
                                 placement_owner(&plan->placement, spec->to)};
        const bool crosses = ends[0] != ends[1];
        if (crosses)
            plan->least_lookahead = fmin(plan->least_lookahead, spec->min_delay);
        for (int end = 0; end <= crosses; end++) {
            const struct rank *const rank = hosted(hosts, ends[end]);
            if (rank != NULL &&
                !add_channel(rank, &findings[ends[end] - hosts.first], spec, ends[1 - end]))
                return false;
        }
    }
    return true;
}

static bool share_mesh(struct hosts hosts, struct findings *findings, pdes_mesh mesh,
                       const uint32_t *members, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = 0; hosted(hosts, members[i]) != NULL && j < count; j++)
            if (j != i && !pd_buffer_append(&findings[members[i] - hosts.first].meshes,
                                            &(const struct shared_mesh){members[j], mesh},
                                            sizeof(struct shared_mesh)))
                return false;
    return true;
}

static bool find_meshes(struct hosts hosts, struct findings *findings, struct plan *plan,
                        struct failure *failure)
{
    uint32_t *const members = calloc(plan->placement.ranks, sizeof *members);
    bool *const seen = calloc(plan->placement.ranks, sizeof *seen);
    bool found = members != NULL && seen != NULL;
    for (pdes_mesh id = 0; found && id < plan->model->mesh_count; id++) {
        const struct mesh *const mesh = &model_meshes(plan->model)[id];
        const uint32_t count = pd_mesh_ranks(&plan->placement, mesh, members, seen);
        if (count > 1)
            plan->least_lookahead = fmin(plan->least_lookahead, mesh->min_delay);
        if (hosts.count > 1 && (uint64_t)count * count > MOST_MESH_LINKS)
            found = pd_fail(failure, PDES_INVALID,
                            "a mesh can span at most %.0f virtual ranks, as it links each to all",
                            floor(sqrt((double)MOST_MESH_LINKS)));
        else
            found = share_mesh(hosts, findings, id, members, count);
    }
    free(members);
    free(seen);
    return found;
}

/* One link for each rank that shares a channel or a mesh with this one, in either direction. */
static bool add_links(struct rank *rank, const struct shared_mesh *meshes, size_t mesh_count,
                      uint32_t *peers)
{
    const uint32_t ranks = rank->plan->placement.ranks;
    memset(peers, 0, ranks * sizeof *peers);
    for (uint32_t i = 0; i < rank->channel_map.count; i++)
        peers[rank->channels[i].peer] = 1;
    for (size_t i = 0; i < mesh_count; i++)
        peers[meshes[i].peer] = 1;
    uint32_t count = 0;
    for (uint32_t peer = 0; peer < ranks; peer++)
        if (peers[peer] != 0 && peer != rank->number)
            peers[count++] = peer;

    rank->links = calloc(count + 1, sizeof *rank->links);
    if (rank->links == NULL)
        return false;
    for (uint32_t i = 0; i < count; i++)
        rank->links[i] = (struct link){.peer = peers[i],
                                       .earliest = KEY_NEVER,
                                       .told = {KEY_NEVER, KEY_NEVER},
                                       .heard = {KEY_NEVER, KEY_NEVER},
                                       .mesh_delay = INFINITY,
                                       .tightest_delay = INFINITY};
    return pd_id_map_build(&rank->link_map, peers, sizeof *peers, count);
}

/* A bound starts at KEY_NEVER, and at zero once the link has a route that it covers. */
static void attach_output(struct rank *rank, struct link *link, double min_delay, bool counted)
{
    rank->output_lookahead = fmin(rank->output_lookahead, min_delay);
    rank->view.listeners += !counted && link->told.plain.time > 0;
    *(counted ? &link->told.counted : &link->told.plain) = key_at(0, 0);
}

static void attach_input(struct rank *rank, struct link *link, double min_delay, bool counted,
                         struct route route)
{
    rank->input_lookahead = fmin(rank->input_lookahead, min_delay);
    *(counted ? &link->heard.counted : &link->heard.plain) = key_at(0, 0);
    if (!counted && min_delay < link->tightest_delay) {
        link->tightest = route;
        link->tightest_delay = min_delay;
    }
}

static bool is_output(const struct rank *rank, const struct channel *channel)
{
    return channel->link != NULL && id_map_find(&rank->process_map, channel->from) != PDES_NONE;
}

static void attach_channel(struct rank *rank, struct channel *channel)
{
    if (channel->peer == rank->number)
        return;
    struct link *const link = &rank->links[id_map_find(&rank->link_map, channel->peer)];
    channel->link = link;
    if (is_output(rank, channel)) {
        attach_output(rank, link, channel->view.min_delay, channel->counted);
        link->output_count++;
        return;
    }
    attach_input(rank, link, channel->view.min_delay, channel->counted,
                 (struct route){.id = channel->id});
    if (channel->counted)
        pd_count_expected(rank, channel, 0);
}

static bool list_outputs(struct rank *rank)
{
    uint32_t total = 0;
    for (struct link *link = rank->links; link < rank->links + rank->link_map.count; link++) {
        link->first_output = total;
        total += link->output_count;
        link->output_count = 0;
    }
    rank->outputs = calloc(total + 1, sizeof *rank->outputs);
    for (uint32_t i = 0; rank->outputs != NULL && i < rank->channel_map.count; i++) {
        struct link *const link = rank->channels[i].link;
        if (is_output(rank, &rank->channels[i]))
            rank->outputs[link->first_output + link->output_count++] = i;
    }
    return rank->outputs != NULL;
}

/* Takes over the channels that were found. `scratch` has room for all ranks. */
static bool wire_rank(struct rank *rank, struct findings *findings, uint32_t *scratch)
{
    const uint32_t count = (uint32_t)(findings->channels.size / sizeof *rank->channels);
    rank->channels = findings->channels.data;
    findings->channels = (struct buffer){0};
    const struct shared_mesh *const meshes = findings->meshes.data;
    const size_t mesh_count = findings->meshes.size / sizeof *meshes;
    if (!pd_id_map_build(&rank->channel_map, count > 0 ? &rank->channels->id : NULL,
                         sizeof *rank->channels, count) ||
        !add_links(rank, meshes, mesh_count, scratch))
        return false;

    rank->input_lookahead = rank->output_lookahead = INFINITY;
    for (uint32_t i = 0; i < count; i++)
        attach_channel(rank, &rank->channels[i]);
    for (size_t i = 0; i < mesh_count; i++) {
        struct link *const link = &rank->links[id_map_find(&rank->link_map, meshes[i].peer)];
        const double delay = rank->meshes[meshes[i].mesh].min_delay;
        link->mesh_delay = fmin(link->mesh_delay, delay);
        attach_output(rank, link, delay, false);
        attach_input(rank, link, delay, false, (struct route){meshes[i].mesh, true});
    }
    return list_outputs(rank);
}

bool pd_wire(struct hosts hosts, struct plan *plan, struct failure *failure)
{
    plan->least_lookahead = INFINITY;
    struct findings *const findings = calloc(hosts.count, sizeof *findings);
    uint32_t *const scratch = calloc(plan->placement.ranks, sizeof *scratch);
    bool wired = findings != NULL && scratch != NULL && find_channels(hosts, findings, plan) &&
                 find_meshes(hosts, findings, plan, failure);
    for (uint32_t i = 0; findings != NULL && i < hosts.count; i++) {
        wired = wired && wire_rank(&hosts.ranks[i], &findings[i], scratch);
        pd_buffer_free(&findings[i].channels);
        pd_buffer_free(&findings[i].meshes);
    }
    free(findings);
    free(scratch);
    return wired || pd_fail_memory(failure);
}
