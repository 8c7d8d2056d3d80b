#include <mpi.h>

#include "transport/reduction.h"

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is MPI's */
static void add_censuses(void *terms, void *sums, int *count, MPI_Datatype *type)
{
    (void)type;
    /* To MPI these are bytes, so its buffers need not be aligned. */
    for (size_t i = 0; i < (size_t)*count; i++) {
        struct census term;
        struct census sum;
        memcpy(&term, (const char *)terms + i * sizeof term, sizeof term);
        memcpy(&sum, (const char *)sums + i * sizeof sum, sizeof sum);
        census_add(&sum, &term);
        memcpy((char *)sums + i * sizeof sum, &sum, sizeof sum);
    }
}

void pd_reduction_open(struct reduction *reduction, const struct team *team,
                       const struct node *node)
{
    const bool shared = node->segments != NULL;
    *reduction = (struct reduction){.segments = node->segments,
                                    .node_rank = shared ? team->node_rank : 0,
                                    .node_size = shared ? team->node_size : 0,
                                    .one_node = shared && team->node_size == team->size,
                                    .leaders = MPI_COMM_NULL,
                                    .request = MPI_REQUEST_NULL};
    if (!reduction->one_node)
        MPI_Comm_split(team->all, reduction->node_rank == 0 ? 0 : MPI_UNDEFINED, 0,
                       &reduction->leaders);
    if (reduction->leaders != MPI_COMM_NULL) {
        MPI_Type_contiguous(sizeof(struct census), MPI_BYTE, &reduction->type);
        MPI_Type_commit(&reduction->type);
        MPI_Op_create(add_censuses, 1, &reduction->operation);
    }
}

void pd_reduction_close(struct reduction *reduction)
{
    if (reduction->leaders == MPI_COMM_NULL)
        return;
    MPI_Op_free(&reduction->operation);
    MPI_Type_free(&reduction->type);
    MPI_Comm_free(&reduction->leaders);
}

static bool add_boards(struct reduction *reduction)
{
    for (; reduction->added < reduction->node_size; reduction->added++) {
        if (reduction->added == reduction->node_rank)
            continue;
        const struct census *const term =
            board_read(&reduction->segments[reduction->added]->own, reduction->round);
        if (term == NULL)
            return false;
        census_add(&reduction->sum, term);
    }
    return true;
}

static void start_between_nodes(struct reduction *reduction)
{
    MPI_Iallreduce(MPI_IN_PLACE, &reduction->sum, 1, reduction->type, reduction->operation,
                   reduction->leaders, &reduction->request);
}

void pd_reduction_contribute(struct reduction *reduction, const struct census *census)
{
    reduction->round++;
    reduction->added = 0;
    reduction->sum = *census;
    if (reduction->segments != NULL)
        board_post(&reduction->segments[reduction->node_rank]->own, reduction->round, census);
    else
        start_between_nodes(reduction);
}

static bool poll_as_leader(struct reduction *reduction)
{
    if (reduction->request == MPI_REQUEST_NULL) {
        if (!add_boards(reduction))
            return false;
        start_between_nodes(reduction);
    }
    int done = 0;
    MPI_Test(&reduction->request, &done, MPI_STATUS_IGNORE);
    if (done && reduction->segments != NULL)
        board_post(&reduction->segments[0]->total, reduction->round, &reduction->sum);
    return done != 0;
}

bool pd_reduction_poll(struct reduction *reduction, struct census *sum)
{
    const struct census *total = NULL;
    if (reduction->one_node)
        total = add_boards(reduction) ? &reduction->sum : NULL;
    else if (reduction->leaders != MPI_COMM_NULL)
        total = poll_as_leader(reduction) ? &reduction->sum : NULL;
    else
        total = board_read(&reduction->segments[0]->total, reduction->round);
    if (total != NULL)
        *sum = *total;
    return total != NULL;
}

void pd_reduction_anticipate(const struct reduction *reduction)
{
    for (uint32_t i = reduction->added; reduction->one_node && i < reduction->node_size; i++)
        if (i != reduction->node_rank)
            board_anticipate(&reduction->segments[i]->own, reduction->round);
}
