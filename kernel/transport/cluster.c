/* The transport between real ranks: each link is a pair of rings, or else goes by MPI. */
#include <mpi.h>

#include <stdlib.h>

#include "base/id_map.h"
#include "transport/reduction.h"
#include "transport/relay.h"
#include "transport/roll.h"
#include "transport/team.h"

struct cluster {
    struct transport transport;
    struct node node;
    struct post *post; /* NULL if all links have rings, and this is no gateway */
    struct relay relay;
    struct reduction reduction;
    struct roll roll;
    const uint32_t *peers;
    struct id_map links;            /* by peer */
    uint32_t *ringed, ringed_count; /* the links with rings */
    uint32_t pass; /* the one that receive() has come to; after the last, the post */
};

static struct cluster *cluster_of(struct transport *transport)
{
    return (struct cluster *)transport;
}

static bool has_rings(const struct cluster *cluster, uint32_t link)
{
    return cluster->node.rings[link].out.lines != NULL;
}

static struct batch *reserve(struct transport *self, uint32_t link, size_t lines)
{
    struct cluster *const cluster = cluster_of(self);
    return has_rings(cluster, link)
               ? pd_ring_reserve(&cluster->node.rings[link].out, batch_size(lines))
               : pd_post_reserve(cluster->post, cluster->relay.carriers[link], cluster->peers[link],
                                 lines);
}

static void commit(struct transport *self, uint32_t link)
{
    struct cluster *const cluster = cluster_of(self);
    if (has_rings(cluster, link))
        pd_ring_publish(&cluster->node.rings[link].out);
    else
        pd_post_commit(cluster->post);
}

static double dispatch(struct transport *self)
{
    return pd_post_dispatch(cluster_of(self)->post);
}

static const struct batch *receive(struct transport *self, uint32_t *link)
{
    struct cluster *const cluster = cluster_of(self);
    for (; cluster->pass < cluster->ringed_count; cluster->pass++) {
        *link = cluster->ringed[cluster->pass];
        const struct batch *const batch = pd_ring_read(&cluster->node.rings[*link].in);
        if (batch != NULL)
            return batch;
    }
    const struct envelope *const envelope =
        cluster->post != NULL ? pd_relay_receive(&cluster->relay, cluster->post) : NULL;
    if (envelope == NULL) {
        cluster->pass = 0;
        return NULL;
    }
    *link = id_map_find(&cluster->links, envelope->from);
    return &envelope->batch;
}

static void contribute(struct transport *self, const struct census *census)
{
    pd_reduction_contribute(&cluster_of(self)->reduction, census);
}

static bool poll(struct transport *self, struct census *sum)
{
    return pd_reduction_poll(&cluster_of(self)->reduction, sum);
}

static void anticipate(struct transport *self)
{
    const struct cluster *const cluster = cluster_of(self);
    pd_reduction_anticipate(&cluster->reduction);
    for (uint32_t i = 0; i < cluster->ringed_count; i++)
        pd_ring_anticipate(&cluster->node.rings[cluster->ringed[i]].in);
}

static struct absence call_roll(struct transport *self, double seconds)
{
    return pd_roll_call(&cluster_of(self)->roll, seconds);
}

/* On one host a silent rank is in a long event, and nothing is wrong. */
static bool spans_hosts(const struct team *team)
{
    for (uint32_t rank = 0; rank < team->size; rank++)
        if (team->seats[rank].host != team->seats[0].host)
            return true;
    return false;
}

static bool open_links(struct cluster *cluster, const struct team *team, uint32_t count)
{
    const bool has_roll = pd_roll_open(&cluster->roll, team);
    const bool has_relay = pd_relay_open(&cluster->relay, team, cluster->peers, count);
    if (pd_node_open(&cluster->node, team, cluster->peers, count, POST_LINES + 1) ==
            NODE_NO_MEMORY ||
        !has_roll || !has_relay ||
        !pd_id_map_build(&cluster->links, cluster->peers, sizeof *cluster->peers, count))
        return false;
    for (uint32_t link = 0; link < count; link++)
        if (has_rings(cluster, link))
            cluster->ringed[cluster->ringed_count++] = link;
    if (cluster->ringed_count == count && !relay_is_gateway(&cluster->relay))
        return true;
    cluster->post = pd_post_create(team);
    return cluster->post != NULL;
}

static void close_links(struct cluster *cluster)
{
    pd_roll_close(&cluster->roll);
    pd_post_destroy(cluster->post);
    pd_relay_close(&cluster->relay);
    pd_id_map_free(&cluster->links);
    pd_node_close(&cluster->node);
}

struct transport *pd_cluster_create(const struct team *team, const uint32_t *peers, uint32_t count)
{
    /* The copy of the peers, and `ringed`, lie behind the struct. */
    struct cluster *const cluster = calloc(1, sizeof *cluster + 2 * (size_t)count * sizeof *peers);
    if (!pd_mpi_all(team->all, cluster != NULL) || cluster == NULL) {
        free(cluster);
        return NULL;
    }
    cluster->peers = memcpy(cluster + 1, peers, count * sizeof *peers);
    cluster->ringed = (uint32_t *)(cluster + 1) + count;
    if (!pd_mpi_all(team->all, open_links(cluster, team, count))) {
        close_links(cluster);
        free(cluster);
        return NULL;
    }
    pd_reduction_open(&cluster->reduction, team, &cluster->node);
    /* A rank's frames are published before its notice, so who sees the notice sees the frames. */
    cluster->transport = (struct transport){.reserve = reserve,
                                            .commit = commit,
                                            .dispatch = cluster->post != NULL ? dispatch : NULL,
                                            .receive = receive,
                                            .contribute = contribute,
                                            .poll = poll,
                                            .anticipate = anticipate,
                                            .call_roll = spans_hosts(team) ? call_roll : NULL,
                                            .clock = pd_real_clock,
                                            .most_lines = POST_LINES,
                                            .census_delivers = cluster->reduction.one_node};
    return &cluster->transport;
}

void pd_cluster_destroy(struct transport *transport)
{
    if (transport == NULL)
        return;
    struct cluster *const cluster = cluster_of(transport);
    pd_reduction_close(&cluster->reduction);
    close_links(cluster);
    free(cluster);
}
