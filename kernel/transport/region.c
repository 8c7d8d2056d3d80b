#include <mpi.h>

#include "transport/region.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/system.h"

enum { NAME_SIZE = 64 };

/* The first rank makes the object, and the others open it. The name is empty if there is none. */
static int open_object(const struct team *team, char name[NAME_SIZE])
{
    int descriptor = -1;
    if (team->node_rank == 0) {
        (void)snprintf(name, NAME_SIZE, "/pdes-%ld-%a", (long)getpid(), pd_wall_seconds());
        descriptor = shm_open(name, O_RDWR | O_CREAT | O_EXCL, 0600);
        if (descriptor < 0)
            name[0] = '\0';
    }
    MPI_Bcast(name, NAME_SIZE, MPI_CHAR, 0, team->node);
    return team->node_rank == 0 || name[0] == '\0' ? descriptor : shm_open(name, O_RDWR, 0);
}

/* Takes the pages now, so that a shortage is an error and not a SIGBUS later, and by their own
 * rank, so that they lie near it. */
static bool reserve(int descriptor, uint64_t start, uint64_t size)
{
    int error = EINTR;
    while (error == EINTR)
        error = posix_fallocate(descriptor, (off_t)start, (off_t)size);
    return error == 0;
}

bool pd_region_open(struct region *region, const struct team *team, size_t size, uint64_t *starts)
{
    const uint64_t page = (uint64_t)sysconf(_SC_PAGESIZE);
    const uint64_t mine = (size + page - 1) / page * page;
    MPI_Allgather(&mine, 1, MPI_UINT64_T, starts, 1, MPI_UINT64_T, team->node);
    uint64_t total = 0;
    for (uint32_t i = 0; i < team->node_size; i++) {
        const uint64_t part = starts[i];
        starts[i] = total;
        total += part;
    }

    char name[NAME_SIZE] = "";
    const int descriptor = open_object(team, name);
    void *base = MAP_FAILED;
    if (descriptor >= 0) {
        if (reserve(descriptor, starts[team->node_rank], mine))
            base = mmap(NULL, total, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
        close(descriptor);
    }
    *region = base != MAP_FAILED ? (struct region){base, total} : (struct region){0};

    const bool shared = pd_mpi_all(team->node, region->base != NULL);
    /* Without its name, the object ends with its last process, however that ends. */
    if (team->node_rank == 0 && name[0] != '\0')
        shm_unlink(name);
    if (!shared)
        pd_region_close(region);
    return shared;
}

void pd_region_close(struct region *region)
{
    if (region->base != NULL)
        munmap(region->base, region->size);
    *region = (struct region){0};
}
