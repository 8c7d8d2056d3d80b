/* Times small MPI messages between two ranks, each sent when the last has arrived: the one-way
 * latency with which `pdes-bench speed` compares a hop of the ring model. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { WARMUP_SHARE = 10 };

static void bounce(int rank, long round_trips)
{
    double ball = 0;
    for (long hop = 0; hop < 2 * round_trips; hop++) {
        if (hop % 2 == rank)
            MPI_Send(&ball, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD);
        else
            MPI_Recv(&ball, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
}

int main(int count, char **arguments)
{
    int rank = 0;
    int ranks = 0;
    MPI_Init(&count, &arguments);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const double hops = count == 2 ? strtod(arguments[1], NULL) : 0;
    if (ranks != 2 || !(hops > 0 && hops < 1e15)) {
        if (rank == 0)
            fputs("usage: mpirun -np 2 pingpong HOPS\n", stderr);
        MPI_Finalize();
        return 2;
    }

    const long round_trips = (long)(hops / 2) + 1;
    bounce(rank, round_trips / WARMUP_SHARE + 1);
    const double begin = MPI_Wtime();
    bounce(rank, round_trips);
    if (rank == 0)
        printf("events %ld\nseconds %.9f\n", 2 * round_trips, MPI_Wtime() - begin);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
