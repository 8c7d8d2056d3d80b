#include <mpi.h>

#include "transport/team.h"

#include <stdlib.h>

#include "transport/mpi_support.h"
#include "transport/topology.h"

/* This rank's number in a part of the team, the part's size, and its lowest rank in the team. */
struct membership {
    uint32_t rank, size, leader;
};

static struct membership membership_of(const struct team *team, MPI_Comm part)
{
    int rank = 0;
    int size = 0;
    uint32_t leader = team->rank;
    MPI_Comm_rank(part, &rank);
    MPI_Comm_size(part, &size);
    MPI_Bcast(&leader, 1, MPI_UINT32_T, 0, part);
    return (struct membership){(uint32_t)rank, (uint32_t)size, leader};
}

/* If all ranks of a machine may run on the same processors, the launcher has not bound them. */
static void find_processors(struct team *team, MPI_Comm host, struct membership on_host,
                            bool may_bind)
{
    team->topology = pd_topology_create();
    struct processors any = pd_topology_allowed(team->topology);
    struct processors every = any;
    MPI_Allreduce(MPI_IN_PLACE, any.words, PROCESSOR_WORDS, MPI_UNSIGNED_LONG, MPI_BOR, host);
    MPI_Allreduce(MPI_IN_PLACE, every.words, PROCESSOR_WORDS, MPI_UNSIGNED_LONG, MPI_BAND, host);
    const uint32_t count = pd_processors_count(&any);
    team->crowded = on_host.size > count;
    /* Ranks that yield a lot fool the scheduler's balancing, so even shares are worth fixing too.
     */
    const bool fits = !team->crowded || (count > 0 && on_host.size % count == 0);
    if (may_bind && on_host.size > 1 && fits && pd_processors_count(&every) == count)
        pd_topology_choose(team->topology, on_host.rank, on_host.size);
}

static void find_seats(struct team *team, const pdes_options *options, bool may_bind)
{
    MPI_Comm host;
    MPI_Comm_split_type(team->all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    const struct membership on_host = membership_of(team, host);
    find_processors(team, host, on_host, may_bind);

    const uint32_t most = options->transport == PDES_TRANSPORT_MPI ? 1 : options->ranks_per_node;
    MPI_Comm_split(host, most > 0 ? (int)(on_host.rank / most) : 0, 0, &team->node);
    MPI_Comm_free(&host);
    const struct membership on_node = membership_of(team, team->node);
    team->node_rank = on_node.rank;
    team->node_size = on_node.size;

    const struct seat seat = {on_host.leader, pd_topology_position(team->topology), on_node.leader,
                              on_node.rank, false};
    MPI_Allgather(&seat, sizeof seat, MPI_BYTE, team->seats, sizeof seat, MPI_BYTE, team->all);
}

struct team *pd_team_create(pdes_world *world, uint32_t size, const pdes_options *options,
                            struct failure *failure)
{
    struct team *const team = calloc(1, sizeof *team);
    struct seat *const seats = calloc(size, sizeof *seats);
    if (team == NULL || seats == NULL)
        pd_fail_memory(failure);
    MPI_Comm all = MPI_COMM_NULL;
    if (pd_world_agree(world, failure))
        MPI_Comm_split(world->communicator, world->rank < size ? 0 : MPI_UNDEFINED, 0, &all);
    if (all == MPI_COMM_NULL || team == NULL) {
        free(team);
        free(seats);
        return NULL;
    }
    *team = (struct team){.all = all, .rank = world->rank, .size = size, .seats = seats};
    /* Where the rest of an application runs is its own business, and we might land on top of it. */
    find_seats(team, options, !options->keep_affinity && world->whole_job);
    return team;
}

void pd_team_destroy(struct team *team)
{
    if (team == NULL)
        return;
    MPI_Comm_free(&team->node);
    MPI_Comm_free(&team->all);
    pd_topology_destroy(team->topology);
    free(team->seats);
    free(team);
}

bool pd_team_is_crowded(const struct team *team)
{
    return team != NULL && team->crowded;
}

bool pd_team_lacks_rings(const struct team *team)
{
    return team != NULL && team->seats[team->rank].lacks_rings;
}

void pd_team_bind(const struct team *team, bool bound)
{
    if (team != NULL)
        pd_topology_bind(team->topology, bound);
}

void pd_team_sum(const struct team *team, double *values, int count)
{
    if (team == NULL)
        return;
    MPI_Request request;
    MPI_Ireduce(team->rank == 0 ? MPI_IN_PLACE : values, team->rank == 0 ? values : NULL, count,
                MPI_DOUBLE, MPI_SUM, 0, team->all, &request);
    pd_mpi_wait(&request, true);
}

void pd_team_broadcast(const struct team *team, void *data, int size)
{
    if (team == NULL)
        return;
    MPI_Request request;
    MPI_Ibcast(data, size, MPI_BYTE, 0, team->all, &request);
    pd_mpi_wait(&request, true);
}

uint32_t pd_team_on_host(const struct team *team, uint32_t ranks)
{
    uint32_t count = 0;
    for (uint32_t rank = 0; team != NULL && rank < ranks; rank++)
        count += team->seats[rank].host == team->seats[team->rank].host;
    return count;
}

static bool sits_before(const struct seat *a, const struct seat *b)
{
    return a->host != b->host ? a->host < b->host : a->processor < b->processor;
}

uint32_t *pd_team_neighbours(const struct team *team)
{
    uint32_t *const order = calloc(team->size, sizeof *order);
    for (uint32_t rank = 0; order != NULL && rank < team->size; rank++) {
        uint32_t hole = rank;
        for (; hole > 0 && sits_before(&team->seats[rank], &team->seats[order[hole - 1]]); hole--)
            order[hole] = order[hole - 1];
        order[hole] = rank;
    }
    return order;
}
