#include <mpi.h>

#include <stdlib.h>
#include <string.h>

#include "base/system.h"
#include "transport/launcher.h"
#include "transport/mpi_support.h"

/* Most calls end this soon, and a yield to another program would cost its whole turn. */
static const double SPIN_SECONDS = 10e-6;

void pd_mpi_wait(MPI_Request *request, bool patient)
{
    struct waiter waiter = {.crowded = true};
    const double start = pd_wall_seconds();
    double now = start;
    for (int done = 0; MPI_Test(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;)
        now = now < start + SPIN_SECONDS ? pd_wall_seconds()
                                         : pd_relax(&waiter, patient ? start : now, now);
}

static uint32_t least(MPI_Comm communicator, uint32_t value)
{
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, &value, 1, MPI_UINT32_T, MPI_MIN, communicator, &request);
    pd_mpi_wait(&request, true);
    return value;
}

bool pd_mpi_all(MPI_Comm communicator, bool mine)
{
    return least(communicator, mine) == 1;
}

void pd_mpi_greatest(MPI_Comm communicator, double *values, int count, bool patient)
{
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, communicator, &request);
    pd_mpi_wait(&request, patient);
}

static bool mpi_is(int (*query)(int *))
{
    int answer = 0;
    query(&answer);
    return answer != 0;
}

pdes_world *pdes_world_create_on(MPI_Comm communicator)
{
    if (!mpi_is(MPI_Initialized) || mpi_is(MPI_Finalized) || communicator == MPI_COMM_NULL)
        return NULL;
    int is_inter = 0;
    MPI_Comm_test_inter(communicator, &is_inter);
    MPI_Comm own;
    if (is_inter || MPI_Comm_dup(communicator, &own) != MPI_SUCCESS)
        return NULL;
    pdes_world *const world = malloc(sizeof *world);
    if (!pd_mpi_all(own, world != NULL) || world == NULL) {
        free(world);
        MPI_Comm_free(&own);
        return NULL;
    }
    int rank = 0;
    int size = 0;
    int job_size = 0;
    MPI_Comm_rank(own, &rank);
    MPI_Comm_size(own, &size);
    MPI_Comm_size(MPI_COMM_WORLD, &job_size);
    *world = (pdes_world){.communicator = own,
                          .rank = (uint32_t)rank,
                          .size = (uint32_t)size,
                          .whole_job = size == job_size,
                          .sign_of_copies = job_size == 1 ? pd_launcher_sign_of_others() : NULL};
    return world;
}

pdes_world *pdes_world_create(void)
{
    if (mpi_is(MPI_Initialized))
        return pdes_world_create_on(MPI_COMM_WORLD);
    if (!pd_launcher_needs_mpi()) {
        pdes_world *const world = malloc(sizeof *world);
        if (world != NULL)
            *world = (pdes_world){.communicator = MPI_COMM_NULL,
                                  .size = 1,
                                  .sign_of_copies = pd_launcher_sign_of_others()};
        return world;
    }
    if (MPI_Init(NULL, NULL) != MPI_SUCCESS)
        return NULL;
    pdes_world *const world = pdes_world_create_on(MPI_COMM_WORLD);
    if (world != NULL)
        world->owns_mpi = true;
    else
        MPI_Finalize();
    return world;
}

void pdes_world_destroy(pdes_world *world)
{
    if (world == NULL)
        return;
    if (world->communicator != MPI_COMM_NULL && !mpi_is(MPI_Finalized)) {
        MPI_Comm_free(&world->communicator);
        if (world->owns_mpi)
            MPI_Finalize();
    }
    free(world);
}

uint32_t pdes_world_rank(const pdes_world *world)
{
    return world != NULL ? world->rank : 0;
}

uint32_t pdes_world_size(const pdes_world *world)
{
    return world != NULL ? world->size : 1;
}

const char *pd_world_sign_of_copies(const pdes_world *world)
{
    return world != NULL ? world->sign_of_copies : NULL;
}

bool pd_world_is_news(pdes_world *world, unsigned kind)
{
    const bool is_news = (world->told >> kind & 1) == 0;
    world->told |= UINT32_C(1) << kind;
    return is_news;
}

/* A long message moves only while both ends attend to it. */
static void wait_for_bytes(MPI_Request *request, size_t size)
{
    pd_mpi_wait(request, size <= sizeof(struct failure));
}

void pd_world_send(pdes_world *world, uint32_t to, const void *data, size_t size)
{
    for (size_t done = 0; done < size; done += PIECE) {
        MPI_Request request;
        MPI_Isend((const char *)data + done, piece_of(size - done), MPI_BYTE, (int)to, 0,
                  world->communicator, &request);
        wait_for_bytes(&request, size);
    }
}

void pd_world_receive(pdes_world *world, uint32_t from, void *data, size_t size)
{
    for (size_t done = 0; done < size; done += PIECE) {
        MPI_Request request;
        MPI_Irecv((char *)data + done, piece_of(size - done), MPI_BYTE, (int)from, 0,
                  world->communicator, &request);
        wait_for_bytes(&request, size);
    }
}

static void broadcast(pdes_world *world, uint32_t root, void *data, size_t size)
{
    for (size_t done = 0; pdes_world_size(world) > 1 && done < size; done += PIECE) {
        MPI_Request request;
        MPI_Ibcast((char *)data + done, piece_of(size - done), MPI_BYTE, (int)root,
                   world->communicator, &request);
        wait_for_bytes(&request, size);
    }
}

void pdes_world_broadcast(pdes_world *world, void *data, size_t size)
{
    broadcast(world, 0, data, size);
}

uint32_t pd_world_lowest(pdes_world *world, bool mine)
{
    const uint32_t rank = mine ? pdes_world_rank(world) : PDES_NONE;
    return pdes_world_size(world) > 1 ? least(world->communicator, rank) : rank;
}

void pd_world_sum(pdes_world *world, uint64_t *values, int count)
{
    if (pdes_world_size(world) == 1)
        return;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_UINT64_T, MPI_SUM, world->communicator,
                   &request);
    pd_mpi_wait(&request, true);
}

bool pd_world_is_unanimous(pdes_world *world, double value)
{
    double extremes[] = {value, -value};
    if (pdes_world_size(world) > 1)
        pd_mpi_greatest(world->communicator, extremes, 2, true);
    return extremes[0] == -extremes[1];
}

bool pd_world_agree(pdes_world *world, struct failure *failure)
{
    const uint32_t first = pd_world_lowest(world, has_failed(failure));
    if (first != PDES_NONE)
        broadcast(world, first, failure, sizeof *failure);
    return !has_failed(failure);
}

pdes_status pdes_world_agree(pdes_world *world, pdes_status status, char message[PDES_MESSAGE_SIZE])
{
    struct failure failure = {.status = status};
    if (status != PDES_OK)
        memcpy(failure.message, message, strnlen(message, PDES_MESSAGE_SIZE - 1));
    if (!pd_world_agree(world, &failure))
        memcpy(message, failure.message, strlen(failure.message) + 1);
    return failure.status;
}

void pd_world_share(pdes_world *world, const void *mine, size_t size, void *all)
{
    if (pdes_world_size(world) == 1) {
        memcpy(all, mine, size);
        return;
    }
    MPI_Request request;
    MPI_Iallgather(mine, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, world->communicator,
                   &request);
    pd_mpi_wait(&request, true);
}
